package equalitytest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/oracle"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// ErrUndecided is wrapped by an error of [Replay] that faults neither side: a
// guard's quantifiers could not be settled, or the trace is too long to follow.
var ErrUndecided = errors.New("beyond the bounded bisimulation")

// undecided makes an error of the oracle match [ErrUndecided].
type undecided struct{ error }

func (undecided) Unwrap() error { return ErrUndecided }

// Bounds limit [Bisimulate]. A field that is 0 takes its default.
type Bounds struct {
	Pairs  int // distinct pairs of closed types to visit; 10,000
	Depth  int // steps from the query; 1,000
	Number int // each variable takes every value up to this, an integer also down to minus this, and those next to a bound in a guard; 3
}

// Bisimulate runs both types of q side by side, breadth first, by the definition
// of equality or subtyping. It has no solver and ignores eqtype declarations.
//
// The verdict is Counterexample, with a Witness, if it finds a difference.
// It is Success, without a Proof, only if no number had to be chosen and every
// pair was seen. Otherwise it is Unknown. The error is for an invalid query.
func Bisimulate(sig *signature.Signature, q equality.Query, b Bounds) (equality.Result, error) {
	return Language{}.Bisimulate(sig, q, b)
}

// Bisimulate is [Bisimulate] under the reading of this language. With Async it goes through
// the runs in every order of their moves, and Pairs bounds their configurations. It then sees
// a flood only if the sender comes back to the very same type.
func (l Language) Bisimulate(sig *signature.Signature, q equality.Query, b Bounds) (equality.Result, error) {
	if err := validate(sig, q); err != nil {
		return equality.Result{}, err
	}
	d, complete, err := oracle.Search(l.question(sig, q), oracle.Bounds{
		Pairs: cmp.Or(b.Pairs, 10_000), Depth: cmp.Or(b.Depth, 1000), Number: cmp.Or(b.Number, 3),
	})
	switch {
	case d != nil:
		return equality.Result{Verdict: equality.Counterexample, Witness: witness(d)}, nil
	case complete:
		return equality.Result{Verdict: equality.Success}, nil
	}
	return equality.Result{}, err
}

// Replay follows w by the definition, and reports why it does not refute q, if
// it does not. If w shows the final pair, its first step and the kind of
// mismatch must be right too.
//
// A repeat of more than 50,000 steps, or of more than 200 rounds inside another,
// is sampled if its first rounds move the indices by the same amounts. Replay
// then runs eight rounds at each end and twelve in between, so a fault that
// only other rounds have would pass.
func Replay(sig *signature.Signature, q equality.Query, w *equality.Witness) error {
	return Language{}.Replay(sig, q, w)
}

// Replay is [Replay] under the reading of this language. With Async it plays every round of a
// repeat, up to some hundred thousand messages, and 100 rounds of a flood.
func (l Language) Replay(sig *signature.Signature, q equality.Query, w *equality.Witness) error {
	if w == nil {
		return errors.New("there is no witness")
	}
	if err := validate(sig, q); err != nil {
		return err
	}
	room := budget.MaxNodes
	d := oracle.Difference{Values: w.Values, Trace: steps(w.Trace, 0, &room), Mismatch: w.Mismatch.String(), Label: w.Label}
	d.Loop = steps(w.Loop, 0, &room)
	d.Swapped = w.Swapped
	if room < 0 {
		return fmt.Errorf("the trace is cyclic or too long: %w", ErrUndecided)
	}
	if w.Left != nil && w.Right != nil {
		var fault *signature.Error
		switch err := validate(sig, equality.Query{Left: w.Left, Right: w.Right}); {
		case err == nil:
			d.Left = w.Left
			d.Right = w.Right
		case !errors.As(err, &fault) || fault.Code != signature.TooLarge && fault.Code != signature.Undecided:
			return fmt.Errorf("the final pair: %w", err)
		}
	}
	err := oracle.Replay(l.question(sig, q), d)
	if errors.Is(err, oracle.ErrUndecided) {
		return undecided{err}
	}
	return err
}

func validate(sig *signature.Signature, q equality.Query) error {
	// Validate takes naturals alone, so the integers are bound in the type.
	vars, constraints, both := q.Vars, q.Constraints, []types.Type{q.Left, q.Right}
	if slices.Contains(q.Sorts, arith.Integer) {
		closed := types.Assume(constraints, types.Tensor(q.Left, q.Right))
		vars = nil
		constraints = nil
		for i, v := range q.Vars {
			if shape.Signed(q.Sorts, i) {
				closed = types.ForallInt(v, closed)
			} else {
				vars = append(vars, v)
			}
		}
		both = []types.Type{closed}
	}
	for _, t := range both {
		if err := sig.Validate(context.Background(), vars, constraints, t); err != nil {
			return err
		}
	}
	return nil
}

func (l Language) question(sig *signature.Signature, q equality.Query) oracle.Question {
	bases := map[string][]string{}
	for _, decl := range sig.Decls() {
		if base, ok := decl.(signature.Base); ok {
			bases[base.Name] = base.Below
		}
	}
	return oracle.Question{
		Lookup: sig.Lookup, Bases: bases, Vars: q.Vars, Sorts: q.Sorts, Constraints: q.Constraints,
		Left: q.Left, Right: q.Right, Subtype: q.Subtype,
		Silent: l.Silent || l.Async || l.Streams, Async: l.Async || l.Streams, Streams: l.Streams,
	}
}

// steps copies a trace for the oracle, and leaves room negative if it is too large.
func steps(trace []equality.Step, depth int, room *int) (copied []oracle.Step) {
	*room -= len(trace)
	if depth > budget.MaxDepth {
		*room = -1
	}
	for _, s := range trace {
		if *room < 0 {
			return nil
		}
		copied = append(copied, oracle.Step{
			Kind: s.Kind.String(), Label: s.Label, Value: s.Value, Strides: s.Strides, Times: s.Times, Trace: steps(s.Trace, depth+1, room),
			Sender: map[equality.Party]int{equality.Provider: 1, equality.Client: -1}[s.Sender],
		})
	}
	return copied
}

func witness(d *oracle.Difference) *equality.Witness {
	w := &equality.Witness{Values: d.Values, Left: d.Left, Right: d.Right, Label: d.Label, Swapped: d.Swapped}
	w.Mismatch = named(d.Mismatch, equality.MismatchForm, equality.MismatchLabel, equality.MismatchGuard,
		equality.MismatchPotential, equality.MismatchDelay, equality.MismatchVariable, equality.MismatchBase, equality.MismatchSort,
		equality.MismatchMessage, equality.MismatchDeadlock, equality.MismatchOrphan, equality.MismatchEnd, equality.MismatchFlood)
	w.Trace = published(d.Trace)
	w.Loop = published(d.Loop)
	return w
}

func published(steps []oracle.Step) (trace []equality.Step) {
	for _, s := range steps {
		trace = append(trace, equality.Step{
			Kind:  named(s.Kind, equality.StepLabel, equality.StepNumber, equality.StepChannel, equality.StepContinue),
			Label: s.Label, Value: s.Value,
			Sender: [...]equality.Party{equality.Client, equality.Nobody, equality.Provider}[s.Sender+1],
		})
	}
	return trace
}

// named returns the one of values that prints as name.
func named[T fmt.Stringer](name string, values ...T) (found T) {
	for _, value := range values {
		if value.String() == name {
			found = value
		}
	}
	return found
}
