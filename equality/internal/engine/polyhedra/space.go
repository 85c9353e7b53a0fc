package polyhedra

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A space has a coordinate for each of some monomials, after the homogeneous one.
// A product of variables is thus just another unknown.
type space []poly.Mono

func spaceOf(vars []poly.Var) space {
	s := make(space, len(vars))
	for i, v := range vars {
		s[i] = poly.MonoOf(v)
	}
	return s
}

func (s space) dimension() int { return len(s) + 1 }

// with returns s and then the monomials of p that it lacks.
func (s space) with(m *budget.Meter, p poly.Poly) space {
	m.Spend(1 + len(p.Terms)*len(s)/8)
	for _, t := range p.Terms {
		if !slices.Contains(s, t.Mono) {
			s = append(slices.Clip(s), t.Mono)
		}
	}
	return s
}

// vector returns the coefficients of p, if s has all its monomials.
func (s space) vector(m *budget.Meter, p poly.Poly) (vector, bool) {
	m.Spend(2 + (1+len(p.Terms))*len(s)/8)
	v := make(vector, s.dimension())
	v[0] = p.Const
	for _, t := range p.Terms {
		i := slices.Index(s, t.Mono)
		if i < 0 {
			return nil, false
		}
		v[i+1] = t.Coef
	}
	return v, true
}

func (s space) poly(m *budget.Meter, v vector) poly.Poly {
	terms := make([]poly.Term, len(s))
	for i, monomial := range s {
		terms[i] = poly.Term{Coef: v[i+1], Mono: monomial}
	}
	return poly.Sum(m, v[0], terms)
}

// facts returns the equalities and facets of a polyhedron as formulas.
func (s space) facts(m *budget.Meter, constraints cone) []*logic.Formula {
	var facts []*logic.Formula
	for _, line := range constraints.lines {
		facts = append(facts, logic.Zero(s.poly(m, line)))
	}
	for _, r := range constraints.rays {
		facts = append(facts, logic.NonNegative(s.poly(m, r.vector)))
	}
	return facts
}

func monomialPoly(monomial poly.Mono) poly.Poly {
	return poly.Product(num.Of(1), monomial.AppendVars(nil)...)
}

// neverNegative reports whether each integer variable has an even power in the monomial.
func neverNegative(monomial poly.Mono) bool {
	unpaired := poly.NoVar
	for v := range monomial.Vars() {
		switch {
		case !v.Signed():
		case v == unpaired:
			unpaired = poly.NoVar
		case unpaired != poly.NoVar:
			return false
		default:
			unpaired = v
		}
	}
	return unpaired == poly.NoVar
}

// opposite returns the constraint that holds of the integer points at which v fails.
func opposite(v vector) vector {
	other := v.negated()
	other[0] = other[0].Sub(num.Of(1))
	return other
}

// tightened returns an inequality in a larger space. As only integer points matter,
// its constant is rounded down to a multiple of the other entries' common factor.
func tightened(v vector, dimension int) vector {
	wider, common := make(vector, dimension), num.Int{}
	for _, x := range v[1:] {
		common = num.GCD(common, x)
		if common.IsUnit() {
			break
		}
	}
	copy(wider, v)
	if !common.IsZero() && !common.IsUnit() {
		for i, x := range v {
			wider[i] = x.FloorDiv(common)
		}
	}
	return wider
}
