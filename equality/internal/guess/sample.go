package guess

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
func sample(m *budget.Meter, g *program.Graph) [][]state {
	const runLength, patience, maxBits = 12, 300, 256
	type visit struct {
		point *program.Point
		state state
	}
	var visits []visit
	random := rand.New(rand.NewPCG(1, 2))
	states, seen := make([][]state, len(g.Points)), make([]stateSet, len(g.Points))
	for misses := 0; misses < patience; misses++ {
		at := visit{point: g.Root()}
		if len(visits) > 0 && (g.Root().Vars == 0 || random.IntN(3) == 0) && random.IntN(8) > 0 {
			at = visits[len(visits)-1-random.IntN(1+random.IntN(len(visits)))]
		} else if model, ok := randomModel(m, random, at.point.Domain, 0, at.point.Vars); ok {
			at.state = stateOf(model, at.point.Vars)
		} else {
			break
		}
		for step := 0; step < runLength && len(at.point.Out) > 0; step++ {
			misses++
			e := at.point.Out[random.IntN(len(at.point.Out))]
			next, ok := run(m, random, e, at.state)
			if !ok || slices.ContainsFunc(next, func(n num.Int) bool { return n.BitLen() > maxBits }) {
				continue
			}
			if len(states[e.To.ID]) < samplesPerPoint && seen[e.To.ID].add(next, nil) {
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

// run follows an edge from a state, with random numbers.
func run(m *budget.Meter, random *rand.Rand, e *program.Edge, s state) (state, bool) {
	model, ok := randomModel(m, random, e.Guard.Subst(m, s.pin), len(s), e.Width())
	if !ok {
		return nil, false
	}
	return image(m, e, s.with(model)), true
}

// randomModel finds a model of f in which the variables from first up to width vary.
func randomModel(m *budget.Meter, random *rand.Rand, f *logic.Formula, first, width int) (poly.Model, bool) {
	status, model := solver.Check(m, f)
	for v := poly.Var(first); int(v) < width && status == solver.Sat; v++ {
		wish := poly.Constant(model.Value(v).Add(num.Of(random.Int64N(1 << random.IntN(7)))))
		for _, pin := range [...]*logic.Formula{logic.Eq(poly.Of(v), wish), logic.Ge(poly.Of(v), wish)} {
			if s, pinned := solver.Check(m, f, pin); s == solver.Sat {
				f, model = logic.And(f, pin), pinned
				break
			}
		}
	}
	return model, status == solver.Sat
}
