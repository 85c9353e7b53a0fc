package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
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
	b.facts = conjoin(m, d.apply(m, conjoin(m, b.facts...)), d.inSort(m)).Conjuncts()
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
func (b *branch) normalize(m *budget.Meter, variables *supply) {
	// Changes can follow each other like the steps of Euclid's algorithm, so they are counted.
	for changes := 4 + 2*len(b.facts); ; changes-- {
		b.solveEquations(m)
		f := conjoin(m, b.facts...)
		if f.IsLinear() || changes == 0 {
			return
		}
		if g := lowerDegrees(m, f); g != f {
			b.facts = g.Conjuncts()
		} else if d, ok := b.naturalization(m, variables); ok {
			b.apply(m, d)
		} else if d, ok := b.reparametrization(m); ok {
			b.apply(m, d)
		} else if !b.reduce(m) {
			return
		}
	}
}

// naturalization finds an integer factor that a linear fact bounds on one
// side, and writes it as that bound plus or minus a new natural. A bound by a
// constant goes first.
func (b *branch) naturalization(m *budget.Meter, variables *supply) (definition, bool) {
	var (
		bound *logic.Formula
		v     poly.Var
	)
	multiplied := factors(products(m, b.facts...))
	for _, f := range b.facts {
		if f.Op != logic.OpGe || !f.IsLinear() || !f.HasSigned() || bound != nil && len(f.Poly.Terms) >= len(bound.Poly.Terms) {
			continue
		}
		m.Spend(f.Size())
		for _, t := range f.Poly.Terms {
			w := t.Mono.At(0)
			if _, isFactor := slices.BinarySearch(multiplied, w); isFactor && w.Signed() && t.Coef.IsUnit() {
				bound = f
				v = w
			}
		}
	}
	if bound == nil {
		return definition{}, false
	}
	return solvedFor(m, bound.Poly.Sub(poly.Of(variables.fresh(false))), v), true
}

// reparametrization finds a fact that a change of one variable makes trivial:
// a lower bound that is plainly natural, or a remainder.
func (b *branch) reparametrization(m *budget.Meter) (best definition, ok bool) {
	multiplied := factors(products(m, b.facts...))
	for _, f := range b.facts {
		m.Spend(f.Poly.Cost())
		if f.Op != logic.OpGe && (f.Op != logic.OpDiv || !f.IsLinear()) {
			continue
		}
		for _, t := range f.Poly.Terms {
			// A factor takes linear bounds only, or degrees would rise. Another variable gains from nonlinear ones only.
			v, linear := t.Mono.Linear()
			if _, isFactor := slices.BinarySearch(multiplied, v); !linear || v.Signed() || isFactor != f.IsLinear() || !t.Coef.Is(1) {
				continue
			}
			if f.Op == logic.OpDiv && len(f.Poly.Terms) == 1 {
				return definition{v, poly.Product(f.Divisor, v).AddConst(f.Poly.Const.Neg().Mod(f.Divisor)), one}, true
			}
			// A bound by other variables goes first: theirs by constants then carry over to v.
			if low := solvedFor(m, f.Poly, v).value; f.Op == logic.OpGe && low.NonNegative() && (!ok || len(low.Terms) >= len(best.value.Terms)) {
				best = definition{v, low.Add(poly.Of(v)), one}
				ok = true
			}
		}
	}
	return best, ok
}
