package desugar

import (
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// An arithmeticWalk finds the free variables of expressions and propositions.
type arithmeticWalk struct {
	m     *budget.Meter
	bound validity.Scope
	free  []arith.Var // with repeats

	visits int
	seen   map[fmt.Stringer]bool // once there have been many visits
}

// fewVisits is how far a walk goes before it watches out for parts that are shared.
const fewVisits = 1000

// ofExpr returns the free variables of e, in a list that is good until the next call.
func (w *arithmeticWalk) ofExpr(m *budget.Meter, e arith.Expr) []arith.Var {
	w.begin(m)
	w.expr(e)
	return w.free
}

// ofProp is ofExpr for a proposition, which may be nil.
func (w *arithmeticWalk) ofProp(m *budget.Meter, p arith.Prop) []arith.Var {
	w.begin(m)
	w.prop(p)
	return w.free
}

func (w *arithmeticWalk) begin(m *budget.Meter) {
	w.m = m
	w.free = w.free[:0]
	w.visits = 0
	w.seen = nil
}

// again reports whether a node with parts has nothing new to give.
func (w *arithmeticWalk) again(node fmt.Stringer) bool {
	w.m.Spend(2)
	w.visits++
	if w.visits <= fewVisits {
		return false
	}
	if w.seen == nil {
		w.seen = map[fmt.Stringer]bool{}
	}
	seen := w.seen[node]
	if w.bound.Len() == 0 { // below a binder, not all of its variables are noted
		w.seen[node] = true
	}
	return seen
}

func (w *arithmeticWalk) expr(e arith.Expr) {
	switch e := e.(type) {
	case arith.Const:
	case arith.Var:
		if w.bound.Len() == 0 || w.bound.Find(string(e)) < 0 {
			w.free = append(w.free, e)
		}
	case *arith.Binary:
		if !w.again(e) {
			w.expr(e.Left)
			w.expr(e.Right)
		}
	case *arith.Negation:
		w.m.Spend(1)
		w.expr(e.Operand)
	case *arith.Conditional:
		if !w.again(e) {
			w.prop(e.Cond)
			w.expr(e.Then)
			w.expr(e.Else)
		}
	default:
		w.m.Exceed(unknownForm)
	}
}

func (w *arithmeticWalk) prop(p arith.Prop) {
	w.m.Spend(1)
	switch p := p.(type) {
	case nil, arith.Bool:
	case *arith.Comparison:
		w.expr(p.Left)
		w.expr(p.Right)
	case *arith.Divisibility:
		w.expr(p.Operand)
	case *arith.Complement:
		w.prop(p.Operand)
	case *arith.Compound:
		if !w.again(p) {
			w.prop(p.Left)
			w.prop(p.Right)
		}
	case *arith.Quantified:
		w.bound.Push(string(p.Var))
		w.prop(p.Body)
		w.bound.Pop()
	default:
		w.m.Exceed(unknownForm)
	}
}
