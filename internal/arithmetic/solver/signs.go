package solver

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// refutedBySigns rewrites only atoms that stay small when they are multiplied out.
const (
	maxSubstituted       = 16 // in size
	maxSubstitutedDegree = 3
)

// refutedBySigns reports whether the comparison f plainly fails where the older facts
// hold. It substitutes their equations in f, writes c + n for each natural n that is
// known to be at least c, and looks at the signs of the terms. So n > 0 refutes
// k > n*k, which becomes 0 > n*k. That settles most of what a compiler asks.
func refutedBySigns(m *budget.Meter, f *logic.Formula, older *link) bool {
	if !isComparison(f) || f.Size() > maxSubstituted || f.Poly.Degree() > maxSubstitutedDegree {
		return false
	}
	p := f.Poly
	bounds := make([]*logic.Formula, 0, recent)
	for l, n := older, 0; l != nil && n < recent; l, n = l.next, n+1 {
		m.Spend(1)
		switch g := l.f; {
		case g.Op == logic.OpEq && g.IsLinear() && g.Size() <= maxSubstituted && p.Cost() <= maxSubstituted:
			p = substituteEquation(m, p, g.Poly)
		case g.Op == logic.OpGe && len(g.Poly.Terms) == 1 && g.IsLinear() && !g.HasSigned() && g.Poly.Terms[0].Coef.Is(1):
			bounds = append(bounds, g)
		}
	}
	// Each variable is shifted once, and only now, as that changes what it means.
	shifted := p.Subst(m, func(v poly.Var) poly.Poly {
		for _, g := range bounds {
			if g.MaxVar() == v {
				return poly.Of(v).AddConst(g.Poly.Const.Neg())
			}
		}
		return poly.Of(v)
	})
	return !shifted.Equal(f.Poly) && logic.Charged(m, f.Op, num.Int{}, shifted) == logic.False
}

// substituteEquation returns a polynomial that equals p where the linear q is 0, and of
// which the signs tell at least as much.
func substituteEquation(m *budget.Meter, p, q poly.Poly) poly.Poly {
	if q.Const.IsZero() && q.NonNegative() {
		for v := range q.Vars() {
			p = p.Replace(m, v, poly.Poly{})
		}
		return p
	}
	for i := len(q.Terms) - 1; i >= 0; i-- {
		v := q.Terms[i].Mono.At(0)
		if !q.Terms[i].Coef.IsUnit() || !p.Has(v) {
			continue
		}
		if d := solvedFor(m, q, v); v.Signed() || d.value.NonNegative() {
			return p.Replace(m, v, d.value)
		}
	}
	return p
}
