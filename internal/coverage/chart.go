// Package coverage lists what the conversations of one type should reach, and tells
// which of that a message does reach. The monitor counts with it, and a player aims by it.
//
// chart.go follows a conversation through the automaton of its type, and targets.go says
// what the targets are.
package coverage

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/conversation"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Chart is the automaton of a closed type, with its targets. It never changes.
type Chart struct {
	*automaton.Graph
	Targets []*Target

	states []stateFacts
}

type stateFacts struct {
	onward   []automaton.Condition // for each of Out
	possible []automaton.Condition
	canMove  automaton.Condition
	marks    []mark // of the targets that count
}

type mark struct {
	*automaton.Edge
	target int
}

// New returns the chart of a closed term.
func New(m *budget.Meter, start *term.Term) *Chart {
	c := newChart(m, automaton.Build(m, automaton.Closed(start)))
	c.findTargets(m)
	return c
}

// Near returns a chart without targets, which is good for the first move of a closed term alone.
func Near(m *budget.Meter, start *term.Term) *Chart {
	return newChart(m, automaton.BuildNear(m, automaton.Closed(start)))
}

func newChart(m *budget.Meter, g *automaton.Graph) *Chart {
	for _, s := range g.States {
		for _, e := range s.Out {
			e.Guard.Formula = conversation.WithoutQuantifiers(m, e.Guard.Formula)
		}
	}
	c := &Chart{Graph: g, states: make([]stateFacts, len(g.States))}
	ahead := automaton.Monitored(m)
	for _, s := range g.States {
		if s.Node == nil {
			continue
		}
		facts := &c.states[s.ID]
		facts.canMove = ahead.CanMove(s)
		for _, e := range s.Out {
			facts.onward = append(facts.onward, ahead.Onward(e))
			facts.possible = append(facts.possible, ahead.Possible(e))
		}
	}
	return c
}

// Onward returns the condition on the inputs of e under which a monitor accepts its
// message, and its sender can finish the move.
func (c *Chart) Onward(e *automaton.Edge) automaton.Condition {
	return c.states[e.From.ID].onward[e.Part-e.From.Out[0].Part]
}

// CanMove returns the condition under which that is so for some message at s.
func (c *Chart) CanMove(s *automaton.State) automaton.Condition { return c.states[s.ID].canMove }

// A Passing is called for each edge that is about to be taken, with the values at its state.
type Passing func(e *automaton.Edge, values []num.Int)

// Start returns the position of the first message. It calls passing as [Chart.Take] does.
func (c *Chart) Start(ev *automaton.Evaluator, passing Passing) (automaton.Position, bool) {
	first := c.Root().Out[0].To
	return c.Take(ev, first.Out[0], nil, num.Int{}, passing)
}

// Locate returns the position of a cursor, whose values it shares. It reports false
// at the end, and within a type that was sent unless that is part of the chart.
func (c *Chart) Locate(m *budget.Meter, cursor *conversation.Cursor) (automaton.Position, bool) {
	if n := cursor.Node(); len(n.Variance) == 0 {
		s := c.StateOf(n)
		return automaton.Position{State: s, Values: cursor.Values()}, s != nil
	}
	return c.Find(m, cursor.Term())
}

// Take returns the position of the next message after e, or of the end. It reports false if
// a promise on the way is not known to hold. Unless passing is nil, it calls that for e and each later edge.
func (c *Chart) Take(ev *automaton.Evaluator, e *automaton.Edge, values []num.Int, number num.Int, passing Passing) (automaton.Position, bool) {
	for {
		if passing != nil {
			passing(e, values)
		}
		next, ok := e.Take(ev, values, number)
		if !ok || e.To.Kind != automaton.Promise && e.To.Kind != automaton.Conditional {
			return automaton.Position{State: e.To, Values: next}, ok
		}
		values = next
		if s := e.To; s.Kind == automaton.Conditional && !ev.Holds(s.Out[0].Guard, values) {
			e = s.Out[1]
		} else {
			e = s.Out[0]
		}
	}
}

// Reached calls found with the index of each target that counts, and that is reached by taking e.
func (c *Chart) Reached(ev *automaton.Evaluator, e *automaton.Edge, values []num.Int, number num.Int, found func(target int)) {
	for _, mark := range c.states[e.From.ID].marks {
		if Hits(ev, mark.Edge, e, values, number) {
			found(mark.target)
		}
	}
}

// Hits reports whether to take e is to take a mark of the same state.
func Hits(ev *automaton.Evaluator, mark, e *automaton.Edge, values []num.Int, number num.Int) bool {
	switch {
	case mark.Part != automaton.NoPart && mark.Part != e.Part:
		return false
	case mark.Binds:
		return ev.HoldsWith(mark.Guard, values, number)
	default:
		return ev.Holds(mark.Guard, values)
	}
}
