package logic

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
)

// Ge returns a >= b.
func Ge(a, b poly.Poly) *Formula { return NonNegative(a.Sub(b)) }

// Gt returns a > b.
func Gt(a, b poly.Poly) *Formula { return NonNegative(a.Sub(b).AddConst(num.Of(-1))) }

// Le returns a <= b.
func Le(a, b poly.Poly) *Formula { return Ge(b, a) }

// Lt returns a < b.
func Lt(a, b poly.Poly) *Formula { return Gt(b, a) }

// Eq returns a = b.
func Eq(a, b poly.Poly) *Formula {
	if a.IsConst() && b.IsConst() {
		return Bool(a.Const.Equal(b.Const))
	}
	return equation(OpEq, difference(a, b))
}

// Ne returns a <> b.
func Ne(a, b poly.Poly) *Formula { return equation(OpNe, difference(a, b)) }

// difference returns a - b or b - a, if it can the one that needs no change of sign.
func difference(a, b poly.Poly) poly.Poly {
	if a.IsConst() || !b.IsConst() && b.Terms[0].Mono.Compare(a.Terms[0].Mono) < 0 {
		return b.Sub(a)
	}
	return a.Sub(b)
}

// Divides returns d | p. The sign of d does not matter, and 0 divides only 0.
func Divides(d num.Int, p poly.Poly) *Formula { return Atom(OpDiv, d, p) }

// Atom returns the atom of the given form, normalised. Only OpDiv and OpNotDiv look at d.
func Atom(op Op, d num.Int, p poly.Poly) *Formula {
	switch {
	case op == OpGe:
		return NonNegative(p)
	case op == OpEq || op == OpDiv && d.IsZero():
		return equation(OpEq, p)
	case op == OpNe || d.IsZero():
		return equation(OpNe, p)
	}
	return congruence(op, d.Abs(), p)
}

// NonNegative returns p >= 0.
func NonNegative(p poly.Poly) *Formula {
	positive, negative := signs(p)
	switch holdsAtZero := p.Const.Sign() >= 0; {
	case holdsAtZero && !negative:
		return True
	case !holdsAtZero && !positive:
		return False
	}
	return newAtom(OpGe, num.Int{}, p.Divide(p.Content()))
}

// Zero returns p = 0.
func Zero(p poly.Poly) *Formula { return equation(OpEq, p) }

// signs reports whether some term of p can be positive, and whether some can be negative.
func signs(p poly.Poly) (positive, negative bool) {
	for i := range p.Terms {
		if !p.Terms[i].Mono.Natural() {
			return true, true
		}
		if p.Terms[i].Coef.Sign() > 0 {
			positive = true
		} else {
			negative = true
		}
	}
	return positive, negative
}

func equation(op Op, p poly.Poly) *Formula {
	if p.IsZero() {
		return Bool(op == OpEq)
	}
	positive, negative := signs(p)
	if sign := p.Const.Sign(); sign > 0 && !negative || sign < 0 && !positive {
		return Bool(op == OpNe)
	}
	g := p.Content()
	if !g.Is(1) && !p.Const.Mod(g).IsZero() {
		return Bool(op == OpNe)
	}
	if p.Terms[0].Coef.Sign() < 0 {
		g = g.Neg()
	}
	return newAtom(op, num.Int{}, p.Divide(g))
}

// congruence keeps the coefficients within half of d from 0, with the first
// positive and a lone one 1, and the constant in [0, d).
func congruence(op Op, d num.Int, p poly.Poly) *Formula {
	g := num.GCD(d, p.Content())
	if !p.Const.Mod(g).IsZero() {
		return Bool(op == OpNotDiv)
	}
	if g.Equal(d) {
		return Bool(op == OpDiv)
	}
	d = d.FloorDiv(g)
	p = residues(p.Divide(g), d)
	if first := p.Terms[0].Coef; len(p.Terms) == 1 && !first.Is(1) {
		_, inverse, _ := num.Bezout(first, d)
		p = residues(p.Scale(inverse), d)
	} else if first.Sign() < 0 {
		p = residues(p.Neg(), d)
	}
	if op == OpNotDiv && d.Is(2) {
		op, p.Const = OpDiv, num.Of(1).Sub(p.Const)
	}
	return newAtom(op, d, p)
}

func residues(p poly.Poly, d num.Int) poly.Poly {
	var terms []poly.Term // nil until one differs
	for i, t := range p.Terms {
		r := t.Coef.Mod(d)
		if r.Add(r).Cmp(d) > 0 {
			r = r.Sub(d)
		}
		if terms == nil && !r.Equal(t.Coef) {
			terms = append(make([]poly.Term, 0, len(p.Terms)), p.Terms[:i]...)
		}
		if terms != nil && !r.IsZero() {
			terms = append(terms, poly.Term{Coef: r, Mono: t.Mono})
		}
	}
	if terms == nil {
		terms = p.Terms
	}
	return poly.Poly{Const: p.Const.Mod(d), Terms: terms[:len(terms):len(terms)]}
}

func newAtom(op Op, d num.Int, p poly.Poly) *Formula {
	f := &Formula{
		Op: op, Poly: p, Divisor: d,
		nonlinear: !p.IsLinear(),
		hash:      num.Mix(p.Hash(), d.Hash()<<4+uint64(op)),
		size:      int32(min(p.Cost()+d.Cost(), maxSize)),
		maxVar:    max(p.MaxVar(), -1),
		signed:    p.HasSigned(),
	}
	f.width = int32(f.maxVar) + 1
	if f.signed {
		f.width = int32(p.Width())
	}
	return f
}

// Holds reports whether the atom f is true when its polynomial has the value x.
func (f *Formula) Holds(x num.Int) bool {
	switch f.Op {
	case OpGe:
		return x.Sign() >= 0
	case OpEq, OpNe:
		return x.IsZero() == (f.Op == OpEq)
	default:
		return x.Mod(f.Divisor).IsZero() == (f.Op == OpDiv)
	}
}
