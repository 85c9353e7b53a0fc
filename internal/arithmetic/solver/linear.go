package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver/cdcl"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// solveLinear decides the conjunction of fs. Outside quantifiers they may
// have products, which it takes for variables of their own.
func solveLinear(m *budget.Meter, fs ...*logic.Formula) (model poly.Model, ok bool) {
	size := int64(0)
	for _, f := range fs {
		size += int64(f.Size())
	}
	if size < 2*bisectFrom {
		return solveByLearning(m, fs)
	}
	l, long := longestLadder(m, fs)
	if !long {
		return solveByLearning(m, fs)
	}
	// Bisection repeats the rest of the problem in every piece, so neither method is always the better.
	const stepsPerNode = 30 // lets learning finish where it meets few conflicts
	inTurns(m, stepsPerNode*size, func() { model, ok = solveByLearning(m, fs) }, func() {
		model, ok = l.bisect(m, conjoin(m, fs...), logic.True, logic.True)
	})
	return model, ok
}

// inTurns gives two methods ever more steps, until one finishes. The first gets what is left at the end.
func inTurns(m *budget.Meter, effort int64, first, second func()) {
	for ; effort < m.Left()/2; effort *= 3 {
		if m.Try(effort, first) || m.Try(effort, second) {
			return
		}
	}
	first()
}

func solveByLearning(m *budget.Meter, fs []*logic.Formula) (poly.Model, bool) {
	conjuncts, linear := 0, true
	for _, f := range fs {
		conjuncts += max(len(f.Args), 1)
		linear = linear && f.IsLinear()
	}
	if conjuncts >= presolveFrom && linear {
		return solveLarge(m, fs)
	}
	return search(m, fs)
}

// alternates reports whether f has an existential quantifier under a universal one.
func alternates(f *logic.Formula) bool {
	if f.Op == logic.OpForall {
		return hasExistential(f)
	}
	return f.HasQuantifier() && slices.ContainsFunc(f.Args, alternates)
}

func hasExistential(f *logic.Formula) bool {
	return f.Op == logic.OpExists || f.HasQuantifier() && slices.ContainsFunc(f.Args, hasExistential)
}

// solveAlternating takes turns between two ways to decide linear formulas with
// alternating quantifiers. Refining looks only at what matters near a model,
// but repeats its work at every level. Eliminating does each level once, in full.
func solveAlternating(m *budget.Meter, fs ...*logic.Formula) (model poly.Model, ok bool) {
	f := conjoin(m, fs...)
	refining := func() { model, ok = solveLinear(m, f) }
	eliminating := func() {
		e := newEliminator(m, f)
		model, ok = solveLinear(m, e.eliminate(skolemize(m, f, e.fresh)))
		model = model.UpTo(f.MaxVar())
	}
	const firstTurn = 30_000 // refining settles most small formulas within it
	inTurns(m, firstTurn, refining, eliminating)
	return model, ok
}

func search(m *budget.Meter, fs []*logic.Formula) (poly.Model, bool) {
	s := newSession(m, maxVar(fs))
	model, ok := s.solve(fs...)
	s.engine.Release()
	return model, ok
}

// A session solves a growing conjunction of linear formulas, and keeps what it learns.
type session struct {
	m          *budget.Meter
	engine     *cdcl.Engine
	maxVar     poly.Var
	quantified bool
	challenges []challenge // by the number of the universal formula
}

func newSession(m *budget.Meter, maxVar poly.Var) session {
	return session{m: m, engine: cdcl.New(m, maxVar), maxVar: maxVar}
}

// solve adds fs, and returns a model of all that was added, if there is one.
func (s *session) solve(fs ...*logic.Formula) (poly.Model, bool) {
	s.engine.Assert(fs...)
	s.quantified = s.quantified || slices.ContainsFunc(fs, (*logic.Formula).HasQuantifier)
	for s.engine.Solve() {
		if !s.quantified || !s.refine() {
			return s.engine.Model(s.maxVar), true
		}
	}
	return poly.Model{}, false
}

// refine tells the engine more of each universal formula that its solution
// breaks, and reports whether there was any.
func (s *session) refine() bool {
	type lemma struct {
		universal   int
		consequence *logic.Formula
	}
	var lemmas []lemma
	model := s.engine.Model(poly.Ceiling)
	for i, f := range s.engine.Universals() {
		for len(s.challenges) <= i {
			s.challenges = append(s.challenges, challenge{})
		}
		if s.challenges[i].body == nil {
			s.challenges[i] = newChallenge(s.m, f, s.engine.Fresh)
		}
		if consequence := s.challenges[i].refute(s.m, model); consequence != nil {
			lemmas = append(lemmas, lemma{i, consequence})
		}
	}
	for _, l := range lemmas {
		s.engine.Refine(l.universal, l.consequence)
	}
	return len(lemmas) > 0
}

// A challenge is the negation of a universal formula, its variables opened.
type challenge struct {
	vars []poly.Var // rising, and above all others of body
	body *logic.Formula
	lost int // how often a solution has broken the formula
}

// plainInstances is how many counterexamples to a formula with inner
// quantifiers are used as they are, before the dearer work of generalising.
const plainInstances = 4

func newChallenge(m *budget.Meter, universal *logic.Formula, fresh func(integer bool) poly.Var) challenge {
	var c challenge
	c.body = skolemize(m, negate(m, universal), func(integer bool) poly.Var {
		c.vars = append(c.vars, fresh(integer))
		return c.vars[len(c.vars)-1]
	})
	return c
}

func (c *challenge) opens(v poly.Var) bool { return v >= c.vars[0] }

// refute returns a consequence of the universal formula that is false in
// model, or nil if the formula holds there. It has finitely many to choose from.
func (c *challenge) refute(m *budget.Meter, model poly.Model) *logic.Formula {
	witness, ok := solveLinear(m, fixExcept(m, c.body, model, c.opens))
	if !ok {
		return nil
	}
	if c.lost++; c.lost <= plainInstances && c.body.HasQuantifier() {
		return negate(m, fixExcept(m, c.body, witness, func(v poly.Var) bool { return !c.opens(v) }))
	}
	p := newProjection(m, overlay(m, model.UpTo(c.vars[0]-1), witness, c.vars), c.body)
	p.mayRound = func(r rounding, last bool) bool { return last || r.isCoarse() }
	p.drop(c.opens)
	consequence := negate(m, conjoin(m, p.cube...))
	for _, r := range slices.Backward(p.roundings) {
		consequence = r.instance(m, consequence)
	}
	return consequence
}
