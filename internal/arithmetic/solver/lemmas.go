package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

const (
	maxLemmas      = 24 // products of facts for one case
	maxExactDegree = 8  // of a polynomial in one variable that is solved exactly
)

// productLemmas multiplies facts by variables and by each other, where that
// says something about products that the facts already have.
func productLemmas(m *budget.Meter, facts []*logic.Formula) (lemmas []*logic.Formula) {
	known := products(m, facts...)
	if len(known) == 0 {
		return nil
	}
	degree := known[len(known)-1].Degree()
	consider := func(op logic.Op, p, q poly.Poly) {
		m.Spend(1)
		if len(lemmas) >= maxLemmas || p.Degree()+q.Degree() > degree || len(p.Terms)*len(q.Terms) > 64 {
			return
		}
		product := p.Mul(m, q)
		old, unseen := 0, 0
		for _, t := range product.Terms {
			if t.Mono.Degree() < product.Degree() {
				continue
			}
			if _, found := slices.BinarySearchFunc(known, t.Mono, poly.Mono.Compare); found {
				old++
			} else {
				unseen++
			}
		}
		if old > 0 && unseen <= 1 {
			lemmas = append(lemmas, logic.Charged(m, op, num.Int{}, product))
		}
	}
	var usable []*logic.Formula
	vars := factors(known)
	for _, f := range facts {
		if f.Op != logic.OpGe && f.Op != logic.OpEq || !slices.ContainsFunc(vars, f.Has) && f.IsLinear() {
			continue
		}
		usable, lemmas = append(usable, f), appendSquares(m, lemmas, f.Poly)
		for _, v := range vars {
			if f.Op == logic.OpEq || !v.Signed() {
				consider(f.Op, f.Poly, poly.Of(v))
			}
		}
	}
	for i, f := range usable {
		for _, g := range usable[:i+1] {
			if f.Op == logic.OpGe && g.Op == logic.OpGe {
				consider(logic.OpGe, f.Poly, g.Poly)
			}
		}
	}
	return lemmas
}

// appendSquares completes squares: if p has terms a*s*s, b*s*t and c*t*t of
// degree 4 or more, it appends that the square of 2*a*s + b*t is at least 0.
// Splitting on the order of variables does the same for lower degrees.
func appendSquares(m *budget.Meter, lemmas []*logic.Formula, p poly.Poly) []*logic.Formula {
	if p.Degree() < 4 {
		return lemmas
	}
	var squares []poly.Term // each with its root for a monomial
	for _, t := range p.Terms {
		m.Spend(4)
		var half []poly.Var
		for i := 0; i < t.Mono.Degree(); i += 2 {
			half = append(half, t.Mono.At(i))
		}
		if root := poly.MonoOf(half...); len(half) > 1 && root.Mul(root) == t.Mono {
			squares = append(squares, poly.Term{Coef: t.Coef, Mono: root})
		}
	}
	for i, s := range squares {
		for _, t := range squares[:i] {
			m.Spend(4 + len(p.Terms)/4)
			mixed := s.Mono.Mul(t.Mono)
			at := slices.IndexFunc(p.Terms, func(u poly.Term) bool { return u.Mono == mixed })
			if at >= 0 && p.Terms[at].Coef.Sign() != s.Coef.Sign() && len(lemmas) < maxLemmas {
				root := poly.Sum(m, num.Int{}, []poly.Term{{Coef: s.Coef.Add(s.Coef), Mono: s.Mono}, {Coef: p.Terms[at].Coef, Mono: t.Mono}})
				lemmas = append(lemmas, nonNegative(m, root.Mul(m, root)))
			}
		}
	}
	return lemmas
}

// lowerDegrees applies [lowerDegree] once to each atom of f.
func lowerDegrees(m *budget.Meter, f *logic.Formula) *logic.Formula {
	return f.MapAtoms(m, func(a *logic.Formula) *logic.Formula { return lowerDegree(m, a) })
}

// lowerDegree returns a formula of lower degree that is equivalent to the atom a, or else a.
func lowerDegree(m *budget.Meter, a *logic.Formula) *logic.Formula {
	if a.IsLinear() {
		return a
	}
	m.Spend(a.Size())
	if v := a.Poly.MaxVar(); isComparison(a) && a.Poly.Degree() <= maxExactDegree &&
		!slices.ContainsFunc(a.Poly.Terms, func(t poly.Term) bool { return t.Mono.At(0) != v }) {
		return solveUnivariate(m, a, v)
	}

	// With a common factor v, the atom compares v*rest with 0, or says whether a prime divides it.
	strict := a.Op == logic.OpGe && a.Poly.Const.Is(-1)
	if !strict && !a.Poly.Const.IsZero() || !isComparison(a) && !isPrime(m, a.Divisor) {
		return a
	}
	for v := range a.Poly.Terms[0].Mono.Vars() {
		if a.Op == logic.OpGe && v.Signed() || slices.ContainsFunc(a.Poly.Terms, func(t poly.Term) bool { return !t.Mono.Has(v) }) {
			continue
		}
		rest, _ := cofactor(m, a.Poly, v)
		inner, vanishes := logic.Charged(m, a.Op, a.Divisor, rest.AddConst(a.Poly.Const)), divides(m, a.Divisor, poly.Of(v))
		if strict || a.Op == logic.OpNe || a.Op == logic.OpNotDiv {
			return conjoin(m, negate(m, vanishes), inner)
		}
		return disjoin(m, vanishes, inner)
	}
	return a
}

// isPrime reports whether n is a prime of at most 32 bits.
func isPrime(m *budget.Meter, n num.Int) bool {
	small, _ := n.Int64()
	if n.BitLen() > 32 {
		return false
	}
	for d := int64(2); d*d <= small; d++ {
		if d%8 == 0 {
			m.Spend(1)
		}
		if small%d == 0 {
			return false
		}
	}
	return small > 1
}

// solveUnivariate returns the intervals of v in which the comparison a, of v alone, holds.
func solveUnivariate(m *budget.Meter, a *logic.Formula, v poly.Var) *logic.Formula {
	intervals := intervalsOn(m, a, v, poly.Of(v))
	if v.Signed() {
		intervals = append(intervals, intervalsOn(m, a, v, mirrored(v))...)
	}
	return disjoin(m, intervals...)
}

// mirrored returns -1 - v, which swaps the naturals with the negative numbers.
func mirrored(v poly.Var) poly.Poly { return poly.Int(-1).Sub(poly.Of(v)) }

// intervalsOn returns the intervals in which a holds and half, which is v or its mirror image, is at least 0.
func intervalsOn(m *budget.Meter, a *logic.Formula, v poly.Var, half poly.Poly) (intervals []*logic.Formula) {
	p := a.Poly.Replace(m, v, half)
	starts := signChanges(m, p, v)
	for i := 0; i < len(starts); i++ {
		holds := func() bool { return a.Holds(valueAt(m, p, starts[i])) }
		if !holds() {
			continue
		}
		interval := logic.Ge(half, poly.Constant(starts[i]))
		for i++; i < len(starts) && holds(); {
			i++
		}
		if i < len(starts) {
			interval = logic.And(interval, logic.Lt(half, poly.Constant(starts[i])))
		}
		intervals = append(intervals, mergeParts(m, interval))
	}
	return intervals
}

func valueAt(m *budget.Meter, p poly.Poly, x num.Int) num.Int {
	return p.Eval(m, func(poly.Var) num.Int { return x })
}

// signChanges returns 0 and then, rising, each natural at which p, a polynomial
// in v alone, has another sign than just before. Between the changes of its
// difference p is monotone, so bisection finds them.
func signChanges(m *budget.Meter, p poly.Poly, v poly.Var) []num.Int {
	changes := []num.Int{{}}
	if p.IsConst() {
		return changes
	}
	sign := func(x num.Int) int { return valueAt(m, p, x).Sign() }
	starts := signChanges(m, p.Replace(m, v, poly.Of(v).AddConst(one)).Sub(p), v)
	end := starts[len(starts)-1].Add(one)
	for sign(end) != p.Terms[len(p.Terms)-1].Coef.Sign() {
		end = end.Add(end)
	}
	low := num.Int{}
	for _, end := range append(starts[1:], end) {
		for s := sign(low); s != sign(end); s = sign(low) {
			high := end
			for high.Sub(low).Cmp(one) > 0 {
				if mid := low.Add(high).FloorDiv(num.Of(2)); sign(mid) == s {
					low = mid
				} else {
					high = mid
				}
			}
			changes = append(changes, high)
			low = high
		}
		low = end
	}
	return changes
}
