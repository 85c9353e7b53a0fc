// Package decide shares a budget between the rules and the engines, and hands
// what they find to the kernel. It is not trusted: the verdict of an [Outcome] is
// a theorem or a refutation that only the kernel can make.
package decide

import (
	"errors"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/equality/internal/refute"
	"github.com/sessioneq/sessioneq/equality/internal/site"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/domain"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Problem is a claim, and how to go about it.
type Problem struct {
	Claim   *kernel.Closure
	Vars    []poly.Var   // those of the claim, with their sorts
	Written []*term.Node // the nodes of the statement that it comes from
	Lemmas  *prove.Lemmas
	Paper   bool
	Size    int // of the signature and the claim, in nodes

	// Declared says that the claim is among the lemmas. Its proof is then left for
	// the caller to check, together with those of the other lemmas.
	Declared bool

	// ListClosures prepares the proof for [prove.Memory.Keep].
	ListClosures bool

	// Guesses are closures that may help to prove a claim with premises.
	Guesses []*kernel.Closure

	// Sites, if not nil, are where the claim is known to fail. The outcome then has
	// no proof, and may have a refutation at another site.
	Sites *site.Set

	Observe  func(prove.Event)
	Announce func(stage string) // set together with Observe
}

// An Outcome has a Proof, a Refutation, or neither.
type Outcome struct {
	Proof      *Proof
	Refutation *kernel.Refutation

	Stuck     *prove.Goal // where the rules stopped
	Undecided bool        // there, the arithmetic was too hard
	Stopped   error       // the budget was spent, or a limit was reached
	Tried     []string

	inferred *engine.Knowledge // of the latest program that has every edge
}

type decision struct {
	Problem
	Outcome
	m       *budget.Meter
	w       *Workspace
	domains domain.Domains

	exhausted bool // an engine has ruled out any mismatch beyond Sites
}

// spareWorkspaces have no memory to reuse but their own.
var spareWorkspaces small.Spare[Workspace]

// Decide works on a problem until it has a verdict, or nothing left to try, or
// the meter stops it.
func Decide(m *budget.Meter, problem Problem) Outcome {
	w := spareWorkspaces.Get()
	defer spareWorkspaces.Put(w)
	w.Begin(m)
	defer w.Release()
	return *w.Decide(&problem)
}

// Decide is the function of that name, for a claim that was made in w. It may be called
// once, and the outcome must be copied before the use of w ends.
func (w *Workspace) Decide(problem *Problem) *Outcome {
	d := &w.decision
	d.Problem = *problem
	d.m = w.Store.Meter
	d.w = w
	w.Store.Capacity = problem.Size // so the kernel finds the terms of a proof that passes over the signature once
	if err := d.m.Run(d.run); err != nil && !d.decided() {
		d.Stopped = err
	}
	return &d.Outcome
}

func (d *decision) decided() bool { return d.Proof != nil || d.Refutation != nil || d.exhausted }

func (d *decision) run() {
	switch {
	case d.withRestatedLemmas():
	case d.Sites != nil:
		d.further()
	case d.Paper:
		d.rules(prove.Paper)
	case len(d.Claim.Premises) > 0:
		d.withPremises()
	default:
		d.opening()
		if !d.decided() {
			d.search(d.schedule())
		}
	}
}

// try is [budget.Meter.Try], but remembers a size limit that f reaches.
func (d *decision) try(steps int64, f func()) (finished bool) {
	err := d.m.RunWithin(steps, f)
	if err != nil && errors.As(err, new(*budget.LimitError)) {
		d.Stopped = err
	}
	d.m.Spend(1) // unwinds if f has used up the whole budget
	return err == nil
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

// Refused begins the name of the stage that an observer is told of if the kernel
// refuses a derivation. That is a fault of the search, which costs an answer.
const Refused = "the kernel refused a derivation: "

// accept has the kernel check a derivation of the claim, and reports whether it passed.
func (d *decision) accept(found *prove.Found) bool {
	if found == nil {
		return false
	}
	proof := d.w.proofs.New()
	proof.Found = found
	if !d.Declared {
		var err error
		if proof.Theorem, err = kernel.Check(d.w.Store, found.DerivationIn(&d.w.room), nil); err != nil {
			d.begin(Refused + err.Error())
			return false
		}
	}
	if slices.ContainsFunc(found.Closures, hasTypeArguments) || found.Recalls() && slices.ContainsFunc(found.Lemmas, hasTypeArguments) {
		proof.guessed = d.w.guesses.New()
		proof.guessed.problem = d.Problem
	}
	d.Proof = proof
	return true
}

// refute has the kernel replay a trace, and reports whether it passed.
func (d *decision) refute(trace kernel.Trace) bool {
	refutation, err := refute.ReplayIn(d.w.Store, d.Claim, trace)
	if err != nil {
		return false
	}
	d.Refutation = refutation
	return true
}
