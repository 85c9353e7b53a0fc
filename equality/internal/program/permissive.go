package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/domain"
)

// Permissive is like [Exact], but an edge asks only what the side that may allow
// less does: it goes on past a mismatch. A run that reaches an error shows all the
// same that the claim fails, there or earlier, and need not say in which round.
func Permissive(m *budget.Meter, claim *kernel.Closure, vars []poly.Var, maxSize int) *Graph {
	b := start(&builder{m: m, domains: domain.Domains{}, maxSize: maxSize, permissive: true}, claim, vars)
	b.slice()
	return b.Graph
}

// allowed returns a condition that d.Given implies, and that implies it where the sides agree.
func (b *builder) allowed(t trail, pair kernel.Pair, d *kernel.Demand) *logic.Formula {
	if !pair.Settles() {
		if !pair.Subtype && d.Implied == logic.True {
			return logic.True // of two equal guards, either will do
		}
		return d.Given
	}
	// Silent promises are passed where those of both sides hold, so one side's must be taken out.
	var oneWay kernel.Demand
	pair.Subtype = true
	oneWay.Unfold(b.store, pair, kernel.Scope{Vars: len(t.from.Params) + len(t.fresh), Types: t.types}, nil)
	b.m.Spend(oneWay.Agree.Size())
	kept := d.Given.Conjuncts()
	for i := 0; i < len(kept); i++ {
		fewer := slices.Concat(kept[:i], kept[i+1:])
		if !possible(b.m, logic.And(fewer...), logic.And(oneWay.Agree, logic.Not(kept[i]))) {
			kept = fewer
			i--
		}
	}
	return logic.And(kept...)
}
