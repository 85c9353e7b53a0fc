package when

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine/symbolic"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// No quantifier can be eliminated from a product, as in count*size. So where a
// number or a count of a path is a factor, each gets a value of its own choosing.

func inProduct(f *logic.Formula, v poly.Var) bool {
	for atom := range f.Atoms() {
		if atom.Poly.InProduct(v) {
			return true
		}
	}
	return false
}

// The stages in which variables get values.
const (
	noFactor = iota
	limitedFactor
	unlimitedFactor // it is known by then what it multiplies
	determined      // by an equation, once the others have values
)

// nextToFix returns the variable of a path that is to get a value first, and its stage.
func nextToFix(m *budget.Meter, path program.Edge) (v poly.Var, stage int) {
	// Within a stage, the variable with the fewest bounds gives the fewest cases.
	type rank struct{ stage, bounds int }
	best := rank{stage: determined + 1}
	for _, w := range path.Fresh {
		m.Spend(2 * path.Guard.Size())
		lower, upper := symbolic.Bounds(path.Guard, w)
		r := rank{noFactor, len(lower) + len(upper)}
		switch {
		case slices.ContainsFunc(path.Guard.Conjuncts(), func(c *logic.Formula) bool {
			return c.Op == logic.OpEq && c.Has(w) && !c.Poly.InProduct(w)
		}):
			r.stage = determined
		case inProduct(path.Guard, w) && len(upper) > 0:
			r.stage = limitedFactor
		case inProduct(path.Guard, w):
			r.stage = unlimitedFactor
		}
		if cmp.Or(r.stage-best.stage, r.bounds-best.bounds) < 0 {
			v = w
			best = r
		}
	}
	return v, best.stage
}

// instances visits special cases of a path, the most general first. In each, one more
// variable has a value, or is a factor no more.
func (f *finder) instances(path program.Edge, visit func(program.Edge)) {
	m, before := f.m, f.added
	f.atLimit(path, visit)
	if f.added > before {
		return
	}
	v, stage := nextToFix(m, path)
	if unlimited := eventually(m, path.Guard, v); stage == unlimitedFactor && !inProduct(unlimited, v) {
		large := path
		large.Guard = unlimited
		visit(large)
	}
	lower, upper := symbolic.Bounds(path.Guard, v)
	values := slices.Concat(upper, lower)
	for _, value := range values {
		visit(fixed(m, path, v, value))
	}
	// As a last resort: at 0 a product vanishes, and at 1 it leaves just its other factor.
	for _, small := range [...]poly.Poly{{}, poly.Int(1)} {
		if f.added == before && !slices.ContainsFunc(values, small.Equal) {
			visit(fixed(m, path, v, small))
		}
	}
}

// fixed returns the special case of a path in which v has that value.
func fixed(m *budget.Meter, path program.Edge, v poly.Var, value poly.Poly) program.Edge {
	path.Fix(m, v, value)
	path.Simplify(m)
	return path
}

// eventually returns a formula that implies f, and has no inequality in which the
// natural v is a factor. It asks instead that a large v would do: a*v + b >= 0
// follows from a >= 1 and v + b >= 0, and also from a >= 0 and b >= 0.
func eventually(m *budget.Meter, f *logic.Formula, v poly.Var) *logic.Formula {
	if v.Signed() {
		return f
	}
	return f.MapAtoms(m, func(atom *logic.Formula) *logic.Formula {
		if atom.Op != logic.OpGe && atom.Op != logic.OpNe || !atom.Poly.InProduct(v) {
			return atom
		}
		large := func(p poly.Poly) *logic.Formula {
			b := p.Replace(m, v, poly.Poly{})
			a := p.Replace(m, v, poly.Int(1)).Sub(b)
			if !a.Mul(m, poly.Of(v)).Add(b).Equal(p) {
				return logic.False
			}
			grows := logic.And(logic.Gt(a, poly.Poly{}), logic.NonNegative(b.Add(poly.Of(v))))
			return logic.Or(grows, logic.And(logic.NonNegative(a), logic.NonNegative(b)))
		}
		if atom.Op == logic.OpNe {
			return logic.Or(large(atom.Poly.Sub(poly.Int(1))), large(poly.Int(-1).Sub(atom.Poly)))
		}
		return large(atom.Poly)
	})
}

// withFactorsAt returns the special case of a path in which those variables of the
// claim that multiply one of its own have the given values.
func withFactorsAt(m *budget.Meter, path program.Edge, values program.State) program.Edge {
	factors := map[poly.Var]bool{}
	m.Spend(path.Guard.Size())
	for atom := range path.Guard.Atoms() {
		for _, t := range atom.Poly.Terms {
			if slices.ContainsFunc(path.Fresh, t.Mono.Has) {
				for v := range t.Mono.Vars() {
					factors[v] = true
				}
			}
		}
	}
	for _, v := range path.From.Vars {
		if factors[v] {
			path.Subst(m, poly.Only(v, values.Pin(v)))
			path.Guard = logic.And(path.Guard, logic.Eq(poly.Of(v), values.Pin(v)))
		}
	}
	return path
}
