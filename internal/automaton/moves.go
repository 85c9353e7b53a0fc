package automaton

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Moves is an automaton whose runs consist of whole moves. A state that may lie
// within a move as well as between two has a copy for each.
type Moves struct {
	*Graph
	*Lookahead

	// Between lists the states that are part of no earlier move, and that a run
	// reaches only once that has been made: the messages with which a move begins,
	// and the promises that are no part of a move.
	Between []*State
}

// InMoves returns g, told apart by moves.
//
// A move that cannot be finished is a dead end, so it needs no check at its start.
// Only a payload leads out of it, and the edge into that gets a guard.
func (g *Graph) InMoves(m *budget.Meter) *Moves {
	moves := &Moves{Graph: &Graph{Forgets: g.Forgets}, Lookahead: newLookahead(m)}
	l := newLookahead(m) // for the states of g
	copies := map[progress]*State{}
	var originals []progress
	copyOf := func(at progress) *State {
		if copies[at] == nil {
			copies[at] = &State{ID: len(originals), Kind: at.Kind, Party: at.Party, Node: at.Node, Vars: at.Vars}
			originals = append(originals, at)
			moves.States = append(moves.States, copies[at])
		}
		return copies[at]
	}
	copyOf(progress{g.Root(), nil})
	for i := 0; i < len(originals); i++ { //nolint:intrange // the list grows
		at, s := originals[i], moves.States[i]
		if at.move == nil && (s.Kind.IsMessage() || s.Kind == Promise) {
			moves.Between = append(moves.Between, s)
		}
		if at.move == nil && s.Kind.IsMessage() {
			at.move = l.begin(s)
		}
		passed := l.pass(at.move, at.State)
		for _, original := range at.Out {
			original.charge(m)
			e := *original
			e.From = s
			if entersPayload(original) {
				e.To = copyOf(progress{original.To, nil})
				e.restrict(m, l.canFinish(at))
			} else {
				e.To = copyOf(progress{original.To, l.arrive(passed, original.To)})
			}
			s.Out = append(s.Out, &e)
		}
	}
	return moves
}

// restrict adds a condition on the variables of e.From to the guard of an edge that binds no number.
func (e *Edge) restrict(m *budget.Meter, c Condition) {
	locals := e.Guard.Locals
	f := c.Of(m, &locals, Polys(e.From.Vars))
	e.Guard = NewCondition(logic.And(e.Guard.Formula, f), locals)
	e.Guess = e.Guess || c.Vague
}
