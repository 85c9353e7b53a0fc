package naming

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/types"
)

// A delaySum adds up delays, and sorts their terms only once.
type delaySum struct {
	constant num.Int
	terms    []poly.Term
}

func (s *delaySum) add(m *budget.Meter, delay poly.Poly) {
	m.Spend(delay.Cost() + s.constant.Cost())
	s.constant, s.terms = s.constant.Add(delay.Const), append(s.terms, delay.Terms...)
}

func (s *delaySum) total(m *budget.Meter) poly.Poly {
	if len(s.terms) == 0 {
		return poly.Constant(s.constant)
	}
	return poly.Sum(m, s.constant, s.terms)
}

// addLead adds the delay before the first constructor of the body of a
// definition or a rec, also through the names that it begins with. The variables
// vars have the given values, and outer has those of any others.
func (l *lowering) addLead(sum *delaySum, body types.Type, outer func(arith.Var) poly.Poly, vars []arith.Var, values []poly.Poly) {
	var bound bindings[poly.Poly]
	bind := func(vars []arith.Var, values []poly.Poly) {
		l.m.Spend(len(vars))
		for i, x := range vars {
			bound.push(string(x), values[i])
		}
	}
	index := func(x arith.Var) poly.Poly {
		value, ok := bound.find(string(x))
		if ok {
			return value
		}
		if outer == nil {
			l.m.Exceed(outOfScope)
		}
		return outer(x)
	}
	for bind(vars, values); ; {
		l.m.Spend(1)
		switch t := body.(type) {
		case *types.Delay:
			sum.add(l.m, l.exprWith(t.Amount, index))
			body = t.Next
		case *types.Mirror:
			body = t.Of
		case *types.Recursive:
			bind(t.Vars, l.exprs(t.First, index))
			body = t.Body
		case *types.Named:
			def := lookup(l.m, l.place.in.table, t.Name)
			if !def.delayed() {
				return
			}
			indices := l.exprs(t.Indices, index)
			bound.pop(len(bound.values))
			bind(def.decl.Vars, indices)
			body, outer = def.decl.Body(), nil
		default: // the same that headOf stops at
			return
		}
	}
}
