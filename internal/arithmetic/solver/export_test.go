package solver

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Bisect decides f by bisection, even where clause learning would be quicker.
func Bisect(m *budget.Meter, f *logic.Formula) (poly.Model, bool) {
	if ladders := longLadders(m, []*logic.Formula{f}, bisectDownTo); len(ladders) > 0 {
		return solveLadders(m, f, ladders)
	}
	return solvePiece(m, f)
}

// Discreteness is the lemma that nonlinear reasoning adds about the product of d and k.
var Discreteness = discreteness

// RefutedBySigns runs the quick test on a comparison, with the conjuncts of facts just as they are.
func RefutedBySigns(m *budget.Meter, facts, comparison *logic.Formula) bool {
	var older *link
	for _, f := range facts.Conjuncts() {
		older = older.push(f)
	}
	return refutedBySigns(m, comparison, older)
}
