// Package product builds the product of the two sides of a claim: the counter
// program on which the other engines work.
package product

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/karr"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// New returns the engine, which works on the claim. If type arguments keep
// growing, each turn gives a truncated program with pairs twice as large as before.
func New() engine.Engine { return &product{} }

type product struct {
	doublings int
	last      *engine.Knowledge
}

func (e *product) Run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	if e.last != nil {
		e.last.Superseded = true
	}
	// Set first, so that it stands if the slice runs out: the pairs are then too many in any case.
	growing := known.Growing
	known.Growing = true
	g := program.Beyond(m, known.Claim, known.Vars, known.Domains, (known.Claim.Size()+program.Slack)<<e.doublings, known.Sites)
	known.Growing = growing || g.Truncated

	g = g.Reduce(m, g.EqualVariables(m).And(karr.Unguarded(m, g)))
	if g.Truncated {
		e.doublings, e.last = e.doublings+1, known.Restate(engine.Truncated, g)
		return engine.Proposal{Restated: e.last, More: true}
	}
	exact := known.Restate(engine.Exact, g)
	if g.Root().Safe {
		// No edge is left, so every other point is safe or else unreachable.
		unreached := slices.Repeat(program.Invariant{logic.False}, len(g.Points))
		unreached[0] = logic.True
		return exact.Prove(unreached)
	}
	return engine.Proposal{Restated: exact}
}
