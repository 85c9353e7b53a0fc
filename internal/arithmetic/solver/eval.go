package solver

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Eval returns the truth of f where each free variable v is value(v), which is
// within its sort. That is known unless a quantified part stays nonlinear.
func Eval(m *budget.Meter, f *logic.Formula, value func(poly.Var) num.Int) (holds, known bool) {
	switch f.Op {
	case logic.OpTrue, logic.OpFalse:
		return f == logic.True, true
	case logic.OpAnd, logic.OpOr:
		decisive, known := f.Op == logic.OpOr, true
		for _, g := range f.Args {
			holds, ok := Eval(m, g, value)
			if ok && holds == decisive {
				return decisive, true
			}
			known = known && ok
		}
		return known && !decisive, known
	case logic.OpExists, logic.OpForall:
		closed := f.Subst(m, func(v poly.Var) poly.Poly { return poly.Constant(value(v)) })
		if f.Op == logic.OpForall {
			closed = negate(m, closed)
		}
		status, _ := solve(m, closed)
		return status != Unknown && (status == Sat) == (f.Op == logic.OpExists), status != Unknown
	case logic.OpGe, logic.OpEq, logic.OpNe, logic.OpDiv, logic.OpNotDiv:
		m.Spend(f.Divisor.Cost())
		return f.Holds(f.Poly.Eval(m, value)), true
	default:
		return false, false
	}
}

// confirms reports whether all of fs are known to hold in model.
func confirms(m *budget.Meter, model poly.Model, fs ...*logic.Formula) bool {
	long := model.Len() > 16
	value := func(v poly.Var) num.Int {
		if long {
			m.Spend(3)
		}
		return model.Value(v)
	}
	for _, f := range fs {
		if holds, _ := Eval(m, f, value); !holds {
			return false
		}
	}
	return true
}

// allHoldAtZero reports whether fs plainly hold where all variables are 0.
func allHoldAtZero(m *budget.Meter, fs []*logic.Formula) bool {
	for _, f := range fs {
		if !holdsAtZero(m, f) {
			return false
		}
	}
	return true
}

func holdsAtZero(m *budget.Meter, f *logic.Formula) bool {
	m.Spend(1 + f.Divisor.Cost())
	switch f.Op {
	case logic.OpTrue, logic.OpAnd:
		return allHoldAtZero(m, f.Args)
	case logic.OpOr:
		for _, g := range f.Args {
			if holdsAtZero(m, g) {
				return true
			}
		}
		return false
	default:
		return f.IsAtom() && f.Holds(f.Poly.Const)
	}
}
