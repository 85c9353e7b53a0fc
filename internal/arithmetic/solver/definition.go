package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A definition says den*v = value, with den positive. The value may mention v, in a new sense.
type definition struct {
	v     poly.Var
	value poly.Poly
	den   num.Int
}

// solvedFor reads p = 0 as a definition of v, which p has in its linear term only.
func solvedFor(m *budget.Meter, p poly.Poly, v poly.Var) definition {
	m.Spend(2 + 2*p.Cost())
	a, rest := p.Coef(v), p.Without(v)
	if a.Sign() > 0 {
		rest = rest.Neg()
	}
	return definition{v, rest, a.Abs()}
}

// inSort says that d gives its variable a whole number, which for a natural is at least 0.
func (d definition) inSort(m *budget.Meter) *logic.Formula {
	if d.den.Is(1) {
		return inSort(m, d.v, d.value)
	}
	return logic.And(inSort(m, d.v, d.value), divides(m, d.den, d.value))
}

// apply returns a formula that is equivalent to f wherever d holds and is in its sort.
func (d definition) apply(m *budget.Meter, f *logic.Formula) *logic.Formula {
	if d.den.Is(1) {
		return f.Replace(m, d.v, d.value)
	}
	return f.MapAtoms(m, func(a *logic.Formula) *logic.Formula {
		if !a.Poly.Has(d.v) {
			return a
		}
		p, scale := d.cleared(m, a.Poly)
		return logic.Charged(m, a.Op, poly.Times(m, a.Divisor, scale), p)
	})
}

// cleared returns scale*p with the variable replaced, for a power of d.den that leaves no fraction.
func (d definition) cleared(m *budget.Meter, p poly.Poly) (_ poly.Poly, scale num.Int) {
	if !p.InProduct(d.v) {
		return combine(m, d.den, p.Without(d.v), p.Coef(d.v), d.value), d.den
	}
	power := func(mono poly.Mono) (n int) {
		for v := range mono.Vars() {
			if v == d.v {
				n++
			}
		}
		return n
	}
	powers := []num.Int{one}
	for _, t := range p.Terms {
		for len(powers) <= power(t.Mono) {
			powers = append(powers, poly.Times(m, powers[len(powers)-1], d.den))
		}
	}
	top := len(powers) - 1
	m.Spend(2 * p.Cost())
	terms := slices.Clone(p.Terms)
	for i, t := range terms {
		terms[i].Coef = poly.Times(m, t.Coef, powers[top-power(t.Mono)])
	}
	scaled := poly.Poly{Const: poly.Times(m, p.Const, powers[top]), Terms: terms}
	return scaled.Replace(m, d.v, d.value), powers[top]
}

// eval returns the value that d gives its variable in model.
func (d definition) eval(m *budget.Meter, value func(poly.Var) num.Int) num.Int {
	return d.value.Eval(m, value).FloorDiv(d.den)
}

// bestDefinition finds an equation among fs that defines an eligible
// variable, if it can one that is linear and needs no division.
func bestDefinition(m *budget.Meter, fs []*logic.Formula, eligible func(poly.Var) bool) (definition, bool) {
	var (
		best     *logic.Formula
		bestVar  poly.Var
		bestCost int
	)
	for _, f := range fs {
		if f.Op != logic.OpEq {
			continue
		}
		for _, t := range f.Poly.Terms {
			m.Spend(1 + len(f.Poly.Terms)/8)
			v, linear := t.Mono.Linear()
			if !linear || !eligible(v) || f.Poly.InProduct(v) {
				continue
			}
			// A variable that stands alone on its side gets a value that is natural by itself.
			cost := 64*(t.Coef.BitLen()+f.Poly.Degree()) + min(len(f.Poly.Terms), 15)
			switch {
			case v.Signed():
			case f.HasSigned() || slices.ContainsFunc(f.Poly.Terms, func(u poly.Term) bool { return u.Mono != t.Mono && u.Coef.Sign() == t.Coef.Sign() }):
				cost += 32
			case f.Poly.Const.Sign() == t.Coef.Sign():
				cost += 16
			}
			if best == nil || cost <= bestCost {
				best = f
				bestVar = v
				bestCost = cost
			}
		}
	}
	if best == nil {
		return definition{}, false
	}
	return solvedFor(m, best.Poly, bestVar), true
}

// inline removes the variables of the quantifier q, and of those of its kind
// right inside, that an equation defines: ∃v. v = p ∧ f is f[p/v], and p >= 0 if v is a natural.
// Every variable bound around q has been opened.
func inline(m *budget.Meter, q *logic.Formula) *logic.Formula {
	op, junction, defining := q.Op, logic.OpAnd, logic.OpEq
	if op == logic.OpForall {
		junction = logic.OpOr
		defining = logic.OpNe
	}
	for q.Op == op {
		body := q
		for body.Op == op {
			m.Spend(1)
			body = body.Args[0]
		}
		parts := []*logic.Formula{body}
		if body.Op == junction {
			parts = body.Args
		}
		equation, v := definingPart(m, parts, defining)
		if equation == nil {
			break
		}
		d := solvedFor(m, equation.Poly, v)
		q = q.MapAtoms(m, func(a *logic.Formula) *logic.Formula {
			switch {
			case a != equation:
				return d.apply(m, a)
			case op == logic.OpForall:
				return negate(m, d.inSort(m))
			}
			return d.inSort(m)
		})
	}
	return q
}

// definingPart finds an atom of the given form that can be solved for a bound
// variable, without division unless it has no other.
func definingPart(m *budget.Meter, parts []*logic.Formula, op logic.Op) (*logic.Formula, poly.Var) {
	for _, f := range parts {
		m.Spend(1)
		if f.Op != op {
			continue
		}
		for i, t := range f.Poly.Terms {
			v, linear := t.Mono.Linear()
			if !linear || v >= 0 {
				break
			}
			m.Spend(1)
			alone := i == 0 && (len(f.Poly.Terms) == 1 || f.Poly.Terms[1].Mono.At(0) >= 0)
			if (alone || t.Coef.IsUnit()) && !f.Poly.InProduct(v) {
				return f, v
			}
		}
	}
	return nil, 0
}

// inlineAll applies [inline] to the outermost quantifiers of f that are of the given kind.
func inlineAll(m *budget.Meter, f *logic.Formula, op logic.Op) *logic.Formula {
	return mapOuterQuantifiers(m, f, func(q *logic.Formula) *logic.Formula {
		if q.Op != op {
			return q
		}
		return inline(m, q)
	})
}
