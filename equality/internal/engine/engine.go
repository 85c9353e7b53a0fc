// Package engine is what the methods of guessing have in common. Each method is
// an [Engine] in a package below this one, and has a row in the schedule of
// package decide. An engine only proposes, and the kernel checks every proposal,
// so nothing here has to be right.
package engine

import (
	"iter"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// An Engine works on a claim, or on a counter program for it.
type Engine interface {
	// Run has one turn. The meter is the same at every turn. When the turn's slice
	// of the budget is spent, the meter unwinds the stack, and Run is called again
	// later with a larger slice: it may start afresh, or go on where it was.
	Run(m *budget.Meter, known *Knowledge) Proposal
}

// A Func is an engine that keeps nothing between its turns.
type Func func(m *budget.Meter, known *Knowledge) Proposal

// Run calls f.
func (f Func) Run(m *budget.Meter, known *Knowledge) Proposal { return f(m, known) }

// A Proposal is the result of a turn. The zero value says that the engine has
// found nothing and gives up. Guesses and traces are worked out and checked after
// the turn, and are not charged to its slice.
type Proposal struct {
	Guesses []Guess                // tried in order, until one proves the claim
	Traces  iter.Seq[kernel.Trace] // tried in order, until one refutes it; may be nil

	// Restated, if set, is a new program for the claim, on which engines start.
	Restated *Knowledge

	// More asks for another turn, should the claim still be open.
	More bool
}

// A Guess gives closures that, together, may prove themselves and the claim.
type Guess interface {
	Closures(m *budget.Meter) []*kernel.Closure

	// Trimmed is Closures without what the proof does not need, for a person to
	// read. It is called only for a certificate, and may take more time.
	Trimmed(m *budget.Meter) []*kernel.Closure
}
