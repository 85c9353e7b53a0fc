package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// This file reasons about a variable that divides a constant, as the size of a ring
// divides 2^32. Then every multiple of the constant is one of the variable.

// dividend finds a fact that says d*e = c for a constant c other than 0.
func dividend(m *budget.Meter, facts []*logic.Formula, d poly.Poly) (e poly.Poly, c num.Int, ok bool) {
	for _, f := range facts {
		if f.Op != logic.OpEq || f.IsLinear() {
			continue
		}
		if quotient, rest := divide(m, f.Poly, d); rest.IsConst() && !rest.IsZero() {
			return quotient, rest.Const.Neg(), true
		}
	}
	return e, c, false
}

// withDividend returns formulas that have a model if the facts do, and their nonlinear
// sums. If d divides a constant, these show its multiples as multiples of d.
func withDividend(m *budget.Meter, facts []*logic.Formula, d poly.Poly, variables *supply) (lemmas []*logic.Formula, sums []poly.Poly) {
	e, c, ok := dividend(m, facts, d)
	if !ok {
		return slices.Clip(facts), nonlinearSums(m, facts)
	}
	for _, f := range facts {
		lemmas = append(lemmas, f.MapAtoms(m, func(a *logic.Formula) *logic.Formula {
			if a.Op != logic.OpDiv || !a.Divisor.Mod(c).IsZero() {
				return a
			}
			factor := poly.Of(variables.fresh(true))
			return conjoin(m, a, zero(m, a.Poly.Sub(d.Mul(m, factor))))
		}))
	}
	vanishing := d.Mul(m, e).AddConst(c.Neg())
	for _, p := range nonlinearSums(m, lemmas) {
		nothing := vanishing.Mul(m, timesIn(m, p, c))
		lemmas = append(lemmas, zero(m, nothing))
		sums = append(sums, p.Add(nothing))
	}
	return lemmas, sums
}

// timesIn returns how often c goes into p: into those terms that it divides, and most nearly into the constant.
func timesIn(m *budget.Meter, p poly.Poly, c num.Int) poly.Poly {
	m.Spend(p.Cost() * (1 + c.Cost()))
	times := poly.Constant(p.Const.RoundDiv(c))
	for _, t := range p.Terms {
		if t.Coef.Mod(c).IsZero() {
			times.Terms = append(times.Terms, poly.Term{Coef: t.Coef.FloorDiv(c), Mono: t.Mono})
		}
	}
	return times
}
