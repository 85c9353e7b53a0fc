package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A prenex takes the quantifiers out of the guard of an edge. An existential one
// becomes a further variable of the edge, and a universal one is eliminated.
type prenex struct {
	m    *budget.Meter
	vars []poly.Var // those of the edge
}

func (x *prenex) fresh(integer bool) poly.Poly {
	x.vars = append(x.vars, poly.Numbered(len(x.vars), integer))
	return poly.Of(x.vars[len(x.vars)-1])
}

// formula returns what holds for some values of the new variables exactly where f
// does. A nonlinear universal quantifier may remain.
func (x *prenex) formula(f *logic.Formula) *logic.Formula {
	switch {
	case !f.HasQuantifier():
		return f
	case f.Op == logic.OpExists:
		return x.formula(f.Open(x.m, x.fresh(f.Var.Signed())))
	case f.Op != logic.OpForall:
		return f.MapArgs(x.m, x.formula)
	}
	if plain, ok := solver.Eliminate(x.m, f); ok {
		return plain
	}
	return x.byDivision(f)
}

// byDivision handles ∀k. a*k <> b ∨ rest, which is how "a does not divide b" is
// written. Unless a is 0, only the quotient of b by a can be a counterexample.
func (x *prenex) byDivision(f *logic.Formula) *logic.Formula {
	k := poly.Numbered(len(x.vars), f.Var.Signed())
	cases := f.Open(x.m, poly.Of(k)).Disjuncts()
	for i, c := range cases {
		if c.Op != logic.OpNe || !c.Has(k) {
			continue
		}
		b := c.Poly.Replace(x.m, k, poly.Poly{}).Neg()
		a := c.Poly.Replace(x.m, k, poly.Int(1)).Add(b)
		if !a.Mul(x.m, poly.Of(k)).Sub(b).Equal(c.Poly) {
			continue // k has a higher power
		}
		rest := logic.Or(slices.Concat(cases[:i], cases[i+1:])...)
		always := logic.Forall(x.m, k, rest)
		quotient, remainder := x.fresh(true), x.fresh(false)
		escapes := logic.Or(logic.Gt(remainder, poly.Poly{}), logic.Not(InSort(k, quotient)), rest.Replace(x.m, k, quotient))
		return x.formula(logic.Or(
			logic.And(logic.Zero(a), logic.Or(logic.Not(logic.Zero(b)), always)),
			logic.And(logic.Not(logic.Zero(a)), piecewise.Euclid(x.m, b, a, quotient, remainder), escapes),
		))
	}
	return f
}
