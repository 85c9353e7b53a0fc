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

// MergeCongruences is what a window goes through before it is solved.
var MergeCongruences = mergeCongruences

// WithDividend returns what is added to the facts if d divides a constant. Its own variables come after maxVar.
func WithDividend(m *budget.Meter, facts *logic.Formula, d poly.Poly, maxVar poly.Var) []*logic.Formula {
	lemmas, _ := withDividend(m, facts.Conjuncts(), d, &supply{m, maxVar})
	return lemmas
}
