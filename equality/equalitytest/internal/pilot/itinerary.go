package pilot

import (
	"math"

	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/route"
)

// An itinerary goes through the messages of a route, round by round.
type itinerary struct {
	step   *route.Step      // the next message, or nil after the last
	goal   *automaton.State // of the mark
	frames []frame          // the route, and each repeat that has begun
}

type frame struct {
	steps  route.Route
	next   int
	rounds int64 // this one included
}

func newItinerary(r route.Route) *itinerary {
	way := &itinerary{goal: r[len(r)-1].Edge.From, frames: []frame{{steps: r, rounds: 1}}}
	way.advance()
	return way
}

// advance goes on to the next message.
func (way *itinerary) advance() {
	for way.step = nil; way.step == nil && len(way.frames) > 0; {
		top := &way.frames[len(way.frames)-1]
		if top.next == len(top.steps) {
			top.next = 0
			top.rounds--
			if top.rounds <= 0 {
				way.frames = way.frames[:len(way.frames)-1]
			}
			continue
		}
		s := &top.steps[top.next]
		top.next++
		if s.IsMessage() {
			way.step = s
		} else if s.Edge == nil {
			rounds, fits := s.Times.Int64()
			if !fits {
				rounds = math.MaxInt64
			}
			way.frames = append(way.frames, frame{steps: s.Body, rounds: rounds})
		}
	}
}

// isAt reports whether the route goes on at s. After its last message, the aim may be any message at s.
func (way *itinerary) isAt(s *automaton.State) bool {
	if way.step == nil {
		return way.goal == s
	}
	return way.step.Edge.From == s
}

// rejoin goes back to the last message of the innermost repeat that is sent at s, and reports whether there is one.
func (way *itinerary) rejoin(s *automaton.State) bool {
	if len(way.frames) < 2 {
		return false
	}
	top := &way.frames[len(way.frames)-1]
	for back := range top.steps {
		i := (top.next - 1 - back + len(top.steps)) % len(top.steps)
		if step := &top.steps[i]; step.IsMessage() && step.Edge.From == s {
			way.step = step
			top.next = i + 1
			return true
		}
	}
	return false
}
