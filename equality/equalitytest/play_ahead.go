package equalitytest

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/conversation"
	"github.com/sessioneq/sessioneq/internal/term"
)

const (
	// longestRequest is how many of its own messages the player plans for. The
	// bound is for a type in which it sends numbers for ever.
	longestRequest = 16

	// surveyed is how many constructors ahead the player looks for edges: the
	// replies to a request, and the requests that may follow.
	surveyed = 64

	// extraSteps, some 50 ms, bounds each piece of work that only makes a draw
	// better. A test draws thousands of messages.
	extraSteps = 1_000_000
)

// duties returns the promises that t reaches while the party of that polarity goes
// on sending, up to its next choice. The numbers that it sends meanwhile are new
// variables. So in !a. !b. !{a+b = 10}. 1, the player draws no a above 10.
func duties(m *budget.Meter, locals *piecewise.Locals, t *term.Term, side term.Polarity) *logic.Formula {
	var promises []*logic.Formula
	settle := func(t *term.Term) *term.Term {
		for ; t.Node.Form == term.Guard; t = term.NewStore(m).Child(t, locals, 0) {
			m.Spend(1)
			promises = append(promises, term.NewStore(m).Cond(t, locals))
		}
		return t
	}
	t = settle(t)
	m.Try(extraSteps, func() {
		for sent := 0; sent < longestRequest && t.Node.Polarity == side; sent++ {
			switch t.Node.Form {
			case term.IndexQuantifier:
				t = settle(term.NewStore(m).UnderIndex(t, locals, locals.Fresh(t.Node.Integer)))
			case term.Channel:
				settle(term.NewStore(m).Child(t, locals, 0))
				t = settle(term.NewStore(m).Child(t, locals, 1))
			case term.Potential, term.Modal:
				t = settle(term.NewStore(m).Child(t, locals, 0))
			default: // a choice, a type that the caller picks, or the end
				return
			}
		}
	})
	return logic.And(append(promises, locals.Facts())...)
}

// A stop is a type on the way of a survey, with the locals that it may use.
type stop struct {
	*term.Term
	locals piecewise.Locals
}

// below returns a part of s. Any number that is sent on the way is 0, and any type is 1.
func (s stop) below(m *budget.Meter, part int) stop {
	switch s.Node.Form {
	case term.IndexQuantifier:
		s.Term = term.NewStore(m).UnderIndex(s.Term, &s.locals, poly.Poly{})
	case term.TypeQuantifier:
		s.Term = term.NewStore(m).UnderType(s.Term, &s.locals, term.One())
	default:
		s.Term = term.NewStore(m).Child(s.Term, &s.locals, part)
	}
	return s
}

// survey returns the first constructors of a type, breadth first and through every
// branch. It reports whether they are all, so that the session is sure to end.
func survey(m *budget.Meter, start stop) (stops []stop, all bool) {
	stops = []stop{start}
	m.Try(extraSteps, func() {
		for i := 0; i < len(stops); i++ {
			for part := range stops[i].Node.Parts() {
				if len(stops) == surveyed {
					return
				}
				stops = append(stops, stops[i].below(m, part))
			}
		}
		all = true
	})
	return stops, all
}

// eachAtom calls found on the atoms of the promises among the stops, and on those
// that define their min, max, if, div and mod. It passes these definitions too.
func eachAtom(m *budget.Meter, stops []stop, found func(atom, definitions *logic.Formula)) {
	m.Try(extraSteps, func() {
		for _, s := range stops {
			promise := logic.True
			if s.Node.Form == term.Guard {
				promise = term.NewStore(m).Cond(s.Term, &s.locals)
			}
			definitions := s.locals.Facts()
			m.Spend(definitions.Size())
			if f := conversation.WithoutQuantifiers(m, logic.And(promise, definitions)); !f.HasQuantifier() {
				for atom := range f.Atoms() {
					found(atom, definitions)
				}
			}
		}
	})
}
