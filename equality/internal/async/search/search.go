// Package search looks for what package async can check: a run that meets a fault, or a
// recipe whose translation holds. It is not trusted.
//
// It first plays runs on concrete values, with either party as the leader. If those come to
// an end, it asks for a translation that keeps the queue exactly. Otherwise it goes through
// ever finer ways of counting the queue, in rounds with growing slices of the budget. A
// trace of a translation may be no real run, and then only rules out that recipe.
package search

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// An Answer is what became of a translation: it is proved, or has a trace, or neither.
type Answer struct {
	Proved bool
	Trace  *kernel.Trace
}

// A Decider works on a translation for at most that many steps, and charges them to the search's meter.
type Decider func(t *async.Translation, steps int64) Answer

// An Outcome has a Run, or says that the Decider has proved a translation, or neither.
type Outcome struct {
	Run    *async.Run
	Proved bool

	Tried   []string
	Suspect *Suspect // the last fault that a translation had and no run was found for
	Longest Backlog  // in the runs that were played
	Stopped error    // the budget was spent, or a limit was reached
}

// A Backlog is a moment at which messages wait for a party.
type Backlog struct {
	Length int
	Reader async.Party
	At     [2]async.Position
}

// A Suspect is a fault that was not ruled out.
type Suspect struct {
	Fault async.Fault
	Party async.Party
	Near  *[2]async.Position // where a real run got to that came close, if one did
}

type search struct {
	Outcome
	m       *budget.Meter
	pair    *async.Pair
	streams bool
	decide  Decider

	plain     bool // neither machine has arithmetic
	starts    [][]num.Int
	explorers [2]*explorer
	ranks     [2]map[int][]async.Form
	attempts  []*attempt
	recipes   []*async.Recipe // that were translated
	stuck     [2]bool         // a party may be stuck as the leader
	walkedFar [2]bool         // a flood of a party was looked for on a long walk

	stateClasses [2][]int
	edgeKinds    map[edgeKind]int
}

// Search works until it has an answer, or nothing left to try, or the meter stops it.
func Search(m *budget.Meter, pair *async.Pair, streams bool, decide Decider) Outcome {
	s := &search{m: m, pair: pair, streams: streams, decide: decide, edgeKinds: map[edgeKind]int{}}
	if err := m.Run(s.run); err != nil && !s.decided() {
		s.Stopped = err
	}
	return s.Outcome
}

func (s *search) decided() bool { return s.Run != nil || s.Proved }

func (s *search) note(method string) {
	if !slices.Contains(s.Tried, method) {
		s.Tried = append(s.Tried, method)
	}
}

const (
	// firstSlice, some milliseconds, is what the engines need for a translation of a few dozen moves.
	firstSlice = 100_000
	// sliceGrowth is that of the engines' own schedule.
	sliceGrowth = 3
	// exploringPart is the part of a slice for each explorer. Most faults are a few messages away.
	exploringPart = 4
	// preparingPart is the part of the budget for each guess that the search can do without.
	preparingPart = 8
)

func (s *search) run() {
	s.plain = len(s.pair.Sorts) == 0 && s.pair.Constraint == nil
	for _, machine := range s.pair.Machines {
		s.plain = s.plain && len(machine.Start) == 1 && !slices.ContainsFunc(machine.Edges, hasArithmetic)
	}
	s.m.Try(s.m.Left()/preparingPart, func() { s.starts = s.startValues() })
	s.attempts = attemptsOf(indexedLadder())
	if s.plain {
		s.attempts = attemptsOf(plainLadder())
	}
	slice := int64(firstSlice)
	for round := 0; !s.decided(); round++ {
		before := s.m.Used()
		s.explore(slice / exploringPart)
		// With indices, the engines find a far fault sooner, and word it as repeats.
		if s.plain && round > 0 {
			s.dive(slice / exploringPart)
		}
		for _, party := range [...]async.Party{async.Provider, async.Client} {
			if round == 0 && !s.decided() {
				s.m.Try(s.m.Left()/preparingPart, func() { s.rank(party) })
			}
		}
		if !s.climb(round, slice) && s.m.Used() == before {
			return
		}
		s.m.Spend(1)
		slice = min(slice*sliceGrowth, s.m.Left()/2+1)
	}
}

func hasArithmetic(e *async.Edge) bool { return !e.Plain() || e.Kind == async.KindNumber }

// explore lets the explorers take turns, since either may end long before the other.
func (s *search) explore(steps int64) {
	const turns = 8
	for turn := 0; turn < 2*turns && !s.decided(); turn++ {
		leader := async.Party(turn % 2)
		// Arithmetic that is past a limit ends a turn, and loses only the runs that go through it.
		s.m.Try(s.m.Left(), func() {
			if s.explorers[leader] == nil {
				s.note("playing runs")
				s.explorers[leader] = s.newExplorer(leader)
			}
			s.explorers[leader].explore(steps / turns)
		})
		if x := s.explorers[leader]; s.plain && x != nil && len(x.open) == 0 && !s.decided() {
			s.try(&attempt{leader: leader, rung: rung{slots: max(x.longest, 1)}}, s.m.Left())
		}
	}
}
