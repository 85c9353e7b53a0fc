package smtlib_test

import (
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/smtlib"
	"github.com/sessioneq/sessioneq/internal/budget"
)

func TestFormula(t *testing.T) {
	m, x, y := budget.New(t.Context(), 1<<60), poly.Of(0), poly.Of(1)
	f := logic.And(
		logic.Forall(m, 1, logic.Or(logic.Gt(y, x.Mul(m, x)), logic.Ne(x, y))),
		logic.Not(logic.Divides(num.Of(3), x)),
	)
	got := smtlib.Formula(f, func(poly.Var) string { return smtlib.Symbol("a|) é") })
	const a = "$a%7C%29%20%C3%A9"
	want := "(and (forall ((?1 Int)) (=> (>= ?1 0) (or (>= (+ ?1 (* (- 1) " + a + " " + a + ") (- 1)) 0) " +
		"(not (= (+ ?1 (* (- 1) " + a + ")) 0))))) (not (= (mod " + a + " 3) 0)))"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
