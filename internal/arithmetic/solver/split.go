package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// split returns cases that together cover b. guess meets the facts if
// products are taken for variables, but not if they are multiplied.
func (b *branch) split(m *budget.Meter, guess poly.Model) []*branch {
	if at := slices.IndexFunc(b.facts, definesByCases); at >= 0 {
		return b.splitDisjunction(m, b.facts[at])
	}
	var broken, disjunction *logic.Formula
	for _, f := range b.facts {
		holds := confirms(m, guess, f)
		switch {
		case f.Op == logic.OpOr && !holds:
			return b.splitDisjunction(m, f)
		case f.Op == logic.OpOr && (disjunction == nil || !f.IsLinear()):
			disjunction = f
		case f.Op == logic.OpNe && f.IsLinear() && disjunction == nil && len(f.Poly.Terms) > 1 && b.depth > 0:
			sides := logic.Or(logic.Gt(f.Poly, poly.Poly{}), logic.Lt(f.Poly, poly.Poly{}))
			if sides.Op == logic.OpOr {
				disjunction = sides
			}
		case !holds && (broken == nil || f.Op == logic.OpEq && broken.Op != logic.OpEq):
			broken = f
		}
	}
	if disjunction != nil && (len(b.facts) < 16 || b.depth >= 2) {
		return b.splitDisjunction(m, disjunction)
	}
	return b.splitVariable(m, broken)
}

// definesByCases reports whether f is a nonlinear disjunction with an equation in each
// case, as an invariant with phases is. Each case then has a variable less.
func definesByCases(f *logic.Formula) bool {
	lacksEquation := func(g *logic.Formula) bool {
		return !slices.ContainsFunc(g.Conjuncts(), func(a *logic.Formula) bool { return a.Op == logic.OpEq })
	}
	return f.Op == logic.OpOr && !f.IsLinear() && !slices.ContainsFunc(f.Args, lacksEquation)
}

func (b *branch) splitDisjunction(m *budget.Meter, f *logic.Formula) (cases []*branch) {
	rest := slices.DeleteFunc(slices.Clone(b.facts), func(g *logic.Formula) bool { return g == f })
	for _, g := range f.Args {
		m.Spend(4 + len(rest))
		cases = append(cases, &branch{facts: slices.Concat(rest, g.Conjuncts()), changes: b.changes})
		if g.IsAtom() && g.IsLinear() {
			rest = append(rest, negate(m, g))
		}
	}
	return cases
}

// splitVariable splits on a variable of the nonlinear atom f.
func (b *branch) splitVariable(m *budget.Meter, f *logic.Formula) []*branch {
	vars := factors(products(m, f))
	v := vars[b.depth%len(vars)]
	x := poly.Of(v)
	var cases []*logic.Formula
	if at := slices.IndexFunc(vars, poly.Var.Signed); at >= 0 {
		// Each case makes the variable a natural, which all other splits rely on.
		cases = append(cases, nonNegative(m, poly.Of(vars[at])), nonNegative(m, mirrored(vars[at])))
	} else if w, top, ok := b.narrowest(m, vars); ok {
		low := logic.Le(poly.Of(w), poly.Constant(top.FloorDiv(num.Of(2))))
		cases = append(cases, low, logic.Not(low))
	} else if prime, ok := smallFactor(f.Divisor); ok {
		v = leastSplit(f.Poly, vars, prime)
		for r := range prime {
			cases = append(cases, divides(m, num.Of(prime), poly.Of(v).AddConst(num.Of(-r))))
		}
	} else if y, z, ok := rivals(m, f, b.depth); ok {
		cases = append(cases, logic.Eq(y, z), logic.Gt(y, z), logic.Lt(y, z))
	} else {
		cases = append(cases, logic.Zero(x), logic.Gt(x, poly.Poly{}))
	}
	branches := make([]*branch, len(cases))
	for i, c := range cases {
		m.Spend(12 + len(b.facts))
		branches[i] = &branch{slices.Concat(b.facts, []*logic.Formula{c}), b.changes, b.depth + 1}
	}
	return branches
}

// narrowest returns the one of vars with the least upper bound that a single
// fact plainly gives it, if that bound is positive.
func (b *branch) narrowest(m *budget.Meter, vars []poly.Var) (v poly.Var, top num.Int, ok bool) {
	for _, f := range b.facts {
		if f.Op != logic.OpGe && f.Op != logic.OpEq {
			continue
		}
		m.Spend(2 * f.Size())
		sum, room := poly.Poly{Terms: f.Poly.Terms}, f.Poly.Const.Neg()
		if f.Op == logic.OpGe {
			sum = sum.Neg()
			room = f.Poly.Const
		}
		if !sum.NonNegative() {
			continue
		}
		for _, t := range sum.Terms {
			w, _ := t.Mono.Linear()
			if bound := room.FloorDiv(t.Coef); t.Mono.At(t.Mono.Degree()-1) == w && slices.Contains(vars, w) && (!ok || bound.Cmp(top) < 0) {
				v = w
				top = bound
				ok = true
			}
		}
	}
	return v, top, ok
}

// smallFactor returns a prime factor of the divisor d that is few enough cases.
func smallFactor(d num.Int) (int64, bool) {
	for p := int64(2); p < 128 && !d.IsZero(); p++ {
		if d.Mod(num.Of(p)).IsZero() {
			return p, true
		}
	}
	return 0, false
}

// leastSplit returns the one of vars that is in the product of p whose coefficient prime divides least often.
func leastSplit(p poly.Poly, vars []poly.Var, prime int64) poly.Var {
	best, least := vars[0], -1
	for _, t := range p.Terms {
		times := 0
		for c := t.Coef; times < 8 && c.Mod(num.Of(prime)).IsZero(); c = c.FloorDiv(num.Of(prime)) {
			times++
		}
		if t.Mono.Degree() > 1 && (least < 0 || times < least) {
			best = t.Mono.At(0)
			least = times
		}
	}
	return best
}

// rivals returns two variables whose order bears on the comparison f, if its
// terms of the highest degree have both signs. Of several pairs it takes the
// one that leaves fewest terms of the rarer sign in its two cases.
func rivals(m *budget.Meter, f *logic.Formula, turn int) (y, z poly.Poly, ok bool) {
	top := poly.Poly{Terms: f.Poly.Terms}
	for top.Terms[0].Mono.Degree() < top.Degree() {
		top.Terms = top.Terms[1:]
	}
	if !isComparison(f) || rarerSign(top) == 0 {
		return y, z, false
	}
	vars := slices.Compact(slices.Sorted(top.Vars()))
	least := -1
	for i := range min(len(vars), maxRivals) {
		for j := range i {
			v, w := vars[(i+turn)%len(vars)], vars[(j+turn)%len(vars)]
			left := 0
			if sum := poly.Of(v).Add(poly.Of(w)); len(vars) > 2 {
				left = rarerSign(top.Replace(m, v, sum)) + rarerSign(top.Replace(m, w, sum))
			}
			if least < 0 || left < least {
				y, z, least = poly.Of(v), poly.Of(w), left
			}
		}
	}
	return y, z, true
}

// maxRivals bounds the variables whose pairs are weighed for one split.
const maxRivals = 4

// rarerSign counts the positive or the negative terms of p, whichever are fewer.
func rarerSign(p poly.Poly) int {
	positive := 0
	for _, t := range p.Terms {
		if t.Coef.Sign() > 0 {
			positive++
		}
	}
	return min(positive, len(p.Terms)-positive)
}
