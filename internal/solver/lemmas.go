package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/logic"
	"github.com/sessioneq/sessioneq/internal/num"
	"github.com/sessioneq/sessioneq/internal/poly"
)

const (
	maxLemmas      = 24      // products of facts for one case
	maxResidues    = 1 << 10 // assignments tried for one modulus
	maxExactDegree = 8       // of a polynomial in one variable that is solved exactly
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
		if m.Spend(1); len(lemmas) == maxLemmas || p.Degree()+q.Degree() > degree || len(p.Terms)*len(q.Terms) > 64 {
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
		usable = append(usable, f)
		for _, v := range vars {
			consider(f.Op, f.Poly, poly.Of(v))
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

// lowerDegree returns a formula of lower degree that is equivalent to the atom a, or else a.
func lowerDegree(m *budget.Meter, a *logic.Formula) *logic.Formula {
	if a.IsLinear() || !isComparison(a) {
		return a
	}
	m.Spend(a.Size())
	if v := a.MaxVar(); a.Poly.Degree() <= maxExactDegree && !slices.ContainsFunc(a.Poly.Terms, func(t poly.Term) bool { return t.Mono.At(0) != v }) {
		return solveUnivariate(m, a, v)
	}

	// With a common factor v, the atom compares v*rest with 0.
	strict := a.Op == logic.OpGe && a.Poly.Const.Is(-1)
	if !strict && !a.Poly.Const.IsZero() {
		return a
	}
	for v := range a.Poly.Terms[0].Mono.Vars() {
		if slices.ContainsFunc(a.Poly.Terms, func(t poly.Term) bool { return !t.Mono.Has(v) }) {
			continue
		}
		rest := poly.Constant(a.Poly.Const)
		for _, t := range a.Poly.Terms {
			m.Spend(4 + rest.Cost())
			cofactor, _ := t.Mono.Quotient(poly.MonoOf(v))
			rest = rest.Add(poly.Product(t.Coef, cofactor...))
		}
		inner := logic.Charged(m, a.Op, num.Int{}, rest)
		if strict || a.Op == logic.OpNe {
			return conjoin(m, logic.Gt(poly.Of(v), poly.Poly{}), inner)
		}
		return disjoin(m, logic.Zero(poly.Of(v)), inner)
	}
	return a
}

// solveUnivariate returns the intervals of v in which the comparison a, of v alone, holds.
func solveUnivariate(m *budget.Meter, a *logic.Formula, v poly.Var) *logic.Formula {
	starts := signChanges(m, a.Poly, v)
	var intervals []*logic.Formula
	for i := 0; i < len(starts); i++ {
		holds := func() bool { return a.Holds(valueAt(m, a.Poly, starts[i])) }
		if !holds() {
			continue
		}
		interval := logic.Ge(poly.Of(v), poly.Constant(starts[i]))
		for i++; i < len(starts) && holds(); {
			i++
		}
		if i < len(starts) {
			interval = logic.And(interval, logic.Lt(poly.Of(v), poly.Constant(starts[i])))
		}
		intervals = append(intervals, mergeParts(m, interval))
	}
	return disjoin(m, intervals...)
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
			changes, low = append(changes, high), high
		}
		low = end
	}
	return changes
}

// refutedModulo reports whether a nonlinear equation among facts has no solution modulo a small number.
func refutedModulo(m *budget.Meter, facts []*logic.Formula) bool {
	for _, f := range facts {
		if f.Op != logic.OpEq || f.IsLinear() {
			continue
		}
		for _, modulus := range [...]int64{2, 3, 4, 5, 7, 8, 9, 11, 13, 16} {
			if !hasResidues(m, divides(m, num.Of(modulus), f.Poly)) {
				return true
			}
		}
	}
	return false
}

// hasResidues reports whether the divisibility f, by a small number, may have a solution.
func hasResidues(m *budget.Meter, f *logic.Formula) bool {
	if !f.IsAtom() {
		return f == logic.True
	}
	modulus, _ := f.Divisor.Int64()
	vars, total := freeVars(m, f), int64(1)
	for range vars {
		if total *= modulus; total > maxResidues {
			return true
		}
	}
	for n := range total {
		residue := func(v poly.Var) num.Int {
			digits := n
			for range slices.Index(vars, v) {
				digits /= modulus
			}
			return num.Of(digits % modulus)
		}
		if f.Holds(f.Poly.Eval(m, residue)) {
			return true
		}
	}
	return false
}
