package route

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Goal is reached by taking any of its marks.
type Goal []*automaton.Edge

// A Planner finds routes to the goals that it was made for. It never changes.
type Planner struct {
	graph  *automaton.Graph
	goals  []Goal
	states []stateFacts
	rules  map[*automaton.Edge][]Rule // for each edge and mark that binds a number
	picks  map[*automaton.Edge][]Rule // the same, with the numbers next to theirs
}

type stateFacts struct {
	in     []*automaton.Edge
	marks  []mark
	gauges []gauge // of the variables of the state
}

type mark struct {
	*automaton.Edge
	goal int
}

// The nearest gauges are kept, as each costs time at every step of a search.
const (
	maxGauges = 48 // of a state
	maxRules  = 24 // of an edge
	maxCases  = 16 // of the min, max and if in one gauge

	// maxShapes is how many gauges with different variables or coefficients one
	// comparison gives a state. A loop may give it another in each round.
	maxShapes = 4

	// maxBounds is how many values of a number are tried in a gauge, to see what it asks of
	// the state before. The first rules of an edge come from the promises that bound it.
	maxBounds = 4
)

// New returns a planner for the goals.
func New(m *budget.Meter, g *automaton.Graph, goals []Goal) *Planner {
	p := &Planner{
		graph: g, goals: goals, states: make([]stateFacts, len(g.States)),
		rules: map[*automaton.Edge][]Rule{}, picks: map[*automaton.Edge][]Rule{},
	}
	s := spreader{Planner: p, m: m, arrivals: map[[2]int][]arrival{}}
	for _, state := range g.States {
		for _, e := range state.Out {
			if !e.Guess {
				p.states[e.To.ID].in = append(p.states[e.To.ID].in, e)
				s.seed(e)
			}
		}
	}
	for i, goal := range goals {
		for _, e := range goal {
			if !e.Guess {
				p.states[e.From.ID].marks = append(p.states[e.From.ID].marks, mark{e, i})
				s.seed(e)
			}
		}
	}
	s.spread()
	for e, rules := range p.rules {
		p.picks[e] = withNeighbours(rules)
	}
	return p
}

// Rules returns a rule for each number of e at which something changes further on. The first gives 0.
func (p *Planner) Rules(e *automaton.Edge) []Rule { return p.rules[e] }

func withNeighbours(rules []Rule) (picks []Rule) {
	for _, offset := range [...]int64{0, 1, -1} {
		for _, r := range rules {
			r.offset = offset
			picks = append(picks, r)
			for r.IsPeriodic() && offset == 0 && r.periods < distinctPeriods {
				r.periods++
				picks = append(picks, r)
			}
		}
	}
	return picks
}

// A spreader takes the comparisons in all guards, and carries each back along the
// edges, breadth first. So "n >= 100" is a gauge wherever n is counted.
type spreader struct {
	*Planner
	m        *budget.Meter
	queue    []spreading
	origins  int
	arrivals map[[2]int][]arrival // by origin and state
}

// A spreading is a gauge of a state on its way back from the comparison that is its origin.
type spreading struct {
	gauge
	state            *automaton.State
	origin, distance int
}

// An arrival says when a gauge with these variables and coefficients first came.
type arrival struct {
	shape    uint64
	distance int
}

func (s *spreader) seed(e *automaton.Edge) {
	if e.Binds {
		s.rules[e] = []Rule{{coefficient: poly.Int(1)}}
	}
	for _, g := range gaugesOf(s.m, e.Guard) {
		s.origins++
		s.cross(e, spreading{gauge: g, origin: s.origins})
	}
}

// gaugesOf returns those of the atoms of a condition, and of the steps and kinks of its locals.
func gaugesOf(m *budget.Meter, c automaton.Condition) (gauges []gauge) {
	atoms := func(f *logic.Formula) {
		m.Spend(f.Size())
		for atom := range f.Atoms() {
			if !hasBound(atom.Poly) {
				gauges = append(gauges, gauge{atom.Poly, poly.Constant(atom.Divisor)})
			}
		}
	}
	atoms(c.Formula)
	for _, let := range c.Lets {
		switch let.Op {
		case piecewise.Div, piecewise.Mod:
			gauges = append(gauges, gauge{let.A, let.B})
		default:
			atoms(let.Choice(m))
		}
	}
	return gauges
}

func hasBound(p poly.Poly) bool {
	for v := range p.Vars() {
		if v < 0 {
			return true
		}
	}
	return false
}

func (s *spreader) spread() {
	for ; len(s.queue) > 0; s.queue = s.queue[1:] {
		for _, e := range s.states[s.queue[0].state.ID].in {
			next := s.queue[0]
			next.gauge = next.subst(s.m, func(v poly.Var) poly.Poly { return e.Update[v.Index()] })
			next.distance++
			s.cross(e, next)
		}
	}
}

// cross takes a gauge of the variables of an edge to the state that it leaves.
func (s *spreader) cross(e *automaton.Edge, from spreading) {
	from.state = e.From
	for _, g := range withoutLocals(s.m, from.gauge, e.Guard.Lets) {
		if !e.Binds || !g.level.Has(e.Number()) && !g.period.Has(e.Number()) {
			s.add(from, g)
			continue
		}
		rule, ok := ruleOf(s.m, g.normal(), e.Number())
		if !ok {
			continue
		}
		rules := s.rules[e]
		for _, bound := range rules[:min(len(rules), maxBounds)] {
			if !bound.IsPeriodic() {
				s.add(from, rule.at(s.m, bound))
			}
		}
		if len(rules) < maxRules && !slices.ContainsFunc(rules, rule.equal) {
			s.rules[e] = append(rules, rule)
		}
	}
}

// maxDegree keeps a gauge from being squared at each edge.
const maxDegree = 3

func (s *spreader) add(at spreading, g gauge) {
	facts := &s.states[at.state.ID]
	s.m.Spend(4 + len(facts.gauges)/4)
	at.gauge = g.normal()
	if g.level.IsConst() && g.period.IsConst() || max(g.level.Degree(), g.period.Degree()) > maxDegree ||
		len(facts.gauges) == maxGauges || slices.ContainsFunc(facts.gauges, at.equal) {
		return
	}
	key := [2]int{at.origin, at.state.ID}
	shape := num.Mix(at.level.ShapeHash(), at.period.Hash())
	earlier := s.arrivals[key]
	switch i := slices.IndexFunc(earlier, func(a arrival) bool { return a.shape == shape }); {
	case i >= 0 && earlier[i].distance < at.distance, i < 0 && len(earlier) == maxShapes:
		return // it has gone round a loop
	case i < 0:
		s.arrivals[key] = append(earlier, arrival{shape, at.distance})
	}
	facts.gauges = append(facts.gauges, at.gauge)
	s.queue = append(s.queue, at)
}

// withoutLocals returns gauges that, together, are near zero wherever g is.
func withoutLocals(m *budget.Meter, g gauge, lets []automaton.Let) []gauge {
	gauges := []gauge{g}
	for _, let := range slices.Backward(lets) {
		var plainer []gauge
		for _, g := range gauges {
			m.Spend(2)
			plainer = append(plainer, without(m, g, let)...)
		}
		gauges = plainer[:min(len(plainer), maxCases)]
	}
	return gauges
}

func without(m *budget.Meter, g gauge, let automaton.Let) []gauge {
	with := func(value poly.Poly) gauge { return g.subst(m, poly.Only(let.Var, value)) }
	switch {
	case !g.level.Has(let.Var) && !g.period.Has(let.Var):
		return []gauge{g}
	case let.Op != piecewise.Div && let.Op != piecewise.Mod:
		return []gauge{with(let.A), with(let.B)}
	case g.period.Has(let.Var) || g.level.InProduct(let.Var):
		return nil
	}
	coefficient := g.level.Coef(let.Var)
	if let.Op == piecewise.Mod {
		return []gauge{{with(let.A).level, let.B.Scale(coefficient.Abs())}}
	}
	// A quotient keeps its value from one multiple of the divisor to just below the next.
	first := g.level.Without(let.Var).Mul(m, let.B).AddScaled(coefficient, let.A)
	last := first.AddScaled(coefficient.Neg(), let.B.AddConst(num.Of(-1)))
	period := g.period.Mul(m, let.B)
	return []gauge{{first, period}, {last, period}}
}
