package prove

import (
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Goal is the paper's judgment V; C; Γ ⊢ A ≡ B, where the [Search] has Γ.
type Goal struct {
	kernel.Part
	Facts  *solver.Facts
	Parent *Goal
	ID     int

	proof   *kernel.Proof   // where its proof is to be written
	root    *kernel.Closure // what the derivation is for; its premises are the hypotheses
	closure *entry          // the one that expd made here

	// fromClaim says that steps of a trace lead here from the claim, so that a
	// mismatch here refutes it. Below a guess or a premise, one refutes only that.
	fromClaim bool
	// mustUnfold says that no constructor lies between a closure in Γ and this
	// goal. The kernel refuses def here, as the closure could prove itself.
	mustUnfold bool
	// consistent says that Facts are known to have a model, so ⊥ need not be tried.
	consistent bool
	// dropFacts is set when neither type has indices. Facts cannot matter below such a pair, so
	// its subgoals start from none, and its closure can be reused on any other path.
	dropFacts bool
	// detours counts the premises above that were no smaller than their goal.
	detours uint8
}

// An Event is one application of a rule, or a failed try.
type Event struct {
	Rule       string
	Goal       *Goal
	Obligation *logic.Formula // or nil
	Failed     bool
}

// A Strategy says how far a search goes.
type Strategy uint8

// The strategies.
const (
	// Thorough expands a pair of names once on each path. Def may use every closure
	// made so far, and several together.
	Thorough Strategy = iota
	// Quick is Thorough, but gives up where inferring an invariant is likely to cost less.
	Quick
	// Paper keeps to Figure 1: Γ belongs to a path, and def uses one closure.
	Paper
)

// A Search builds one derivation. Set its exported fields and call [Search.Prove],
// which unwinds if the meter runs out.
type Search struct {
	*term.Store
	Lemmas   *Lemmas // may be nil
	Strategy Strategy
	Observe  func(Event)

	// Guess, if set, may propose a closure for a pair of names that is new.
	Guess func(kernel.Pair) *kernel.Closure

	// MaxPlainGoals, if positive, stops a search that has met that many goals and
	// no parameter.
	MaxPlainGoals int

	// NoRewriting turns that rule off. The search sets it when a rewriting does not end.
	NoRewriting bool

	// ListClosures prepares the proof for [Memory.Keep]. It costs no steps.
	ListClosures bool

	// Current is the goal in hand.
	Current *Goal
	// Parameters says that some goal had an index or a type argument. Until then
	// there are finitely many pairs, and the search is a decision procedure.
	Parameters bool

	gamma       gamma
	failure     *Failure
	premises    premiseMemo
	repeated    int                 // expansions of a pair that had a closure already
	duals       bool                // some pair that was expanded had a mirror
	unrewritten map[premiseKey]bool // pairs that a rewriting has failed to prove
	demand      kernel.Demand
	matcher     matcher
	goals       int
	lastID      int
	spare       []Goal

	room struct { // for the first few of each, so that a small query allocates none
		parts [4]kernel.Part
		queue [8]*Goal
		goals [10]Goal

		entries [4]*entry
	}
}

// Prove derives a claim and all guesses together, with the guesses in Γ. A claim
// that is among the lemmas is declared. Exactly one of the results is nil.
func (s *Search) Prove(claim *kernel.Closure, declared bool, guesses []*kernel.Closure) (*Found, *Failure) {
	s.gamma.lemmas, s.demand.Parts, s.spare = s.Lemmas, s.room.parts[:0], s.room.goals[:]
	s.gamma.entries = s.room.entries[:0]
	found := &Found{claim: kernel.Derived{Closure: claim}, declared: declared}
	queue := s.roots(s.room.queue[:0], claim, &found.claim.Proof, declared)
	for _, g := range queue {
		g.fromClaim = true
	}
	for _, guess := range guesses {
		queue = s.assume(queue, guess)
	}
	if !s.drain(queue, s.Strategy == Paper) {
		return nil, s.failure
	}
	s.gamma.assemble(s.Meter, found)
	if s.ListClosures {
		found.uncut = s.gamma.uncut()
	}
	return found, nil
}

// assume puts a guess into Γ, and the goals that prove it into the queue.
func (s *Search) assume(queue []*Goal, guess *kernel.Closure) []*Goal {
	if guess == nil || guess.Left.Node == nil || guess.Right.Node == nil {
		return queue
	}
	e := &entry{Closure: guess, guessed: true, used: true, cited: true}
	s.gamma.add(e)
	return s.roots(queue, guess, &e.proof, true)
}

// roots adds the goals that prove c. One that is in Γ is taken case by case,
// because each case of an invariant is often covered by a single other.
func (s *Search) roots(queue []*Goal, c *kernel.Closure, proof *kernel.Proof, inGamma bool) []*Goal {
	root := func(facts *logic.Formula, proof *kernel.Proof) *Goal {
		return s.newGoal(Goal{
			Part: kernel.Part{Pair: c.Pair, Scope: c.Scope}, Facts: (*solver.Facts)(nil).And(s.Meter, facts),
			proof: proof, root: c, mustUnfold: inGamma, consistent: facts == logic.True,
		})
	}
	if !inGamma || c.Constraint.Op != logic.OpOr {
		return append(queue, root(c.Constraint, proof))
	}
	cases := kernel.Cases{Conditions: c.Constraint.Args, Proofs: make([]kernel.Proof, len(c.Constraint.Args))}
	*proof = cases
	for i, facts := range cases.Conditions {
		queue = append(queue, root(facts, &cases.Proofs[i]))
	}
	return queue
}

func (s *Search) newGoal(g Goal) *Goal {
	s.Meter.Spend(8)
	if len(s.spare) == 0 {
		// One at a time: in a batch, an open goal would keep closed ones from being collected.
		s.spare = make([]Goal, 1)
	}
	s.goals++
	s.lastID++
	g.ID = s.lastID
	slot := &s.spare[0]
	*slot, s.spare = g, s.spare[1:]
	return slot
}

// A proofStock hands out lists of proofs, several from one allocation.
type proofStock []kernel.Proof

func (s *proofStock) take(n int) []kernel.Proof {
	const batch = 8 // what a small query needs in all
	if len(*s) < n {
		*s = make(proofStock, max(n, batch))
	}
	list := (*s)[:n:n]
	*s = (*s)[n:]
	return list
}

// proofs returns places for n proofs.
func (s *Search) proofs(n int) []kernel.Proof { return s.matcher.proofs.take(n) }

// drain closes the goals and all that they lead to. If persist is set, it looks
// on for a mismatch after a goal is stuck.
func (s *Search) drain(queue []*Goal, persist bool) bool {
	var first *Failure
	for ; len(queue) > 0; queue = queue[1:] {
		s.Current = queue[0]
		if !s.Parameters && s.MaxPlainGoals > 0 && s.goals > s.MaxPlainGoals {
			s.failure = &Failure{Goal: s.Current}
			return false
		}
		var ok bool
		if queue, ok = s.step(queue[0], queue); ok {
			continue
		}
		if !persist || s.failure.Refutes() {
			return false
		}
		if first == nil {
			first = s.failure
		}
	}
	s.failure = first
	return first == nil
}

// note tells the observer, and returns ok.
func (s *Search) note(rule string, g *Goal, obligation *logic.Formula, ok bool) bool {
	if s.Observe != nil {
		s.Observe(Event{rule, g, obligation, !ok})
	}
	return ok
}
