package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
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
	var sum poly.Builder
	sum.Add(m, a, p)
	sum.Add(m, b, q)
	return sum.Poly(m)
}

func totalSize(fs []*logic.Formula) (size int64) {
	for _, f := range fs {
		size += int64(f.Size())
	}
	return size
}

func maxVar(fs []*logic.Formula) poly.Var {
	top := poly.Var(-1)
	for _, f := range fs {
		top = max(top, f.MaxVar())
	}
	return top
}

// inSort says that p is a value that v may take.
func inSort(m *budget.Meter, v poly.Var, p poly.Poly) *logic.Formula {
	if v.Signed() {
		return logic.True
	}
	return nonNegative(m, p)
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

func (s *supply) fresh(integer bool) poly.Var {
	v, ok := s.last.Above(integer)
	if !ok {
		s.m.Exceed("number of variables")
	}
	s.last = v
	return v
}

// openBlock opens the quantifier f, and those of the same kind right inside it.
func openBlock(m *budget.Meter, f *logic.Formula, fresh func(integer bool) poly.Var) (vars []poly.Var, body *logic.Formula) {
	for body = f; body.Op == f.Op; {
		v := fresh(body.Var.Signed())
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
func skolemize(m *budget.Meter, f *logic.Formula, fresh func(integer bool) poly.Var) *logic.Formula {
	return mapOuterQuantifiers(m, f, func(q *logic.Formula) *logic.Formula {
		if q.Op == logic.OpForall {
			return q
		}
		return skolemize(m, q.Open(m, poly.Of(fresh(q.Var.Signed()))), fresh)
	})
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
		m.Spend(4 + model.WithCost(v))
		model = model.With(v, other.Value(v))
	}
	return model
}
