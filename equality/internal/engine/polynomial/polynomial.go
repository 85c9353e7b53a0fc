// Package polynomial infers polynomial equalities by guess and check (Sharma and
// others, ESOP 2013): it finds those that hold along random runs, and keeps the
// ones that are inductive.
package polynomial

import (
	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/abstract"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// New returns the engine.
func New() engine.Engine { return engine.Func(run) }

func run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	g := known.Program
	domain, found := abstract.NewDomain(m, g), false
	for id, states := range sample(m, g) {
		for _, zero := range vanishing(m, g.Points[id].Vars, states) {
			if !zero.IsLinear() {
				domain.Candidate(g.Points[id], logic.Zero(zero))
				found = true
			}
		}
	}
	if !found {
		return engine.Proposal{}
	}
	return domain.Strengthen(known)
}
