package polyhedra

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A transfer is an edge as a linear map between spaces. Its own space starts
// with that of its source.
type transfer struct {
	edge   *program.Edge
	space  space
	cases  []cone   // generators; their union includes the guard
	update []vector // for each coordinate of the target
	splits []vector // those of the target, before the update
}

const (
	// maxCases bounds the polyhedra into which one guard is split. Disjunctions beyond it are ignored.
	maxCases = 16
	// maxFactors bounds the constraints that are multiplied in pairs.
	maxFactors = 24
)

func (a *analysis) newTransfer(e *program.Edge) *transfer {
	m, target := a.m, &a.points[e.To.ID]
	guard := logic.And(e.Guard, a.known.At(e.From), e.After(m, a.known.At(e.To)))
	t := &transfer{edge: e, space: slices.Concat(a.points[e.From.ID].space, spaceOf(e.Fresh))}
	update := []poly.Poly{poly.Int(1)}
	for _, monomial := range target.space {
		value := monomialPoly(monomial).Subst(m, func(v poly.Var) poly.Poly { return e.Update[v.Index()] })
		t.space = t.space.with(m, value)
		update = append(update, value)
	}
	for _, f := range e.Guard.Conjuncts() {
		if f.IsAtom() {
			t.space = t.space.with(m, f.Poly)
		}
	}
	for _, value := range update {
		row, _ := t.space.vector(m, value)
		t.update = append(t.update, row)
	}
	for _, split := range target.splits {
		before := make(vector, t.space.dimension())
		for i, k := range split {
			m.Spend(1 + len(before)/4)
			for j := range before {
				before[j] = before[j].AddMul(k, t.update[i][j])
			}
		}
		t.splits = append(t.splits, before)
	}
	t.cases = t.meet(m, []cone{t.axioms(m, guard)}, guard)
	return t
}

// axioms returns what is known of the monomials: their signs, and the products of
// two linear facts of the guard that fit into the space (McCormick, 1976).
func (t *transfer) axioms(m *budget.Meter, guard *logic.Formula) cone {
	c := universe(m, t.space.dimension())
	assume := func(p poly.Poly, equality bool) {
		if v, ok := t.space.vector(m, p); ok {
			c = c.constrain(m, v, equality)
		}
	}
	for _, monomial := range t.space {
		if neverNegative(monomial) {
			assume(monomialPoly(monomial), false)
		}
	}
	if len(t.space) == t.edge.Width() {
		return c
	}
	var factors []poly.Poly
	for _, f := range guard.Conjuncts() {
		switch {
		case !f.IsLinear():
		case f.Op == logic.OpGe:
			factors = append(factors, f.Poly)
		case f.Op == logic.OpEq:
			for _, v := range t.edge.Vars() {
				assume(f.Poly.Mul(m, poly.Of(v)), true)
			}
		}
	}
	factors = factors[:min(len(factors), maxFactors)]
	for _, v := range t.edge.Vars() {
		if !v.Signed() {
			factors = append(factors, poly.Of(v))
		}
	}
	for i, p := range factors {
		for _, q := range factors[:i+1] {
			assume(p.Mul(m, q), false)
		}
	}
	return c
}

// meet returns polyhedra that include the points of the given ones where f holds.
// It ignores what it cannot express: divisibility, quantifiers and foreign monomials.
func (t *transfer) meet(m *budget.Meter, cases []cone, f *logic.Formula) []cone {
	if len(cases) == 0 || f == logic.False {
		return nil
	}
	if f.Op == logic.OpAnd {
		// Convex facts go first, so that fewer cases of the others survive.
		for _, convex := range [...]bool{true, false} {
			for _, part := range f.Args {
				if convex == (part.Op == logic.OpGe || part.Op == logic.OpEq) {
					cases = t.meet(m, cases, part)
				}
			}
		}
		return cases
	}
	var met []cone
	cut := func(v vector, equality bool) {
		for _, c := range cases {
			c = c.constrain(m, v, equality)
			if !c.isEmpty() {
				met = append(met, c)
			}
		}
	}
	switch v, ok := t.space.vector(m, f.Poly); {
	case f.Op == logic.OpOr:
		for _, part := range f.Args {
			met = append(met, t.meet(m, cases, part)...)
			if len(met) > maxCases {
				break
			}
		}
	case ok && (f.Op == logic.OpGe || f.Op == logic.OpEq):
		cut(v, f.Op == logic.OpEq)
	case ok && f.Op == logic.OpNe:
		cut(opposite(v), false)
		cut(opposite(v.negated()), false)
	default:
		return cases
	}
	if len(met) > maxCases {
		return cases
	}
	return met
}

// apply yields the generators of the images of a polyhedron, which is given by
// its constraints, with the side of each split on which they lie.
func (t *transfer) apply(m *budget.Meter, constraints cone, yield func(phase, cone)) {
	for _, c := range t.cases {
		for _, line := range constraints.lines {
			wider := make(vector, c.dimension)
			copy(wider, line)
			c = c.constrain(m, wider, true)
		}
		for _, r := range constraints.rays {
			m.Spend(1 + c.dimension/4)
			c = c.constrain(m, tightened(r.vector, c.dimension), false)
		}
		t.split(m, c, 0, 0, yield)
	}
}

func (t *transfer) split(m *budget.Meter, c cone, next int, sides phase, yield func(phase, cone)) {
	switch {
	case c.isEmpty():
	case next < len(t.splits):
		t.split(m, c.constrain(m, t.splits[next], false), next+1, sides|1<<next, yield)
		t.split(m, c.constrain(m, opposite(t.splits[next]), false), next+1, sides, yield)
	default:
		yield(sides, t.image(m, c))
	}
}

// image returns generators that may be redundant, and serve only to constrain another cone.
func (t *transfer) image(m *budget.Meter, c cone) cone {
	mapped := func(x vector) vector {
		y := make(vector, len(t.update))
		for i, row := range t.update {
			y[i] = dot(m, row, x)
		}
		return y
	}
	image := cone{dimension: len(t.update)}
	for _, line := range c.lines {
		image.lines = append(image.lines, mapped(line))
	}
	for _, r := range c.rays {
		image.rays = append(image.rays, ray{vector: mapped(r.vector)})
	}
	return image
}
