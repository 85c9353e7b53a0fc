package solver_test

import (
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
)

func x(i int) poly.Poly { return poly.Of(poly.Var(i)) }

func plus(p poly.Poly, n int) poly.Poly { return p.AddConst(num.Of(int64(n))) }

const pathLength = 30_000

// paths give guard i of a long path, and something that only the whole path implies.
var paths = map[string]struct {
	guard       func(i int) *logic.Formula
	consequence *logic.Formula
}{
	"rising bound": {func(i int) *logic.Formula { return logic.Gt(x(0), poly.Int(int64(i))) }, logic.Ge(x(0), poly.Int(pathLength))},
	"two bounds": {func(i int) *logic.Formula {
		return logic.And(logic.Gt(x(0), poly.Int(int64(i))), logic.Ge(x(1), plus(x(0), i)))
	}, logic.Ge(x(1), poly.Int(2*pathLength-1))},
	"chain":     {func(i int) *logic.Formula { return logic.Gt(x(i+1), x(i)) }, logic.Ge(x(pathLength), plus(x(0), pathLength))},
	"equations": {func(i int) *logic.Formula { return logic.Eq(x(i+1), plus(x(i), 1)) }, logic.Eq(x(pathLength), plus(x(0), pathLength))},
	"star":      {func(i int) *logic.Formula { return logic.Eq(x(i+1), plus(x(0), i)) }, logic.Gt(x(pathLength), x(2))},
	"corridor": {func(i int) *logic.Formula {
		return logic.And(logic.Gt(x(i+1), x(i)), logic.Le(x(i+1), plus(x(i), 3)))
	}, logic.Le(x(pathLength), plus(x(0), 3*pathLength))},
	"different": {func(i int) *logic.Formula { return logic.Ne(x(i+1), x(i)) }, logic.Gt(x(0).Add(x(1)), poly.Int(0))},
	"avoiding":  {func(i int) *logic.Formula { return logic.Ne(x(0), poly.Int(int64(i))) }, logic.Ge(x(0), poly.Int(pathLength))},
	"even steps": {func(i int) *logic.Formula {
		return logic.And(logic.Gt(x(i+1), x(i)), logic.Divides(num.Of(2), x(i+1)))
	}, logic.Gt(x(pathLength), x(pathLength-5))},
}

func TestLongPathsTakeLinearWork(t *testing.T) {
	for name, path := range paths {
		m := meter()
		within := func(what string, stepsPerGuard int64, f func()) {
			before := m.Used()
			if !m.Try(stepsPerGuard*pathLength, f) {
				t.Errorf("%s: %s takes over %d steps a guard", name, what, stepsPerGuard)
			}
			t.Logf("%s: %s takes %d steps a guard", name, what, (m.Used()-before)/pathLength)
		}
		var facts *solver.Facts
		within("growing", 300, func() {
			for i := range pathLength {
				facts = facts.And(m, path.guard(i))
				if status, _ := facts.Check(m); status != solver.Sat {
					t.Fatalf("%s: %v at guard %d", name, status, i)
				}
			}
		})
		within("the consequence", 400, func() {
			if !facts.Entails(m, path.consequence) {
				t.Errorf("%s: the consequence is not proved", name)
			}
		})
		if name == "even steps" {
			continue // the presolver leaves variables in divisibilities alone
		}
		within("a check from nothing", 300, func() {
			if status, _ := solver.Check(m, facts.Formula()); status != solver.Sat {
				t.Errorf("%s: %v from nothing", name, status)
			}
		})
	}
}

func BenchmarkFacts(b *testing.B) {
	for _, tt := range []struct{ name, facts, goal string }{
		{"plain", `n > 0`, `n - 1 >= 0`},
		{"equations", `a = b + c /\ b = d + 1 /\ c >= e`, `a > e`},
		{"parity", `x = 2*k /\ y = x + 3`, `2 | y + 1`},
		{"cubes", `(x = y /\ z = 0 \/ x = y + 1 /\ z = 1) /\ u = x + 1 /\ v = y + z`, `u = v + 1 /\ z < 2 \/ u = v`},
		{"instance", `a = b + 2 /\ b > 3`, `?i. ?j. a = i + j + 2 /\ b = i + j /\ i > j`},
		{"defined instance", `a = b + 2 /\ b > 3`, `?i. ?j. a = i + 3 /\ b = j + 1 /\ i = j`},
		{"polynomial", `2*s = n*n + n`, `2*(s+n+1) = (n+1)*(n+1) + n + 1`},
		{"potential", `n > 0`, `(k+6)*n - k >= 1`},
	} {
		b.Run(tt.name, func(b *testing.B) {
			m := meter()
			facts, goal := (*solver.Facts)(nil).And(m, parse(b, tt.facts)), parse(b, tt.goal)
			b.ReportAllocs()
			for b.Loop() {
				if !facts.Entails(m, goal) {
					b.Fatal("not proved")
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(m.Used()), "ns/step")
		})
	}
}
