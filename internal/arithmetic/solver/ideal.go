package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

const (
	maxBasis    = 16     // equations, given and derived
	idealEffort = 30_000 // steps
)

// refutedByIdeal reports whether the facts contradict multiples of their
// nonlinear equations. It runs Buchberger's algorithm for a short while.
func refutedByIdeal(m *budget.Meter, facts []*logic.Formula) (refuted bool) {
	var basis []*logic.Formula
	for _, f := range facts {
		if f.Op == logic.OpEq && !f.IsLinear() {
			basis = append(basis, f)
		}
	}
	if len(basis) < 2 {
		return false
	}
	normalForm := func(a *logic.Formula) *logic.Formula {
		for before := logic.True; a != before; {
			before = a
			for _, f := range basis {
				a = remainder(m, a, f.Poly)
			}
		}
		return a
	}
	m.Try(idealEffort, func() {
		for i := 1; i < len(basis); i++ {
			for j := 0; j < i && len(basis) < maxBasis; j++ {
				if f := normalForm(overlap(m, basis[i].Poly, basis[j].Poly)); f.IsAtom() {
					basis = append(basis, f)
				} else if f == logic.False {
					refuted = true
					return
				}
			}
		}
	})
	if !refuted {
		m.Try(idealEffort, func() {
			_, ok := solveLinear(m, append(slices.Clip(basis), conjoin(m, facts...).MapAtoms(m, normalForm))...)
			refuted = !ok
		})
	}
	return refuted
}

// overlap returns the equation that p = 0 and q = 0 give when their last terms are made to cancel.
func overlap(m *budget.Meter, p, q poly.Poly) *logic.Formula {
	m.Spend(4)
	s, t := p.Terms[len(p.Terms)-1], q.Terms[len(q.Terms)-1]
	onlyS, _ := s.Mono.Quotient(t.Mono)
	onlyT, _ := t.Mono.Quotient(s.Mono)
	if len(onlyS) == s.Mono.Degree() {
		return logic.True // terms without a common factor give nothing new
	}
	return zero(m, p.Mul(m, poly.Product(t.Coef, onlyT...)).Sub(q.Mul(m, poly.Product(s.Coef, onlyS...))))
}

// reduce uses each nonlinear equation to cancel the multiples of its greatest
// product from the other facts, as in Gröbner bases, and each divisibility to
// do so in nonlinear ones by a factor of its divisor. It reports whether any was.
func (b *branch) reduce(m *budget.Meter) (changed bool) {
	facts := slices.Clone(b.facts)
	for i, equation := range facts {
		if equation.Op != logic.OpDiv && (equation.Op != logic.OpEq || equation.IsLinear()) {
			continue
		}
		for j, f := range facts {
			if j != i {
				facts[j] = f.MapAtoms(m, func(a *logic.Formula) *logic.Formula {
					if equation.Op == logic.OpDiv && (a.IsLinear() || isComparison(a) || !equation.Divisor.Mod(a.Divisor).IsZero()) {
						return a
					}
					return remainder(m, a, equation.Poly)
				})
				changed = changed || facts[j] != f
			}
		}
	}
	b.facts = conjoin(m, facts...).Conjuncts()
	return changed
}

// remainder returns an atom that is equivalent to a where q = 0, and in which
// the last term of q divides no term.
func remainder(m *budget.Meter, a *logic.Formula, q poly.Poly) *logic.Formula {
	lead := q.Terms[len(q.Terms)-1]
	p, divisor, changed := a.Poly, a.Divisor, false
	for i := len(p.Terms) - 1; i >= 0; i-- {
		m.Spend(2)
		t := p.Terms[i]
		cofactor, ok := t.Mono.Quotient(lead.Mono)
		if !ok || !divisor.IsZero() && !lead.Coef.IsUnit() {
			continue
		}
		multiple := q.Mul(m, poly.Product(t.Coef, cofactor...))
		p = combine(m, lead.Coef.Abs(), p, num.Of(int64(-lead.Coef.Sign())), multiple)
		i = len(p.Terms)
		changed = true
	}
	if !changed {
		return a
	}
	return logic.Charged(m, a.Op, divisor, p)
}
