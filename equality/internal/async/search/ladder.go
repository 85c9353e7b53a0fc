package search

import (
	"reflect"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/async"
)

// A rung is one way to keep the queue.
type rung struct {
	round int // of its first turn
	slots int // if positive, the queue is kept exactly, and the rest is not set
	grain
	counting counting
	totals   bool
}

// A counting says which nodes share a counter.
type counting int

const (
	byLength  counting = iota // all do; this is tried only if the survey finds that the length rules out every fault
	byMessage                 // those with the same message
	byNode                    // none
)

// plainLadder is for types without arithmetic, whose bounded queues the explorers find. Counters
// cost the engines far more than nodes do, so every grain is first tried with the length alone.
func plainLadder() (ladder []rung) {
	grains := []grain{
		{}, {future: true},
		{future: true, follower: true}, {future: true, history: 1},
		{future: true, follower: true, history: 1}, {future: true, history: 2},
		{future: true, follower: true, history: 2}, {future: true, history: 3},
	}
	for i, g := range grains {
		ladder = append(ladder, rung{round: i / 4, grain: g, counting: byLength})
	}
	for i, g := range grains {
		ladder = append(ladder, rung{round: i / 2, grain: g, counting: byMessage}, rung{round: (i + 1) / 2, grain: g, counting: byNode})
	}
	return ladder
}

// indexedLadder is for all other types.
func indexedLadder() []rung {
	return []rung{
		// One message ahead. Its traces are real runs, unless they need a longer queue.
		{slots: 1},
		// A window, where only the number of messages in flight matters.
		{counting: byMessage},
		// Numbered messages, and whatever else the leader's indices say of its messages.
		{grain: grain{future: true, echo: true}, counting: byNode},
		// A few messages ahead, whose numbers are compared with each other.
		{round: 1, slots: 3},
		// A window of messages that come in some order.
		{round: 1, grain: grain{future: true}, counting: byNode},
		// A window of bytes, or credit.
		{round: 1, grain: grain{future: true}, counting: byNode, totals: true},
		{round: 1, grain: grain{future: true, echo: true}, counting: byNode, totals: true},
		{round: 2, grain: grain{future: true, echo: true, follower: true}, counting: byNode, totals: true},
	}
}

// An attempt is a rung for one leader, and how far it has got.
type attempt struct {
	rung
	leader      async.Party
	translation *async.Translation // nil until it is made
	tooSmall    int64              // the largest slice in which it had no answer
	done        bool
}

func attemptsOf(ladder []rung) (attempts []*attempt) {
	for _, r := range ladder {
		attempts = append(attempts, &attempt{rung: r, leader: async.Provider}, &attempt{rung: r, leader: async.Client})
	}
	return attempts
}

// climb gives each attempt that is due a turn, and reports whether any is waiting for a later round.
func (s *search) climb(round int, slice int64) (waiting bool) {
	for _, a := range s.attempts {
		if a.round <= round && slice > a.tooSmall && !a.done && !s.decided() {
			s.try(a, slice)
		}
		waiting = waiting || a.round > round
	}
	return waiting
}

func (s *search) try(a *attempt, slice int64) {
	a.tooSmall = slice
	if a.translation == nil {
		s.m.Try(slice, func() { s.translate(a) })
	}
	if a.translation == nil {
		return
	}
	if a.counting == byLength && a.slots == 0 {
		// The survey has all but proved it, so it need not share its time with the other attempts.
		slice = max(slice, s.m.Left()/2)
		a.tooSmall = slice
	}
	answer := s.decide(a.translation, slice)
	s.Proved = answer.Proved
	if answer.Trace == nil {
		return
	}
	d := decoder{actions: a.translation.Actions}
	run := async.Run{Values: answer.Trace.Values, Steps: d.decode(answer.Trace.Steps)}
	if !s.refutes(run) && d.last.Fault == async.Flood {
		s.suspectedFlood(run, d.last.Party)
	}
	if !s.decided() && !d.last.Uncovered {
		s.suspect(run, d.last)
	}
	// The one uncovered move that is no message is that of a leader who is stuck. Then the
	// attempt is made again, and follows such runs.
	a.done = !d.last.Uncovered || d.last.Sends || a.translation.Recipe.Stuck
	s.stuck[a.leader] = s.stuck[a.leader] || !a.done
	a.translation = nil
	a.tooSmall = 0
}

// suspectedFlood follows up a flood that a translation has. A long walk is dear, so each party gets only one.
func (s *search) suspectedFlood(run async.Run, party async.Party) {
	s.flood(run, party, shortWalk)
	if !s.decided() && !s.walkedFar[party] {
		s.walkedFar[party] = true
		s.m.Try(s.m.Left()/preparingPart, func() { s.flood(run, party, longWalk) })
	}
}

func (s *search) suspect(run async.Run, last async.Action) {
	s.Suspect = &Suspect{Fault: last.Fault, Party: last.Party}
	if end, ok := s.replay(run); ok {
		s.Suspect.Near = &end.At
	}
}

// translate ends the attempt if its recipe is not worth a try.
func (s *search) translate(a *attempt) {
	recipe := async.Recipe{Leader: a.leader, Floods: s.streams, Stuck: s.stuck[a.leader], Slots: a.slots, Ranks: s.ranks}
	if a.slots > 0 {
		s.note("keeping the queue exactly")
	} else {
		s.note("counting the messages in the queue")
		faulty := s.survey(&recipe, a.grain)
		a.done = a.counting == byLength && faulty
		s.count(a.rung, &recipe)
	}
	// Two rungs often come to the same.
	a.done = a.done || slices.ContainsFunc(s.recipes, func(other *async.Recipe) bool { return reflect.DeepEqual(&recipe, other) })
	if !a.done {
		a.translation, _ = s.pair.Translate(s.m, &recipe) // one that does not fit only costs an answer
		a.done = a.translation == nil
		s.recipes = append(s.recipes, &recipe)
	}
}

// count gives the nodes their counters.
func (s *search) count(r rung, recipe *async.Recipe) {
	counters := map[int]int{}
	for i, node := range recipe.Nodes {
		e := s.pair.Machines[recipe.Leader].Edges[node.Edge]
		class := 0
		switch r.counting {
		case byLength:
		case byMessage:
			class = s.kind(recipe.Leader, e, grain{})
		case byNode:
			class = i
		}
		recipe.Nodes[i].Counter = intern(counters, class)
		recipe.Totals = recipe.Totals || r.totals && e.Kind == async.KindNumber
	}
}
