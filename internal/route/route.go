// Package route looks for a way through an automaton to a mark, on plain numbers.
// It finds "65,535 times: send" in well under a millisecond, so that a player can plan
// again whenever the other side answers otherwise than hoped.
//
// It rests on two things. A gauge is a polynomial whose sign matters further on, and
// of all positions with the same signs the search follows only the first. And where a
// path has gone round a loop, it jumps to the round in which some gauge changes its sign.
//
// So it may miss a way, and may offer one that does not hold in every round of a loop.
// Nothing here is trusted.
package route

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/automaton"
)

// A Route is a list of steps, of which the last takes a mark.
type Route []Step

// A Step takes an edge, or if that is nil repeats its Body.
type Step struct {
	Edge *automaton.Edge

	// The number of an edge that binds one is given by the Rule, if there is one. Otherwise
	// it is Value, and each round of an enclosing repeat, outermost first, adds its stride.
	Rule    *Rule
	Value   num.Int
	Strides []num.Int

	Times num.Int
	Body  Route
}

// Messages returns how many messages are sent on r. It may be too many for an integer.
func (r Route) Messages() (count float64) {
	for _, s := range r {
		if s.Edge == nil {
			count += s.Times.Float64() * s.Body.Messages()
		} else if s.IsMessage() {
			count++
		}
	}
	return count
}

// IsMessage reports whether the step sends something.
func (s Step) IsMessage() bool {
	return s.Edge != nil && s.Edge.From.Kind.IsMessage() && s.Edge.Part != automaton.NoPart
}

// Number returns the number of a step, given the values at its state and the round
// of each enclosing repeat.
func (s Step) Number(ev *automaton.Evaluator, values []num.Int, rounds []int64) num.Int {
	if s.Rule != nil {
		return s.Rule.Number(ev.Meter, values)
	}
	number := s.Value
	for i, stride := range s.Strides {
		number = number.AddMul(stride, num.Of(rounds[i]))
	}
	return number
}

// Run returns the values after r. It reports false if a guard is seen to fail.
// The numbers within a repeat must come from rules.
func (r Route) Run(ev *automaton.Evaluator, values []num.Int) ([]num.Int, bool) {
	ok := true
	for i := 0; i < len(r) && ok; i++ {
		if s := &r[i]; s.Edge == nil {
			values, ok = repeat(ev, s.Body, values, s.Times)
		} else {
			values, ok = s.Edge.Take(ev, values, s.Number(ev, values, nil))
		}
	}
	return values, ok
}

// fewRounds is the count up to which a repeat is easier to read if it is written out.
const fewRounds = 2

// Fixed returns r with values and strides in place of its rules, for a start at these
// values. It takes each number in a loop to move evenly, and returns nil where it cannot follow r.
func (r Route) Fixed(ev *automaton.Evaluator, values []num.Int) Route {
	fixed, _, _ := r.fixed(ev, values)
	return fixed.merged()
}

// merged takes into each repeat the rounds that are written out before and after it.
func (r Route) merged() (merged Route) {
	for ; len(r) > 0; r = r[1:] {
		s := r[0]
		for size := len(s.Body); size > 0 && len(merged) >= size; merged = merged[:len(merged)-size] {
			earlier := s.Body.round(num.Of(-1))
			if !slices.EqualFunc(merged[len(merged)-size:], earlier, sameMove) {
				break
			}
			s = Step{Times: s.Times.Add(num.Of(1)), Body: earlier}
		}
		for size := len(s.Body); size > 0 && len(r) > size && slices.EqualFunc(r[1:1+size], s.Body.round(s.Times), sameMove); r = r[size:] {
			s.Times = s.Times.Add(num.Of(1))
		}
		merged = append(merged, s)
	}
	return merged
}

// round returns the body of an outermost repeat with the values that it has in some round.
func (r Route) round(round num.Int) Route {
	r = slices.Clone(r)
	for i, s := range r {
		if s.Strides != nil {
			r[i].Value = s.Value.AddMul(s.Strides[0], round)
		}
	}
	return r
}

func sameMove(a, b Step) bool { return a.Edge != nil && a.Edge == b.Edge && a.Value.Equal(b.Value) }

func (r Route) fixed(ev *automaton.Evaluator, values []num.Int) (fixed Route, end []num.Int, ok bool) {
	for _, s := range r {
		var steps Route
		switch {
		case s.Edge != nil:
			steps = Route{{Edge: s.Edge, Value: s.Number(ev, values, nil)}}
			values, ok = s.Edge.Take(ev, values, steps[0].Value)
		case s.Times.Cmp(num.Of(fewRounds)) <= 0:
			times, _ := s.Times.Int64()
			var all Route
			for range times {
				all = append(all, s.Body...)
			}
			steps, values, ok = all.fixed(ev, values)
		default:
			steps, values, ok = s.fixedRepeat(ev, values)
		}
		if !ok {
			return nil, nil, false
		}
		fixed = append(fixed, steps...)
	}
	return fixed, values, true
}

func (s Step) fixedRepeat(ev *automaton.Evaluator, values []num.Int) (Route, []num.Int, bool) {
	first, next, ok := s.Body.fixed(ev, values)
	if !ok {
		return nil, nil, false
	}
	second, _, ok := s.Body.fixed(ev, next)
	if !ok {
		return nil, nil, false
	}
	addStrides(first, second, 0)
	end, ok := repeat(ev, s.Body, values, s.Times)
	return Route{{Times: s.Times, Body: first}}, end, ok
}

// addStrides gives each number of a round what the next round adds to it.
func addStrides(round, next Route, depth int) {
	for i := range round {
		s := &round[i]
		if s.Edge == nil {
			addStrides(s.Body, next[i].Body, depth+1)
			continue
		}
		if stride := next[i].Value.Sub(s.Value); !stride.IsZero() || s.Strides != nil {
			strides := make([]num.Int, 1+depth)
			strides[0] = stride
			copy(strides[1:], s.Strides)
			s.Strides = strides
		}
	}
}
