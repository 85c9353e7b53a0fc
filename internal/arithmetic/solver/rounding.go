package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Eliminating a variable with the coefficient 65536, or from a divisibility by
// 65536, can take as many cases. This file has the ways around that: to keep
// the variable as a quotient, and to take its own values if those are few.

// fewCases is how many cases a projection takes before it looks for another way.
const fewCases = 32

func isMany(cases num.Int) bool { return cases.Abs().Cmp(num.Of(fewCases)) > 0 }

// A rounding defines v as the one integer with 0 <= slack < step, where
// slack is step*v or -step*v plus something free of v.
type rounding struct {
	v     poly.Var
	slack poly.Poly
}

// instance returns what f says of the variable that r defines, if that is within its sort.
func (r rounding) instance(m *budget.Meter, f *logic.Formula) *logic.Formula {
	step := r.slack.Coef(r.v)
	above, below := r.slack, r.slack.Neg().AddConst(step.Abs().Sub(one))
	if step.Sign() < 0 {
		above, below = below, above
	}
	// below falls as v rises, so v is natural if it is met at 0.
	natural := inSort(m, r.v, below.Without(r.v))
	defined := conjoin(m, nonNegative(m, above), nonNegative(m, below), f)
	return disjoin(m, negate(m, natural), logic.Exists(m, r.v, defined))
}

// isCoarse reports whether r stands in for many cases.
func (r rounding) isCoarse() bool { return isMany(r.slack.Coef(r.v)) }

// quotient returns the division that gives the variable of r, and the sign to multiply it by.
func (r rounding) quotient() (let piecewise.Let, sign num.Int) {
	step := r.slack.Coef(r.v)
	return piecewise.Let{Op: piecewise.Div, A: r.slack.Without(r.v), B: poly.Constant(step.Abs())}, num.Of(int64(-step.Sign()))
}

// round keeps v in the cube, as the value at which bound has the given slack
// or less than one step more. It reports false if that is not allowed.
func (p *projection) round(v poly.Var, bound poly.Poly, slack num.Int, last bool) bool {
	step := bound.Coef(v)
	r := rounding{v, bound.AddConst(slack.Mod(step).Sub(slack))}
	if p.mayRound == nil || step.IsUnit() || !p.mayRound(r, last) {
		return false
	}
	for w := range bound.Vars() {
		if w != v && p.isUnwanted(w) {
			return false
		}
	}
	p.set(v, p.model.Value(v).Add(slack.Sub(p.value(bound)).FloorDiv(step)))
	p.roundings = append(p.roundings, r)
	return true
}

func (p *projection) set(v poly.Var, x num.Int) {
	p.m.Spend(4 + p.model.WithCost(v))
	p.model = p.model.With(v, x)
}

// byQuotient defines v by a new variable for the quotient of the divisibility f.
func (p *projection) byQuotient(v poly.Var, f *logic.Formula) definition {
	q := p.fresh(true)
	p.set(q, p.value(f.Poly).FloorDiv(f.Divisor))
	return solvedFor(p.m, f.Poly.AddScaled(f.Divisor.Neg(), poly.Of(q)), v)
}

// hasFewValues reports whether the comparisons in the cube keep v near its value in the model.
func (p *projection) hasFewValues(v poly.Var) (few bool) {
	const stepsPerAtom = 300 // enough for a few pivots; a harder cube is not worth it
	offset := poly.Of(v).AddConst(p.model.Value(v).Neg())
	far := poly.Int(fewCases / 2)
	bounds := slices.DeleteFunc(slices.Clone(p.cube), func(a *logic.Formula) bool { return a.Op != logic.OpGe && a.Op != logic.OpEq })
	p.m.Try(int64(stepsPerAtom*len(p.cube)), func() {
		_, strays := solveLinear(p.m, append(bounds, logic.Or(logic.Gt(offset, far), logic.Lt(offset, far.Neg())))...)
		few = !strays
	})
	return few
}
