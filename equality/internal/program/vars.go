package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Shift returns the variable of the same sort as v whose number is greater by offset.
func Shift(v poly.Var, offset int) poly.Var { return poly.Numbered(v.Index()+offset, v.Signed()) }

// ShiftAll applies [Shift] to each of vars.
func ShiftAll(vars []poly.Var, offset int) []poly.Var {
	shifted := make([]poly.Var, len(vars))
	for i, v := range vars {
		shifted[i] = Shift(v, offset)
	}
	return shifted
}

// InSort says that value is one that v can take. Whoever substitutes it for v
// must add this, because formulas take for granted that naturals are not negative.
func InSort(v poly.Var, value poly.Poly) *logic.Formula {
	if v.Signed() {
		return logic.True
	}
	return logic.NonNegative(value)
}

// Definition returns what a conjunct of f says that v equals.
func Definition(f *logic.Formula, v poly.Var) (poly.Poly, bool) {
	for _, c := range f.Conjuncts() {
		if k := c.Poly.Coef(v); c.Op == logic.OpEq && k.IsUnit() && !c.Poly.InProduct(v) {
			return c.Poly.Without(v).Scale(k.Neg()), true
		}
	}
	return poly.Poly{}, false
}

// Project says of the other variables that f holds for some values of hidden.
// It reports whether it could do so without a quantifier.
func Project(m *budget.Meter, f *logic.Formula, hidden []poly.Var) (plain *logic.Formula, ok bool) {
	m.Spend(len(hidden) * f.Size() / 8)
	if !f.HasQuantifier() && !slices.ContainsFunc(hidden, f.Has) {
		return f, true
	}
	// A few milliseconds. An elimination that takes longer gives a formula too large to use.
	const effort = 100_000
	if m.Try(effort, func() { plain, ok = solver.EliminateVars(m, hidden, f) }) {
		return plain, ok
	}
	for _, v := range slices.Backward(hidden) {
		f = logic.Exists(m, v, f)
	}
	return f, false
}
