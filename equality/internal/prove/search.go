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
	Room     *Room   // may be nil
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

	// AllNamed makes a closure at every pair, as the check of a certificate will, which has
	// a name for each part. The outline then cites those that come round again.
	AllNamed bool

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
	leaf        *Goal               // a closed goal to which nothing points, for newGoal to use again
	goals       int
	lastID      int

	first struct { // room for the first few of each, so that a small query allocates none
		queue   [16]*Goal
		entries [4]*entry
	}
}

// Prove derives a claim and all guesses together, with the guesses in Γ. A claim
// that is among the lemmas is declared. Exactly one of the results is nil.
func (s *Search) Prove(claim *kernel.Closure, declared bool, guesses []*kernel.Closure) (*Found, *Failure) {
	if s.Room == nil {
		s.Room = new(Room)
	}
	s.gamma.lemmas = s.Lemmas
	if s.Lemmas != nil {
		s.gamma.usedLemmas.List = s.Room.closures.Blank(fewClosures)[:0]
		s.gamma.usedBatches.List = s.Room.batches.Blank(1)[:0]
	}
	s.gamma.entries = s.first.entries[:0]
	s.Room.matcher.room = s.Room
	found := s.Room.found.New()
	found.claim.Closure = claim
	found.declared = declared
	queue := s.roots(s.first.queue[:0], claim, &found.claim.Proof, declared)
	for _, g := range queue {
		g.fromClaim = true
	}
	for _, guess := range guesses {
		queue = s.assume(queue, guess)
	}
	if !s.drain(queue, s.Strategy == Paper) {
		return nil, s.failure
	}
	s.gamma.assemble(s.Meter, s.Room, found)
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
		g := s.newGoal()
		g.Pair = c.Pair
		g.Scope = c.Scope
		g.Facts = s.and(nil, facts)
		g.proof = proof
		g.root = c
		g.mustUnfold = inGamma
		g.consistent = facts == logic.True
		return g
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

// goalsInRoom is how many goals come from the room. Later ones are allocated one at a
// time: in a batch, an open goal would keep closed ones from being collected.
const goalsInRoom = 64

func (s *Search) newGoal() (g *Goal) {
	s.Spend(8)
	s.goals++
	switch {
	case s.goals <= goalsInRoom:
		g = s.Room.goals.New()
	case s.leaf != nil:
		g = s.leaf
		*g = Goal{}
		s.leaf = nil
	default:
		g = new(Goal)
	}
	s.lastID++
	g.ID = s.lastID
	return g
}

// below returns a goal with what it inherits from g, to be proved in the given place.
func (s *Search) below(g *Goal, proof *kernel.Proof) *Goal {
	next := s.newGoal()
	next.Parent = g
	next.proof = proof
	next.root = g.root
	next.mustUnfold = g.mustUnfold
	next.consistent = g.consistent
	next.detours = g.detours
	return next
}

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
		before := s.goals
		queue, ok = s.step(queue[0], queue)
		if ok {
			// Nothing points to a closed goal if it made no others and nobody observes it.
			// A search that still fits in the room has no need of its memory.
			if s.goals == before && before >= goalsInRoom && s.Observe == nil {
				s.leaf = queue[0]
			}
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
