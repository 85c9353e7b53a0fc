package equality

import (
	"errors"
	"math/big"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/naming"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/internal/validity"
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
	MismatchForm      = Mismatch(kernel.FormsDiffer)      // the constructors differ
	MismatchLabel     = Mismatch(kernel.LabelsDiffer)     // a choice lacks a label
	MismatchGuard     = Mismatch(kernel.GuardsDiffer)     // one condition holds and the other does not
	MismatchPotential = Mismatch(kernel.PotentialsDiffer) // the amounts differ
	MismatchDelay     = Mismatch(kernel.DelaysDiffer)     // the total delays differ
	MismatchVariable  = Mismatch(kernel.VariablesDiffer)  // the type variables differ
	MismatchBase      = MismatchVariable + 1              // the base types are not related
	MismatchSort      = MismatchVariable + 2              // one number is a natural and the other an integer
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
	StepLabel    = StepKind(kernel.StepLabel)    // into a branch
	StepNumber   = StepKind(kernel.StepNumber)   // under ?n. or !n.
	StepChannel  = StepKind(kernel.StepChannel)  // into the left part of * or -o
	StepContinue = StepKind(kernel.StepContinue) // into the right part, or past any other prefix or a positive delay
	StepRepeat   = StepKind(kernel.StepRepeat)   // along Trace, that many Times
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

func (t *task) witness(table *validity.Table, r *decide.Refutation) *Witness {
	w := &Witness{
		Values: arith.Model{}, Trace: publish(r.Steps),
		Mismatch: Mismatch(r.Ending.Mismatch), Label: r.Ending.Label,
	}
	for i, x := range t.Vars {
		if x != validity.Anonymous || w.Values[x] == nil {
			w.Values[x] = r.Values[i].Big()
		}
	}
	names := naming.NewNames(nil, t.TypeVars)
	names.Avoid(func(name string) bool { return table.Lookup(name) != nil })
	for i, binder := range r.Ending.Binders {
		names.Type(term.TypeVar(i), binder)
	}
	w.Left, w.Right = unfolded(names, r.Ending.Left), unfolded(names, r.Ending.Right)
	if r.Ending.Turned {
		w.Left, w.Right = w.Right, w.Left
	}
	return w
}

// unfolded writes t whole, or if that is too large, its start.
func unfolded(names *naming.Names, t *term.Term) (tree types.Type) {
	for _, parts := range [...]int{0, brief} {
		write(names.Clone(), func(w *naming.Writer) {
			w.Brief = parts
			tree = w.Unfolded(t)
		})
		if tree != nil {
			return tree
		}
	}
	return naming.Elided
}

func publish(steps []kernel.Step) []Step {
	published := make([]Step, len(steps))
	for i, s := range steps {
		p := &published[i]
		switch p.Kind, p.Label = StepKind(s.Kind), s.Label; s.Kind {
		case kernel.StepRepeat:
			p.Times, p.Trace = s.Value.Big(), publish(s.Body)
			continue
		case kernel.StepNumber:
			p.Value = s.Value.Big()
			for _, stride := range s.Strides {
				p.Strides = append(p.Strides, stride.Big())
			}
		}
		p.Sender, p.Note = narrate(s)
	}
	return published
}

// unpublish converts steps that anyone may have made.
func unpublish(g *traversal.Guard, steps []Step) ([]kernel.Step, error) {
	converted := make([]kernel.Step, len(steps))
	for i, s := range steps {
		if !g.Enter() {
			return nil, g.Err()
		}
		numbers := []*big.Int{new(big.Int)}
		switch s.Kind {
		case StepNumber:
			numbers = append([]*big.Int{s.Value}, s.Strides...)
		case StepRepeat:
			numbers[0] = s.Times
		case StepLabel, StepChannel, StepContinue:
		default:
			return nil, errors.New("a step is of no known kind")
		}
		values, err := exact(numbers)
		if err != nil {
			return nil, err
		}
		converted[i] = kernel.Step{Kind: kernel.StepKind(s.Kind), Label: s.Label, Value: values[0], Strides: values[1:]}
		if converted[i].Body, err = unpublish(g, s.Trace); err != nil {
			return nil, err
		}
		g.Leave()
	}
	return converted, nil
}

func exact(numbers []*big.Int) ([]num.Int, error) {
	values := make([]num.Int, len(numbers))
	for i, n := range numbers {
		if n == nil {
			return nil, errors.New("a number is missing")
		}
		values[i] = num.FromBig(n)
	}
	return values, nil
}
