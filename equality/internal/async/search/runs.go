package search

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
)

// refutes has a run replayed, and keeps it if it meets a fault.
func (s *search) refutes(run async.Run) bool {
	if s.decided() {
		return true
	}
	run.Steps = s.roll(s.absorb(run.Steps))
	end, ok := s.replay(run)
	if ok && end.Faults != [2]async.Fault{} {
		s.Run = &run
	}
	return s.Run != nil
}

// replay may take a quarter of what is left, so that the caller can afford to do it again.
func (s *search) replay(run async.Run) (end async.Ending, ok bool) {
	s.m.Try(s.m.Left()/4, func() {
		var err error
		end, err = s.pair.Replay(s.m, run, nil)
		ok = err == nil
	})
	return end, ok
}

// A decoder turns a trace of a translation into what is sent.
type decoder struct {
	actions map[string]async.Action
	last    async.Action // of the last label
}

func (d *decoder) decode(trace []kernel.Step) (steps []async.Step) {
	for _, s := range trace {
		switch s.Kind {
		case kernel.StepRepeat:
			if body := d.decode(s.Body); len(body) > 0 {
				steps = append(steps, async.Step{Times: s.Value.Const, Body: body})
			}
		case kernel.StepLabel:
			d.last = d.actions[s.Label]
			if d.last.Sends && !d.last.Numbered {
				steps = append(steps, async.Step{Sender: d.last.Sender, Message: d.last.Message})
			}
		case kernel.StepNumber:
			step := async.Step{Sender: d.last.Sender, Message: d.last.Message, Value: s.Value.Const}
			for _, stride := range s.Strides {
				step.Strides = append(step.Strides, stride.Const)
			}
			if d.last.Sends {
				steps = append(steps, step)
			}
		case kernel.StepChannel, kernel.StepContinue:
		}
	}
	return steps
}

// absorb moves into each repeat of messages the further rounds that stand before and after it.
func (s *search) absorb(steps []async.Step) (joined []async.Step) {
	for i := 0; i < len(steps); i++ {
		step := steps[i]
		period := len(step.Body)
		for period > 0 && period <= len(joined) && s.isRound(joined[len(joined)-period:], step.Body, num.Of(-1)) {
			step.Body = slices.Clone(step.Body)
			for j := range period {
				step.Body[j].Value = joined[len(joined)-period+j].Value
			}
			step.Times = step.Times.Add(num.Of(1))
			joined = joined[:len(joined)-period]
		}
		for period > 0 && i+period < len(steps) && s.isRound(steps[i+1:], step.Body, step.Times) {
			step.Times = step.Times.Add(num.Of(1))
			i += period
		}
		joined = append(joined, step)
	}
	return joined
}

// isRound reports whether steps begins with what an outermost repeat of messages sends in that round.
func (s *search) isRound(steps, body []async.Step, round num.Int) bool {
	for i, want := range body {
		s.m.Spend(1 + round.Cost())
		if len(want.Strides) > 0 {
			want.Value = want.Value.Add(round.Mul(want.Strides[0]))
		}
		if got := steps[i]; got.Body != nil || want.Body != nil || got.Sender != want.Sender || got.Message != want.Message || !got.Value.Equal(want.Value) {
			return false
		}
	}
	return true
}

// Shorter repetitions read better as they are, and longer bodies are rare.
const minRounds, maxBody = 5, 12

// roll makes repeats of the repetitions among messages.
func (s *search) roll(steps []async.Step) (rolled []async.Step) {
	for len(steps) > 0 {
		period, rounds := 1, 1
		for p := 1; p <= maxBody; p++ {
			if n := s.rounds(steps, p); n >= minRounds && n*p > rounds*period {
				period = p
				rounds = n
			}
		}
		if rounds == 1 {
			rolled = append(rolled, steps[0])
		} else {
			rolled = append(rolled, async.Step{Times: num.Of(int64(rounds)), Body: withStrides(steps, period)})
		}
		steps = steps[period*rounds:]
	}
	return rolled
}

// rounds returns how often steps begins with the same messages, whose numbers move evenly.
func (s *search) rounds(steps []async.Step, period int) int {
	for i := range steps {
		s.m.Spend(1)
		step := &steps[i]
		same := step.Body == nil
		if i >= period {
			same = same && step.Sender == steps[i-period].Sender && step.Message == steps[i-period].Message
		}
		if i >= 2*period {
			same = same && step.Value.Add(steps[i-2*period].Value).Equal(steps[i-period].Value.Mul(num.Of(2)))
		}
		if !same {
			return i / period
		}
	}
	return len(steps) / period
}

// withStrides returns the first round of a repetition, with what the second adds to its numbers.
func withStrides(steps []async.Step, period int) []async.Step {
	body := slices.Clone(steps[:period])
	for i := range body {
		if stride := steps[i+period].Value.Sub(body[i].Value); !stride.IsZero() {
			body[i].Strides = []num.Int{stride}
		}
	}
	return body
}

const (
	// floodHabits is how many ways of choosing among messages are tried for a flood.
	floodHabits = 4
	// A walk is how many messages are sent, beyond those for each state, before a loop is looked for.
	// The long one has room for three batches of a thousand.
	shortWalk, longWalk = 32, 4096
)

// flood looks for a loop in which a party sends for ever after a run, while a message waits for it.
func (s *search) flood(run async.Run, party async.Party, length int) {
	end, ok := s.replay(run)
	// These must be copies. If end.At[party] is read both here and in the loop, the compiler of Go 1.26.8 keeps
	// its address but takes end for dead, as -gcflags=-live shows, and the collector frees the values.
	own, other := end.At[party], end.At[party.Other()]
	if !ok || own.State.Role != async.Sends {
		return
	}
	run.Steps = slices.Clip(run.Steps)
	if own.Read.Equal(other.Sent) {
		options := s.options(party.Other(), other)
		if other.State.Role != async.Sends || len(options) == 0 {
			return
		}
		run.Steps = slices.Clip(append(run.Steps, options[0].Step))
	}
	for habit := range floodHabits {
		walk, states := s.walk(party, own, habit, length)
		lead, loop := s.lasso(walk, states)
		// A long loop reads better rolled, but that would lose the strides of its numbers.
		if len(loop) > shortWalk && !slices.ContainsFunc(loop, func(step async.Step) bool { return step.Kind == async.KindNumber }) {
			loop = s.roll(loop)
		}
		if loop != nil && s.refutes(async.Run{Values: run.Values, Steps: append(run.Steps, lead...), Loop: loop}) {
			return
		}
	}
}

// walk sends messages that leave a party able to go on, and returns the state before each.
// It returns none if the party comes to a halt.
func (s *search) walk(party async.Party, at async.Position, habit, length int) (steps []async.Step, states []*async.State) {
	visited := map[*async.State]bool{}
	for len(steps) < length+4*len(visited) {
		s.m.Spend(8)
		options := slices.DeleteFunc(s.options(party, at), func(o option) bool { return !o.edge.To.Endless })
		if len(options) == 0 {
			return nil, nil
		}
		// The first, the last, the second, the last but one.
		choice := habit / 2 % len(options)
		if habit%2 == 1 {
			choice = len(options) - 1 - choice
		}
		visited[at.State] = true
		states = append(states, at.State)
		steps = append(steps, options[choice].Step)
		at = s.after(at, options[choice].edge, options[choice].Value)
	}
	return steps, states
}

// lasso splits a walk whose second half is regular into a lead and a loop.
func (s *search) lasso(walk []async.Step, states []*async.State) (lead, loop []async.Step) {
	for start := 0; 2*start < len(walk); start++ {
		for period := 1; start+3*period <= len(walk); period++ {
			s.m.Spend(1)
			if states[start] == states[start+period] && s.rounds(walk[start:], period) == (len(walk)-start)/period {
				return walk[:start], withStrides(walk[start:], period)
			}
		}
	}
	return nil, nil
}
