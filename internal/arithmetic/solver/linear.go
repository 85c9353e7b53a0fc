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
func solveLinear(m *budget.Meter, fs ...*logic.Formula) (poly.Model, bool) {
	conjuncts, linear := 0, true
	for _, f := range fs {
		conjuncts += max(len(f.Args), 1)
		linear = linear && f.IsLinear()
	}
	if linear && (conjuncts >= presolveFrom || totalSize(fs) >= presolveFromSize) {
		return presolve(m, fs, solveLarge)
	}
	return solveLarge(m, fs)
}

// stepsPerNode is what clause learning takes for each node of a formula if it meets few conflicts.
const stepsPerNode = 30

// solveLarge is clause learning, helped by the methods for long input where that does not finish soon.
func solveLarge(m *budget.Meter, fs []*logic.Formula) (model poly.Model, ok bool) {
	size := totalSize(fs)
	if size < 2*bisectFrom {
		return search(m, fs)
	}
	learning := func() { model, ok = search(m, fs) }
	ladders := longLadders(m, fs, bisectFrom)
	if len(ladders) == 0 && len(fs) < relaxFrom {
		return search(m, fs)
	}
	switch {
	case m.Try(stepsPerNode*size, learning):
	case refutedByAtoms(m, fs):
		return poly.Model{}, false
	case len(ladders) == 0:
		learning()
	default:
		// Bisection repeats the rest of the problem in every piece, so it is not
		// always the better. Its first turn covers what it takes on a plain list.
		const firstTurn = 40 * stepsPerNode
		inTurns(m, firstTurn*size, func() { model, ok = solveLadders(m, conjoin(m, fs...), ladders) }, learning)
	}
	return model, ok
}

// relaxFrom is the number of conjuncts from which their atoms are tried alone.
const relaxFrom = 200

// refutedByAtoms reports whether the atoms among many conjuncts soon contradict
// each other. Without the disjunctions, presolving eliminates far more.
func refutedByAtoms(m *budget.Meter, fs []*logic.Formula) (refuted bool) {
	atoms := slices.DeleteFunc(slices.Clone(fs), func(f *logic.Formula) bool { return !f.IsAtom() })
	if len(fs) >= relaxFrom && len(atoms) < len(fs) {
		m.Try(4*stepsPerNode*totalSize(atoms), func() {
			_, ok := solveLinear(m, atoms...)
			refuted = !ok
		})
	}
	return refuted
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
	c.lost++
	if c.lost <= plainInstances && c.body.HasQuantifier() {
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
