// Package partition infers disjunctive invariants, for protocols that go through
// phases. It keeps apart the states on the two sides of a few guards, and bounds
// each case by itself. This is trace partitioning by values (Mauborgne and Rival,
// ESOP 2005).
package partition

import (
	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/abstract"
	"github.com/sessioneq/sessioneq/equality/internal/engine/template"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// maxAtoms is how many atoms split a point. Few of the 128 cases are reachable as a rule.
const maxAtoms = 7

// New returns the engine.
func New() engine.Engine { return partition{} }

// GivenNonlinear returns the engine that also assumes the nonlinear facts known.
// They tell when a phase ends whose guard is on a sum that grows quadratically.
func GivenNonlinear() engine.Engine { return partition{nonlinear: true} }

type partition struct{ nonlinear bool }

func (e partition) Run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	t, given := template.For(m, known), known.Invariant
	if e.nonlinear {
		// Each question is much harder now, so there are fewer templates.
		given = known.All()
		t.Guards()
	} else {
		t.All(known)
	}
	for _, p := range known.Program.Points[1:] {
		t.Split(p, t.Phases(p, known.Invariant, maxAtoms, (*logic.Formula).IsAtom))
	}
	return known.Attempt(m, given.And(abstract.Infer(m, t.Domain, given)))
}
