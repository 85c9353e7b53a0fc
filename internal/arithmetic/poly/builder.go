package poly

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// shortSum is the most terms that a Builder keeps in order as they come. Nearly all sums have fewer.
const shortSum = 8

// A Builder adds up polynomials. The zero value is the sum 0. A short sum needs no
// memory but that of its result, and a long one is sorted only once.
type Builder struct {
	constant num.Int
	short    [shortSum]Term // the first n are sorted and unlike, and may be 0
	n        int
	long     []Term // takes the place of short once that is full; in any order
}

// AddConst adds k*c.
func (b *Builder) AddConst(m *budget.Meter, k, c num.Int) {
	m.Spend(b.constant.Cost())
	b.constant = b.constant.Add(Times(m, k, c))
}

// Add adds k*p.
func (b *Builder) Add(m *budget.Meter, k num.Int, p Poly) {
	if !p.Const.IsZero() {
		b.AddConst(m, k, p.Const)
	}
	m.Spend(len(p.Terms))
	for i := range p.Terms {
		t := &p.Terms[i]
		coef := k
		if !t.Coef.Is(1) {
			coef = Times(m, k, t.Coef)
		}
		b.addTerm(m, coef, t.Mono)
	}
}

func (b *Builder) addTerm(m *budget.Meter, coef num.Int, mono Mono) {
	if b.n == shortSum {
		b.addToLong(m, Term{coef, mono})
		return
	}
	at := b.n
	for at > 0 && mono.before(b.short[at-1].Mono) {
		at--
	}
	if at > 0 && b.short[at-1].Mono.same(mono) {
		like := &b.short[at-1]
		m.Spend(like.Coef.Cost())
		like.Coef = like.Coef.Add(coef)
		return
	}
	for i := b.n; i > at; i-- {
		b.short[i] = b.short[i-1]
	}
	b.short[at] = Term{coef, mono}
	b.n++
}

func (b *Builder) addToLong(m *budget.Meter, t Term) {
	if b.long == nil {
		b.long = append(make([]Term, 0, 3*shortSum), b.short[:]...)
	}
	b.long = append(b.long, t)
	// Adding up like terms now and then bounds the memory, or else meets the limit on terms.
	if len(b.long) > 16*budget.MaxTerms {
		b.long = append(b.long[:0], Sum(m, num.Int{}, b.long).Terms...)
	}
}

// Poly returns the sum, and ends the use of b.
func (b *Builder) Poly(m *budget.Meter) Poly {
	if b.long != nil {
		return Sum(m, b.constant, b.long)
	}
	m.Spend(1 + b.n)
	terms := b.short[:b.n]
	for i := len(terms) - 1; i >= 0; i-- {
		if terms[i].Coef.IsZero() {
			terms = slices.Delete(terms, i, i+1)
		}
	}
	return Poly{b.constant, cloneTerms(terms)}
}

// cloneTerms returns a list with the same terms that shares no memory with the given one.
func cloneTerms(terms []Term) []Term {
	switch len(terms) {
	case 0:
		return nil
	case 1:
		return single(terms[0].Coef, terms[0].Mono)
	}
	clone := make([]Term, len(terms))
	copy(clone, terms)
	return clone
}
