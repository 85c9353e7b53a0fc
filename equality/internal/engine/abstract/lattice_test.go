package abstract

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/equality/internal/program"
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
		draw := func() program.State {
			s := make(program.State, 3)
			for i := range s {
				s[i] = num.Of(rapid.Int64Range(0, 6).Draw(t, "value"))
			}
			return s
		}
		l := newLattice([]poly.Var{0, 1, 2}, draw())
		for range 6 {
			s := draw()
			described := s.Satisfies(m, logic.And(l.facts(m)...))
			if grew := l.add(m, s); grew == described || !s.Satisfies(m, logic.And(l.facts(m)...)) {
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
