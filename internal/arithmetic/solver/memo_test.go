package solver_test

import (
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

func TestAMemoAnswersOnlyTheSameQuestion(t *testing.T) {
	m := budget.New(t.Context(), 1_000_000)
	above := func(n int64) *logic.Formula { return logic.Gt(poly.Of(0), poly.Int(n)) }
	var memo solver.Memo
	for range 2 {
		for known := range int64(20) {
			facts := memo.And(m, nil, above(known))
			for goal := range int64(20) {
				if memo.Entails(m, facts, above(goal)) != (goal <= known) {
					t.Fatalf("from x > %d to x > %d", known, goal)
				}
			}
		}
	}
	if first := memo.And(m, nil, above(1)); first != memo.And(m, nil, above(1)) {
		t.Error("the facts are put together again")
	}
	memo.Clear()
	if memo.Entails(m, memo.And(m, nil, above(0)), above(1)) {
		t.Error("x > 0 implies x > 1")
	}
}
