package affine

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/presburger"
)

func expr(t *rapid.T, depth int) arith.Expr {
	switch kind := rapid.IntRange(0, 2+3*min(depth, 1)).Draw(t, "kind"); kind {
	case 0, 1:
		return rapid.SampledFrom([]arith.Var{"x", "y", "z"}).Draw(t, "variable")
	case 2:
		return arith.Int(rapid.SampledFrom([]int64{0, 1, 1, 2, 3, -1, bound - 1, 1 - bound, 1 << 62}).Draw(t, "constant"))
	default:
		return &arith.Binary{Op: arith.Op(kind - 3), Left: expr(t, depth-1), Right: expr(t, depth-1)}
	}
}

func TestWhatItProvesIsTrue(t *testing.T) {
	var equalities, signs int
	testenv.Check(t, 20000, func(t *rapid.T) {
		var facts arith.Prop
		for range rapid.IntRange(1, 4).Draw(t, "facts") {
			op := rapid.SampledFrom([]arith.Relation{arith.OpEq, arith.OpEq, arith.OpNe, arith.OpLt, arith.OpLe, arith.OpGt, arith.OpGe}).Draw(t, "op")
			facts = arith.And(facts, &arith.Comparison{Op: op, Left: expr(t, 1), Right: expr(t, 1)})
		}
		var s Space
		lookup := func(x arith.Var, factor int32) bool { return s.AddVar(int(x[0]), factor) }
		s.Assume(facts, true, lookup)
		a, b := expr(t, 2), expr(t, 1)
		f, ok := s.Of(a, lookup)
		g, ok2 := s.Of(b, lookup)
		confirm := func(goal arith.Prop) {
			if answer, err := presburger.Entails(context.Background(), facts, goal); err != nil || answer.Verdict == presburger.Refuted {
				t.Fatalf("%v does not give %v: %v, %v", facts, goal, answer.Values, err)
			}
		}
		if equal, _ := s.Equal(f, g); ok && ok2 && equal {
			confirm(arith.Eq(a, b))
			if f != g {
				equalities++
			}
		}
		if d, ok := s.Difference(a, b, lookup); ok && s.Natural(d) {
			confirm(arith.Ge(a, b))
			if !s.natural(d, 0) {
				signs++
			}
		}
	})
	if equalities < 100 || signs < 100 {
		t.Errorf("the facts were needed for only %d equalities and %d signs", equalities, signs)
	}
}
