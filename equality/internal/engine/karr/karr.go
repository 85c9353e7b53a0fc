// Package karr infers the affine equalities (Karr, 1976) and congruences
// (Granger, 1991) that hold at each point. They settle two ways of counting one
// thing, and otherwise leave a program with fewer variables.
package karr

import (
	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/abstract"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// New returns the engine. If its invariant is not enough, it replaces the
// program by one without the variables that the equalities define.
func New() engine.Engine { return engine.Func(run) }

func run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	g := known.Program
	inv := abstract.Infer(m, abstract.NewDomain(m, g), nil)
	if inv.Safe(m, g) {
		return known.Prove(inv)
	}
	reduced := known.Restate(engine.Reduced, g.Reduce(m, inv))
	known.Superseded = true
	return engine.Proposal{Restated: reduced}
}
