package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// mergeCongruences returns consequences of a few conjuncts. They lack each variable of
// which only the remainder by one number matters: from 7 | x-r and 7 | x+4-s it keeps
// 7 | r+4-s. Each divisibility less saves the search for integers most of its work.
func mergeCongruences(m *budget.Meter, fs []*logic.Formula) []*logic.Formula {
	for _, f := range fs {
		if f.Op != logic.OpDiv || !f.IsLinear() {
			continue
		}
		for v := range f.Poly.Vars() {
			m.Spend(len(fs))
			if !slices.ContainsFunc(fs, func(g *logic.Formula) bool { return g.Has(v) && !seesOnlyRemainder(g, f) }) {
				return mergeCongruences(m, cancel(m, fs, f, v))
			}
		}
	}
	return fs
}

// seesOnlyRemainder reports whether g is a divisibility by the same number as f, or a bound
// that leaves its variable all remainders.
func seesOnlyRemainder(g, f *logic.Formula) bool {
	if _, top, ok := upperBound(g); ok {
		return top.Add(one).Cmp(f.Divisor) >= 0
	}
	return g.Op == logic.OpDiv && g.Divisor.Equal(f.Divisor) && g.IsLinear()
}

// cancel uses the divisibility f to take v out of the others by the same number. It drops
// all else that has v.
func cancel(m *budget.Meter, fs []*logic.Formula, f *logic.Formula, v poly.Var) (kept []*logic.Formula) {
	for _, g := range fs {
		switch {
		case !g.Has(v):
			kept = append(kept, g)
		case g != f && g.Op == logic.OpDiv:
			kept = append(kept, divides(m, f.Divisor, combine(m, f.Poly.Coef(v), g.Poly, g.Poly.Coef(v).Neg(), f.Poly)))
		}
	}
	return kept
}
