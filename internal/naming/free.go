package naming

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// An arithmeticWalk finds the free variables of expressions and propositions.
type arithmeticWalk struct {
	m     *budget.Meter
	bound validity.Scope
	free  []arith.Var // in order, with repeats
	// piecewise says that there was a min, max, if, div or mod.
	piecewise bool
}

func (w *arithmeticWalk) expr(e arith.Expr) {
	w.m.Spend(1)
	switch e := e.(type) {
	case arith.Const:
	case arith.Var:
		if w.bound.Len() == 0 || w.bound.Find(string(e)) < 0 {
			w.free = append(w.free, e)
		}
	case *arith.Binary:
		w.piecewise = w.piecewise || e.Op != arith.OpAdd && e.Op != arith.OpSub && e.Op != arith.OpMul
		w.expr(e.Left)
		w.expr(e.Right)
	case *arith.Negation:
		w.expr(e.Operand)
	case *arith.Conditional:
		w.piecewise = true
		w.prop(e.Cond)
		w.expr(e.Then)
		w.expr(e.Else)
	default:
		w.m.Exceed(unknownForm)
	}
}

func (w *arithmeticWalk) prop(p arith.Prop) {
	w.m.Spend(1)
	switch p := p.(type) {
	case nil, arith.Bool: // a nil constraint is true
	case *arith.Comparison:
		w.expr(p.Left)
		w.expr(p.Right)
	case *arith.Divisibility:
		w.expr(p.Operand)
	case *arith.Complement:
		w.prop(p.Operand)
	case *arith.Compound:
		w.prop(p.Left)
		w.prop(p.Right)
	case *arith.Quantified:
		w.bound.Push(string(p.Var))
		w.prop(p.Body)
		w.bound.Pop()
	default:
		w.m.Exceed(unknownForm)
	}
}
