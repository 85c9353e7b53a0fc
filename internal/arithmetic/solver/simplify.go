package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Simplify returns a formula that is equivalent to f wherever context holds,
// and no larger. It drops each part that the rest makes redundant, as far as
// a bounded effort shows, and merges bounds. A nil context is true.
func Simplify(m *budget.Meter, context, f *logic.Formula) *logic.Formula {
	var facts *Facts
	if context != nil {
		facts = facts.And(m, context)
	}
	return simplifyUnder(m, facts, f)
}

func simplifyUnder(m *budget.Meter, facts *Facts, f *logic.Formula) *logic.Formula {
	s := simplifier{m, m.Used() + 200_000 + 1000*int64(min(f.Size(), 1000))}
	return s.simplify(facts, f)
}

type simplifier struct {
	m        *budget.Meter
	deadline int64 // in steps; after it only bounds are merged
}

func (s *simplifier) late() bool { return s.m.Used() >= s.deadline }

func (s *simplifier) simplify(context *Facts, f *logic.Formula) *logic.Formula {
	if f.Op != logic.OpAnd && f.Op != logic.OpOr {
		return s.leaf(context, f)
	}
	for op, round := f.Op, 0; round < 3 && f.Op == op; round++ {
		g := s.pass(context, mergeParts(s.m, f))
		if g.Equal(f) {
			break
		}
		f = g
	}
	return mergeParts(s.m, f)
}

// mergeParts merges the bounds among the conjuncts, or the disjuncts, of f.
func mergeParts(m *budget.Meter, f *logic.Formula) *logic.Formula {
	if f.Op != logic.OpOr {
		return conjoin(m, mergeBounds(m, f.Conjuncts())...)
	}
	var negated, parts []*logic.Formula
	for _, g := range f.Args {
		if isComparison(g) {
			negated = append(negated, negate(m, g))
		} else {
			parts = append(parts, g)
		}
	}
	merged := mergeBounds(m, negated)
	if len(merged) == len(negated) {
		return f
	}
	for i, g := range merged {
		merged[i] = mergeParts(m, negate(m, g))
	}
	return disjoin(m, append(merged, parts...)...)
}

// pass simplifies each part of f, from last to first, where the others do not decide f.
func (s *simplifier) pass(context *Facts, f *logic.Formula) *logic.Formula {
	if f.Op != logic.OpAnd && f.Op != logic.OpOr {
		return s.leaf(context, f)
	}
	if s.late() {
		return f
	}
	undecided := func(g *logic.Formula) *logic.Formula {
		if f.Op == logic.OpOr {
			return negate(s.m, g)
		}
		return g
	}
	parts := slices.Clone(f.Args)
	before := []*Facts{context} // before[i] assumes the parts below i
	for i, g := range parts[:len(parts)-1] {
		before = append(before, before[i].And(s.m, undecided(g)))
	}
	var after []*logic.Formula
	for i := len(parts) - 1; i >= 0 && !s.late(); i-- {
		others := before[i].And(s.m, conjoin(s.m, after...))
		if parts[i] = s.simplify(others, parts[i]); parts[i] == logic.Bool(f.Op == logic.OpOr) {
			break
		}
		after = append(after, undecided(parts[i]))
	}
	return join(s.m, f.Op, parts)
}

func (s *simplifier) leaf(context *Facts, f *logic.Formula) *logic.Formula {
	if f == logic.True || f == logic.False || s.late() {
		return f
	}
	if isComparison(f) {
		f = mergeParts(s.m, f)
	}
	s.m.Try(min(s.deadline-s.m.Used(), 100_000), func() {
		// Under a contradictory context either constant will do.
		if status, _ := context.Check(s.m, f); status == Unsat {
			f = logic.False
		} else if context.Entails(s.m, f) {
			f = logic.True
		}
	})
	return f
}
