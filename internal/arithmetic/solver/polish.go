package solver

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

const (
	// polishEffort bounds the search for a shorter formula, which is optional, to some 50 ms.
	polishEffort = 1_000_000
	// polishQuestion bounds one question of that search, so that a hard nonlinear one does not end it.
	polishQuestion = 30_000
	// polishDepth is how often conjunctions and disjunctions alternate in what the search builds.
	polishDepth = 3
)

// Polish is [Simplify] for a formula that a person will read. It removes the
// quantifiers that it can, and looks for the shortest formula that is
// equivalent to f wherever context holds: it merges cases, and takes out what
// they share. A nil context is true.
//
// Where the budget is short it returns the best that it has found, at worst f.
func Polish(m *budget.Meter, context, f *logic.Formula) *logic.Formula {
	p := polisher{m}
	var facts *Facts
	if context != nil {
		facts = facts.And(m, context)
	}
	// Each stage leaves a part of the budget for the later ones and the caller.
	stage := func(effort int64, improve func() *logic.Formula) {
		m.Try(min(effort, m.Left()*3/4), func() { f = improve() })
	}
	if f.HasQuantifier() {
		stage(m.Left(), func() *logic.Formula { return newEliminator(m, f).eliminate(f) })
	}
	stage(m.Left(), func() *logic.Formula { return simplifyUnder(m, facts, f) })
	stage(polishEffort, func() *logic.Formula { return p.shorter(f, simplifyUnder(m, facts, lowerDegrees(m, f))) })
	stage(polishEffort, func() *logic.Formula { return p.shorter(f, tabulate(m, f)) })
	stage(polishEffort, func() *logic.Formula { return p.shorter(f, p.coalesce(facts, f)) })
	for _, op := range [...]logic.Op{logic.OpAnd, logic.OpOr} {
		stage(polishEffort, func() *logic.Formula { return p.factor(facts, f, op, polishDepth) })
	}
	stage(polishEffort, func() *logic.Formula { return p.arrange(facts.Formula().Conjuncts(), f) })
	return f
}

type polisher struct{ m *budget.Meter }

// length estimates how hard f is to read, in about the characters of its text.
func (p polisher) length(f *logic.Formula) int {
	p.m.Spend(1 + len(f.Poly.Terms))
	digits := func(c num.Int) int { return (c.BitLen() + 2) / 3 }
	n := 0
	for _, g := range f.Args {
		n += 4 + p.length(g)
	}
	if !f.IsAtom() {
		return n
	}
	for _, t := range f.Poly.Terms {
		n += 4 * t.Mono.Degree()
		if !t.Coef.IsUnit() {
			n += 2 + digits(t.Coef)
		}
	}
	if !isComparison(f) {
		n += 6 // a short list of values is plainer than a remainder and bounds
	}
	return 2 + n + digits(f.Poly.Const) + digits(f.Divisor)
}

// shorter returns g if it is shorter than f, and otherwise f.
func (p polisher) shorter(f, g *logic.Formula) *logic.Formula {
	if g != f && p.length(g) < p.length(f) {
		return g
	}
	return f
}

// check is Facts.Check with a bounded effort.
func (p polisher) check(facts *Facts, fs ...*logic.Formula) (status Status, model poly.Model) {
	effort := polishQuestion
	for _, f := range fs {
		effort += 20 * min(f.Size(), polishEffort)
	}
	p.m.Try(int64(effort), func() { status, model = facts.Check(p.m, fs...) })
	return status, model
}

func (p polisher) entails(facts *Facts, f, goal *logic.Formula) bool {
	status, _ := p.check(facts, f, negate(p.m, goal))
	return status == Unsat
}

// factor tries to write f as a conjunction: of the atoms that it implies, and
// of what is left to say once they hold. With OpOr it does the dual.
func (p polisher) factor(facts *Facts, f *logic.Formula, op logic.Op, depth int) *logic.Formula {
	if len(f.Args) == 0 || f.HasQuantifier() || depth == 0 {
		return f
	}
	if op == logic.OpOr {
		return p.shorter(f, negate(p.m, p.factor(facts, negate(p.m, f), logic.OpAnd, depth)))
	}
	implied := p.hull(facts, f)
	if len(implied) == 0 {
		return f
	}
	within := facts.And(p.m, conjoin(p.m, implied...))
	rest := simplifyUnder(p.m, within, f)
	rest = p.factor(within, p.shorter(rest, p.coalesce(within, rest)), logic.OpOr, depth-1)
	// Redundant parts are dropped from the last, so the longest go there.
	slices.SortStableFunc(implied, func(a, b *logic.Formula) int { return p.length(a) - p.length(b) })
	return p.shorter(f, simplifyUnder(p.m, facts, conjoin(p.m, rest, conjoin(p.m, implied...))))
}

// coalesce replaces two cases of a disjunction by what they have in common,
// wherever that adds no model. It treats a conjunction as the dual.
func (p polisher) coalesce(facts *Facts, f *logic.Formula) *logic.Formula {
	if f.HasQuantifier() || len(f.Args) == 0 {
		return f
	}
	if f.Op == logic.OpAnd {
		return negate(p.m, p.coalesce(facts, negate(p.m, f)))
	}
	shared := func(from, with *logic.Formula) (parts []*logic.Formula) {
		for _, g := range from.Conjuncts() {
			for _, weaker := range weakenings(p.m, g) {
				if p.entails(facts, with, weaker) {
					parts = append(parts, weaker)
				}
			}
		}
		return parts
	}
	cases := slices.Clone(f.Args)
	for i := 1; i < len(cases); i++ {
		for j := i - 1; j >= 0; j-- {
			if cases[i].IsAtom() && cases[j].IsAtom() && len(cases) > maxAtomCases {
				p.m.Spend(1)
				continue
			}
			both := conjoin(p.m, append(shared(cases[j], cases[i]), shared(cases[i], cases[j])...)...)
			if p.entails(facts, both, f) {
				cases[i] = simplifyUnder(p.m, facts, both)
				cases = slices.Delete(cases, j, j+1)
				i--
			}
		}
	}
	if len(cases) == len(f.Args) {
		return f
	}
	return simplifyUnder(p.m, facts, disjoin(p.m, cases...))
}

// maxAtomCases is the longest list of atoms whose pairs are tried. A longer one is left to the hull.
const maxAtomCases = 8

// weakenings returns f, or both halves of an equation, and each bound loosened by 1.
func weakenings(m *budget.Meter, f *logic.Formula) []*logic.Formula {
	switch f.Op {
	case logic.OpGe:
		return []*logic.Formula{f, nonNegative(m, f.Poly.AddConst(one))}
	case logic.OpEq:
		return append(weakenings(m, nonNegative(m, f.Poly)), weakenings(m, nonNegative(m, f.Poly.Neg()))...)
	default:
		return []*logic.Formula{f}
	}
}

// arrange shortens the atoms of f by the equations among known and among their
// neighbours, and puts atoms before compound parts, by their variables.
func (p polisher) arrange(known []*logic.Formula, f *logic.Formula) *logic.Formula {
	if f.IsAtom() {
		return p.rewrite(known, f)
	}
	if f.Op != logic.OpAnd && f.Op != logic.OpOr {
		return f
	}
	parts := slices.Clone(f.Args)
	for i := range parts {
		p.m.Spend(len(known) + len(parts))
		around := slices.Clip(known)
		for j, g := range parts {
			switch {
			case j == i:
			case f.Op == logic.OpAnd && g.Op == logic.OpEq:
				around = append(around, g)
			case f.Op == logic.OpOr && g.Op == logic.OpNe:
				around = append(around, negate(p.m, g))
			}
		}
		parts[i] = p.arrange(around, parts[i])
	}
	slices.SortStableFunc(parts, func(a, b *logic.Formula) int {
		p.m.Spend(1)
		if !a.IsAtom() || !b.IsAtom() {
			return len(a.Args) - len(b.Args)
		}
		return cmp.Or(a.Poly.Terms[0].Mono.At(0).Index()-b.Poly.Terms[0].Mono.At(0).Index(), len(a.Poly.Terms)-len(b.Poly.Terms))
	})
	return join(p.m, f.Op, parts)
}

// rewrite subtracts known equations from the atom a while that shortens it.
func (p polisher) rewrite(known []*logic.Formula, a *logic.Formula) *logic.Formula {
	for _, equation := range known {
		p.m.Spend(1)
		if equation.Op != logic.OpEq {
			continue
		}
		for _, t := range equation.Poly.Terms {
			if v, linear := t.Mono.Linear(); linear && t.Coef.IsUnit() && a.IsAtom() && a.Has(v) && !equation.Poly.InProduct(v) {
				a = p.shorter(a, solvedFor(p.m, equation.Poly, v).apply(p.m, a))
			}
		}
	}
	return a
}
