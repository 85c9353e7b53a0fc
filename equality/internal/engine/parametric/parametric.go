// Package parametric handles type arguments that keep growing, where the pairs of
// names are infinitely many. It restates the claim as a program whose points are
// pairs of type constructors, with conditions on their arguments, after
// "Parametric Subtyping for Structural Parametric Polymorphism" (DeYoung,
// Mordido, Pfenning and Das, POPL 2024).
package parametric

import (
	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/abstract"
	"github.com/sessioneq/sessioneq/equality/internal/engine/template"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// maxExitSize bounds the type that a condition may relate to a variable. Useful
// conditions are a few names large; those that pass this keep growing.
const maxExitSize = 32

// New returns the engine, which works on the claim.
func New() engine.Engine { return engine.Func(run) }

func run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	g := program.Parametric(m, known.Claim, known.Vars, known.Domains, maxExitSize)
	inv := openExits(m, g)
	restated := known.Restate(engine.Parametric, g)
	restated.Invariant = inv
	if inv.Safe(m, g) {
		return restated.Prove(inv)
	}
	return engine.Proposal{Restated: restated, Traces: func(yield func(kernel.Trace) bool) { routes(m, g, inv, yield) }}
}

// openExits opens the exits that no invariant shows to be behind a false guard.
func openExits(m *budget.Meter, g *program.Graph) program.Invariant {
	for {
		t := template.New(m, g)
		t.Guards()
		inv := abstract.Infer(m, t.Domain, nil)
		var live []*program.Edge
		for _, p := range g.Points {
			for _, e := range p.Errors {
				if e.IsExit() && inv.Allows(m, e) {
					live = append(live, e)
				}
			}
		}
		if len(live) == 0 {
			return inv
		}
		g.Open(live)
	}
}
