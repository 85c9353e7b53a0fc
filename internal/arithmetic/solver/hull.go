package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
)

// maxPairVars is the most variables whose differences are all tried as sums to bound.
const maxPairVars = 4

// hull returns atoms that follow from f and the facts, but not from the facts
// alone: the best bounds on the sums that f compares, on its variables and on
// their differences, the remainders of its variables, and atoms of f itself.
func (p polisher) hull(facts *Facts, f *logic.Formula) []*logic.Formula {
	status, model := p.check(facts, f)
	if status != Sat {
		return nil
	}
	h := hullSearch{polisher: p, facts: facts.And(p.m, f), samples: []poly.Model{model}, far: num.Of(64)}
	var (
		sums    []poly.Poly
		implied []*logic.Formula
	)
	addSum := func(q poly.Poly) { sums = appendSum(p.m, sums, q) }
	for a := range f.Atoms() {
		if reach := a.Poly.Const.Abs().Add(a.Divisor).Mul(num.Of(8)); reach.Cmp(h.far) > 0 {
			h.far = reach
		}
		if isComparison(a) {
			addSum(a.Poly)
		}
		// Bounds, and remainders of one variable, are searched for below.
		if searched := a.Op == logic.OpGe || a.Op == logic.OpDiv && a.IsLinear() && len(a.Poly.Terms) == 1; !searched && h.follows(a) {
			implied = append(implied, a)
		}
	}
	vars := freeVars(p.m, f)
	for i, v := range vars {
		addSum(poly.Of(v))
		for j := 0; j < i && len(vars) <= maxPairVars; j++ {
			addSum(poly.Of(vars[j]).Sub(poly.Of(v)))
		}
	}
	for _, sum := range sums {
		implied = append(implied, h.lowerBound(sum), h.lowerBound(sum.Neg()))
	}
	for _, v := range vars {
		implied = append(implied, h.congruence(v))
	}
	return slices.DeleteFunc(mergeBounds(p.m, implied), func(a *logic.Formula) bool { return p.entails(facts, logic.True, a) })
}

// A hullSearch finds consequences of some facts. The models that it meets
// refute most candidates without a question to the solver.
type hullSearch struct {
	polisher
	facts   *Facts
	samples []poly.Model
	far     num.Int // a sum that gets below -far is taken to have no bound
}

func (h *hullSearch) follows(goal *logic.Formula) bool {
	if slices.ContainsFunc(h.samples, func(s poly.Model) bool { return !confirms(h.m, s, goal) }) {
		return false
	}
	return h.refute(goal) == Unsat
}

// refute looks for a model in which goal is false, and keeps it as the last sample.
func (h *hullSearch) refute(goal *logic.Formula) Status {
	status, model := h.check(h.facts, negate(h.m, goal))
	if status == Sat {
		h.samples = append(h.samples, model)
	}
	return status
}

// lowerBound returns the best bound on sum from below that it can prove, or True.
func (h *hullSearch) lowerBound(sum poly.Poly) *logic.Formula {
	atLeast := func(c num.Int) *logic.Formula { return nonNegative(h.m, sum.AddConst(c.Neg())) }
	seen := sum.Eval(h.m, h.samples[0].Value)
	for _, s := range h.samples[1:] {
		if x := sum.Eval(h.m, s.Value); x.Cmp(seen) < 0 {
			seen = x
		}
	}
	// A model far beyond the limit shows of many sums at once that they have no bound.
	proved := h.far.Mul(num.Of(-8))
	if seen.Cmp(h.far.Neg()) < 0 || h.refute(atLeast(proved)) != Unsat {
		return logic.True
	}
	// Models tend to be corners, so the first try is the value seen. Bisection follows.
	for try := seen; proved.Cmp(seen) < 0; try = proved.Add(seen).CeilDiv(num.Of(2)) {
		switch h.refute(atLeast(try)) {
		case Unsat:
			proved = try
		case Sat:
			seen = sum.Eval(h.m, h.samples[len(h.samples)-1].Value)
		default:
			return logic.True
		}
	}
	return atLeast(proved)
}

// congruence returns that v has one remainder for the greatest modulus that it can prove, or True.
func (h *hullSearch) congruence(v poly.Var) *logic.Formula {
	first := h.samples[0].Value(v)
	for modulus, counted := (num.Int{}), 0; ; {
		for ; counted < len(h.samples); counted++ {
			h.m.Spend(2)
			modulus = num.GCD(modulus, h.samples[counted].Value(v).Sub(first))
		}
		same := divides(h.m, modulus, poly.Of(v).AddConst(first.Neg()))
		switch h.refute(same) {
		case Unsat:
			return same
		case Sat:
		default:
			return logic.True
		}
	}
}
