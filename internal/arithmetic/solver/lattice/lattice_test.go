package lattice

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver/simplex"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

const dimensions, top = 3, 7

type testRow struct {
	coefs  [dimensions]int64
	bounds [2]simplex.Bound
}

func bound(n int64) simplex.Bound { return simplex.Bound{Value: num.Of(n), Set: true} }

// meets reports whether some point near the box meets the rows in the set.
func meets(rows []testRow, set Core) bool {
	const side = top + 3
next:
	for p := range int64(side * side * side) {
		for i, r := range rows {
			x := r.coefs[0]*(p%side-1) + r.coefs[1]*(p/side%side-1) + r.coefs[2]*(p/side/side-1)
			if set.Has(i) && !(&row{bounds: r.bounds}).admits(num.Of(x)) {
				continue next
			}
		}
		return true
	}
	return false
}

// TestAgainstBruteForce takes a system in a box, and stretches it without end
// by writing each unknown as itself less a multiple of a further one. It skips
// the quick attempts half of the time, since they leave little to the complete procedure.
func TestAgainstBruteForce(t *testing.T) {
	m, solvable, total := budget.New(t.Context(), 1<<60), 0, 0
	testenv.Check(t, 3000, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		rows := make([]testRow, dimensions+2+random.IntN(3))
		for i := range rows {
			r := &rows[i]
			if i < dimensions {
				r.coefs[i], r.bounds = 1, [2]simplex.Bound{bound(0), bound(top)}
				continue
			}
			middle := random.Int64N(40) - 20
			for j := range r.coefs {
				r.coefs[j] = random.Int64N(25) - 12
				middle += r.coefs[j] * top / 2
			}
			r.bounds = [2]simplex.Bound{bound(middle), bound(middle + random.Int64N(12))}
			if side := random.IntN(4); side < 2 {
				r.bounds[side] = simplex.Bound{}
			}
		}
		const first = dimensions + 1
		var s System
		s.Reset(m, first, first+len(rows))
		for j := range first {
			s.SetBounds(j, bound(0), simplex.Bound{})
		}
		for i, r := range rows {
			for j, c := range r.coefs {
				s.SetCoef(first+i, j, num.Of(c))
			}
			s.SetCoef(first+i, dimensions, num.Of(-r.coefs[0]-2*r.coefs[1]-5*r.coefs[2]))
			s.SetBounds(first+i, r.bounds[0], r.bounds[1])
		}

		solve := s.Solve
		if random.IntN(2) == 0 {
			solve = func() bool { return s.solve(s.relaxOnly) }
		}
		got := solve()
		if total++; got != meets(rows, ^Core(0)) {
			t.Fatalf("got %v for %v", got, rows)
		}
		if !got {
			if meets(rows, s.Core()>>first) {
				t.Fatalf("the core %b of %v has a solution", s.Core()>>first, rows)
			}
			return
		}
		solvable++
		for _, r := range rows {
			var x num.Int
			for j, stretch := range []int64{-1, -2, -5} {
				x = x.AddMul(num.Of(r.coefs[j]), s.Value(j).AddMul(num.Of(stretch), s.Value(dimensions)))
			}
			if !(&row{bounds: r.bounds}).admits(x) {
				t.Fatalf("the solution breaks %v", r)
			}
		}
	})
	if 5*solvable < total || 5*solvable > 4*total {
		t.Errorf("%d of %d systems are solvable", solvable, total)
	}
}

func (s *System) relaxOnly() outcome {
	if s.relax(s.columns, false); !s.lp.Check() {
		s.core = s.blame()
		return impossible
	}
	return undecided
}
