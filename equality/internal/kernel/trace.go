package kernel

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Trace is a proposed way from a claim to a mismatch.
type Trace struct {
	Values []num.Int // for the variables of the claim

	// Region, if set, stands in place of Values. Wherever it holds, the steps must
	// then meet a mismatch, at their end or earlier. It may have variables of its
	// own after the claim's, and the numbers in the steps may mention both kinds.
	Region *logic.Formula
	// Shared is how many of the region's first own variables [RefutedOutside] takes
	// for those of its condition. For the others, any values will do.
	Shared int

	Steps []Step

	// Plans has one for each time that [Replay] comes to a repeat, in that order. Past
	// its end, a repeat is checked round by round.
	Plans []Plan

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

	// In the trace of a [Refutation], Left and Right are the types whose constructors the
	// step passes, on the claim's two sides. They are nil for a delay.
	Left, Right *term.Term
}

// copySteps returns steps that share no list with the given ones.
func copySteps(steps []Step) []Step {
	steps = slices.Clone(steps)
	for i := range steps {
		steps[i].Strides = slices.Clone(steps[i].Strides)
		steps[i].Body = copySteps(steps[i].Body)
	}
	return steps
}

func (t Trace) copy() Trace {
	return Trace{slices.Clone(t.Values), t.Region, t.Shared, copySteps(t.Steps), slices.Clone(t.Plans), t.Then}
}
