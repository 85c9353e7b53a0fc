package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// orient gives each quantifier over a quotient the kind of the quantifier
// around it, which is outer for those under none.
//
// Exactly one integer q has 0 <= p - d*q < d, so "some such q" and "every such
// q" say the same. Choosing between them removes an alternation, whose price
// could be a case for each remainder of d.
func orient(m *budget.Meter, f *logic.Formula, outer logic.Op) *logic.Formula {
	if !f.HasQuantifier() || !f.HasSigned() {
		return f
	}
	if f.Op == logic.OpAnd || f.Op == logic.OpOr {
		return f.MapArgs(m, func(g *logic.Formula) *logic.Formula { return orient(m, g, outer) })
	}
	op, body := f.Op, f.Args[0]
	if op != outer {
		if turned, ok := turn(m, f); ok {
			op = outer
			body = turned
		}
	}
	body = orient(m, body, op)
	if body == f.Args[0] {
		return f
	}
	return f.Rebind(m, op, body)
}

// turn returns the body with which the other quantifier says the same as q, if q binds a quotient.
func turn(m *budget.Meter, q *logic.Formula) (*logic.Formula, bool) {
	// A universal formula has the negations of the two bounds, whose constants differ by 2 more.
	junction, dual, sign := logic.OpAnd, logic.OpOr, 1
	if q.Op == logic.OpForall {
		junction = logic.OpOr
		dual = logic.OpAnd
		sign = -1
	}
	body := q.Args[0]
	if !q.Var.Signed() || body.Op != junction {
		return nil, false
	}
	for i, low := range body.Args {
		step := low.Poly.Coef(q.Var)
		m.Spend(1)
		if low.Op != logic.OpGe || step.Sign() <= 0 || low.Poly.InProduct(q.Var) {
			continue
		}
		for j, high := range body.Args {
			m.Spend(comparisonCost(low, high))
			if high.Op != logic.OpGe || !low.Poly.OppositeTerms(high.Poly) {
				continue
			}
			if window := low.Poly.Const.Add(high.Poly.Const).Add(one); window.Sign() == sign && window.Abs().Equal(step) {
				rest := slices.Delete(slices.Clone(body.Args), max(i, j), max(i, j)+1)
				rest = slices.Delete(rest, min(i, j), min(i, j)+1)
				return join(m, dual, []*logic.Formula{negate(m, low), negate(m, high), join(m, junction, rest)}), true
			}
		}
	}
	return nil, false
}
