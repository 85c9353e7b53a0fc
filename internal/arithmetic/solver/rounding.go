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

// round moves v to where bound has the given slack, and keeps as a quotient
// what is unwanted in bound. It reports false if that is not allowed.
//
// If that is v alone, v itself stays. If it is a sum with a large common factor,
// a new variable for the sum stays, and its equation then eliminates one more.
func (p *projection) round(v poly.Var, bound poly.Poly, slack num.Int, last bool) bool {
	if p.mayRound == nil {
		return false
	}
	p.m.Spend(bound.Cost())
	var sum poly.Poly
	for _, t := range bound.Terms {
		w, linear := t.Mono.Linear()
		if !linear {
			return false
		}
		if p.isUnwanted(w) {
			sum.Terms = append(sum.Terms, t)
		}
	}
	step, alone := sum.Content(), len(sum.Terms) == 1
	if step.IsUnit() || !alone && !isMany(step) {
		return false
	}
	r := rounding{v, bound.AddConst(slack.Mod(step).Sub(slack))}
	if !alone {
		r.v = p.fresh(true)
		r.slack = r.slack.Sub(sum).AddScaled(step, poly.Of(r.v))
	}
	if !p.mayRound(r, last) {
		return false
	}
	p.set(v, p.model.Value(v).Add(slack.Sub(p.value(bound)).FloorDiv(bound.Coef(v))))
	if !alone {
		sum = sum.Divide(step)
		p.set(r.v, p.value(sum))
		p.add(zero(p.m, sum.Sub(poly.Of(r.v))))
	}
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

// adopt returns the cube of inner with a fresh integer for each of its
// roundings, and their definitions. It gives them their values in the model of p.
func (p *projection) adopt(inner *projection, fresh func(integer bool) poly.Var) (cube, definitions *logic.Formula) {
	cube = conjoin(p.m, inner.cube...)
	definitions = logic.True
	if len(inner.roundings) == 0 {
		return cube, definitions
	}
	adopted := map[poly.Var]poly.Var{}
	rename := func(v poly.Var) poly.Poly {
		if w, ok := adopted[v]; ok {
			return poly.Of(w)
		}
		return poly.Of(v)
	}
	sorts := logic.True
	for _, r := range inner.roundings {
		w := fresh(true)
		adopted[r.v] = w
		p.last = max(p.last, w)
		slack := r.slack.Subst(p.m, rename)
		step := slack.Coef(w)
		p.set(w, p.value(slack.Without(w)).FloorDiv(step.Abs()).Mul(num.Of(int64(-step.Sign()))))
		definitions = conjoin(p.m, definitions, nonNegative(p.m, slack), nonNegative(p.m, slack.Neg().AddConst(step.Abs().Sub(one))))
		sorts = conjoin(p.m, sorts, inSort(p.m, r.v, poly.Of(w)))
	}
	return conjoin(p.m, cube.Subst(p.m, rename), sorts), definitions
}
