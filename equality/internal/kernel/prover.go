package kernel

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Goal is the paper's judgment V; C; Γ ⊢ A ≡ B, where the [Prover] has Γ.
type Goal struct {
	Part
	Facts  *solver.Facts
	Parent *Goal
	ID     int
	Vars   poly.Var     // the index variables are those below
	Types  term.TypeVar // and the type variables

	root      *Closure // what the derivation is for, with its premises
	closure   *entry   // made by expd
	real      bool     // moves alone lead here from the claim
	forced    bool     // the root of a closure that is in Γ, and must not prove itself
	satisfied bool     // Facts are known not to be contradictory
	forgets   bool     // Facts say nothing about the pair, and its parts go without them
	detours   uint8    // the premises above that did not shrink their goal
}

// An Event is one application of a rule, or a failed try.
type Event struct {
	Rule       string
	Goal       *Goal
	Obligation *logic.Formula // or nil
	Failed     bool
}

// A Prover builds one derivation, breadth first. Set its exported fields and
// call [Prover.Prove], which unwinds if the meter runs out.
type Prover struct {
	Meter    *budget.Meter
	Lemmas   *Lemmas // may be nil
	Paper    bool    // Γ per path, and one closure for each def
	Hasty    bool    // give up where inference is likely to be quicker
	Tireless bool    // expand a pair however often it recurs on a path from the claim
	Observe  func(Event)

	// Guess, if set, may propose a closure for a pair of names that is new.
	Guess func(Pair) *Closure

	Current *Goal // the goal in hand

	gamma   closures
	failure *Failure
	failed  map[premiseKey]bool
	proved  map[premiseKey]bool // until Γ next shrinks
	again   int                 // expansions of a pair that had a closure already
	demand  Demand
	matcher matcher
	goals   int
	lastID  int
	spare   []Goal

	room struct { // for the first few of each
		parts [4]Part
		queue [8]*Goal
		goals [10]Goal
	}
}

// A Failure is a goal that the rules did not close.
type Failure struct {
	Goal      *Goal
	Undecided bool           // the solver could not tell
	broken    *logic.Formula // where the goal has a mismatch; nil if it is stuck
}

// Refutes reports whether the failure is a mismatch that the claim leads to.
func (f *Failure) Refutes() bool { return f.broken != nil && f.Goal.real }

// Prove derives a claim and all guesses together, with the guesses in Γ. It
// returns nil if they all hold. A claim that is among the lemmas is declared.
func (p *Prover) Prove(claim *Closure, declared bool, guesses []*Closure) *Failure {
	p.gamma.lemmas, p.demand.Parts, p.spare = p.Lemmas, p.room.parts[:0], p.room.goals[:]
	queue := p.roots(p.room.queue[:0], claim, declared)
	for _, g := range queue {
		g.real = true
	}
	for _, guess := range guesses {
		queue = p.assume(queue, guess)
	}
	if p.drain(queue, p.Paper) {
		return nil
	}
	return p.failure
}

// assume puts a guess into Γ, and the goals that prove it into the queue.
func (p *Prover) assume(queue []*Goal, guess *Closure) []*Goal {
	if guess == nil || !guess.wellScoped(p.Meter) {
		return queue
	}
	p.gamma.add(guess.heads(), nil)
	return p.roots(queue, guess, true)
}

// roots adds the goals that prove c. One that is in Γ is taken case by case.
func (p *Prover) roots(queue []*Goal, c *Closure, inGamma bool) []*Goal {
	cases := []*logic.Formula{c.Constraint}
	if inGamma && c.Constraint.Op == logic.OpOr {
		cases = c.Constraint.Disjuncts()
	}
	for _, facts := range cases {
		queue = append(queue, p.newGoal(Goal{
			Part: Part{Pair: c.Pair}, Facts: (*solver.Facts)(nil).And(p.Meter, facts),
			Vars: c.Vars, Types: c.Types, root: c, forced: inGamma, satisfied: facts == logic.True,
		}))
	}
	return queue
}

func (p *Prover) newGoal(g Goal) *Goal {
	p.Meter.Spend(8)
	if len(p.spare) == 0 {
		p.spare = make([]Goal, min(p.goals, 64))
	}
	p.goals++
	p.lastID++
	g.ID = p.lastID
	slot := &p.spare[0]
	*slot, p.spare = g, p.spare[1:]
	return slot
}

// drain closes the goals and all that they lead to. If persist is set, it looks
// on for a mismatch after a goal is stuck.
func (p *Prover) drain(queue []*Goal, persist bool) bool {
	var first *Failure
	for ; len(queue) > 0; queue = queue[1:] {
		p.Current = queue[0]
		var ok bool
		if queue, ok = p.step(queue[0], queue); ok {
			continue
		}
		if !persist || p.failure.Refutes() {
			return false
		}
		if first == nil {
			first = p.failure
		}
	}
	p.failure = first
	return first == nil
}

// note tells the observer, and returns ok.
func (p *Prover) note(rule string, g *Goal, obligation *logic.Formula, ok bool) bool {
	if p.Observe != nil {
		p.Observe(Event{rule, g, obligation, !ok})
	}
	return ok
}
