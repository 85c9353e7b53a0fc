package equality

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/types"
)

// A Witness tells two types apart. With the Values put in, the Trace leads from
// the two sides of the query to Left and Right, which differ at once.
type Witness struct {
	Values      arith.Model // for each variable of the query
	Trace       []Step
	Left, Right types.Type // Left descends from the query's left side
	Mismatch    Mismatch
	Label       string // for MismatchLabel, one that only one side has; for MismatchBase, see [Diff]

	// LeftAt and RightAt say where the two sides differ. For a label that is its branch
	// on one side and the choice on the other, and for a silent promise the one that fails.
	LeftAt, RightAt Location

	// The rest is for [Asynchronous]. The Trace then lists what is sent, each step with its
	// Sender, and Left and Right are where the parties are after all that they can read.
	Loop    []Step   `json:",omitempty"` // for MismatchFlood: what one party then sends for ever
	Swapped bool     `json:",omitempty"` // in an equality, the right side is the provider's
	Notes   []string `json:",omitempty"` // for people: the fault in one sentence, and then what waits in the queues
}

// A Location is a part of a declaration or of the query. It is zero for a repeat and
// a delay, and for the later steps of a trace through some 100,000 forms.
// The Paths of a witness share memory, and are for reading only.
type Location struct {
	// Definition names the type in whose declaration it lies. It is empty for the
	// query, or the eqtype, that the witness refutes.
	Definition string
	// Path is as in [signature.Error], so the two sides of a query are 2 and 3.
	// It is empty for a base type as a whole.
	Path []int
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

	// These are the faults of asynchronous subtyping.

	MismatchMessage  // a party reads a message that its type does not allow
	MismatchDeadlock // a party waits for a message that never comes
	MismatchOrphan   // a party has ended, and a message for it waits or is still to be sent
	MismatchEnd      // the parties end at types that are not related
	MismatchFlood    // a party with an unread message can go on sending for ever
)

func (m Mismatch) String() string {
	return nameOf(m, "form", "label", "guard", "potential", "delay", "variable", "base", "sort", "message", "deadlock", "orphan", "end", "flood")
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

	// The rest describes the step, and plays no part in [Checker.Verify], but for
	// the Sender in an asynchronous witness.
	Sender Party
	Note   string // as in "asserts n > 0"
	Name   string // for StepNumber, what the types call the number

	LeftAt, RightAt Location // the constructors that the step passes
}

// Equal reports whether two steps are the same in every field. It lets go-cmp
// compare witnesses.
func (s Step) Equal(other Step) bool { return s.equal(&other, 0) }

func (s *Step) equal(other *Step, depth int) bool {
	return depth < budget.MaxDepth && // or else a trace contains itself
		s.Kind == other.Kind && s.Label == other.Label && s.Sender == other.Sender && s.Note == other.Note && s.Name == other.Name &&
		sameNumber(s.Value, other.Value) && sameNumber(s.Times, other.Times) && slices.EqualFunc(s.Strides, other.Strides, sameNumber) &&
		s.LeftAt.equal(other.LeftAt) && s.RightAt.equal(other.RightAt) &&
		slices.EqualFunc(s.Trace, other.Trace, func(a, b Step) bool { return a.equal(&b, depth+1) })
}

func sameNumber(a, b *big.Int) bool { return a == b || a != nil && b != nil && a.Cmp(b) == 0 }

func (l Location) equal(other Location) bool {
	return l.Definition == other.Definition && slices.Equal(l.Path, other.Path)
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

func (w *Witness) equal(other *Witness) bool {
	if w == other || w == nil || other == nil {
		return w == other
	}
	return w.Values.Equal(other.Values) && slices.EqualFunc(w.Trace, other.Trace, Step.Equal) &&
		fmt.Sprint(w.Left) == fmt.Sprint(other.Left) && fmt.Sprint(w.Right) == fmt.Sprint(other.Right) &&
		w.Mismatch == other.Mismatch && w.Label == other.Label && w.LeftAt.equal(other.LeftAt) && w.RightAt.equal(other.RightAt) &&
		slices.EqualFunc(w.Loop, other.Loop, Step.Equal) && w.Swapped == other.Swapped && slices.Equal(w.Notes, other.Notes)
}
