package guess

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

func TestLatticeFactsDescribeItsMembers(t *testing.T) {
	var inside, outside int
	testenv.Check(t, 500, func(t *rapid.T) {
		m := budget.New(context.Background(), 1<<30)
		draw := func() state {
			s := make(state, 3)
			for i := range s {
				s[i] = num.Of(rapid.Int64Range(0, 6).Draw(t, "value"))
			}
			return s
		}
		l := newLattice(draw())
		for range 6 {
			s := draw()
			described := holds(m, logic.And(l.facts(m)...), s)
			if grew := l.add(m, s); grew == described || !holds(m, logic.And(l.facts(m)...), s) {
				t.Fatalf("%v: described %v, grew %v, and now %v", s, described, grew, l.facts(m))
			}
			if described {
				inside++
			} else {
				outside++
			}
		}
	})
	if inside < 100 || outside < 100 {
		t.Errorf("%d states were inside and %d outside", inside, outside)
	}
}

func TestVanishingFindsTheSumOfSquares(t *testing.T) {
	var states []state
	for n, sum := int64(0), int64(0); n < 30; n, sum = n+1, sum+(n+1)*(n+1) {
		states = append(states, state{num.Of(n), num.Of(sum)})
	}
	// 2n³ + 3n² + n = 6s
	want := logic.Eq(poly.Product(num.Of(2), 0, 0, 0).Add(poly.Product(num.Of(3), 0, 0)).Add(poly.Of(0)), poly.Product(num.Of(6), 1))
	if got := vanishing(budget.New(context.Background(), 1<<30), states); len(got) != 1 || !logic.Zero(got[0]).Equal(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
