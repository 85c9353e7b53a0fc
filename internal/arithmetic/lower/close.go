package lower

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
)

// This file removes the piecewise operators that get no name from the caller.
// Within an atom, each stands as a temporary variable. Once the atom is built,
// the temporaries go, last first: by cases where those are few, and otherwise
// under a quantifier with their definition.

// A temporary stands for a Let within one atom. For a Div or Mod it is the quotient.
type temporary struct {
	v   poly.Var
	let piecewise.Let
}

const (
	// Each split doubles the atoms that mention the next temporary, as in a sum
	// of minima. Past this many, a quantifier is shorter.
	maxSplitAtoms = 8
	// A formula with quantifiers is split as a whole, which doubles it, up to this size.
	maxSplitSize = 100
	// recentTemporaries are searched for a repeated Let.
	recentTemporaries = 16
)

// apply returns the value of let.
func (s *scope) apply(let piecewise.Let) poly.Poly {
	if p, ok := let.Plain(s.m); ok {
		return p
	}
	if s.name != nil && let.MaxVar() < s.lowest {
		return s.name(s.m, let)
	}
	if s.atoms == 0 {
		s.m.Exceed("a piecewise operator where a polynomial is needed")
	}
	if let.Op != piecewise.Mod {
		return s.temporary(let)
	}
	let.Op = piecewise.Div
	return let.A.Sub(let.B.Mul(s.m, s.temporary(let)))
}

func (s *scope) temporary(let piecewise.Let) poly.Poly {
	known := s.temporaries
	for _, t := range known[max(len(known)-recentTemporaries, 0):] {
		s.m.Spend(1)
		if t.let.Equal(let) {
			return poly.Of(t.v)
		}
	}
	// The solver recognises the quotient by a constant from its two bounds, and
	// neither is folded away if it is an integer.
	v := s.fresh(!let.Natural() || let.Op == piecewise.Div && let.B.IsConst())
	s.temporaries = append(known, temporary{v, let})
	return poly.Of(v)
}

// openAtom begins an atom, and returns how many temporaries belong to the atoms around it.
func (s *scope) openAtom() (outer int) {
	s.atoms++
	return len(s.temporaries)
}

// closeAtom removes from the atom f its own temporaries.
func (s *scope) closeAtom(f *logic.Formula, outer int) *logic.Formula {
	for _, t := range slices.Backward(s.temporaries[outer:]) {
		switch s.m.Spend(f.Size()); {
		case !f.Has(t.v):
		case t.let.Op == piecewise.Div:
			f = s.closeQuotient(f, t)
		default:
			f = s.closeChoice(f, t)
		}
	}
	s.temporaries = s.temporaries[:outer]
	s.atoms--
	return f
}

func (s *scope) closeChoice(f *logic.Formula, t temporary) *logic.Formula {
	choice := t.let.Choice(s.m)
	split := func(g *logic.Formula) *logic.Formula {
		if !g.Has(t.v) {
			return g
		}
		a, b := g.Replace(s.m, t.v, t.let.A), g.Replace(s.m, t.v, t.let.B)
		s.m.Spend(8 + 3*choice.Size())
		if g.Op != logic.OpGe || t.let.Op == piecewise.If || g.Poly.InProduct(t.v) {
			return logic.Or(logic.And(choice, a), logic.And(logic.Not(choice), b))
		}
		// min(a, b) >= c says a >= c and b >= c, and so on.
		if (g.Poly.Coef(t.v).Sign() > 0) == (t.let.Op == piecewise.Min) {
			return logic.And(a, b)
		}
		return logic.Or(a, b)
	}
	mentions := 0
	for a := range f.Atoms() {
		if a.Has(t.v) {
			mentions++
		}
	}
	switch {
	case !f.HasQuantifier() && !choice.HasQuantifier() && mentions <= maxSplitAtoms:
		return f.MapAtoms(s.m, split)
	case f.Size() <= maxSplitSize:
		return split(f)
	}
	return s.bind(t.v, t.let.Define(s.m, t.v), f)
}

func (s *scope) closeQuotient(f *logic.Formula, t temporary) *logic.Formula {
	a, b, q := t.let.A, t.let.B, poly.Of(t.v)
	if !b.IsConst() {
		return s.bind(t.v, piecewise.Euclid(s.m, a, b, q, a.Sub(b.Mul(s.m, q))), f)
	}
	definition := t.let.Define(s.m, t.v)
	if f.Op != logic.OpEq && f.Op != logic.OpNe || f.Poly.InProduct(t.v) {
		return s.bind(t.v, definition, f)
	}
	// The equation c*q = value needs no quantifier: x = n mod 4 says 4 | n-x and x < 4.
	c, value := f.Poly.Coef(t.v), f.Poly.Without(t.v).Neg()
	if c.Sign() < 0 {
		c, value = c.Neg(), value.Neg()
	}
	solved := logic.And(logic.Charged(s.m, logic.OpDiv, c, value), definition.MapPolys(s.m, func(p poly.Poly) poly.Poly {
		var sum poly.Builder
		sum.Add(s.m, c, p.Without(t.v))
		sum.Add(s.m, p.Coef(t.v), value)
		return sum.Poly(s.m)
	}))
	if f.Op == logic.OpNe {
		return logic.Not(solved)
	}
	return solved
}

// bind says that f holds of the one v that meets the definition. Either
// quantifier does, and that of the enclosing one avoids an alternation.
func (s *scope) bind(v poly.Var, definition, f *logic.Formula) *logic.Formula {
	s.m.Spend(4 + 2*definition.Size() + len(f.Args))
	if s.universal {
		return logic.Forall(s.m, v, logic.Implies(definition, f))
	}
	return logic.Exists(s.m, v, logic.And(definition, f))
}
