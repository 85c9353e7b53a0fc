package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// An Invariant has a formula for each point, which holds of the states that
// reach it. The domain of the point goes without saying. Nil means true.
type Invariant []*logic.Formula

// At returns all that is known at p.
func (inv Invariant) At(p *Point) *logic.Formula {
	if p.ID >= len(inv) {
		return p.Domain
	}
	return logic.And(p.Domain, inv[p.ID])
}

// And returns the conjunction of two invariants of one graph.
func (inv Invariant) And(other Invariant) Invariant {
	if other == nil {
		return inv
	}
	both := slices.Clone(other)
	for i, f := range inv {
		both[i] = logic.And(f, other[i])
	}
	return both
}

// Allows reports whether the invariant fails to rule out an edge.
func (inv Invariant) Allows(m *budget.Meter, e *Edge) bool {
	status, _ := solver.Check(m, inv.At(e.From), e.Guard)
	return status != solver.Unsat
}

// Safe reports whether the invariant rules out every error.
func (inv Invariant) Safe(m *budget.Meter, g *Graph) bool {
	for _, p := range g.Points {
		if slices.ContainsFunc(p.Errors, func(e *Edge) bool { return inv.Allows(m, e) }) {
			return false
		}
	}
	return true
}
