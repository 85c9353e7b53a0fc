package kernel

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Trace is a proposed way from a claim to a mismatch.
type Trace struct {
	Values []num.Int // for the variables of the claim

	// Region, if set, stands in place of Values. Wherever it holds, the steps must
	// then meet a mismatch, at their end or earlier. It may have variables of its
	// own after the claim's, and the numbers in the steps may mention both kinds.
	Region *logic.Formula

	Steps []Step

	// Then, if set, is a refutation by values that starts at the pair to which the
	// steps lead. The trace goes on as that one does.
	Then *Refutation
}

// A StepKind is a way to move both types of a pair.
type StepKind uint8

// The kinds of step.
const (
	StepLabel StepKind = iota
	StepNumber
	StepChannel
	StepContinue
	StepRepeat
)

// A Step is one move of a trace, or a repeat of several.
type Step struct {
	Kind    StepKind
	Label   string
	Value   poly.Poly   // the number, or how many times to repeat
	Strides []poly.Poly // what a round adds to the number: none, or one for each enclosing repeat
	Body    []Step

	// If Degree is 0, a repeat is checked round by round. Otherwise only the first
	// Unroll rounds are, and the rest by induction: its indices must then be
	// polynomials of that degree in the number of the round.
	Degree, Unroll int
	// SkipUnused lets type arguments that are never observed change in any way. The
	// pair at the end may then have other ones than the trace really leads to.
	SkipUnused bool

	// Left and Right are set by [Replay], to the types whose constructors the step
	// passes, on the claim's two sides. They are nil for a delay.
	Left, Right *term.Term
}

// A Refutation says that a claim fails. Only [Replay] makes one that says anything.
type Refutation struct {
	Ending
	claim  *Closure
	start  Pair           // that of the claim, with the values put in
	region *logic.Formula // nil if the trace had values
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
func (r Refutation) Start() Pair { return r.start }

// Refutes reports whether r has values for which the claim is false.
func (r Refutation) Refutes(claim *Closure) bool { return r.claim == claim && r.region == nil }

// RefutedOutside reports whether the regions of some refutations cover all values
// that meet the constraint of the claim and not the condition.
func RefutedOutside(m *budget.Meter, claim *Closure, condition *logic.Formula, refutations []Refutation) bool {
	covered := []*logic.Formula{condition}
	for _, r := range refutations {
		if r.claim != claim || r.region == nil {
			return false
		}
		covered = append(covered, exists(m, claim.Vars, r.region))
	}
	return (*solver.Facts)(nil).And(m, claim.Constraint).Entails(m, logic.Or(covered...))
}
