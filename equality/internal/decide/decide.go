// Package decide shares a budget between the rules and the engines. It holds
// the line between them: an [Outcome] has a verdict only from accept or refute
// below, that is, from the kernel.
package decide

import (
	"errors"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/karr"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/naming"
	"github.com/sessioneq/sessioneq/internal/small"
)

// A Problem is a claim, and how to go about it.
type Problem struct {
	Claim    *kernel.Closure
	Declared bool // the claim is among the lemmas
	Swapped  bool // the user has its sides the other way round
	Lemmas   *kernel.Lemmas
	Paper    bool
	Size     int // of the signature and the claim, in nodes

	Observe  func(kernel.Event)
	Announce func(stage string) // set together with Observe
}

// An Outcome has a Proof, a Refutation, or neither.
type Outcome struct {
	Proof      *Proof
	Refutation *Refutation

	Stuck     *kernel.Goal // where the rules stopped
	Undecided bool         // there, the arithmetic was too hard
	Stopped   error        // the budget was spent, or a limit was reached
	Tried     []string
}

// A Refutation is a trace that has been replayed.
type Refutation struct {
	kernel.Trace
	Ending kernel.Ending
}

type decision struct {
	Problem
	Outcome
	m       *budget.Meter
	domains naming.Domains
}

// Decide works on a problem until it has a verdict, or nothing left to try, or
// the meter stops it.
func Decide(m *budget.Meter, problem Problem) Outcome {
	d := &decision{Problem: problem, m: m}
	if err := m.Run(d.run); err != nil && !d.decided() {
		d.Stopped = err
	}
	return d.Outcome
}

func (d *decision) decided() bool { return d.Proof != nil || d.Refutation != nil }

func (d *decision) run() {
	if d.Paper || len(d.Claim.Premises) > 0 {
		d.rules(false)
		return
	}
	share := min(d.m.Left()/4, 5_000_000+20*int64(d.Size))
	finished := d.try(share, func() { d.rules(true) })
	if d.decided() {
		return
	}
	if d.domains = (naming.Domains{}); d.Stuck != nil && len(d.Stuck.Left.Indices) > 0 {
		d.try(share, d.shifts)
	}
	if !finished && !d.decided() && d.Claim.Subtype {
		// Equality has transitivity on its side, and may need far fewer pairs.
		stronger := *d.Claim
		stronger.Subtype = false
		d.try(share, func() { d.prove("the rules, for equality", d.prover(true), &stronger, nil) })
	}
	if !d.decided() {
		d.search()
	}
}

// try is [budget.Meter.Try], but remembers a size limit that f reaches.
func (d *decision) try(steps int64, f func()) (finished bool) {
	d.m.Try(steps, func() {
		var limit *budget.LimitError
		err := d.m.Run(f)
		if finished = err == nil; errors.As(err, &limit) {
			d.Stopped = err
		}
	})
	d.m.Spend(1) // unwinds if it was the whole budget, or the context, that ended
	return finished
}

// begin records that a method has its turn.
func (d *decision) begin(method string) {
	if !slices.Contains(d.Tried, method) {
		d.Tried = append(d.Tried, method)
	}
	d.announce(method)
}

func (d *decision) announce(stage string) {
	if d.Announce != nil {
		d.Announce(stage)
	}
}

var spareProvers small.Spare[kernel.Prover]

func (d *decision) prover(hasty bool) *kernel.Prover {
	p := spareProvers.Get()
	p.Meter, p.Lemmas, p.Paper, p.Hasty, p.Observe = d.m, d.Lemmas, d.Paper, hasty, d.Observe
	return p
}

// justTheRules is shared, so that a query that needs no more allocates no list.
var justTheRules = []string{"the rules"}

// rules runs Figure 1 on the claim alone.
func (d *decision) rules(hasty bool) {
	if d.Tried == nil {
		d.Tried = justTheRules[:1:1]
	}
	d.begin(justTheRules[0])
	p := d.prover(hasty)
	defer func() {
		if d.Stuck == nil && d.Proof == nil {
			d.Stuck = p.Current
		}
	}()
	failure := p.Prove(d.Claim, d.Declared, nil)
	if failure == nil {
		d.accept(p)
		return
	}
	d.Stuck, d.Undecided = failure.Goal, failure.Undecided
	d.refuteBy(failure)
}

func (d *decision) refuteBy(failure *kernel.Failure) {
	if !failure.Refutes() {
		return
	}
	if trace, ok := failure.Trace(d.m); ok {
		d.refute(trace)
	}
}

// prove has the kernel derive a claim that implies the problem's, with guesses.
func (d *decision) prove(stage string, p *kernel.Prover, claim *kernel.Closure, guesses []*kernel.Closure) bool {
	d.announce(stage)
	if p.Prove(claim, d.Declared, guesses) != nil {
		return false
	}
	d.accept(p)
	return true
}

// accept takes the proof of a prover that has succeeded. Only then does nothing
// point to its goals, so that it can be used again.
func (d *decision) accept(p *kernel.Prover) {
	d.Proof = &Proof{Derivation: p.Derivation()}
	spareProvers.Put(p)
}

// shifts runs the rules with the simplest of guesses, made as they go.
func (d *decision) shifts() {
	p := d.prover(true)
	p.Guess = func(pair kernel.Pair) *kernel.Closure { return karr.Offsets(d.m, d.domains, pair) }
	d.prove("the rules, guessing that indices keep their distance", p, d.Claim, nil)
}

// proveWith has the kernel derive the claim with the closures that an engine guessed.
func (d *decision) proveWith(guess engine.Guess) {
	if d.prove("the rules, with the closures guessed", d.prover(false), d.Claim, guess.Closures(d.m)) {
		d.Proof.guessed = &guessed{d.Problem, guess}
	}
}

// unroll looks for a mismatch by unfolding the types themselves, whose arguments
// are shared however large they get. A proof found so has no short certificate.
func (d *decision) unroll() {
	p := &kernel.Prover{Meter: d.m, Lemmas: d.Lemmas, Tireless: true}
	if failure := p.Prove(d.Claim, d.Declared, nil); failure != nil {
		d.refuteBy(failure)
	}
}

// refute has the kernel replay a trace.
func (d *decision) refute(trace kernel.Trace) bool {
	ending, err := kernel.Replay(d.m, d.Claim, trace, d.Swapped)
	if err != nil {
		return false
	}
	d.Refutation = &Refutation{trace, ending}
	return true
}
