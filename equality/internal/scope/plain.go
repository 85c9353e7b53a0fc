package scope

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/affine"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// PlainlyEntails reports whether any tree is a well-formed comparison of naturals that follows at
// a glance from the latest facts. Most goals of a type checker are, and setting up the solver would cost more.
func (s *Scope) PlainlyEntails(goal arith.Prop) bool {
	c, _ := goal.(*arith.Comparison)
	if s.Large() || c == nil || c.Op < arith.OpEq || c.Op > arith.OpGe || c.Op == arith.OpNe {
		return false
	}
	in := &s.whole
	var space affine.Space
	lookup := func(x arith.Var, factor int32) bool {
		i := slices.Index(in.Vars, x)
		return i >= 0 && x != validity.Anonymous && validity.SortAt(in.Sorts, i) == arith.Natural && space.AddVar(i, factor)
	}
	above, below := c.Left, c.Right
	if c.Op == arith.OpLt || c.Op == arith.OpLe {
		above, below = below, above
	}
	difference, linear := space.Difference(above, below, lookup)
	if !linear {
		return false
	}
	if c.Op == arith.OpLt || c.Op == arith.OpGt {
		difference[0]--
	}
	follows := func() bool {
		if c.Op == arith.OpEq {
			equal, _ := space.Equal(difference, affine.Form{})
			return equal
		}
		return space.Natural(difference)
	}
	for facts := in.Constraint; !follows(); {
		if facts == nil {
			return false
		}
		var latest arith.Prop
		latest, facts = split(facts)
		space.Assume(latest, c.Op != arith.OpEq, lookup)
	}
	return true
}

// split returns the first operand of a conjunction, and the rest.
func split(p arith.Prop) (first, rest arith.Prop) {
	if both, ok := p.(*arith.Compound); ok && both.Op == arith.OpAnd {
		return both.Left, both.Right
	}
	return p, nil
}
