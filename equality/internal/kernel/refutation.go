package kernel

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Refutation says that a claim fails. Only [Replay] makes one that says anything.
// Like a [Theorem], it has its own copy of all that it says, and hands out only copies.
type Refutation struct {
	claim  Closure
	start  Pair // that of the claim, with the values put in
	trace  Trace
	ending Ending
}

// An Ending is the broken pair at which a trace ends.
type Ending struct {
	Pair
	Turned   bool // Left descends from the right side of the claim
	Mismatch Mismatch
	Label    string
	Binders  []*term.Node // the quantifier of each type variable that came up on the way
}

// Start returns the pair that r refutes: that of the claim, with the values put in.
func (r *Refutation) Start() Pair { return r.start }

// AtOnce reports whether the trace has no steps.
func (r *Refutation) AtOnce() bool { return len(r.trace.Steps) == 0 }

// Trace returns the trace that was replayed.
func (r *Refutation) Trace() Trace { return r.trace.copy() }

// Ending returns where it leads.
func (r *Refutation) Ending() Ending {
	ending := r.ending
	ending.Binders = slices.Clone(ending.Binders)
	return ending
}

// Refutes reports whether r has values for which the claim is false. Nil refutes nothing.
func (r *Refutation) Refutes(claim *Closure) bool {
	return r != nil && r.claim.equal(claim) && r.trace.Region == nil
}

// RefutedOutside reports whether the regions of some refutations cover all values
// that meet the constraint of the claim and not the condition.
func RefutedOutside(m *budget.Meter, claim *Closure, condition *logic.Formula, refutations []*Refutation) bool {
	covered := []*logic.Formula{condition}
	for _, r := range refutations {
		if !r.claim.equal(claim) || r.trace.Region == nil || r.trace.Shared < 0 {
			return false
		}
		covered = append(covered, exists(m, claim.Vars+r.trace.Shared, r.trace.Region))
	}
	return (*solver.Facts)(nil).And(m, claim.Constraint).Entails(m, logic.Or(covered...))
}
