package route

import (
	"math"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/automaton"
)

const (
	// longestLoop is how many steps back a path is searched for the start of a loop.
	longestLoop = 200
	// loopsTried is how many of the earlier visits of a state are taken for that start. A loop
	// may pass a state several times, as in "send, acknowledge".
	loopsTried = 3
	// unevenRounds bounds a loop that has to be run round by round, such as a sum of squares.
	unevenRounds = 1100
)

// closeLoops jumps ahead in each loop that ends at v. It reports false if v is back where it was.
func (s *search) closeLoops(v *visit) bool {
	if len(v.Values) == 0 {
		v.landing = tag{}
		v.pick = tag{}
		return true
	}
	tried := 0
	earlier := v.before
	for back := 0; earlier != nil && back < longestLoop && tried < loopsTried; back++ {
		if earlier.State == v.State {
			if equal(earlier.Values, v.Values) {
				return false
			}
			// A loop that has changed a reading is tried once it has gone round again.
			if earlier.readings == v.readings {
				v.pick = tag{}
				tried++
				s.jump(earlier, v)
			}
		}
		if back%8 == 0 {
			s.ev.Meter.Spend(1)
		}
		earlier = earlier.before
	}
	return true
}

func equal(a, b []num.Int) bool { return slices.EqualFunc(a, b, num.Int.Equal) }

// A loop is a body that has been run once, from start to end.
type loop struct {
	body       Route
	start, end *visit
}

// An event is the last round, counted from the end of the first, before a gauge changes its reading.
type event struct {
	rounds num.Int
	gauge  int
}

func (s *search) jump(start, end *visit) {
	l := loop{end.since(start), start, end}
	next, ok := l.body.Run(&s.ev, end.Values)
	if !ok || equal(next, end.Values) {
		return
	}
	gauges := s.states[end.State.ID].gauges
	var events []event
	for i, g := range gauges {
		if rounds, ok := g.steadyRounds(s.ev.Meter, end.Values, next); ok {
			events = append(events, event{rounds, i})
		}
	}
	slices.SortStableFunc(events, func(a, b event) int { return a.rounds.Cmp(b.rounds) })
	for i, e := range events {
		after := func(more int64) []num.Int { return extrapolate(end.Values, next, e.rounds.Add(num.Of(more))) }
		if !e.rounds.IsZero() && !l.body.leads(&s.ev, after(-1), after(0)) {
			if i == 0 {
				s.walk(l)
			}
			return
		}
		s.land(l, e, after(0))
		// If a round goes past a multiple as evenly as before, the jump need not end there.
		if !gauges[e.gauge].isPeriodic() || !l.body.leads(&s.ev, after(0), after(1)) || !l.body.leads(&s.ev, after(1), after(2)) {
			return
		}
	}
}

// walk runs a loop that does not move evenly, up to the round that changes a reading.
func (s *search) walk(l loop) {
	at := l.end.Position
	for round := range int64(unevenRounds) {
		next, ok := l.body.Run(&s.ev, at.Values)
		if !ok || s.read(automaton.Position{State: at.State, Values: next}) != l.end.readings {
			s.land(l, event{num.Of(round), len(s.states[at.State.ID].gauges)}, at.Values)
			return
		}
		if equal(next, at.Values) {
			return
		}
		at.Values = next
	}
}

// land adds the visit after the rounds of an event.
func (s *search) land(l loop, e event, values []num.Int) {
	step := Step{Times: e.rounds.Add(num.Of(1)), Body: l.body}
	round := l.end.cost - l.start.cost
	v := &visit{
		Position: automaton.Position{State: l.end.State, Values: values}, before: l.start, step: step, depth: l.start.depth + 1,
		landing: tag{uint64(l.end.State.ID*(maxGauges+1) + e.gauge + 1), int(round) + 1},
		// Fewer rounds are better, but a deep goal must not wait for all that is shallow.
		cost: l.end.cost + round*math.Log2(step.Times.Float64()),
	}
	v.readings = s.read(v.Position)
	s.enqueue(v)
}

// extrapolate returns the values after so many steps like that from first to second.
func extrapolate(first, second []num.Int, steps num.Int) []num.Int {
	values := make([]num.Int, len(first))
	for i := range values {
		values[i] = first[i].AddMul(second[i].Sub(first[i]), steps)
	}
	return values
}

func (r Route) leads(ev *automaton.Evaluator, from, to []num.Int) bool {
	ev.Meter.Spend(2 + len(from))
	end, ok := r.Run(ev, from)
	return ok && equal(end, to)
}

// repeat is [Route.Run] for many rounds. If the last is like the second, it takes all to be.
func repeat(ev *automaton.Evaluator, body Route, values []num.Int, times num.Int) ([]num.Int, bool) {
	for round := int64(1); times.Cmp(num.Of(round)) >= 0; round++ {
		next, ok := body.Run(ev, values)
		if !ok || round > unevenRounds+1 {
			return nil, false
		}
		if left := times.Sub(num.Of(round)); round == 2 && left.Sign() > 0 {
			end := extrapolate(values, next, left.Add(num.Of(1)))
			if body.leads(ev, extrapolate(values, next, left), end) {
				return end, true
			}
		}
		values = next
	}
	return values, true
}
