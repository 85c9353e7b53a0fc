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

func isCompound(f *logic.Formula) bool { return f.Op == logic.OpAnd || f.Op == logic.OpOr }

func (s *simplifier) simplify(context *Facts, f *logic.Formula) *logic.Formula {
	if !isCompound(f) {
		return s.leaf(context, f)
	}
	for op, round := f.Op, 0; round < 3 && f.Op == op; round++ {
		g := s.pass(context, mergeParts(s.m, f))
		// A second pass over atoms alone would ask what the first did, with fewer facts.
		settled := g.Equal(f) || !slices.ContainsFunc(f.Args, isCompound)
		f = g
		if settled {
			break
		}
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
	if !isCompound(f) {
		return s.leaf(context, f)
	}
	if s.late() {
		return f
	}
	neutral, absorbing := logic.Bool(f.Op == logic.OpAnd), logic.Bool(f.Op == logic.OpOr)
	undecided := func(g *logic.Formula) *logic.Formula {
		if f.Op == logic.OpOr {
			return negate(s.m, g)
		}
		return g
	}
	parts := slices.Clone(f.Args)
	before := append(make([]*Facts, 0, len(parts)), context) // before[i] assumes the parts below i
	for i, g := range parts[:len(parts)-1] {
		before = append(before, before[i].And(s.m, undecided(g)))
	}
	// Whether a part decides f, given the others, is the same question for every part.
	whole := s.check(before[len(parts)-1], undecided(parts[len(parts)-1]))
	if whole == Unsat {
		return absorbing
	}
	after := make([]*logic.Formula, 0, len(parts))
	for i := len(parts) - 1; i >= 0 && !s.late(); i-- {
		if whole == Sat && parts[i].IsAtom() {
			if s.check(before[i], append(after, negate(s.m, undecided(parts[i])))...) == Unsat {
				parts[i] = neutral
			} else if isComparison(parts[i]) {
				parts[i] = mergeParts(s.m, parts[i])
			}
		} else {
			parts[i] = s.simplify(before[i].And(s.m, conjoin(s.m, after...)), parts[i])
		}
		if parts[i] == absorbing {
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
	// Under a contradictory context either constant will do.
	if s.check(context, f) == Unsat {
		return logic.False
	}
	if s.check(context, negate(s.m, f)) == Unsat {
		return logic.True
	}
	return f
}

// simplifyQuestion bounds one question to some milliseconds, so that a hard part leaves steps for the others.
const simplifyQuestion = 100_000

// check is Facts.Check with a bounded effort.
func (s *simplifier) check(context *Facts, fs ...*logic.Formula) (status Status) {
	s.m.Try(min(s.deadline-s.m.Used(), simplifyQuestion), func() { status, _ = context.Check(s.m, fs...) })
	return status
}
