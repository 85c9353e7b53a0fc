package prove

import (
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
)

const (
	// maxDetours bounds the nesting of premises that are no smaller than their
	// goal. Without it, a lemma could be applied for ever.
	maxDetours = 4

	// maxOpenAttempts bounds the nesting of all premises, and so Go's stack.
	maxOpenAttempts = 50_000

	// fewGoals is the size up to which a search is cheaper without a table of premises.
	fewGoals = 32

	// shortQueue is room for the goals of a usual premise.
	shortQueue = 8

	// quickSteps is what a Quick search spends on an obligation with quantifiers.
	// An inferred invariant has none, and so does better than a long try.
	quickSteps = 20_000
)

// A Premise is a pair that a rule needs, and the place for its proof.
type Premise struct {
	kernel.Pair
	proof *kernel.Proof
}

// attempt closes g with a proof, if the facts imply the obligation and the premises
// have derivations. Otherwise it leaves Γ as it was, for another rule to try.
func (s *Search) attempt(rule string, g *Goal, proof kernel.Proof, obligation *logic.Formula, premises []Premise) bool {
	ok := obligation == logic.True || obligation != logic.False && s.entails(g, obligation)
	if ok && len(premises) > 0 {
		mark := s.gamma.mark()
		for _, premise := range premises {
			ok = ok && s.premise(g, premise)
		}
		s.Current = g
		if ok {
			s.gamma.keep()
		} else {
			s.gamma.retract(mark)
			s.premises.proved = nil // they may rest on what was retracted
		}
	}
	if ok {
		*g.proof = proof
	}
	return s.note(rule, g, obligation, ok)
}

func (s *Search) entails(g *Goal, obligation *logic.Formula) (proved bool) {
	if s.Strategy != Quick || !obligation.HasQuantifier() {
		return s.Solver.Entails(s.Meter, g.Facts, obligation)
	}
	s.Try(quickSteps, func() { proved = s.Solver.Entails(s.Meter, g.Facts, obligation) })
	return proved
}

// A premiseMemo remembers outcomes, or n nested arguments could take 2^n derivations.
type premiseMemo struct {
	failed map[premiseKey]bool
	proved map[premiseKey]*entry
}

type premiseKey struct {
	kernel.Pair
	facts      *solver.Facts
	root       *kernel.Closure
	mustUnfold bool
}

// premise derives a pair under the facts of g.
func (s *Search) premise(g *Goal, p Premise) bool {
	key, detours := premiseKey{p.Pair, g.Facts, g.root, g.mustUnfold}, g.detours
	if p.Size() >= g.Size() {
		detours++
	}
	if e := s.premises.proved[key]; e != nil {
		// The kernel checks a proof as often as it occurs, but a closure only once.
		e.used = true
		*p.proof = e.itself(s.Room)
		return true
	}
	if s.premises.failed[key] || detours > maxDetours || s.gamma.open > maxOpenAttempts {
		return false
	}
	next := s.below(g, p.proof)
	next.Pair = p.Pair
	next.Scope = g.Scope
	next.Facts = g.Facts
	next.detours = detours
	ok := s.drain(append(s.Room.queues.Blank(shortQueue)[:0], next), false)
	switch {
	case s.goals <= fewGoals:
	case !ok:
		put(&s.premises.failed, key, true)
	case !g.mustUnfold:
		e := &entry{Closure: &kernel.Closure{Pair: p.Pair, Scope: g.Scope, Premises: g.root.Premises}, facts: g.Facts, place: p.proof}
		put(&s.premises.proved, key, e)
		s.gamma.corollaries = append(s.gamma.corollaries, e)
	}
	return ok
}

func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}
