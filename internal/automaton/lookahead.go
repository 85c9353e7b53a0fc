package automaton

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Lookahead works out whether a party can finish a move. A move is a message, with
// all that the same party sends and promises after it, up to the next choice, the other
// party's next message or promise, or the end. One that could go on for ever ends
// before it would pass a place in the text for the second time.
type Lookahead struct {
	m *budget.Meter

	// monitored makes a move take in all the promises that a monitor checks with its
	// messages: also those of the other party, and those with which a payload begins.
	monitored bool

	moves      map[move]*move // so that equal moves are one
	finishable map[progress]Condition
	endless    map[progress]bool
	quiet      map[progress]bool
}

// A move is what a move under way has to remember. Nil stands for none.
type move struct {
	party  term.Polarity
	closed bool // only promises belong to it

	// The places that it has passed, as a list, if it could go on for ever.
	passed *term.Node
	before *move
}

// A progress is a move that has come to a state.
type progress struct {
	*State
	move *move
}

func newLookahead(m *budget.Meter) *Lookahead {
	return &Lookahead{
		m: m, moves: map[move]*move{},
		finishable: map[progress]Condition{}, endless: map[progress]bool{}, quiet: map[progress]bool{},
	}
}

// Monitored returns a lookahead for a party none of whose messages a monitor may refuse.
func Monitored(m *budget.Meter) *Lookahead {
	l := newLookahead(m)
	l.monitored = true
	return l
}

// Onward returns the condition on the inputs of e under which it can be taken, and
// the move that it begins be finished.
func (l *Lookahead) Onward(e *Edge) Condition { return l.onward(l.pass(l.begin(e.From), e.From), e) }

// Possible returns the condition on the variables of e.From under which that is so for some number.
func (l *Lookahead) Possible(e *Edge) Condition {
	return l.possible(l.pass(l.begin(e.From), e.From), e)
}

// CanMove returns the condition under which a move can be made from s.
func (l *Lookahead) CanMove(s *State) Condition { return l.canFinish(progress{s, l.begin(s)}) }

func (l *Lookahead) intern(mv move) *move {
	if l.moves[mv] == nil {
		l.moves[mv] = &mv
	}
	return l.moves[mv]
}

// begin returns the move that starts at s.
func (l *Lookahead) begin(s *State) *move {
	return l.intern(move{party: s.Party, closed: s.Kind == Conditional})
}

// pass returns the move once it has passed s.
func (l *Lookahead) pass(mv *move, s *State) *move {
	if mv == nil || s.Kind == Choice || s.Kind == Conditional || s.Kind == Setup || !l.isEndless(mv, s) {
		return mv
	}
	place, _ := s.Node.Original()
	return l.intern(move{party: mv.party, passed: place, before: mv})
}

// arrive returns the move at s, or nil if it ends before s.
func (l *Lookahead) arrive(mv *move, s *State) *move {
	if mv == nil || !l.belongs(mv, s) {
		return nil
	}
	if !l.isEndless(mv, s) {
		return l.afresh(mv) // the places that it has passed no longer matter
	}
	if s.Kind == Conditional || s.Kind == Promise && l.monitored {
		return mv
	}
	place, _ := s.Node.Original()
	for earlier := mv; earlier != nil; earlier = earlier.before {
		l.m.Spend(1)
		if earlier.passed == place {
			return nil
		}
	}
	return mv
}

func (l *Lookahead) afresh(mv *move) *move { return l.intern(move{party: mv.party, closed: mv.closed}) }

// belongs reports whether a move goes on at s, if it has not passed that place yet.
func (l *Lookahead) belongs(mv *move, s *State) bool {
	switch s.Kind {
	case Conditional, Setup:
		return true
	case Promise:
		return s.Party == mv.party || l.monitored
	case Number, Channel, Signal:
		return s.Party == mv.party && !mv.closed
	default:
		return false
	}
}

// isEndless reports whether a move that goes on at s could do so for ever.
func (l *Lookahead) isEndless(mv *move, s *State) bool {
	key := progress{s, l.afresh(mv)}
	if endless, known := l.endless[key]; known || s.Kind == Setup {
		return endless
	}
	l.m.Spend(4)
	l.endless[key] = true // should the search come back here
	l.endless[key] = slices.ContainsFunc(s.Out, func(e *Edge) bool {
		return !entersPayload(e) && l.belongs(mv, e.To) && l.isEndless(mv, e.To)
	})
	return l.endless[key]
}

func entersPayload(e *Edge) bool { return e.From.Kind == Channel && e.Part == Payload }

// isQuiet reports whether a move that goes on at s meets no promise, whatever is guessed.
func (l *Lookahead) isQuiet(mv *move, s *State) bool {
	key := progress{s, l.afresh(mv)}
	if quiet, known := l.quiet[key]; known {
		return quiet
	}
	seen := map[*State]bool{s: true}
	quiet := true
	for queue := []*State{s}; len(queue) > 0 && quiet; queue = queue[1:] {
		quiet = queue[0].Kind != Promise
		for _, e := range queue[0].Out {
			l.m.Spend(2)
			if !seen[e.To] && l.belongs(mv, e.To) {
				seen[e.To] = true
				queue = append(queue, e.To)
			}
		}
	}
	l.quiet[key] = quiet
	return quiet
}

// canFinish returns the condition on the variables of a state under which the move can be finished from there.
func (l *Lookahead) canFinish(at progress) Condition {
	switch {
	case at.move == nil, at.Kind == Setup && l.isQuiet(at.move, at.State):
		return Always
	case at.Kind == Setup:
		return vague
	}
	c, known := l.finishable[at]
	if !known {
		c = l.anyEdge(l.pass(at.move, at.State), at.State)
		l.finishable[at] = c
	}
	return c
}

func (l *Lookahead) anyEdge(mv *move, s *State) Condition {
	locals := piecewise.Locals{Next: len(s.Vars)}
	inputs := Polys(s.Vars)
	var ways []*logic.Formula
	payload := logic.True
	for _, e := range s.Out {
		if entersPayload(e) && !l.monitored {
			continue
		}
		c := l.possible(mv, e)
		switch {
		case c.Vague:
			return vague
		case entersPayload(e):
			payload = c.Of(l.m, &locals, inputs)
		default:
			ways = append(ways, c.Of(l.m, &locals, inputs))
		}
	}
	return l.simplest(logic.And(payload, logic.Or(ways...)), locals, s.Kind == Conditional)
}

// onward is [Lookahead.Onward] for a move that has passed e.From.
func (l *Lookahead) onward(mv *move, e *Edge) Condition {
	if entersPayload(e) {
		mv = l.intern(move{closed: true})
	}
	rest := l.canFinish(progress{e.To, l.arrive(mv, e.To)})
	if rest.Vague {
		return vague
	}
	return e.Before(l.m, rest)
}

func (l *Lookahead) possible(mv *move, e *Edge) Condition {
	c := l.onward(mv, e)
	if !e.Binds || c.Vague {
		return c
	}
	// The locals may depend on the number, so they are bound with it.
	f := c.Formula
	if f != logic.True {
		f = logic.And(f, c.Locals.Facts())
	}
	for _, let := range slices.Backward(c.Lets) {
		f = logic.Exists(l.m, let.Var, f)
	}
	return l.simplest(logic.Exists(l.m, e.Number(), f), piecewise.Locals{Next: len(e.From.Vars)}, false)
}

// simplifyingSteps is a few milliseconds. A formula that takes longer to simplify is
// used as it is, and the solver then works on it only where it has to.
const simplifyingSteps = 100_000

// simplest returns f as a condition, if possible without quantifiers. One that is
// made of cases is simplified too, or a row of conditionals would double it at each.
func (l *Lookahead) simplest(f *logic.Formula, locals piecewise.Locals, cases bool) Condition {
	l.m.Try(simplifyingSteps, func() {
		if f.HasQuantifier() {
			more := locals
			plain, _ := solver.EliminateWith(l.m, f, &more)
			f = plain
			locals = more
		} else if cases {
			f = solver.Simplify(l.m, nil, f)
		}
	})
	if f.Width() == 0 {
		return Condition{Formula: f}
	}
	return NewCondition(f, locals)
}
