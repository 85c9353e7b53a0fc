package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// This file reasons about division by a variable. What makes a remainder unique
// is that no multiple of d lies strictly between 0 and d; and what makes a
// quotient exist is Euclid's division.

const (
	maxDivisors    = 4      // polynomials that are tried as divisors
	maxMultiples   = 12     // of one divisor, about which a lemma is added
	multiplesReach = 2      // a lemma tells apart the multiples from -2*d to 2*d, enough for a sum of remainders
	divisionEffort = 20_000 // steps for one divisor
	maxQuotients   = 2      // instances of one universal formula
)

// cofactor writes p as v*factor + rest, with no v in rest.
func cofactor(m *budget.Meter, p poly.Poly, v poly.Var) (factor, rest poly.Poly) {
	m.Spend(2 * p.Cost())
	var (
		constant num.Int
		terms    []poly.Term
	)
	rest.Const = p.Const
	for _, t := range p.Terms {
		switch others, has := t.Mono.Quotient(poly.MonoOf(v)); {
		case !has:
			rest.Terms = append(rest.Terms, t)
		case len(others) == 0:
			constant = t.Coef
		default:
			terms = append(terms, poly.Term{Coef: t.Coef, Mono: poly.MonoOf(others...)})
		}
	}
	return poly.Sum(m, constant, terms), rest
}

// divide writes p as d*quotient + rest. The last term of the linear d has the
// coefficient 1, and its variable is not in rest.
func divide(m *budget.Meter, p, d poly.Poly) (quotient, rest poly.Poly) {
	v := d.MaxVar()
	for rest = p; rest.Has(v); {
		factor, _ := cofactor(m, rest, v)
		quotient, rest = combine(m, one, quotient, one, factor), combine(m, one, rest, one.Neg(), factor.Mul(m, d))
	}
	return quotient, rest
}

// refutedByDivision reports whether the facts put a multiple of some polynomial
// strictly between two neighbouring ones.
func refutedByDivision(m *budget.Meter, facts []*logic.Formula, variables *supply) (refuted bool) {
	var uniqueness []*logic.Formula // that two quotients by one divisor are equal, for each divisor
	contributors := 0
	for _, d := range divisors(m, facts) {
		m.Try(divisionEffort, func() {
			given, sums := withDividend(m, facts, d, variables)
			found, before := multiples(m, sums, d), len(uniqueness)
			var lemmas []*logic.Formula
			for _, k := range found[max(len(found)-maxMultiples, 0):] {
				lemma := discreteness(m, d, k)
				lemmas = append(lemmas, lemma)
				if len(k.Terms) == 2 && k.IsLinear() {
					uniqueness = append(uniqueness, lemma)
				}
			}
			if len(uniqueness) > before {
				contributors++
			}
			refuted = refutedByLemmas(m, given, lemmas, variables.last)
		})
		if refuted {
			return true
		}
	}
	if contributors > 1 {
		m.Try(divisionEffort, func() { refuted = refutedByLemmas(m, facts, uniqueness, variables.last) })
	}
	return refuted
}

// refutedByLemmas reports whether the facts contradict the lemmas, with products taken for
// variables. The lemmas come one by one, as each needless one multiplies the cases. The
// last goes first, since it involves the last facts, which are usually the negated goal.
func refutedByLemmas(m *budget.Meter, facts, lemmas []*logic.Formula, maxVar poly.Var) bool {
	s := newSession(m, maxVar)
	s.engine.Assert(facts...)
	refuted := false
	for i := len(lemmas) - 1; i >= 0 && !refuted; i-- {
		_, ok := s.solve(lemmas[i])
		refuted = !ok
	}
	s.engine.Release()
	return refuted
}

// nonlinearSums returns what the nonlinear comparisons in facts compare with 0.
func nonlinearSums(m *budget.Meter, facts []*logic.Formula) (sums []poly.Poly) {
	for _, f := range facts {
		m.Spend(f.Size())
		for a := range f.Atoms() {
			if isComparison(a) && !a.IsLinear() {
				sums = append(sums, a.Poly)
			}
		}
	}
	return sums
}

// appendSum appends p less its constant, unless that or its negation is there.
func appendSum(m *budget.Meter, sums []poly.Poly, p poly.Poly) []poly.Poly {
	m.Spend(len(sums) + p.Cost())
	if p.IsConst() || slices.ContainsFunc(sums, func(s poly.Poly) bool { return s.SameTerms(p) || s.OppositeTerms(p) }) {
		return sums
	}
	return append(sums, poly.Poly{Terms: p.Terms})
}

func distinctSums(m *budget.Meter, sums []poly.Poly) (distinct []poly.Poly) {
	for _, p := range sums {
		distinct = appendSum(m, distinct, p)
	}
	return distinct
}

// divisors returns linear polynomials by which the facts multiply some variable, those
// in most products first. A divisor must bound a remainder, so its last variable stands alone in some inequality.
func divisors(m *budget.Meter, facts []*logic.Formula) (found []poly.Poly) {
	m.Try(divisionEffort, func() {
		bounding, uses := map[poly.Var]bool{}, map[poly.Var]int{}
		for _, f := range facts {
			m.Spend(2 * f.Size())
			for a := range f.Atoms() {
				for _, t := range a.Poly.Terms {
					if v, linear := t.Mono.Linear(); linear && a.Op == logic.OpGe && len(a.Poly.Terms) > 1 {
						bounding[v] = true
					}
				}
			}
		}
		for _, p := range distinctSums(m, nonlinearSums(m, facts)) {
			for _, v := range slices.Compact(slices.Sorted(p.Vars())) {
				d, _ := cofactor(m, p, v)
				if d.IsConst() || !d.IsLinear() {
					continue
				}
				lead := d.Terms[len(d.Terms)-1].Coef
				if !bounding[d.MaxVar()] || !num.GCD(d.Content(), d.Const).Mod(lead).IsZero() {
					continue
				}
				uses[d.MaxVar()]++
				d = d.Divide(lead)
				if !slices.ContainsFunc(found, d.Equal) {
					found = append(found, d)
				}
				m.Spend(len(found))
			}
		}
		slices.SortStableFunc(found, func(a, b poly.Poly) int { return uses[b.MaxVar()] - uses[a.MaxVar()] })
	})
	return found[:min(len(found), maxDivisors)]
}

// multiples returns each k for which some combination of the sums is d*k plus
// something linear, or plus nothing. It is Gaussian elimination on the remainders.
func multiples(m *budget.Meter, sums []poly.Poly, d poly.Poly) (found []poly.Poly) {
	type row struct{ quotient, rest poly.Poly }
	var pivots []row
	for _, p := range distinctSums(m, sums) {
		var r row
		r.quotient, r.rest = divide(m, p, d)
		for wasLinear := false; ; {
			if r.rest.IsLinear() && (!wasLinear || r.rest.IsConst()) && !r.quotient.IsConst() {
				r.quotient.Const = num.Int{}
				found = appendSum(m, found, r.quotient.Divide(r.quotient.Content()))
			}
			wasLinear = r.rest.IsLinear()
			if r.rest.IsConst() {
				break
			}
			lead := r.rest.Terms[len(r.rest.Terms)-1]
			m.Spend(len(pivots))
			at := slices.IndexFunc(pivots, func(s row) bool { return s.rest.Terms[len(s.rest.Terms)-1].Mono == lead.Mono })
			if at < 0 {
				pivots = append(pivots, r)
				break
			}
			s := pivots[at]
			a, b := s.rest.Terms[len(s.rest.Terms)-1].Coef, lead.Coef.Neg()
			r = row{combine(m, a, r.quotient, b, s.quotient), combine(m, a, r.rest, b, s.rest)}
		}
	}
	return found
}

// discreteness returns a formula that is true for all values: it gives d*k for
// each small k, and bounds it for the others. It is linear in the product.
func discreteness(m *budget.Meter, d, k poly.Poly) *logic.Formula {
	product := d.Mul(m, k)
	var cases []*logic.Formula
	for n := int64(1 - multiplesReach); n < multiplesReach; n++ {
		cases = append(cases, conjoin(m, zero(m, k.AddConst(num.Of(-n))), zero(m, combine(m, one, product, num.Of(-n), d))))
	}
	for _, sign := range [...]num.Int{one, one.Neg()} {
		// Where sign*k is at least the reach, (sign*k - reach)*d has the sign of d.
		excess := combine(m, sign, product, num.Of(-multiplesReach), d)
		cases = append(cases, conjoin(m, nonNegative(m, k.Scale(sign).AddConst(num.Of(-multiplesReach))), disjoin(m,
			conjoin(m, zero(m, d), zero(m, product)),
			conjoin(m, logic.Gt(d, poly.Poly{}), nonNegative(m, excess)),
			conjoin(m, logic.Lt(d, poly.Poly{}), nonNegative(m, excess.Neg())))))
	}
	return disjoin(m, cases...)
}

// quotientInstances returns instances of the universal formula q for the
// quotients that its atoms suggest: from n <> k*d, that for k = n div d. Each
// comes with the definition of its new variables, which holds for some values.
func quotientInstances(m *budget.Meter, q *logic.Formula, variables *supply) (instances []*logic.Formula) {
	body := q.Args[0]
	if body.HasQuantifier() {
		return nil
	}
	var tried []poly.Poly
	for a := range body.Atoms() {
		m.Spend(a.Size())
		if len(instances) == maxQuotients || !isComparison(a) || !a.Poly.InProduct(q.Var) {
			continue
		}
		// The instance should make the atom false: d*k + n is then 0, or as little above as can be.
		p := negate(m, a).Poly
		d, n := cofactor(m, p, q.Var)
		if d.Has(q.Var) || slices.ContainsFunc(tried, p.Equal) {
			continue
		}
		sign := num.Of(int64(-d.Terms[len(d.Terms)-1].Coef.Sign()))
		d = d.Scale(sign.Neg())
		tried = append(tried, p)
		quotient := poly.Of(variables.fresh(!n.NonNegative() || !d.NonNegative()))
		remainder := poly.Of(variables.fresh(true))
		k := quotient.Scale(sign)
		instance := disjoin(m, negate(m, inSort(m, q.Var, k)), q.Open(m, k))
		instances = append(instances, conjoin(m, piecewise.Euclid(m, n, d, quotient, remainder), instance))
	}
	return instances
}
