package polyhedra

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

// Converting constraints to generators and back must describe the same points.
func TestDoubleDescriptionKeepsThePoints(t *testing.T) {
	var inside, outside int
	testenv.Check(t, 300, func(t *rapid.T) {
		const dimension = 4
		m := budget.New(context.Background(), 1<<30)
		draw := func(first int64) vector {
			v := vector{num.Of(first)}
			for len(v) < dimension {
				v = append(v, num.Of(rapid.Int64Range(-3, 3).Draw(t, "entry")))
			}
			return v
		}
		var given cone
		for range rapid.IntRange(0, 1).Draw(t, "equalities") {
			given.lines = append(given.lines, draw(0))
		}
		for range rapid.IntRange(0, 8).Draw(t, "inequalities") {
			given.rays = append(given.rays, ray{vector: draw(rapid.Int64Range(-1, 8).Draw(t, "constant"))})
		}
		minimal := wholeSpace(m, dimension).constrainAll(m, universe(m, dimension).constrainAll(m, given))
		for range 20 {
			point := draw(1)
			want := given.satisfies(m, point, false)
			if minimal.satisfies(m, point, false) != want {
				t.Fatalf("%v became %v, which differs at %v", given, minimal, point)
			}
			if want {
				inside++
			} else {
				outside++
			}
		}
	})
	if inside < 500 || outside < 500 {
		t.Errorf("%d points were inside and %d outside", inside, outside)
	}
}
