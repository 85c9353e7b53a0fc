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

// New returns the engine. It assumes the nonlinear facts known, which tell when a phase
// ends whose guard is on a sum that grows quadratically. Polyhedra find linear phases sooner.
func New() engine.Engine { return engine.Func(run) }

func run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	t, given := template.For(m, known), known.All()
	t.Guards() // each question is hard, so there are few templates
	for _, p := range known.Program.Points[1:] {
		t.Split(p, t.Phases(p, known.Invariant, maxAtoms, (*logic.Formula).IsAtom))
	}
	return known.Attempt(m, given.And(abstract.Infer(m, t.Domain, given)))
}
