package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/logic"
	"github.com/sessioneq/sessioneq/internal/num"
	"github.com/sessioneq/sessioneq/internal/poly"
)

// This file wraps the constructors of package logic so that they are paid for.

var one = num.Of(1)

func negate(m *budget.Meter, f *logic.Formula) *logic.Formula {
	m.Spend(2 * f.Size())
	return logic.Not(f)
}

func conjoin(m *budget.Meter, fs ...*logic.Formula) *logic.Formula { return join(m, logic.OpAnd, fs) }

func disjoin(m *budget.Meter, fs ...*logic.Formula) *logic.Formula { return join(m, logic.OpOr, fs) }

func join(m *budget.Meter, op logic.Op, fs []*logic.Formula) *logic.Formula {
	for _, f := range fs {
		m.Spend(2 + 2*len(f.Args))
	}
	return logic.Join(op, fs)
}

func nonNegative(m *budget.Meter, p poly.Poly) *logic.Formula {
	return logic.Charged(m, logic.OpGe, num.Int{}, p)
}

func zero(m *budget.Meter, p poly.Poly) *logic.Formula {
	return logic.Charged(m, logic.OpEq, num.Int{}, p)
}

func divides(m *budget.Meter, d num.Int, p poly.Poly) *logic.Formula {
	return logic.Charged(m, logic.OpDiv, d, p)
}

// combine returns a*p + b*q.
func combine(m *budget.Meter, a num.Int, p poly.Poly, b num.Int, q poly.Poly) poly.Poly {
	terms := q.AppendScaled(m, p.AppendScaled(m, make([]poly.Term, 0, 16), a), b)
	return poly.Sum(m, poly.Times(m, a, p.Const).Add(poly.Times(m, b, q.Const)), terms)
}

func maxVar(fs []*logic.Formula) poly.Var {
	top := poly.Var(-1)
	for _, f := range fs {
		top = max(top, f.MaxVar())
	}
	return top
}

// freeVars returns the free variables of f in order.
func freeVars(m *budget.Meter, f *logic.Formula) []poly.Var {
	m.Spend(2 * f.Size())
	vars := slices.Sorted(f.Vars())
	return slices.Compact(vars)
}

// A supply hands out the variables above last.
type supply struct {
	m    *budget.Meter
	last poly.Var
}

func (s *supply) fresh() poly.Var {
	if s.last++; s.last < 0 {
		s.m.Exceed("number of variables")
	}
	return s.last
}

// openBlock opens the quantifier f, and those of the same kind right inside it.
func openBlock(m *budget.Meter, f *logic.Formula, fresh func() poly.Var) (vars []poly.Var, body *logic.Formula) {
	for body = f; body.Op == f.Op; {
		v := fresh()
		vars, body = append(vars, v), body.Open(m, poly.Of(v))
	}
	return vars, body
}

// mapOuterQuantifiers rewrites the quantified parts of f that lie under no other quantifier.
func mapOuterQuantifiers(m *budget.Meter, f *logic.Formula, rewrite func(*logic.Formula) *logic.Formula) *logic.Formula {
	switch {
	case !f.HasQuantifier():
		return f
	case f.Op == logic.OpExists || f.Op == logic.OpForall:
		return rewrite(f)
	}
	return f.MapArgs(m, func(g *logic.Formula) *logic.Formula { return mapOuterQuantifiers(m, g, rewrite) })
}

// skolemize replaces each existential quantifier that lies under no universal one by a fresh variable.
func skolemize(m *budget.Meter, f *logic.Formula, fresh func() poly.Var) *logic.Formula {
	return mapOuterQuantifiers(m, f, func(q *logic.Formula) *logic.Formula {
		if q.Op == logic.OpForall {
			return q
		}
		return skolemize(m, q.Open(m, poly.Of(fresh())), fresh)
	})
}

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

// natural says that d gives its variable a natural number.
func (d definition) natural(m *budget.Meter) *logic.Formula {
	if d.den.Is(1) {
		return nonNegative(m, d.value)
	}
	return logic.And(nonNegative(m, d.value), divides(m, d.den, d.value))
}

// apply returns a formula that is equivalent to f wherever d holds and is natural.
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
	scaled := poly.Poly{Const: poly.Times(m, p.Const, powers[top]), Terms: slices.Clone(p.Terms)}
	for i, t := range scaled.Terms {
		scaled.Terms[i].Coef = poly.Times(m, t.Coef, powers[top-power(t.Mono)])
	}
	return scaled.Replace(m, d.v, d.value), powers[top]
}

// eval returns the value that d gives its variable in model.
func (d definition) eval(m *budget.Meter, value func(poly.Var) num.Int) num.Int {
	return d.value.Eval(m, value).FloorDiv(d.den)
}

// fixExcept returns f with every free variable that is not open replaced by its value.
func fixExcept(m *budget.Meter, f *logic.Formula, model poly.Model, open func(poly.Var) bool) *logic.Formula {
	return f.Subst(m, func(v poly.Var) poly.Poly {
		if open(v) {
			return poly.Of(v)
		}
		return poly.Constant(model.Value(v))
	})
}

// overlay returns model with the values that other gives to vars.
func overlay(m *budget.Meter, model, other poly.Model, vars []poly.Var) poly.Model {
	for _, v := range vars {
		m.Spend(4 + model.Len() - model.UpTo(v).Len())
		model = model.With(v, other.Value(v))
	}
	return model
}
