package scope

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/presburger"
)

func TestWhatIsPlainlyEntailedIsEntailed(t *testing.T) {
	leaf := rapid.SampledFrom([]arith.Expr{arith.Var("m"), arith.Var("n"), arith.Var("z"), arith.Int(0), arith.Int(1), arith.Int(2)})
	expr := rapid.OneOf(leaf, rapid.Custom(func(t *rapid.T) arith.Expr {
		return rapid.SampledFrom([]func(a, b arith.Expr) arith.Expr{arith.Add, arith.Sub, arith.Mul}).Draw(t, "op")(leaf.Draw(t, "a"), leaf.Draw(t, "b"))
	}))
	comparison := rapid.Custom(func(t *rapid.T) arith.Prop {
		op := arith.Relation(rapid.IntRange(int(arith.OpEq), int(arith.OpGe)).Draw(t, "relation"))
		return &arith.Comparison{Op: op, Left: expr.Draw(t, "left"), Right: expr.Draw(t, "right")}
	})
	empty, byFacts := Scope{}.Bind("m", arith.Natural).Bind("z", arith.Integer).Bind("n", arith.Natural), 0
	testenv.Check(t, 5000, func(rt *rapid.T) {
		s, goal := empty, comparison.Draw(rt, "goal")
		for _, fact := range rapid.SliceOfN(comparison, 1, 4).Draw(rt, "facts") {
			s = s.Assume(fact)
		}
		if !s.PlainlyEntails(goal) {
			return
		}
		if answer, err := s.Entails(t.Context(), goal, presburger.Option{}); err != nil || answer.Verdict == presburger.Refuted {
			rt.Fatalf("%v does not give %v: %v, %v", s.Whole().Constraint, goal, answer.Values, err)
		}
		if !empty.PlainlyEntails(goal) {
			byFacts++
		}
	})
	if byFacts < 100 {
		t.Errorf("only %d goals needed the facts", byFacts)
	}
	if empty.PlainlyEntails(arith.Ge(arith.Var("unbound"), arith.Int(0))) || empty.PlainlyEntails(&arith.Comparison{Op: 99, Left: arith.Int(1), Right: arith.Int(0)}) {
		t.Error("a goal that is not well formed is entailed")
	}
}
