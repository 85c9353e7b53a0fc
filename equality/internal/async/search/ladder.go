package search

import (
	"fmt"
	"os"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/async"
)

// An attempt is one way to keep the queue, and how far it has got.
type attempt struct {
	leader async.Party
	round  int // of its first turn
	slots  int // if positive, the queue is kept exactly, and the rest is not set
	grain
	counting counting
	totals   bool

	translation *async.Translation
	stuck       bool // a trace has shown that the leader may be stuck
	tooSmall    int64
	done        bool
}

// A counting says which nodes share a counter.
type counting int

const (
	ifSafe    counting = iota // all do, and the attempt is made only if the survey has found no fault
	all                       // the one count is the length of the queue
	byMessage                 //
	byNode
)

var debug = os.Getenv("ASYNCDEBUG") != ""

func (s *search) exactly(leader async.Party, slots int) *attempt {
	return &attempt{leader: leader, slots: max(slots, 1)}
}

func (s *search) ladder() (attempts []*attempt) {
	add := func(a attempt) {
		for _, a.leader = range [...]async.Party{async.Provider, async.Client} {
			copied := a
			attempts = append(attempts, &copied)
		}
	}
	if s.plain {
		grains := []grain{{}, {future: true}, {future: true, follower: true}, {future: true, history: 1}, {future: true, follower: true, history: 1}, {future: true, history: 2}, {future: true, follower: true, history: 2}, {future: true, history: 3}}
		for i, g := range grains {
			add(attempt{grain: g, counting: ifSafe, round: i / 4})
		}
		for i, g := range grains {
			add(attempt{grain: g, counting: byMessage, round: i / 2})
			add(attempt{grain: g, counting: byNode, round: (i + 1) / 2})
		}
		return attempts
	}
	add(attempt{slots: 1})
	add(attempt{counting: byMessage})
	add(attempt{slots: 3, round: 1})
	add(attempt{grain: grain{future: true}, counting: byNode, round: 1})
	add(attempt{grain: grain{future: true, echo: true}, counting: byNode})
	add(attempt{grain: grain{future: true}, counting: byNode, totals: true, round: 1})
	add(attempt{grain: grain{future: true, echo: true}, counting: byNode, totals: true, round: 1})
	add(attempt{grain: grain{future: true, echo: true, follower: true}, counting: byNode, totals: true, round: 2})
	return attempts
}

// climb gives each attempt that is due a turn, and reports whether any is left.
func (s *search) climb(slice int64) (busy bool) {
	for _, a := range s.attempts {
		if a.round <= s.round && slice > a.tooSmall && !a.done && !s.decided() {
			s.try(a, slice)
		}
		busy = busy || !a.done && a.round > s.round
	}
	s.round++
	return busy
}

func (s *search) try(a *attempt, slice int64) {
	before := s.m.Used()
	a.tooSmall = slice
	if a.translation == nil && !s.m.Try(slice, func() { s.translate(a) }) || a.done {
		if debug {
			fmt.Fprintf(os.Stderr, "  %v %v %v %v untranslated %d\n", a.leader, a.slots, a.grain, a.counting, s.m.Used()-before)
		}
		return
	}
	mid := s.m.Used()
	answer := s.decide(a.translation, min(slice, s.m.Left()))
	s.Proved = answer.Proved
	var d decoder
	defer func() {
		if debug {
			fmt.Fprintf(os.Stderr, "  %v %v %v %v %v nodes %d points %d moves %d: %d+%d proved %v trace %v %+v\n", a.leader, a.slots, a.grain, a.counting, a.totals, len(s.last.Recipe.Nodes), len(s.last.Decls), s.last.Moves, mid-before, s.m.Used()-mid, answer.Proved, answer.Trace != nil, d.last)
		}
	}()
	s.last = a.translation
	if answer.Trace == nil {
		return
	}
	d = decoder{actions: a.translation.Actions}
	run := async.Run{Values: answer.Trace.Values, Steps: d.decode(answer.Trace.Steps)}
	if s.refutes(run) {
		return
	}
	if d.last.Fault == async.Flood {
		s.flood(run, d.last.Party)
	}
	a.done = true
	// The one uncovered move that sends nothing is that of a leader who is stuck.
	if d.last.Uncovered && !d.last.Sends && !a.translation.Recipe.Stuck {
		a.stuck, a.done, a.tooSmall = true, false, 0
	}
	a.translation = nil
}

func (s *search) translate(a *attempt) {
	recipe := s.recipe(a.leader)
	recipe.Stuck = recipe.Stuck || a.stuck
	if a.slots > 0 {
		s.note("keeping the queue exactly")
		recipe.Slots = a.slots
	} else {
		s.note("counting the messages in the queue")
		var faulty bool
		recipe, faulty = s.survey(recipe, a.grain)
		if a.counting == ifSafe && faulty {
			a.done = true
			return
		}
		s.count(a, &recipe)
	}
	key := fmt.Sprint(recipe)
	if slices.Contains(s.made, key) {
		a.done = true
		return
	}
	a.translation, _ = s.pair.Translate(s.m, &recipe)
	a.done = a.translation == nil
	s.made = append(s.made, key)
}

// count gives the nodes their counters.
func (s *search) count(a *attempt, recipe *async.Recipe) {
	counters := map[int]int{}
	for i, node := range recipe.Nodes {
		e := s.pair.Machines[a.leader].Edges[node.Edge]
		class := 0
		switch a.counting {
		case byMessage:
			class = s.kind(a.leader, e, grain{})
		case byNode:
			class = i
		case ifSafe, all:
		}
		recipe.Nodes[i].Counter = intern(counters, class)
		recipe.Totals = recipe.Totals || a.totals && e.Kind == async.KindNumber
	}
}
