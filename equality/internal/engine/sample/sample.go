// Package sample runs a counter program with random numbers, for the engines that
// guess an invariant from the states that they see.
package sample

import (
	"math/rand/v2"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

const (
	// patience is how many steps in a row may find nothing new.
	patience = 200
	// maxBits stops a run whose numbers explode.
	maxBits = 256
)

// enough returns how many states to find at a point: twice as many as determine a
// polynomial of degree 3 in its variables, within limits that keep the work small.
func enough(p *program.Point) int {
	const least, most = 32, 140
	n := min(len(p.Vars), most)
	return min(max((n+1)*(n+2)*(n+3)/3, least), most)
}

// Reachable returns distinct reachable states of each point. They are found once
// for all engines of a program, and a turn that runs out leaves its runs to the next.
func Reachable(m *budget.Meter, known *engine.Knowledge) [][]program.State {
	shared := engine.Shared[sampler](known)
	if shared.graph == nil {
		*shared = *newSampler(m, known.Program, false)
	}
	return shared.run()
}

// Unguarded is like [Reachable], but its runs ignore the inequalities that the
// guards put on a state. So they get past a loop of a million rounds at once. An
// equality that holds of these states is likely to hold of the reachable ones.
func Unguarded(m *budget.Meter, g *program.Graph) [][]program.State {
	return newSampler(m, g, true).run()
}

type sampler struct {
	m         *budget.Meter
	graph     *program.Graph
	random    *rand.Rand
	unguarded bool

	states  [][]program.State
	seen    []program.StateMap[struct{}]
	reached []*program.Point // those with a state and an edge out
	misses  int              // steps since the last new state
}

func newSampler(m *budget.Meter, g *program.Graph, unguarded bool) *sampler {
	return &sampler{
		m: m, graph: g, random: rand.New(rand.NewPCG(1, 2)), unguarded: unguarded,
		states: make([][]program.State, len(g.Points)), seen: make([]program.StateMap[struct{}], len(g.Points)),
	}
}

// run takes short walks. Each starts at a point chosen evenly, so that a loop
// which is easy to leave gets as many states as one that is not.
func (s *sampler) run() [][]program.State {
	const walkLength = 6
	for ; s.misses < patience+len(s.reached); s.misses++ {
		p, state, ok := s.start()
		for i := 0; ok && i < walkLength && len(p.Out) > 0; i++ {
			e := p.Out[s.random.IntN(len(p.Out))]
			if len(s.states[e.To.ID]) == enough(e.To) && i > 0 {
				s.misses++
			}
			if next, taken := s.step(e, state); taken {
				p = e.To
				state = next
				if s.record(p, state) {
					s.misses = 0
				}
			}
		}
	}
	return s.states
}

// start picks new values for the claim, or a state found before, the later ones more often.
func (s *sampler) start() (*program.Point, program.State, bool) {
	s.m.Spend(2)
	if i := s.random.IntN(len(s.reached) + 1); i < len(s.reached) {
		states := s.states[s.reached[i].ID]
		return s.reached[i], states[len(states)-1-s.random.IntN(1+s.random.IntN(len(states)))], true
	}
	root := s.graph.Root()
	value, ok := s.solve(root.Domain, nil, root.Vars)
	return root, value, ok
}

// record reports whether a state is new and there is room for it.
func (s *sampler) record(p *program.Point, state program.State) bool {
	s.m.Spend(2 + len(state))
	if len(s.states[p.ID]) == enough(p) || !s.seen[p.ID].Add(state, struct{}{}) {
		return false
	}
	if len(s.states[p.ID]) == 0 && len(p.Out) > 0 {
		s.reached = append(s.reached, p)
	}
	s.states[p.ID] = append(s.states[p.ID], state)
	return true
}

// step follows an edge from a state.
func (s *sampler) step(e *program.Edge, state program.State) (program.State, bool) {
	guard := e.Guard
	if s.unguarded {
		s.m.Spend(guard.Size())
		guard = logic.And(slices.DeleteFunc(slices.Clone(guard.Conjuncts()), func(f *logic.Formula) bool {
			return f.Op == logic.OpGe && f.Width() <= len(state)
		})...)
	}
	values, ok := s.solve(guard, state, e.Fresh)
	if !ok {
		return nil, false
	}
	next := e.Apply(s.m, values.Value)
	for i, value := range next {
		if value.BitLen() > maxBits || value.Sign() < 0 && !e.To.Vars[i].Signed() {
			return nil, false
		}
	}
	return next, true
}

// solve extends a state by random values for fresh such that f holds. Blind draws
// are cheap and often succeed. Otherwise the solver fixes one variable after another.
func (s *sampler) solve(f *logic.Formula, state program.State, fresh []poly.Var) (program.State, bool) {
	if len(fresh) == 0 {
		return state, state.Satisfies(s.m, f)
	}
	const draws = 4
	values := slices.Concat(state, make(program.State, len(fresh)))
	for range draws {
		for _, v := range fresh {
			values[v.Index()] = s.draw(v)
		}
		if values.Satisfies(s.m, f) {
			return values, true
		}
	}
	f = f.Subst(s.m, state.Pin)
	status, model := solver.Check(s.m, f)
	if status != solver.Sat {
		return nil, false
	}
	for _, v := range factorsFirst(s.m, f, fresh) {
		wish := poly.Constant(model.Value(v).Add(s.draw(v)))
		pinned := logic.And(f.Replace(s.m, v, wish), program.InSort(v, wish))
		if status, other := solver.Check(s.m, pinned); status == solver.Sat {
			f, model, values[v.Index()] = pinned, other, wish.Const
		} else {
			f, values[v.Index()] = f.Replace(s.m, v, poly.Constant(model.Value(v))), model.Value(v)
		}
	}
	return values, true
}

// factorsFirst sorts variables by the number of atoms of f in which they are factors.
// Once a divisor has a value the rest is linear, while values for the rest may leave it only 1.
func factorsFirst(m *budget.Meter, f *logic.Formula, vars []poly.Var) []poly.Var {
	if f.IsLinear() {
		return vars
	}
	m.Spend(len(vars) * f.Size())
	uses := map[poly.Var]int{}
	for atom := range f.Atoms() {
		for _, v := range vars {
			if atom.Poly.InProduct(v) {
				uses[v]++
			}
		}
	}
	return slices.SortedStableFunc(slices.Values(vars), func(v, w poly.Var) int { return uses[w] - uses[v] })
}

// draw returns a value below 64, a small one more often.
func (s *sampler) draw(v poly.Var) num.Int {
	s.m.Spend(1)
	value := num.Of(s.random.Int64N(2 << s.random.IntN(6)))
	if v.Signed() && s.random.IntN(4) == 0 {
		return value.Neg()
	}
	return value
}
