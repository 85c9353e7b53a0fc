package poly

import (
	"math/bits"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Add returns p + q.
func (p Poly) Add(q Poly) Poly {
	if len(p.Terms) == 0 {
		return q.AddConst(p.Const)
	}
	return p.AddScaled(num.Of(1), q)
}

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly {
	if q.IsZero() {
		return p
	}
	return p.AddScaled(num.Of(-1), q)
}

// AddScaled returns p + k*q.
func (p Poly) AddScaled(k num.Int, q Poly) Poly {
	c := p.Const.AddMul(k, q.Const)
	if len(q.Terms) == 0 || k.IsZero() {
		return Poly{c, p.Terms}
	}
	if len(p.Terms) == 0 {
		return Poly{c, q.Scale(k).Terms}
	}
	if k.Is(-1) && p.SameTerms(q) {
		return Poly{Const: c}
	}
	a, b := p.Terms, q.Terms
	terms := make([]Term, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		switch order := a[0].Mono.Compare(b[0].Mono); {
		case order < 0:
			terms, a = append(terms, a[0]), a[1:]
		case order > 0:
			terms, b = append(terms, Term{k.Mul(b[0].Coef), b[0].Mono}), b[1:]
		default:
			if sum := a[0].Coef.AddMul(k, b[0].Coef); !sum.IsZero() {
				terms = append(terms, Term{sum, a[0].Mono})
			}
			a, b = a[1:], b[1:]
		}
	}
	terms = append(terms, a...)
	for _, t := range b {
		terms = append(terms, Term{k.Mul(t.Coef), t.Mono})
	}
	return Poly{c, slices.Clip(terms)}
}

// Neg returns -p.
func (p Poly) Neg() Poly { return p.Scale(num.Of(-1)) }

// Scale returns k*p.
func (p Poly) Scale(k num.Int) Poly {
	switch {
	case k.Is(1):
		return p
	case k.IsZero() || len(p.Terms) == 0:
		return Poly{Const: k.Mul(p.Const)}
	case len(p.Terms) == 1:
		return Poly{k.Mul(p.Const), single(k.Mul(p.Terms[0].Coef), p.Terms[0].Mono)}
	}
	terms := make([]Term, len(p.Terms))
	for i, t := range p.Terms {
		terms[i] = Term{k.Mul(t.Coef), t.Mono}
	}
	return Poly{k.Mul(p.Const), terms}
}

// Divide returns p / k with the constant rounded down. k must divide every other coefficient.
func (p Poly) Divide(k num.Int) Poly {
	if k.IsUnit() {
		return p.Scale(k)
	}
	terms := make([]Term, len(p.Terms))
	for i, t := range p.Terms {
		terms[i] = Term{t.Coef.FloorDiv(k), t.Mono}
	}
	return Poly{p.Const.FloorDiv(k), terms}
}

// AddConst returns p + c.
func (p Poly) AddConst(c num.Int) Poly { return Poly{p.Const.Add(c), p.Terms} }

// Sum returns c plus the given terms, which may be in any order and may
// repeat. It reorders terms but does not keep it.
func Sum(m *budget.Meter, c num.Int, terms []Term) Poly {
	order := func(s, t Term) int { return s.Mono.Compare(t.Mono) }
	m.Spend(1 + len(terms))
	if len(terms) > 1 && !slices.IsSortedFunc(terms, order) {
		m.Spend(steps(int64(len(terms)) * int64(bits.Len(uint(len(terms)))) / 2))
		slices.SortFunc(terms, order)
	}
	n := 0
	for i := 0; i < len(terms); {
		t := terms[i]
		for i++; i < len(terms) && terms[i].Mono == t.Mono; i++ {
			m.Spend(t.Coef.Cost())
			t.Coef = t.Coef.Add(terms[i].Coef)
		}
		if !t.Coef.IsZero() {
			terms[n] = t
			n++
		}
	}
	switch {
	case n == 0:
		return Poly{Const: c}
	case n == 1:
		return Poly{c, single(terms[0].Coef, terms[0].Mono)}
	case n > budget.MaxTerms:
		m.Exceed("terms in a polynomial")
	}
	kept := make([]Term, n)
	copy(kept, terms)
	return Poly{c, kept}
}

// Times returns a*b. It charges for large numbers and refuses too large ones.
func Times(m *budget.Meter, a, b num.Int) num.Int {
	cost := a.Cost() + b.Cost()
	if cost == 0 {
		return a.Mul(b)
	}
	m.Spend(cost)
	c := a.Mul(b)
	if c.BitLen() > budget.MaxBits {
		m.Exceed("bits in a number")
	}
	return c
}

// AppendScaled appends the terms of k*p to terms, for [Sum].
func (p Poly) AppendScaled(m *budget.Meter, terms []Term, k num.Int) []Term {
	m.Spend(len(p.Terms))
	if k.Is(1) {
		return append(terms, p.Terms...)
	}
	for _, t := range p.Terms {
		terms = append(terms, Term{Times(m, k, t.Coef), t.Mono})
	}
	return terms
}

// Mul returns p * q.
func (p Poly) Mul(m *budget.Meter, q Poly) Poly {
	if p.Degree()+q.Degree() > budget.MaxDegree {
		m.Exceed("degree of a polynomial")
	}
	products := int64(len(p.Terms)) * int64(len(q.Terms))
	if products > 16*int64(budget.MaxTerms) {
		m.Exceed("terms in a polynomial")
	}
	m.Spend(steps(products * int64(3+(p.Degree()+q.Degree())/2)))
	terms := make([]Term, 0, 16)
	if n := int(products) + len(p.Terms) + len(q.Terms); n > cap(terms) {
		terms = make([]Term, 0, n)
	}
	if !q.Const.IsZero() {
		terms = p.AppendScaled(m, terms, q.Const)
	}
	if !p.Const.IsZero() {
		terms = q.AppendScaled(m, terms, p.Const)
	}
	for _, s := range p.Terms {
		for _, t := range q.Terms {
			terms = append(terms, Term{Times(m, s.Coef, t.Coef), s.Mono.Mul(t.Mono)})
		}
	}
	return Sum(m, Times(m, p.Const, q.Const), terms)
}

// Subst replaces every variable v of p by image(v), all at once.
func (p Poly) Subst(m *budget.Meter, image func(Var) Poly) Poly {
	if len(p.Terms) == 0 {
		return p
	}
	if t := &p.Terms[0]; len(p.Terms) == 1 && t.Mono.rest == "" && t.Coef.Is(1) {
		m.Spend(1 + p.Const.Cost())
		return image(t.Mono.first).AddConst(p.Const)
	}
	return p.substTerms(m, image)
}

func (p Poly) substTerms(m *budget.Meter, image func(Var) Poly) Poly {
	m.Spend(len(p.Terms))
	c, terms := p.Const, make([]Term, 0, 8)
	for _, t := range p.Terms {
		q := image(t.Mono.first)
		for i := 1; i < t.Mono.Degree(); i++ {
			q = q.Mul(m, image(t.Mono.At(i)))
		}
		if !q.Const.IsZero() {
			m.Spend(c.Cost())
			c = c.Add(Times(m, t.Coef, q.Const))
		}
		terms = q.AppendScaled(m, terms, t.Coef)
		if len(terms) > 16*budget.MaxTerms {
			terms = slices.Clone(Sum(m, c, terms).Terms)
		}
	}
	if p.SameTerms(Poly{Terms: terms}) {
		return Poly{c, p.Terms}
	}
	return Sum(m, c, terms)
}

// Replace returns p with q in place of v.
func (p Poly) Replace(m *budget.Meter, v Var, q Poly) Poly {
	if !p.Has(v) {
		return p
	}
	return p.Subst(m, Only(v, q))
}

// Only returns the substitution that takes v to q and leaves the other variables alone.
func Only(v Var, q Poly) func(Var) Poly {
	return func(w Var) Poly {
		if w == v {
			return q
		}
		return Of(w)
	}
}

// Eval returns the value of p where each variable v is value(v).
func (p Poly) Eval(m *budget.Meter, value func(Var) num.Int) num.Int {
	m.Spend(1 + len(p.Terms)/2)
	sum := p.Const
	for i := range p.Terms {
		t := &p.Terms[i]
		product := Times(m, t.Coef, value(t.Mono.first))
		for j := 1; j < t.Mono.Degree(); j++ {
			m.Spend(1)
			product = Times(m, product, value(t.Mono.At(j)))
		}
		m.Spend(sum.Cost())
		sum = sum.Add(product)
	}
	return sum
}
