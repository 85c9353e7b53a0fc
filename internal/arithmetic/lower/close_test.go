package lower_test

import (
	"context"
	"math/big"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// TestOperatorsWithoutNames lowers with a polynomial that may be negative in place of the variable.
func TestOperatorsWithoutNames(t *testing.T) {
	n, c := arith.Var("n"), arith.Int
	var minima arith.Expr = n
	for i := range int64(12) {
		minima = arith.Add(minima, arith.Min(arith.Mul(c(i), n), c(i-3)))
	}
	m := budget.New(context.Background(), 1<<60)
	for _, tt := range []struct {
		p          arith.Prop
		quantified bool
	}{
		{arith.Ge(arith.Max(c(-2), arith.Min(arith.Add(n, c(1)), c(3))), n), false},
		{arith.Divides(3, arith.If(arith.Lt(arith.Max(n, c(0)), c(2)), arith.Neg(n), c(1))), false},
		{arith.Ne(arith.Mod(n, c(-4)), arith.Sub(n, c(4))), false},
		{arith.Eq(arith.Mul(c(3), arith.Div(arith.Max(n, c(-1)), c(2))), n), false},
		{arith.Lt(arith.Mod(n, c(3)), arith.Div(c(7), n)), true},
		{arith.Gt(minima, c(10)), true},
	} {
		lookup := func(arith.Var) poly.Poly { return poly.Of(0).AddConst(num.Of(-5)) }
		f, not := lower.Prop(m, tt.p, lookup), lower.NotProp(m, tt.p, lookup)
		if f.HasQuantifier() != tt.quantified || f.Width() != 1 || f.Size() > 1000 {
			t.Errorf("%v became %v", tt.p, f)
		}
		for x := range int64(14) {
			value := func(poly.Var) num.Int { return num.Of(x) }
			want, err := arith.EvalProp(tt.p, arith.Model{n: big.NewInt(x - 5)})
			holds, _ := solver.Eval(m, f, value)
			fails, _ := solver.Eval(m, not, value)
			if err != nil || holds != want || fails == want {
				t.Errorf("%v at %d: holds %v, fails %v, %v", tt.p, x-5, holds, fails, err)
			}
		}
	}
	if err := m.Run(func() { lower.Expr(m, minima, func(arith.Var) poly.Poly { return poly.Of(0) }) }); err == nil {
		t.Error("a minimum passed for a polynomial")
	}
}
