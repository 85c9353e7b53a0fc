package solver_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

// list returns that sum is one of some values, or in one of some ranges, within ±100.
func (r random) list(sum poly.Poly) *logic.Formula {
	cases := make([]*logic.Formula, 10+r.IntN(20))
	for i := range cases {
		low := poly.Int(r.Int64N(195) - 100)
		if cases[i] = logic.Eq(sum, low); r.IntN(3) == 0 {
			cases[i] = logic.And(logic.Ge(sum, low), logic.Le(sum, low.AddConst(num.Of(r.Int64N(4)))))
		}
		if r.IntN(4) == 0 {
			cases[i] = logic.And(cases[i], r.atom(0, 2, 2))
		}
	}
	return logic.Or(cases...)
}

func TestBisectionAgreesWithEnumeration(t *testing.T) {
	counts := map[bool]int{}
	testenv.Check(t, 150, func(t *rapid.T) {
		r, m := draw(t), meter()
		sum := r.x(0).Sub(r.x(1))
		f := logic.And(logic.Le(r.x(1), poly.Int(1)), logic.Ge(r.x(1), poly.Int(0)),
			r.list(r.x(0)), r.list(sum), logic.Not(r.list(sum)), r.formula(2, 1))
		want := false
		for i := int64(-200); i < 200 && !want; i++ {
			if i >= 0 || r.v(0).Signed() {
				want = holds(f, poly.Model{}.With(r.v(0), num.Of(i>>1)).With(r.v(1), num.Of(i&1)))
			}
		}
		counts[want]++
		if model, got := solver.Bisect(m, f); got != want || got && !holds(f, model) {
			t.Fatalf("got %v, %v for %v", got, model, f)
		}
	})
	if min(counts[true], counts[false]) < 20 {
		t.Errorf("too few of one answer: %v", counts)
	}
}

// TestLongSums has rows long enough for the simplex method to flip bounds.
func TestLongSums(t *testing.T) {
	testenv.Check(t, 100, func(t *rapid.T) {
		r, m := draw(t), meter()
		var (
			bounds []*logic.Formula
			sum    poly.Poly
			most   int64
		)
		for i := range 40 {
			top, coef := 1+r.Int64N(3), r.Int64N(7)-3
			bounds = append(bounds, logic.Ge(r.x(i), poly.Int(0)), logic.Le(r.x(i), poly.Int(top)))
			sum, most = sum.AddScaled(num.Of(coef), r.x(i)), most+max(coef, 0)*top
		}
		for excess, want := range []solver.Status{solver.Sat, solver.Unsat} {
			if got, _ := solver.Check(m, append(bounds, logic.Ge(sum, poly.Int(most+int64(excess))))...); got != want {
				t.Fatalf("%v >= %d + %d is %v", sum, most, excess, got)
			}
		}
	})
}

func TestDiscretenessAlwaysHolds(t *testing.T) {
	d, k := poly.Numbered(0, true), poly.Numbered(1, true)
	lemma := solver.Discreteness(meter(), poly.Of(d), poly.Of(k))
	for i := range int64(81) {
		if point := (poly.Model{}).With(d, num.Of(i/9-4)).With(k, num.Of(i%9-4)); !holds(lemma, point) {
			t.Errorf("%v fails at %v", lemma, point)
		}
	}
}
