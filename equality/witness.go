package equality

import (
	"math/big"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// A Witness tells two types apart. With the Values put in, the Trace leads from
// the two sides of the query to Left and Right, which differ at once.
type Witness struct {
	Values      arith.Model // for each variable of the query
	Trace       []Step
	Left, Right types.Type // Left descends from the query's left side
	Mismatch    Mismatch
	Label       string // for MismatchLabel, one that only one side has
}

// A Mismatch is the way in which two types differ at once.
type Mismatch int

// The mismatches. Later releases may add more.
const (
	MismatchForm      Mismatch = iota // the constructors differ
	MismatchLabel                     // a choice lacks a label
	MismatchGuard                     // one condition holds and the other does not
	MismatchPotential                 // the amounts differ
	MismatchDelay                     // the total delays differ
	MismatchVariable                  // the type variables differ
	MismatchBase                      // the base types are not related
	MismatchSort                      // one number is a natural and the other an integer
)

func (m Mismatch) String() string {
	return nameOf(m, "form", "label", "guard", "potential", "delay", "variable", "base", "sort")
}

// A Step moves both types past one message, or repeats several steps.
type Step struct {
	Kind  StepKind
	Label string   // for StepLabel
	Value *big.Int // for StepNumber

	// Strides, for a StepNumber within repeats, is empty or has an entry for each
	// of them, outermost first. Each round of a repeat adds its stride to Value.
	Strides []*big.Int

	Times *big.Int // for StepRepeat
	Trace []Step   // for StepRepeat

	// Sender and Note describe the step, as in "asserts n > 0". They are for
	// people, and play no part in [Checker.Verify].
	Sender Party
	Note   string
}

// A StepKind is a way to move.
type StepKind int

// The kinds of step. Later releases may add more.
const (
	StepLabel    StepKind = iota // into a branch
	StepNumber                   // under ?n. or !n.
	StepChannel                  // into the left part of * or -o
	StepContinue                 // into the right part, or past any other prefix or a positive delay
	StepRepeat                   // along Trace, that many Times
)

func (k StepKind) String() string {
	return nameOf(k, "label", "number", "channel", "continue", "repeat")
}

// A Party is one end of the channel that a step is on.
type Party int

// The parties.
const (
	Nobody Party = iota // time passes, or the step is a repeat
	Provider
	Client
)

func (p Party) String() string { return nameOf(p, "nobody", "provider", "client") }
