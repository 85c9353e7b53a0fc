// Package automaton turns one type into a counter automaton: a state for each
// constructor that a conversation may come to, with the indices as its variables.
// The runs of the automaton are the conversations of the type.
//
// [Build] lists the states, [Lookahead] says whether a party can finish what it has
// begun to send, and [Graph.InMoves] tells the states at which a move begins from
// those within one. What lint reports rests on all three, so this package is trusted.
//
// Type arguments are part of a state. If they keep growing, those below some depth
// are forgotten, and where the conversation comes back to one, the automaton guesses
// which it was. Then every conversation is still a run, but only a run without an
// edge that is a [Edge.Guess] is sure to be a conversation.
package automaton

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Graph is an automaton. It never changes once it is built.
type Graph struct {
	// States[i].ID is i. The first is the root, whose edge i leads to start i.
	States []*State

	// Forgets says that type arguments grew too deep, so that some edges are guesses.
	Forgets bool

	shapes *shapes
}

// Root returns the state from which all runs start. It has no variables.
func (g *Graph) Root() *State { return g.States[0] }

// A Kind says what happens at a state.
type Kind uint8

// The kinds.
const (
	End         Kind = iota // 1, a base type, or a type that is not known
	Choice                  // a label is sent
	Number                  // a number is sent
	Channel                 // a channel or a value is sent
	Signal                  // potential, a type, or the signal to go on is sent
	Promise                 // a party promises that the guard of the one edge holds
	Conditional             // the guards of two edges say how the type goes on
	Setup                   // no part of the type: a start or a forgotten type is picked, or one of its indices
)

// IsMessage reports whether something is sent at such a state.
func (k Kind) IsMessage() bool { return k == Choice || k == Number || k == Channel || k == Signal }

// A State is a constructor, together with the type arguments that it has.
type State struct {
	ID    int
	Kind  Kind
	Party term.Polarity // who sends or promises
	Node  *term.Node    // nil for End and Setup

	// Vars are the parameters of Node, and then the indices within its type
	// arguments. Vars[i].Index() is i.
	Vars []poly.Var
	Out  []*Edge
}

// The parts of a channel.
const (
	Payload      = 0
	Continuation = 1
)

// NoPart is the Part of a mark that only asks to be at its state.
const NoPart = -1

// An Edge leads into a part of a state. Its variables are those of From, then the
// number if it Binds one, and then the locals of its guard.
//
// A mark is an edge that leads nowhere, and that no state lists. It stands for
// the question whether a run can take it.
type Edge struct {
	From, To *State
	Part     int // as [term.Term.Child] counts

	Binds   bool // a number is chosen
	Integer bool // it may be negative

	Guard  Condition
	Update []poly.Poly // a value for each variable of To

	// Guess says that a run may take this edge where no conversation does.
	Guess bool
}

// Number returns the variable that stands for the number, if e binds one.
func (e *Edge) Number() poly.Var { return poly.Numbered(len(e.From.Vars), e.Integer) }

// Inputs returns the variables of e but for its locals.
func (e *Edge) Inputs() []poly.Var {
	vars := e.From.Vars
	if e.Binds {
		return append(vars[:len(vars):len(vars)], e.Number())
	}
	return vars
}

// Mark returns a mark for taking e where a condition on its inputs holds.
func (e *Edge) Mark(when Condition) *Edge {
	return &Edge{From: e.From, Part: e.Part, Binds: e.Binds, Integer: e.Integer, Guard: when, Guess: when.Vague}
}

// Mark returns a mark for being at s where a condition on its variables holds.
func (s *State) Mark(when Condition) *Edge {
	return &Edge{From: s, Part: NoPart, Guard: when, Guess: when.Vague}
}

// Edge returns the edge into a part of s, or nil for a payload that is an end.
func (s *State) Edge(part int) *Edge {
	if part < len(s.Out) && s.Out[part].Part == part {
		return s.Out[part]
	}
	for _, e := range s.Out {
		if e.Part == part {
			return e
		}
	}
	return nil
}

// Take returns the values at e.To, given those at e.From and the number. It reports
// false if the edge cannot be taken, or if that cannot be decided.
func (e *Edge) Take(ev *Evaluator, values []num.Int, number num.Int) ([]num.Int, bool) {
	if e.Binds && !e.Integer && number.Sign() < 0 || !ev.holds(e.Guard, values, number, e.Binds) {
		return nil, false
	}
	unchanged := len(e.Update) <= len(values)
	ev.next = ev.next[:0]
	for i, update := range e.Update {
		ev.next = append(ev.next, update.Eval(ev.Meter, ev.value))
		unchanged = unchanged && ev.next[i].Equal(values[i])
	}
	if unchanged {
		return values[:len(e.Update)], true
	}
	return append([]num.Int(nil), ev.next...), true
}

// Before returns the condition on the inputs of e under which it can be taken, and leads to where c holds.
func (e *Edge) Before(m *budget.Meter, c Condition) Condition {
	e.charge(m)
	locals := e.Guard.Locals
	return NewCondition(logic.And(e.Guard.Formula, c.Of(m, &locals, e.Update)), locals)
}

// charge accounts for the work of making or copying an edge.
func (e *Edge) charge(m *budget.Meter) { m.Spend(8 + len(e.Update) + len(e.From.Vars)) }
