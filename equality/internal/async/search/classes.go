package search

import (
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/types"
)

// An edgeKind is all that a grain sees of an edge.
type edgeKind struct {
	async.Message
	role   async.Role
	number types.IndexQuantifier // for its sort
	edge   *async.Edge
	future int
}

// kind returns a number that two edges share only if they are [async.Recipe.Alike].
func (s *search) kind(party async.Party, e *async.Edge, g grain) int {
	kind := edgeKind{Message: e.Message, role: e.From.Role, future: async.None}
	if q, ok := e.From.Type.Tree.(*types.IndexQuantifier); ok {
		kind.number.Sort = q.Sort
	}
	if g.echo && !e.Plain() {
		kind.edge = e
	}
	if g.future {
		kind.future = s.classes(party)[e.To.ID]
	}
	return intern(s.edgeKinds, kind)
}

func intern[K comparable](numbers map[K]int, key K) int {
	n, known := numbers[key]
	if !known {
		n = len(numbers)
		numbers[key] = n
	}
	return n
}

// classes numbers the states of a party so that those with the same future, arithmetic aside, have the same number.
func (s *search) classes(party async.Party) []int {
	if s.stateClasses[party] != nil {
		return s.stateClasses[party]
	}
	states := s.pair.Machines[party].States
	classes := make([]int, len(states))
	for count := 1; ; {
		numbers := map[string]int{}
		refined := make([]int, len(states))
		for i, state := range states {
			s.m.Spend(8 + 8*len(state.Edges))
			var edges []string
			for _, e := range state.Edges {
				edges = append(edges, fmt.Sprint(classes[e.To.ID], " ", e.Word))
			}
			slices.Sort(edges)
			refined[i] = intern(numbers, fmt.Sprint(classes[i], state.Role, edges))
		}
		classes = refined
		if len(numbers) == count {
			s.stateClasses[party] = classes
			return classes
		}
		count = len(numbers)
	}
}
