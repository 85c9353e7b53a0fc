package polynomial

import (
	"context"
	"testing"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

func TestVanishingFindsTheSumOfSquares(t *testing.T) {
	var states []program.State
	for n, sum := int64(0), int64(0); n < 30; n, sum = n+1, sum+(n+1)*(n+1) {
		states = append(states, program.State{num.Of(n), num.Of(sum)})
	}
	// 2n³ + 3n² + n = 6s
	want := logic.Eq(poly.Product(num.Of(2), 0, 0, 0).Add(poly.Product(num.Of(3), 0, 0)).Add(poly.Of(0)), poly.Product(num.Of(6), 1))
	if got := vanishing(budget.New(context.Background(), 1<<30), []poly.Var{0, 1}, states); len(got) != 1 || !logic.Zero(got[0]).Equal(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
