package kernel

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// The functions here return the condition on indices under which a pair is
// related, and leave pending whatever else that takes. Def can then join the
// conditions of several uses, and quantify over their unknowns.

// instance is def for one closure ⟨V'; C'; A' ≡ B'⟩: ∃V'. C' ∧ A' = A ∧ B' = B.
func (c *checker) instance(g *goal, use *Use) *logic.Formula {
	known := use.Closure
	if !c.require(c.available(g, known), "a closure is not proved, or is used before a constructor") {
		return logic.False
	}
	s := c.substitution
	s.begin(c.s, use)
	for i, premise := range known.Premises {
		s.require(c.related(g, s.pair(premise), nth(use.Premises, i)))
	}
	s.require(c.link(g, s.pair(known.Pair), &use.Link))
	s.require(known.Constraint.Subst(c.m, s.index))
	return exists(c.m, g.Vars, logic.And(s.conditions...))
}

// available reports whether a closure may serve for g, without an argument in a circle.
func (c *checker) available(g *goal, closure *Closure) bool {
	position := c.theorem.position(closure)
	if position >= 0 && (g.guarded || position < c.current) {
		return true
	}
	c.m.Spend(len(c.lemmas))
	return slices.ContainsFunc(c.lemmas, func(t Theorem) bool { return t.Proves(closure) })
}

// link derives the pair of g from one that is known. The delay that the known pair
// gains may be negative.
func (c *checker) link(g *goal, known Pair, link *Link) *logic.Formula {
	c.require(known.Silent == g.Silent, "promises are silent in one pair and not in the other")
	c.require(!known.Subtype || g.Subtype && !link.Swapped, "a subtyping is used as an equality")
	a, b := known.Left, known.Right
	if link.Swapped {
		a, b = b, a
	}
	if link.Dual {
		a, b = b.Dual(c.m), a.Dual(c.m)
	}
	if !g.Left.SameDelay(a) {
		b = b.After(b.Delay().Add(g.Left.Delay()).Sub(a.Delay()))
	}
	return logic.And(c.related(g, g.With(g.Left.Head(), a.Head()), link.Left), c.related(g, g.With(b, g.Right), link.Right))
}

// related is refl, as far down as the proof applies it. Any other proof makes
// the pair a goal of its own, under the facts of g.
func (c *checker) related(g *goal, p Pair, proof Proof) *logic.Formula {
	refl, ok := proof.(*Refl)
	if !ok {
		c.subgoal(g, p, proof)
		return logic.True
	}
	a, b := p.Left, p.Right
	if !c.require(a.Node != nil && a.Node == b.Node, "refl needs one name on both sides") {
		return logic.False
	}
	c.m.Spend(2 + len(a.Indices) + len(a.Args))
	if a == b {
		return logic.True
	}
	conditions := make([]*logic.Formula, 0, 4)
	if !a.SameDelay(b) {
		conditions = append(conditions, logic.Eq(a.Delay(), b.Delay()))
	}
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
