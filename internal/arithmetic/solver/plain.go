package solver

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
)

// implies reports whether the formula f, which is no conjunction, plainly implies g.
func implies(f, g *logic.Formula) bool {
	switch {
	case f.Equal(g):
		return true
	case f.Op != logic.OpGe && f.Op != logic.OpEq:
		return false
	case g.Op == logic.OpGe:
		return dominates(g.Poly, 1, f.Poly, 1, 0) || f.Op == logic.OpEq && dominates(g.Poly, 1, f.Poly, -1, 0)
	case g.Op == logic.OpNe:
		return dominates(g.Poly, 1, f.Poly, 1, 1) || dominates(g.Poly, -1, f.Poly, 1, 1) ||
			f.Op == logic.OpEq && dominates(g.Poly, -1, f.Poly, -1, 1)
	}
	return false
}

// contradicts reports whether the formulas f and g plainly exclude each other.
func contradicts(f, g *logic.Formula) bool {
	if f.Op == logic.OpEq || f.Op == logic.OpDiv {
		f, g = g, f
	}
	switch {
	case f.Op == logic.OpGe && g.Op == logic.OpGe:
		return dominates(f.Poly, -1, g.Poly, 1, 1)
	case f.Op == logic.OpGe && g.Op == logic.OpEq:
		return dominates(f.Poly, -1, g.Poly, 1, 1) || dominates(f.Poly, -1, g.Poly, -1, 1)
	case f.Op == logic.OpNe && g.Op == logic.OpEq, f.Op == logic.OpNotDiv && g.Op == logic.OpDiv:
		return f.Divisor.Equal(g.Divisor) && f.Poly.Equal(g.Poly)
	case f.Op == g.Op && (f.Op == logic.OpEq || f.Op == logic.OpDiv):
		return f.Divisor.Equal(g.Divisor) && !f.Poly.Const.Equal(g.Poly.Const) && f.Poly.SameTerms(g.Poly)
	}
	return false
}

// dominates reports whether s*p - t*q - gap has no term that can be negative,
// for signs s and t. Then s*p >= t*q + gap everywhere.
func dominates(p poly.Poly, s int, q poly.Poly, t int, gap int64) bool {
	signed := func(sign int, c num.Int) num.Int {
		if sign < 0 {
			return c.Neg()
		}
		return c
	}
	a, b := p.Terms, q.Terms
	for len(a) > 0 || len(b) > 0 {
		order := len(b) - len(a)
		if len(a) > 0 && len(b) > 0 {
			order = a[0].Mono.Compare(b[0].Mono)
		}
		var (
			x, y num.Int
			mono *poly.Mono
		)
		if order <= 0 {
			x = signed(s, a[0].Coef)
			mono = &a[0].Mono
			a = a[1:]
		}
		if order >= 0 {
			y = signed(t, b[0].Coef)
			mono = &b[0].Mono
			b = b[1:]
		}
		if c := x.Cmp(y); c < 0 || c > 0 && !mono.Natural() {
			return false
		}
	}
	return signed(s, p.Const).Cmp(signed(t, q.Const).Add(num.Of(gap))) >= 0
}

// sameZeros reports whether p is q or -q.
func sameZeros(p, q poly.Poly) bool {
	return p.Equal(q) || p.Const.Equal(q.Const.Neg()) && p.OppositeTerms(q)
}

// comparisonCost is the charge for [implies] or [contradicts] on f and g.
func comparisonCost(f, g *logic.Formula) int {
	if f.IsAtom() && g.IsAtom() || f.Hash() == g.Hash() {
		return 1 + (f.Size()+g.Size())/8
	}
	return 1
}
