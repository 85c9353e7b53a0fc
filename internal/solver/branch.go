package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/logic"
	"github.com/sessioneq/sessioneq/internal/num"
	"github.com/sessioneq/sessioneq/internal/poly"
)

// A branch is one case of a nonlinear problem, after changes of variables.
//
// The changes turn what is known into the bare fact that variables are
// natural: knowing x > y, it writes y + 1 + x for x. Multiplied out, the signs
// of coefficients then show what would otherwise take lemmas of monotonicity.
type branch struct {
	facts   []*logic.Formula
	changes *change
	depth   int // splits of variables since the last split of a disjunction
}

// A change is a definition that was applied, after the earlier ones.
type change struct {
	definition
	earlier *change
}

// fresh reports whether b has atoms that were not seen in its parent.
func (b *branch) fresh() bool { return b.depth == 0 }

// restore turns an answer for the facts of b into one for the original variables.
func (b *branch) restore(m *budget.Meter, status Status, model poly.Model) (Status, poly.Model) {
	for c := b.changes; c != nil && status == Sat; c = c.earlier {
		m.Spend(4 + model.Len())
		model = model.With(c.v, c.eval(m, model.Value))
	}
	return status, model
}

// apply changes a variable. It loses the cases in which the old one has no such form.
func (b *branch) apply(m *budget.Meter, d definition) {
	b.changes = &change{d, b.changes}
	b.facts = conjoin(m, d.apply(m, conjoin(m, b.facts...)), d.natural(m)).Conjuncts()
}

// solveEquations eliminates the variables that equations define.
func (b *branch) solveEquations(m *budget.Meter) {
	for {
		b.facts = mergeBounds(m, b.facts)
		d, ok := bestDefinition(m, b.facts, func(poly.Var) bool { return true })
		if !ok {
			return
		}
		b.apply(m, d)
	}
}

// normalize rewrites the facts of b, which have no quantifier, keeping their models.
func (b *branch) normalize(m *budget.Meter) {
	// Changes can follow each other like the steps of Euclid's algorithm, so they are counted.
	for changes := 4 + 2*len(b.facts); ; changes-- {
		b.solveEquations(m)
		f := conjoin(m, b.facts...)
		if f.IsLinear() || changes == 0 {
			return
		}
		if g := f.MapAtoms(m, func(a *logic.Formula) *logic.Formula { return lowerDegree(m, a) }); g != f {
			b.facts = g.Conjuncts()
		} else if d, ok := b.reparametrization(m); ok {
			b.apply(m, d)
		} else if !b.reduce(m) {
			return
		}
	}
}

// reparametrization finds a fact that a change of one variable makes trivial:
// a lower bound that is plainly natural, or a remainder.
func (b *branch) reparametrization(m *budget.Meter) (best definition, ok bool) {
	multiplied := factors(products(m, b.facts...))
	for _, f := range b.facts {
		m.Spend(f.Poly.Cost())
		if !f.IsLinear() || f.Op != logic.OpGe && f.Op != logic.OpDiv {
			continue
		}
		for _, t := range f.Poly.Terms {
			v, _ := t.Mono.Linear()
			if _, found := slices.BinarySearch(multiplied, v); !found || !t.Coef.Is(1) {
				continue
			}
			if f.Op == logic.OpDiv && len(f.Poly.Terms) == 1 {
				return definition{v, poly.Product(f.Divisor, v).AddConst(f.Poly.Const.Neg().Mod(f.Divisor)), one}, true
			}
			// A bound by other variables goes first: theirs by constants then carry over to v.
			if low := solvedFor(m, f.Poly, v).value; f.Op == logic.OpGe && low.NonNegative() && (!ok || len(low.Terms) >= len(best.value.Terms)) {
				best, ok = definition{v, low.Add(poly.Of(v)), one}, true
			}
		}
	}
	return best, ok
}

// reduce uses each nonlinear equation to cancel the multiples of its greatest
// product from the other facts, as in Gröbner bases. It reports whether any was.
func (b *branch) reduce(m *budget.Meter) (changed bool) {
	facts := slices.Clone(b.facts)
	for i, equation := range facts {
		if equation.Op != logic.OpEq || equation.IsLinear() {
			continue
		}
		for j, f := range facts {
			if j != i {
				facts[j] = f.MapAtoms(m, func(a *logic.Formula) *logic.Formula { return remainder(m, a, equation.Poly) })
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
		i, changed = len(p.Terms), true
	}
	if !changed {
		return a
	}
	return logic.Charged(m, a.Op, divisor, p)
}

// split returns cases that together cover b. guess meets the facts if
// products are taken for variables, but not if they are multiplied.
func (b *branch) split(m *budget.Meter, guess poly.Model) []*branch {
	var broken, disjunction *logic.Formula
	for _, f := range b.facts {
		holds := confirms(m, guess, f)
		switch {
		case f.Op == logic.OpOr && !holds:
			return b.splitDisjunction(m, f)
		case f.Op == logic.OpOr && (disjunction == nil || !f.IsLinear()):
			disjunction = f
		case !holds && (broken == nil || f.Op == logic.OpEq && broken.Op != logic.OpEq):
			broken = f
		}
	}
	if disjunction != nil && (len(b.facts) < 16 || b.depth >= 2) {
		return b.splitDisjunction(m, disjunction)
	}
	return b.splitVariable(m, broken)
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
	if w, top, ok := b.narrowest(m, vars); ok {
		low := logic.Le(poly.Of(w), poly.Constant(top.FloorDiv(num.Of(2))))
		cases = append(cases, low, logic.Not(low))
	} else if prime, ok := smallFactor(f.Divisor); ok {
		v = leastSplit(f.Poly, vars, prime)
		for r := range prime {
			cases = append(cases, divides(m, num.Of(prime), poly.Of(v).AddConst(num.Of(-r))))
		}
	} else if y, z, ok := rivals(f.Poly, b.depth); ok && f.Divisor.IsZero() {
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
			sum, room = sum.Neg(), f.Poly.Const
		}
		if !sum.NonNegative() {
			continue
		}
		for _, t := range sum.Terms {
			w, _ := t.Mono.Linear()
			if bound := room.FloorDiv(t.Coef); t.Mono.At(t.Mono.Degree()-1) == w && slices.Contains(vars, w) && (!ok || bound.Cmp(top) < 0) {
				v, top, ok = w, bound, true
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
			best, least = t.Mono.At(0), times
		}
	}
	return best
}

// rivals returns two variables whose order bears on the sign of p: each is in
// a term of the highest degree, and those terms have opposite signs.
func rivals(p poly.Poly, turn int) (y, z poly.Poly, ok bool) {
	top := p.Terms[slices.IndexFunc(p.Terms, func(t poly.Term) bool { return t.Mono.Degree() == p.Degree() }):]
	top = top[:min(len(top), 16)]
	var pairs [][2]poly.Var
	for i, s := range top {
		for _, t := range top[:i] {
			if s.Coef.Sign() == t.Coef.Sign() {
				continue
			}
			onlyS, _ := s.Mono.Quotient(t.Mono)
			onlyT, _ := t.Mono.Quotient(s.Mono)
			if pair := [2]poly.Var{min(onlyS[0], onlyT[0]), max(onlyS[0], onlyT[0])}; !slices.Contains(pairs, pair) {
				pairs = append(pairs, pair)
			}
		}
	}
	if len(pairs) == 0 {
		return y, z, false
	}
	pair := pairs[turn%len(pairs)]
	return poly.Of(pair[0]), poly.Of(pair[1]), true
}
