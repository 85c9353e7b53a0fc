package polynomial

import (
	"math/rand/v2"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// sample returns distinct reachable states of each point. Each run starts afresh
// or at a state found before, so that runs get far.
func sample(m *budget.Meter, g *program.Graph) [][]program.State {
	const runLength, patience, maxBits = 12, 300, 256
	type visit struct {
		point *program.Point
		state program.State
	}
	var visits []visit
	random := rand.New(rand.NewPCG(1, 2))
	states, seen := make([][]program.State, len(g.Points)), make([]program.StateMap[struct{}], len(g.Points))
	for misses := 0; misses < patience; misses++ {
		at := visit{point: g.Root()}
		if len(visits) > 0 && (len(g.Root().Vars) == 0 || random.IntN(3) == 0) && random.IntN(8) > 0 {
			at = visits[len(visits)-1-random.IntN(1+random.IntN(len(visits)))]
		} else if model, ok := randomModel(m, random, at.point.Domain, at.point.Vars); ok {
			at.state = program.StateOf(model, at.point.Vars)
		} else {
			break
		}
		for i := 0; i < runLength && len(at.point.Out) > 0; i++ {
			misses++
			e := at.point.Out[random.IntN(len(at.point.Out))]
			next, ok := step(m, random, e, at.state)
			if !ok || slices.ContainsFunc(next, func(n num.Int) bool { return n.BitLen() > maxBits }) {
				continue
			}
			if len(states[e.To.ID]) < samplesPerPoint && seen[e.To.ID].Add(next, struct{}{}) {
				states[e.To.ID], misses = append(states[e.To.ID], next), 0
				visits = append(visits, visit{e.To, next})
			}
			if len(e.To.Out) > 0 {
				at = visit{e.To, next}
			}
		}
	}
	return states
}

// step follows an edge from a state, with random numbers.
func step(m *budget.Meter, random *rand.Rand, e *program.Edge, s program.State) (program.State, bool) {
	model, ok := randomModel(m, random, e.Guard.Subst(m, s.Pin), e.Fresh)
	if !ok {
		return nil, false
	}
	return e.Apply(m, s.With(model)), true
}

// randomModel finds a model of f in which vars vary.
func randomModel(m *budget.Meter, random *rand.Rand, f *logic.Formula, vars []poly.Var) (poly.Model, bool) {
	status, model := solver.Check(m, f)
	if status != solver.Sat {
		return model, false
	}
	for _, v := range vars {
		wish := poly.Constant(model.Value(v).Add(num.Of(random.Int64N(1 << random.IntN(7)))))
		for _, pin := range [...]*logic.Formula{logic.Eq(poly.Of(v), wish), logic.Ge(poly.Of(v), wish)} {
			if s, pinned := solver.Check(m, f, pin); s == solver.Sat {
				f, model = logic.And(f, pin), pinned
				break
			}
		}
	}
	return model, true
}
