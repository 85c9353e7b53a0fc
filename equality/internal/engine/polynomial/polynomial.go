// Package polynomial infers polynomial equalities by guess and check (Sharma and
// others, ESOP 2013): it finds those that hold along random runs, and keeps the
// ones that are inductive.
package polynomial

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/houdini"
	"github.com/sessioneq/sessioneq/equality/internal/engine/sample"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// New returns the engine.
func New() engine.Engine { return engine.Func(run) }

// fewStates is too few to determine a quadratic equality in five variables.
const fewStates = 28

func run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	g := known.Program
	candidates, found := make(houdini.Candidates, len(g.Points)), false
	guess := func(samples [][]program.State) {
		for _, p := range g.Points[1:] {
			for _, zero := range vanishing(m, p.Vars, samples[p.ID]) {
				candidates.Add(p, logic.Zero(zero))
				found = found || !zero.IsLinear()
			}
		}
	}
	samples := sample.Reachable(m, known)
	guess(samples)
	if slices.ContainsFunc(g.Points[1:], func(p *program.Point) bool { return len(p.In) > 0 && len(samples[p.ID]) < fewStates }) {
		guess(sample.Unguarded(m, g))
	}
	if !found {
		return engine.Proposal{}
	}
	return known.StrengthenNonlinear(m, candidates.Inductive(m, known))
}
