package lower_test

import (
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

const k, x, y = arith.Var("k"), arith.Var("x"), arith.Var("y")

func lookup(v arith.Var) poly.Poly { return poly.Of(poly.Var(v[0])) }

func name(v poly.Var) arith.Var { return arith.Var(rune(v)) }

func TestRoundTrip(t *testing.T) {
	m, n := budget.New(t.Context(), 1<<60), arith.Int
	for _, tt := range [][2]arith.Prop{
		{arith.Ge(arith.Sub(x, n(1)), n(0)), arith.Gt(x, n(0))},
		{arith.Not(arith.Ge(arith.Add(x, n(1)), y)), arith.Le(arith.Add(x, n(2)), y)},
		{arith.Eq(arith.Mul(arith.Sub(y, x), n(2)), n(6)), arith.Eq(y, arith.Add(x, n(3)))},
		{arith.Implies(arith.Divides(3, x), arith.Lt(x, y)), arith.Or(arith.Not(arith.Divides(3, x)), arith.Lt(x, y))},
		{arith.Not(arith.Exists(x, arith.Eq(k, x))), arith.Forall("k1", arith.Ne(arith.Var("k1"), k))},
		{arith.And(arith.Exists(x, arith.Lt(x, y)), arith.Gt(x, n(0))), arith.And(arith.Exists(k, arith.Lt(k, y)), arith.Gt(x, n(0)))},
		{nil, arith.True},
	} {
		f := lower.Prop(m, tt[0], lookup)
		if got := lower.RaiseProp(f, name); got.String() != tt[1].String() || !lower.Prop(m, got, lookup).Equal(f) {
			t.Errorf("%v: got %v, want %v", tt[0], got, tt[1])
		}
		if got := lower.NotProp(m, tt[0], lookup); !got.Equal(logic.Not(f)) {
			t.Errorf("%v: its negation is %v", tt[0], got)
		}
	}
	for _, tt := range [][2]arith.Expr{
		{arith.Mul(arith.Sub(x, n(1)), arith.Add(x, n(2))), arith.Sub(arith.Add(arith.Mul(x, x), x), n(2))},
		{arith.Neg(arith.Sub(x, n(5))), arith.Sub(n(5), x)},
		{arith.Sub(arith.Neg(x), y), arith.Sub(arith.Neg(x), y)},
		{arith.Sub(x, x), n(0)},
	} {
		if got := lower.RaiseExpr(lower.Expr(m, tt[0], lookup), name); got.String() != tt[1].String() {
			t.Errorf("%v: got %v, want %v", tt[0], got, tt[1])
		}
	}
}
