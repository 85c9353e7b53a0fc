package kernel

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// The functions here return the condition on indices under which a pair is
// related, and leave pending whatever else that takes. Def can then join the
// conditions of several uses, and quantify over their unknowns.

// instance is def for one closure ⟨V'; C'; A' ≡ B'⟩: ∃V'. C' ∧ A' = A ∧ B' = B.
func (c *checker) instance(g goal, use Use) *logic.Formula {
	if !c.require(c.available(g, use.Closure), "a closure is not proved, or is used before a constructor") {
		return logic.False
	}
	var conditions []*logic.Formula
	indices, types := use.Indices, use.Types
	index := func(v poly.Var) poly.Poly {
		value, bound := lookup(indices, v)
		if !bound {
			return poly.Of(v)
		}
		if !v.Signed() {
			conditions = append(conditions, logic.NonNegative(value))
		}
		return value
	}
	substitution := term.Rewriter{
		Store: c.s,
		Poly:  func(p poly.Poly) poly.Poly { return p.Subst(c.m, index) },
		Var: func(a term.TypeVar) *term.Term {
			if value, bound := lookup(types, a); bound {
				return value
			}
			return term.Variable(a)
		},
	}
	instance := func(p Pair) Pair { return p.With(substitution.Rewrite(p.Left), substitution.Rewrite(p.Right)) }

	for i, premise := range use.Closure.Premises {
		condition := c.related(g, instance(premise), nth(use.Premises, i))
		conditions = append(conditions, condition)
	}
	linked, constraint := c.link(g, instance(use.Closure.Pair), use.Link), use.Closure.Constraint.Subst(c.m, index)
	return exists(c.m, g.Vars, logic.And(append(conditions, linked, constraint)...))
}

// available reports whether a closure may serve for g, without an argument in a circle.
func (c *checker) available(g goal, closure *Closure) bool {
	if position, listed := c.position[closure]; listed {
		return g.guarded || position < c.current
	}
	c.m.Spend(len(c.lemmas))
	return slices.ContainsFunc(c.lemmas, func(t Theorem) bool { return t.Proves(closure) })
}

// link derives the pair of g from one that is known. The delay that the known pair
// gains may be negative.
func (c *checker) link(g goal, known Pair, link Link) *logic.Formula {
	c.require(known.Silent == g.Silent, "promises are silent in one pair and not in the other")
	c.require(!known.Subtype || g.Subtype && !link.Swapped, "a subtyping is used as an equality")
	a, b := known.Left, known.Right
	if link.Swapped {
		a, b = b, a
	}
	if link.Dual {
		a, b = b.Dual(c.m), a.Dual(c.m)
	}
	b = b.After(b.Delay().Add(g.Left.Delay()).Sub(a.Delay()))
	return logic.And(c.related(g, g.With(g.Left.Head(), a.Head()), link.Left), c.related(g, g.With(b, g.Right), link.Right))
}

// related is refl, as far down as the proof applies it. Any other proof makes
// the pair a goal of its own, under the facts of g.
func (c *checker) related(g goal, p Pair, proof Proof) *logic.Formula {
	refl, ok := proof.(Refl)
	if !ok {
		g.Pair, g.proof = p, proof
		c.pending = append(c.pending, g)
		return logic.True
	}
	a, b := p.Left, p.Right
	if !c.require(a.Node != nil && a.Node == b.Node, "refl needs one name on both sides") {
		return logic.False
	}
	c.m.Spend(2 + len(a.Indices) + len(a.Args))
	conditions := append(make([]*logic.Formula, 0, 8), logic.Eq(a.Delay(), b.Delay()))
	for i := range a.Indices {
		conditions = append(conditions, logic.Eq(a.Indices[i], b.Indices[i]))
	}
	for i := range a.Args {
		if arguments, observed := p.Argument(i); observed {
			conditions = append(conditions, c.related(g, arguments, nth(refl.Arguments, i)))
		}
	}
	return logic.And(conditions...)
}

func lookup[V ~int32, T any](bindings []Binding[V, T], v V) (value T, bound bool) {
	i, bound := slices.BinarySearchFunc(bindings, v, func(b Binding[V, T], v V) int { return cmp.Compare(b.Var, v) })
	if bound {
		value = bindings[i].Value
	}
	return value, bound
}

// exists binds the variables of f from number first on.
func exists(m *budget.Meter, first int, f *logic.Formula) *logic.Formula {
	if f.Width() <= first {
		return f
	}
	m.Spend(f.Size())
	for _, v := range slices.Backward(slices.Compact(slices.Sorted(f.Vars()))) {
		if v.Index() >= first {
			f = logic.Exists(m, v, f)
		}
	}
	return f
}
