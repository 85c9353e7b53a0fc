// Package conversation runs one closed term on plain numbers, from message to
// message. Package monitor is its public face.
//
// Substituting into a term allocates. So a place in a conversation is a node
// with a value for each parameter, and the parts of the node are evaluated.
package conversation

import (
	"context"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Steps bounds the work on one message. It is a query's default, about a second.
const Steps = 20_000_000

// A Cursor stands where a message is due, or at the end of the session. A move
// has two halves, so that one which fails changes nothing: [Cursor.Look] works
// out where a message leads, and [Cursor.Advance] goes there.
type Cursor struct {
	// Watcher, unless nil, is called before each move, with the part into which it leads.
	Watcher func(part int)

	part  int // of the last Look
	meter budget.Meter
	plans plans

	// The three places trade roles, so their storage is used over and over.
	now, ahead, spare *place
	places            [3]place
}

// A Blocked error is a promise that is false, or could not be decided.
type Blocked struct {
	Guard     *term.Node // nil for the condition of an if
	Values    []num.Int  // of the parameters of Guard
	Undecided bool
}

func (*Blocked) Error() string { return "a promise does not hold" }

var (
	// The first type is entered like any other, as the part of a node: ?{0 >= 0}. t.
	entrance = new(plans).of(term.IfNatural(term.Send, poly.Poly{}, term.One()).Node)
	end      = new(plans).of(term.One().Node)
)

func newCursor() *Cursor {
	c := new(Cursor)
	c.now = &c.places[0]
	c.ahead = &c.places[1]
	c.spare = &c.places[2]
	return c
}

// Start returns a cursor at the first message of the closed term t.
// The errors are those of [Cursor.Look].
func Start(t *term.Term) (*Cursor, error) {
	c := newCursor()
	*c.now = place{plan: entrance, values: []num.Int{{}}, args: []*term.Term{t}}
	if _, err := c.Look(0); err != nil {
		return nil, err
	}
	c.Advance()
	return c, nil
}

// Node returns the constructor at which c stands. It is no guard, conditional or alias.
func (c *Cursor) Node() *term.Node { return c.now.plan.Node }

// Term returns the type of the rest of the conversation.
func (c *Cursor) Term() *term.Term { return c.now.term() }

// Values returns those of the parameters of the node, for reading until the next move.
func (c *Cursor) Values() []num.Int { return c.now.values[:c.now.plan.Params():c.now.plan.Params()] }

// Number returns what was last bound at an index quantifier, and elsewhere 0.
func (c *Cursor) Number() num.Int {
	if c.Node().Form != term.IndexQuantifier {
		return num.Int{}
	}
	return c.now.values[c.now.plan.Params()]
}

// BindNumber gives the variable of an index quantifier its value, for the next Look.
func (c *Cursor) BindNumber(n num.Int) {
	c.now.values = append(c.now.values[:c.now.plan.Params()], n)
}

// BindType gives the variable of a type quantifier a closed term, for the next Look.
func (c *Cursor) BindType(t *term.Term) {
	c.now.args = append(c.now.args[:len(c.now.plan.Variance)], t)
}

// Look returns the first constructor in that part of the current node which is
// not a guard. The error is [*Blocked], or that of a meter.
func (c *Cursor) Look(part int) (*term.Node, error) {
	var blocked *Blocked
	c.part = part
	c.meter.Reset(context.Background(), Steps)
	if err := c.meter.Run(func() { blocked = c.settle(&c.meter, part) }); err != nil {
		return nil, err
	}
	if blocked != nil {
		return nil, blocked
	}
	return c.ahead.plan.Node, nil
}

// Used returns the steps that the last Look took.
func (c *Cursor) Used() int64 { return c.meter.Used() }

// Advance goes to where the last Look led. That must have succeeded.
func (c *Cursor) Advance() {
	if c.Watcher != nil {
		c.Watcher(c.part)
	}
	c.now, c.ahead = c.ahead, c.now
}

// Fork returns a second cursor, which stands where the last Look led.
func (c *Cursor) Fork() *Cursor {
	fork := newCursor()
	*fork.now = place{c.ahead.plan, slices.Clone(c.ahead.values), slices.Clone(c.ahead.args)}
	return fork
}

// End goes to the end of the session.
func (c *Cursor) End() {
	if c.Watcher != nil {
		c.Watcher(0)
	}
	*c.now = place{plan: end}
}

// settle sets c.ahead to a part of c.now, and goes on past aliases, conditionals and the promises that hold.
func (c *Cursor) settle(m *budget.Meter, part int) *Blocked {
	for from := c.now; c.ahead.enter(m, &c.plans, from, part); from = c.spare {
		part = 0
		switch n := c.ahead.plan.Node; {
		case n.Alias:
		case n.Form == term.Conditional:
			holds, known := c.ahead.condition(m)
			if !known {
				return &Blocked{Undecided: true}
			}
			if !holds {
				part = 1
			}
		case n.Form == term.Guard:
			if holds, known := c.ahead.condition(m); !holds {
				return &Blocked{Guard: n, Values: slices.Clone(c.ahead.values[:n.Params()]), Undecided: !known}
			}
		default:
			return nil
		}
		c.ahead, c.spare = c.spare, c.ahead
	}
	return &Blocked{Undecided: true}
}
