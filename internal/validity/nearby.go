package validity

import (
	"iter"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
)

// A record of n fields with a promise about each has n facts and n goals, and
// to give the solver all facts for each goal would be quadratic. So where there
// are many, a goal is first tried with the few that share its variables.
const (
	manyConjuncts   = 32   // fewer cost the solver little
	firstConjuncts  = 3    // the earliest about a variable, where its range is usually stated
	nearbyConjuncts = 16   // enough for a variable's bounds and those of its neighbours
	nearbySteps     = 5000 // what a question of that size takes, unless it is hard
)

// A conjunctIndex finds the conjuncts in force by their variables.
type conjunctIndex struct {
	conjuncts []*logic.Formula // of the lowered facts, oldest first
	indexed   int              // how many of them are in byVar
	byVar     map[poly.Var][]int
}

// truncate forgets all conjuncts but the first count.
func (x *conjunctIndex) truncate(count int) {
	for ; x.indexed > count; x.indexed-- {
		for v := range x.conjuncts[x.indexed-1].Vars() {
			if places := x.byVar[v]; len(places) > 0 && places[len(places)-1] == x.indexed-1 {
				x.byVar[v] = places[:len(places)-1]
			}
		}
	}
	x.conjuncts = slices.Delete(x.conjuncts, count, len(x.conjuncts))
}

func (x *conjunctIndex) update(m *budget.Meter) {
	if x.byVar == nil {
		x.byVar = map[poly.Var][]int{}
	}
	for ; x.indexed < len(x.conjuncts); x.indexed++ {
		m.Spend(2 * x.conjuncts[x.indexed].Size())
		for v := range x.conjuncts[x.indexed].Vars() {
			if places := x.byVar[v]; len(places) == 0 || places[len(places)-1] != x.indexed {
				x.byVar[v] = append(places, x.indexed)
			}
		}
	}
}

// entailNearby reports whether there are many conjuncts, and a few that are
// close to the goal are enough to prove it from its own definitions.
func (x *conjunctIndex) entailNearby(m *budget.Meter, definitions, goal *logic.Formula) bool {
	if len(x.conjuncts) < manyConjuncts {
		return false
	}
	x.update(m)
	return x.entailFew(m, definitions, goal, firstConjuncts, slices.All) || x.entailFew(m, definitions, goal, nearbyConjuncts, slices.Backward)
}

// entailFew tries that many conjuncts, and takes those of each variable in the given order.
func (x *conjunctIndex) entailFew(m *budget.Meter, definitions, goal *logic.Formula, count int, order func([]int) iter.Seq2[int, int]) (proved bool) {
	m.Try(nearbySteps, func() {
		var chosen small.Set[int]
		var facts *solver.Facts
		queue := []*logic.Formula{goal, definitions}
		for i := 0; i < len(queue); i++ {
			m.Spend(queue[i].Size())
			for v := range queue[i].Vars() {
				for _, place := range order(x.byVar[v]) {
					if len(chosen.List) == count {
						break
					}
					if !chosen.Has(place) {
						chosen.Add(place)
						queue = append(queue, x.conjuncts[place])
					}
				}
			}
		}
		for _, f := range slices.Backward(queue[1:]) {
			facts = facts.And(m, f)
		}
		proved = facts.Entails(m, goal)
	})
	return proved
}
