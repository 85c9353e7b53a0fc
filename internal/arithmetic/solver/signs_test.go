package solver_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

func TestRefutedBySigns(t *testing.T) {
	for _, tt := range []struct {
		facts, atom string
		want        bool
		why         string
	}{
		{`n > 0`, `k > n*k`, true, "n is shifted"},
		{`n > 0`, `k >= n*k`, false, "n = 1"},
		{`a + b = 0`, `a*k > 0`, true, "each summand is 0"},
		{`b = 2*a + 1`, `b*k <> 2*a*k + k`, true, "b is substituted"},
		{`a > 1 /\ b = a + 1`, `b < 3`, true, "the equation comes before the shift, though it is newer"},
		{`b = a + 1 /\ a > 1`, `b < 3`, true, "or older"},
		{`a > 1 /\ b = a + 1`, `b < 4`, false, "a = 2"},
		{`a <= 5`, `a < 3`, false, "an upper bound is no shift"},
		{`b + a >= 2`, `b < 2`, false, "a bound on a sum is none on a summand"},
		{`a*b >= 2`, `b < 2`, false, "nor is one on a product"},
		{`a*b = 0`, `a > 0`, false, "a product that is 0 defines no factor"},
		{`2*a = 3*b + 3`, `a < 3*b + 3`, false, "it is 2*a that is defined"},
		{`a > 0`, `2 | a + b`, false, "a divisibility is no equation"},
	} {
		if got := solver.RefutedBySigns(meter(), parse(t, tt.facts), parse(t, tt.atom)); got != tt.want {
			t.Errorf("%s under %s: got %v (%s)", tt.atom, tt.facts, got, tt.why)
		}
	}
}

func TestWhatSignsRefuteHasNoModel(t *testing.T) {
	refuted := 0
	testenv.Check(t, 3000, func(t *rapid.T) {
		r := draw(t)
		small := func() num.Int { return num.Of(r.Int64N(5) - 2) }
		comparison := func(terms, degree int) *logic.Formula {
			p := poly.Constant(small())
			for range terms {
				p = p.Add(poly.Product(small(), []poly.Var{r.v(r.IntN(2)), r.v(r.IntN(2))}[:1+r.IntN(degree)]...))
			}
			return logic.Atom(logic.OpGe+logic.Op(r.IntN(3)), num.Int{}, p)
		}
		facts := logic.And(comparison(1, 1), comparison(1+r.IntN(2), 1))
		atom := comparison(3, 2)
		if !solver.RefutedBySigns(meter(), facts, atom) {
			return
		}
		refuted++
		if slices.ContainsFunc(r.points(), func(point poly.Model) bool { return holds(logic.And(facts, atom), point) }) {
			t.Fatalf("%v is refuted under %v, but has a model", atom, facts)
		}
	})
	if refuted < 30 {
		t.Errorf("only %d cases were refuted", refuted)
	}
}
