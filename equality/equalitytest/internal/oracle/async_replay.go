package oracle

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/types"
)

const (
	// runFuel is for a replay on two queues, which plays every round of a repeat. It is about a second.
	runFuel = 1_000_000
	// floodRounds of a loop are played. That is evidence that it goes on for ever, not proof.
	floodRounds = 100
)

// A run is a replay on two queues.
type run struct {
	*machine
	configuration
	flooder *int // within a loop, the only party that may move, and only by sending
}

// replayRun is [Replay] for asynchronous subtyping, from admitted values.
func (m *machine) replayRun(ns numbers, d Difference) error {
	m.fuel = runFuel
	switch {
	case d.Swapped && m.Subtype:
		return errors.New("the sides of a subtyping cannot be swapped")
	case length(d.Trace) > runFuel:
		return fmt.Errorf("the trace is too long: %w", ErrUndecided)
	}
	c, err := m.begin(ns, d.Swapped)
	if err != nil {
		return err
	}
	r := run{machine: m, configuration: c}
	if err := r.play(d.Trace, nil); err != nil {
		return err
	}
	// No read takes a fault away, so all are made.
	if err := errors.Join(r.readAll(provider), r.readAll(client), r.showsEnd(d)); err != nil {
		return err
	}
	if d.Mismatch == "flood" {
		return r.flood(d.Loop)
	}
	faults, err := m.faults(r.configuration)
	if err == nil && !slices.Contains(faults, d.Mismatch) {
		err = fmt.Errorf("the run ends with the faults %v, not with %s", faults, d.Mismatch)
	}
	return err
}

func (r *run) readAll(who int) (err error) {
	for more := true; more; {
		r.configuration, more, err = r.read(r.configuration, who)
	}
	return err
}

func (r *run) play(trace []Step, rounds []*big.Int) error {
	for i, s := range trace {
		if err := r.step(s, rounds); err != nil {
			return fmt.Errorf("step %d (%s): %w", i+1, s.Kind, err)
		}
	}
	return nil
}

func (r *run) step(s Step, rounds []*big.Int) error {
	if s.Kind == "repeat" {
		return r.rounds(s, rounds)
	}
	who := slices.Index(senders[:], s.Sender)
	if who < 0 || r.flooder != nil && *r.flooder != who {
		return errors.New("it has no sender, or another than the loop")
	}
	s, err := s.inRounds(rounds)
	if err == nil && r.flooder == nil {
		err = r.readAll(who)
	}
	if err != nil {
		return err
	}
	allowed := r.sends(who)
	if allowed {
		r.configuration, allowed, err = r.send(r.configuration, who, s)
	}
	if err == nil && !allowed {
		err = errors.New("its sender cannot send it")
	}
	return err
}

func (r *run) rounds(s Step, outer []*big.Int) error {
	if s.Times == nil || s.Times.Sign() < 0 {
		return fmt.Errorf("%v is no number of times", s.Times)
	}
	for i := zero; i.Cmp(s.Times) < 0; i = new(big.Int).Add(i, one) {
		r.fuel--
		if r.fuel < 0 {
			return fmt.Errorf("too many rounds: %w", ErrUndecided)
		}
		if err := r.play(s.Trace, append(slices.Clip(outer), i)); err != nil {
			return fmt.Errorf("round %v: %w", i, err)
		}
	}
	return nil
}

func (r *run) flood(loop []Step) error {
	first := loop
	for len(first) > 0 && first[0].Kind == "repeat" {
		first = first[0].Trace
	}
	if r.Streams || len(first) == 0 {
		return errors.New("a flood needs a loop, and is no fault of streams")
	}
	who := slices.Index(senders[:], first[0].Sender)
	if who < 0 || len(r.configuration[who].queue) == 0 {
		return errors.New("no message waits for the sender of the loop")
	}
	r.flooder = &who
	before := len(r.configuration[1-who].queue)
	err := r.rounds(Step{Times: big.NewInt(floodRounds), Trace: loop}, nil)
	if err == nil && len(r.configuration[1-who].queue) == before {
		err = errors.New("the loop sends nothing")
	}
	return err
}

// showsEnd checks that the final types, if d has them, begin as those that were reached.
func (r *run) showsEnd(d Difference) error {
	if d.Left == nil || d.Right == nil {
		return nil
	}
	shown := [2]types.Type{d.Left, d.Right}
	if d.Swapped {
		slices.Reverse(shown[:])
	}
	for who, t := range shown {
		s, _, err := r.arrive(r.close(t, environment{}), nil)
		if reached := r.configuration[who].side; err == nil && s.outline() != reached.outline() {
			err = fmt.Errorf("the run reaches %v, not %v", r.tree(reached), t)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
