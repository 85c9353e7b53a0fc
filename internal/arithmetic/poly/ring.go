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
			terms = append(terms, a[0])
			a = a[1:]
		case order > 0:
			terms = append(terms, Term{k.Mul(b[0].Coef), b[0].Mono})
			b = b[1:]
		default:
			if sum := a[0].Coef.AddMul(k, b[0].Coef); !sum.IsZero() {
				terms = append(terms, Term{sum, a[0].Mono})
			}
			a = a[1:]
			b = b[1:]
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
		for i++; i < len(terms) && terms[i].Mono.same(t.Mono); i++ {
			m.Spend(t.Coef.Cost())
			t.Coef = t.Coef.Add(terms[i].Coef)
		}
		if !t.Coef.IsZero() {
			terms[n] = t
			n++
		}
	}
	if n > budget.MaxTerms {
		m.Exceed("terms in a polynomial")
	}
	return Poly{c, cloneTerms(terms[:n])}
}

// Times returns a*b. It charges for large numbers and refuses too large ones.
func Times(m *budget.Meter, a, b num.Int) num.Int {
	if c, ok := a.QuickMul(b); ok {
		return c
	}
	m.Spend(a.Cost() + b.Cost())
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
	var product Builder
	if !q.Const.IsZero() {
		product.Add(m, q.Const, p)
	}
	if !p.Const.IsZero() {
		product.Add(m, p.Const, Poly{Terms: q.Terms})
	}
	for _, s := range p.Terms {
		for _, t := range q.Terms {
			product.addTerm(m, Times(m, s.Coef, t.Coef), s.Mono.Mul(t.Mono))
		}
	}
	return product.Poly(m)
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
	sum := Builder{constant: p.Const}
	for i := range p.Terms {
		t := &p.Terms[i]
		q := image(t.Mono.first)
		for j := 1; j < t.Mono.Degree(); j++ {
			q = q.Mul(m, image(t.Mono.At(j)))
		}
		sum.Add(m, t.Coef, q)
	}
	if sum.long == nil && p.SameTerms(Poly{Terms: sum.short[:sum.n]}) {
		return Poly{sum.constant, p.Terms}
	}
	return sum.Poly(m)
}

// Replace returns p with q in place of v.
func (p Poly) Replace(m *budget.Meter, v Var, q Poly) Poly {
	if !p.Has(v) {
		return p
	}
	if p.InProduct(v) {
		return p.Subst(m, Only(v, q))
	}
	m.Spend(2 * len(p.Terms))
	at, _ := p.find(v)
	sum := Builder{constant: p.Const}
	for i := range p.Terms {
		if t := &p.Terms[i]; i == at {
			sum.Add(m, t.Coef, q)
		} else {
			sum.addTerm(m, t.Coef, t.Mono)
		}
	}
	return sum.Poly(m)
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
		product := value(t.Mono.first)
		if product.IsZero() {
			continue
		}
		if !t.Coef.Is(1) {
			product = Times(m, t.Coef, product)
		}
		for j := 1; j < t.Mono.Degree(); j++ {
			m.Spend(1)
			product = Times(m, product, value(t.Mono.At(j)))
		}
		m.Spend(sum.Cost())
		sum = sum.Add(product)
	}
	return sum
}
