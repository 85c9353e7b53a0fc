package route

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Leg is a stretch of a route. The routes of a survey share their early legs, or
// those into a long chain of states would take quadratic room, and time to check.
type Leg struct {
	Before *Leg // nil for the first
	Steps  Route
	End    automaton.Position // the zero value for the last leg, which takes the mark
}

// Route returns the steps of all legs up to l.
func (l *Leg) Route() (r Route) {
	var legs []*Leg
	for ; l != nil; l = l.Before {
		legs = append(legs, l)
	}
	for _, leg := range slices.Backward(legs) {
		r = append(r, leg.Steps...)
	}
	return r
}

// legSteps is the length of a leg. Most routes then have only one.
const legSteps = 32

// patience is how many steps, some 20 ms, a survey goes on after it last found something.
// One that has taken longer than that so far goes on for as long again.
const patience = 600_000

// Survey returns the last leg of a route to each goal, or nil where it finds none.
func (p *Planner) Survey(m *budget.Meter, steps int64, from automaton.Position) []*Leg {
	ways := make([]*Leg, len(p.goals))
	left := len(ways)
	start := m.Used()
	lastFound := start
	s := p.newSearch(m)
	s.From = from
	s.wanted = func(goal int) bool { return ways[goal] == nil }
	s.reached = func(goal int, v *visit, last Step) {
		m.Spend(legSteps)
		ways[goal] = v.legFrom(v.depth - v.depth%legSteps)
		ways[goal].Steps = append(ways[goal].Steps, last)
		left--
		s.done = left == 0
		lastFound = m.Used()
	}
	m.Try(steps, func() {
		s.run(func() bool { return m.Used()-lastFound < max(patience, lastFound-start) })
	})
	return ways
}

// legFrom returns a new leg, from the visit at some depth on the way to v.
func (v *visit) legFrom(depth int) *Leg {
	start := v
	for start.depth > depth {
		start = start.before
	}
	if start.leg == nil && depth > 0 {
		start.leg = start.legFrom(depth - legSteps)
		start.leg.End = start.Position
	}
	return &Leg{Before: start.leg, Steps: v.since(start)}
}
