package lint

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/reachability"
	"github.com/sessioneq/sessioneq/internal/route"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A question is about one place in the text, and has a mark for each state that is written
// there. For Stuck and Broken, to reach a mark is the fault. For Dead it is to take the
// branch, or with no part to come to the choice.
type question struct {
	subject
	marks  route.Goal
	answer reachability.Answer

	choice *question // for a branch, whether its choice is reached
}

type subject struct {
	kind  Kind
	place *term.Node
	part  int
}

func (q *question) String() string {
	switch q.kind {
	case Stuck:
		return "whether a party is stuck here"
	case Broken:
		return "whether this promise is kept"
	default:
		return "whether the branch " + showName(q.place.Labels[q.part]) + " is dead"
	}
}

type questions struct {
	list      []*question // but for those about choices
	bySubject map[subject]*question
}

func questionsOf(moves *automaton.Moves) *questions {
	all := &questions{bySubject: map[subject]*question{}}
	for _, s := range moves.Between {
		if s.Kind == automaton.Promise {
			all.add(Broken, s, automaton.NoPart, s.Out[0].Guard.Not())
			continue
		}
		if canMove := moves.CanMove(s); canMove.Vague || canMove.Formula != logic.True {
			all.add(Stuck, s, automaton.NoPart, canMove.Not())
		}
		if s.Kind == automaton.Choice {
			choice := all.add(Dead, s, automaton.NoPart, automaton.Always)
			for _, e := range s.Out {
				all.add(Dead, s, e.Part, moves.Possible(e)).choice = choice
			}
		}
	}
	return all
}

func (all *questions) add(kind Kind, s *automaton.State, part int, when automaton.Condition) *question {
	about := subject{kind, s.Place(), part}
	q := all.bySubject[about]
	if q == nil {
		q = &question{subject: about}
		all.bySubject[about] = q
		if kind != Dead || part != automaton.NoPart {
			all.list = append(all.list, q)
		}
	}
	q.marks = append(q.marks, s.Mark(when))
	return q
}

// aboutChoices returns the questions whether a choice is reached, but for those which
// the answers so far settle: a choice is reached if one of its branches is taken.
func (all *questions) aboutChoices() (open []*question) {
	for _, q := range all.list {
		if q.choice != nil && q.answer.Verdict == reachability.Reached {
			q.choice.answer.Verdict = reachability.Reached
		}
	}
	asked := map[*question]bool{}
	for _, q := range all.list {
		if q.choice != nil && q.choice.answer.Verdict == reachability.Unknown && !asked[q.choice] {
			asked[q.choice] = true
			open = append(open, q.choice)
		}
	}
	return open
}

func (l *linter) decide(moves *automaton.Moves, list []*question) error {
	goals := make([]route.Goal, len(list))
	for i, q := range list {
		goals[i] = q.marks
	}
	answers, err := reachability.Decide(l.ctx, moves.Graph, goals, l.steps)
	for i, answer := range answers {
		list[i].answer = answer
	}
	return err
}
