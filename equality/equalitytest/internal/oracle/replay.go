package oracle

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
	"github.com/sessioneq/sessioneq/types"
)

const (
	replayFuel = 3_000_000 // steps in all
	maxRepeats = 32        // repeats inside one another
)

// Replay reports why d does not tell the two types apart, if it does not. If d
// shows the final pair, Replay also checks that, as far as one step observes it.
func Replay(q Question, d Difference) error {
	m := newMachine(q, replayFuel)
	if err := m.settles(); err != nil {
		return err
	}
	var ns numbers
	for i, v := range q.Vars {
		value := d.Values[v]
		if v == "_" {
			continue
		}
		if value == nil || value.Sign() < 0 && !shape.Signed(q.Sorts, i) {
			return fmt.Errorf("%s has the value %v, which is not of its sort", v, value)
		}
		ns = append(ns, binding{v, point(value)})
	}
	switch m.holds(q.Constraints, ns) {
	case no:
		return errors.New("the values break the constraint of the query")
	case maybe:
		return fmt.Errorf("the constraint has no clear value: %w", ErrUndecided)
	case yes:
	}
	if q.Async {
		return m.replayRun(ns, d)
	}
	end, err := m.follow(m.root(ns), d.Trace, nil)
	if err != nil {
		return err
	}
	r, err := m.inspect(end)
	// Under the silent reading, a label that a promise forbids may be left out of the trace too.
	leftOut := err == nil && m.Silent && d.Mismatch == "label" && r.demands(Step{Kind: "label", Label: d.Label}) && m.refuses(r, d.Label)
	switch {
	case err != nil:
		return err
	case r.mismatch == "" && !leftOut:
		return errors.New("the trace ends at a pair that agrees")
	case d.Left == nil || d.Right == nil:
		return nil
	}
	if !leftOut {
		err = m.describes(d, r)
	}
	return errors.Join(err, m.shows(d.Left, r.left, r), m.shows(d.Right, r.right, r))
}

// follow takes the steps of a trace, in the given rounds of the repeats around it.
func (m *machine) follow(p pair, trace []Step, rounds []*big.Int) (pair, error) {
	for i, s := range trace {
		var err error
		if s.Kind == "repeat" {
			p, err = m.repeat(p, s, rounds)
		} else {
			p, err = m.take(p, s, rounds)
		}
		if err != nil {
			return p, fmt.Errorf("step %d (%s): %w", i+1, s.Kind, err)
		}
	}
	return p, nil
}

// inRounds returns a step with the number that it has in those rounds of the repeats around it.
func (s Step) inRounds(rounds []*big.Int) (Step, error) {
	if s.Kind == "number" && s.Value != nil && len(s.Strides) > 0 {
		if len(s.Strides) != len(rounds) || slices.Contains(s.Strides, nil) {
			return s, fmt.Errorf("the strides %v do not fit %d repeats", s.Strides, len(rounds))
		}
		s.Value = new(big.Int).Set(s.Value)
		for i, stride := range s.Strides {
			s.Value.Add(s.Value, new(big.Int).Mul(stride, rounds[i]))
		}
	}
	return s, nil
}

func (m *machine) take(p pair, s Step, rounds []*big.Int) (pair, error) {
	s, err := s.inRounds(rounds)
	if err != nil {
		return p, err
	}
	r, err := m.inspect(p)
	switch {
	case err != nil:
		return p, err
	case r.demands(s):
		return m.move(r, s), nil
	case r.mismatch != "":
		return p, fmt.Errorf("the pair already differs in its %s", r.mismatch)
	}
	return p, fmt.Errorf("the definition does not demand it of this %s", r.left.form)
}

// describes checks the kind of mismatch. A variable, a base type or a delay
// against another form goes by either name, and so does a last step on a label
// that one side does not allow.
func (m *machine) describes(d Difference, r row) error {
	fits := d.Mismatch == r.mismatch
	switch {
	case m.Silent && r.extreme():
		fits = fits || d.Mismatch == "label" && len(d.Trace) > 0 && d.Trace[len(d.Trace)-1].Kind == "label"
	case r.left.form != r.right.form || r.left.polarity != r.right.polarity:
		named := d.Mismatch == r.left.form || d.Mismatch == r.right.form
		fits = fits || d.Mismatch == "form" || named && slices.Contains([]string{"delay", "variable", "base"}, d.Mismatch)
	}
	if !fits {
		return fmt.Errorf("the mismatch is one of %s, not of %s", r.mismatch, d.Mismatch)
	}
	if r.mismatch == "label" && (m.Silent || (branch(r.left, d.Label) == nil) == (branch(r.right, d.Label) == nil)) {
		return fmt.Errorf("the choices do not differ in the label %q", d.Label)
	}
	return nil
}

// shows checks that t begins as the side that was reached does.
func (m *machine) shows(t types.Type, reached side, r row) error {
	if free := m.freeIn(t).indices; len(free) > 0 {
		return fmt.Errorf("the final type %v has the free variable %s", t, free[0])
	}
	shown, err := m.look(m.close(t, environment{}))
	if err == nil && m.Silent && r.mismatch != "delay" && shown.delay.Sign() == 0 {
		reached.delay = zero // a delay that plays no part need not be shown
	}
	if err == nil && shown.outline() != reached.outline() {
		err = fmt.Errorf("the trace reaches %v, not %v", m.tree(reached), t)
	}
	return err
}

func (s side) outline() string {
	var names []string
	switch s.form {
	case "label":
		names = slices.Sorted(slices.Values(labels(s)))
	case "base":
		names = []string{s.node.(*types.Named).Name}
	}
	return fmt.Sprintf("%s %v %v %v %v %v %q", s.form, s.polarity, s.delay, s.guard, s.amount, s.signed, names)
}
