package solver_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

type random struct {
	*rand.Rand
	integers uint64 // bit i says that variable i is an integer
}

// draw gives naturals alone half of the time.
func draw(t *rapid.T) random {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	return random{r, r.Uint64() * r.Uint64N(2)}
}

func (r random) v(i int) poly.Var { return poly.Numbered(i, r.integers>>i&1 != 0) }

func (r random) x(i int) poly.Poly { return poly.Of(r.v(i)) }

// atom is over the variables in [from, to).
func (r random) atom(from, to int, coef int64) *logic.Formula {
	p := poly.Int(r.Int64N(13) - 6)
	for range 1 + r.IntN(3) {
		p = p.AddScaled(num.Of(r.Int64N(2*coef+1)-coef), r.x(from+r.IntN(to-from)))
	}
	ops := []logic.Op{logic.OpGe, logic.OpGe, logic.OpGe, logic.OpGe, logic.OpEq, logic.OpNe, logic.OpNe, logic.OpDiv, logic.OpNotDiv}
	return logic.Atom(ops[r.IntN(len(ops))], num.Of(2+r.Int64N(5)), p)
}

func (r random) formula(vars, depth int) *logic.Formula {
	if depth == 0 {
		return r.atom(0, vars, 5)
	}
	return logic.Join(logic.OpAnd+logic.Op(r.IntN(2)), []*logic.Formula{r.formula(vars, depth-1), r.formula(vars, r.IntN(depth))})
}

func holds(f *logic.Formula, model poly.Model) bool {
	value, _ := solver.Eval(meter(), f, model.Value)
	return value
}

// points returns eight values each of two variables, by the magnitude of the first and then of the second.
func (r random) points() (all []poly.Model) {
	value := func(v poly.Var, n int64) num.Int {
		if v.Signed() {
			return num.Of([]int64{0, 1, -1, 2, -2, 3, -3, 4}[n])
		}
		return num.Of(n)
	}
	for i := range int64(64) {
		all = append(all, poly.Model{}.With(r.v(0), value(r.v(0), i/8)).With(r.v(1), value(r.v(1), i%8)))
	}
	return all
}

// TestLongConjunctions grows facts past the sizes at which they look at a
// window only, and at which Check presolves. The same conjunction inside a
// disjunction gets an answer that uses neither.
func TestLongConjunctions(t *testing.T) {
	counts := map[solver.Status]int{}
	testenv.Check(t, 60, func(t *rapid.T) {
		r, m := draw(t), meter()
		var (
			facts *solver.Facts
			all   = logic.True
		)
		for i := range 70 {
			f := r.atom(max(i/2-2, 0), i/2+2, 1+r.Int64N(2))
			if r.IntN(8) == 0 {
				f = logic.Or(f, r.atom(0, i/2+2, 2))
			}
			next, both := facts.And(m, f), logic.And(all, f)
			if r.IntN(4) > 0 && i < 50 {
				if status, _ := next.Check(m); status == solver.Sat {
					facts, all = next, both
				}
				continue
			}
			want, _ := solver.Check(m, logic.Or(both, logic.Lt(x(99), x(98))), logic.Ge(x(99), x(98)))
			counts[want]++
			for name, check := range map[string]func() (solver.Status, poly.Model){
				"Check":       func() (solver.Status, poly.Model) { return solver.Check(m, both) },
				"Facts.Check": func() (solver.Status, poly.Model) { return facts.Check(m, f) },
				"Refute":      func() (solver.Status, poly.Model) { return facts.Refute(m, logic.Not(f)) },
				"Formula":     func() (solver.Status, poly.Model) { return solver.Check(m, next.Formula()) },
			} {
				if got, model := check(); got != want || got == solver.Sat && !holds(both, model) {
					t.Fatalf("%s: got %v, %v; want %v for %v", name, got, model, want, both)
				}
			}
			if want == solver.Sat {
				facts, all = next, both
			}
		}
	})
	if t.Log(counts); counts[solver.Unknown] > 0 || 10*counts[solver.Unsat] < counts[solver.Sat] {
		t.Errorf("answers: %v", counts)
	}
}

func TestLongConjunctionWithRationalModelsOnly(t *testing.T) {
	f := parse(t, `27 <= 11*a + 13*b /\ 11*a + 13*b <= 45 /\ -10 <= 7*a - 9*b /\ 7*a - 9*b <= 4`)
	for i := 2; i < 100; i++ {
		f = logic.And(f, logic.Gt(x(i), x(i-1)))
	}
	if status, _ := solver.Check(meter(), f); status != solver.Unsat {
		t.Errorf("got %v", status)
	}
}

// TestGapsBetweenBounds lists all models of formulas which say that no k lies
// between two close bounds with coefficients. Their lemmas round, or take
// remainders, and one that says too much loses a model.
func TestGapsBetweenBounds(t *testing.T) {
	testenv.Check(t, 250, func(t *rapid.T) {
		r, m := draw(t), meter()
		r.integers &= 1 << 2 // k may be one
		small := func(n int64) num.Int { return num.Of(r.Int64N(n)) }
		low := poly.Int(r.Int64N(30)-20).AddScaled(small(9), x(0)).AddScaled(small(9).Sub(num.Of(4)), x(1))
		multiple := r.x(2).Scale(small(8).Add(num.Of(2)))
		between := logic.And(logic.Le(low, multiple), logic.Le(multiple.AddScaled(small(2), r.x(2)), low.AddConst(small(12))))
		if r.IntN(2) == 0 {
			between = logic.And(between, r.atom(0, 3, 3))
		}
		want := 0
		for _, point := range r.points() {
			found := false
			for k := -60 * int64(r.integers>>2); k < 60 && !found; k++ {
				found = holds(between, point.With(r.v(2), num.Of(k)))
			}
			if !found {
				want++
			}
		}
		f := logic.And(logic.Le(x(0), poly.Int(7)), logic.Le(x(1), poly.Int(7)), logic.Forall(m, r.v(2), logic.Not(between)))
		for got := 0; ; got++ {
			status, model := solver.Check(m, f)
			if status != solver.Sat {
				if status == solver.Unknown || got != want {
					t.Fatalf("%v after %d of %d models without %v", status, got, want, between)
				}
				return
			}
			f = logic.And(f, logic.Ne(x(0).Scale(num.Of(8)).Add(x(1)), poly.Constant(model.Value(1).AddMul(num.Of(8), model.Value(0)))))
		}
	})
}

func TestProject(t *testing.T) {
	testenv.Check(t, 800, func(t *rapid.T) {
		r, m := draw(t), meter()
		f := logic.And(r.formula(4, 2), r.formula(4, 1), r.formula(4, 1))
		switch body := r.formula(5, 2); r.IntN(6) {
		case 0:
			f = logic.And(f, logic.Forall(m, r.v(4), body))
		case 1:
			f = logic.And(f, logic.Exists(m, r.v(4), logic.And(body, r.atom(3, 5, 5))))
		case 2:
			f = logic.And(f, logic.Forall(m, r.v(4), logic.Ne(r.x(4).Mul(m, r.x(4)), r.x(r.IntN(4)))))
		}
		if r.IntN(4) == 0 {
			f = logic.And(f, logic.Ge(r.x(r.IntN(4)).Mul(m, r.x(r.IntN(4))), r.x(r.IntN(4))))
		}
		status, model := solver.Check(m, f)
		if status != solver.Sat {
			return
		}
		cube := logic.And(solver.Project(m, model, f, func(v poly.Var) bool { return v.Index() < 2 })...)
		if !holds(cube, model) || cube.Width() > 2 || cube.HasQuantifier() {
			t.Fatalf("%v at %v gives %v", f, model, cube)
		}
		for _, point := range r.points() {
			if !holds(cube, point) {
				continue
			}
			if status, _ := solver.Check(m, f, logic.Eq(r.x(0), poly.Constant(point.Value(r.v(0)))), logic.Eq(r.x(1), poly.Constant(point.Value(r.v(1))))); status == solver.Unsat {
				t.Fatalf("%v at %v gives %v, which admits %v", f, model, cube, point)
			}
		}
	})
}

func TestSimplifyAndSmallest(t *testing.T) {
	testenv.Check(t, 1000, func(t *rapid.T) {
		r, m := draw(t), meter()
		context, f := r.formula(2, 1), r.formula(2, 4)
		simple := solver.Simplify(m, context, f)
		for _, point := range r.points() {
			if holds(context, point) && holds(simple, point) != holds(f, point) {
				t.Fatalf("under %v, %v became %v, which differs at %v", context, f, simple, point)
			}
		}
		var box []*logic.Formula
		for _, point := range r.points() {
			box = append(box, logic.And(logic.Eq(r.x(0), poly.Constant(point.Value(r.v(0)))), logic.Eq(r.x(1), poly.Constant(point.Value(r.v(1))))))
		}
		boxed := logic.And(f, logic.Le(r.x(1), poly.Int(7)))
		if r.integers&3 != 0 {
			boxed = logic.And(f, logic.Or(box...))
		}
		if at := slices.IndexFunc(r.points(), func(p poly.Model) bool { return holds(boxed, p) }); at >= 0 {
			want := r.points()[at]
			_, got := solver.Smallest(m, boxed)
			if !holds(boxed, got) || !got.Value(r.v(0)).Abs().Equal(want.Value(r.v(0)).Abs()) || r.integers&3 == 0 && got.String() != want.String() {
				t.Fatalf("the least model of %v is %v, not %v", boxed, want, got)
			}
		}
	})
}

func TestEliminateIsReadable(t *testing.T) {
	for _, tt := range [][2]string{
		{`?k. n = 2*k`, `2 | n`},
		{`?k. n + k = 5`, `n <= 5`},
		{`?k. a < k /\ k < b`, `a+2 <= b`},
		{`!x. x < a => x < b`, `a <= b`},
		{`!x. ?y. y <= x + b /\ !z. z < x + a => z < y`, `a <= b`},
		{`!x. x >= n => ?a. ?b. x = 3*a + 5*b`, `n >= 8`},
		{`?a. ?b. n = 2*a + 3*b`, `n <> 1`},
		{`?a. ?b. n = 3*a + 5*b`, `n <> 1 /\ n <> 2 /\ n <> 4 /\ n <> 7`},
		{`?k. n = 3*k + 2 /\ k < 2`, `n = 2 \/ n = 5`},
		{`?q. ?r. n = 7*q + r /\ r < 7`, `true`},
		{`(?k. a + k = b) /\ (?k. b + k = a)`, `a = b`},
		{`n > 3 \/ n = 3 \/ n > 7 /\ m > 0`, `n >= 3`},
		{`?k. k = n + 1 /\ s = k*k`, `s = n*n+2*n+1`},
		{`?k. a*b < k /\ k < c`, `c >= a*b+2`},
		{`?k. k < 3 /\ n = k*m`, `n = 0 \/ m = n \/ 2*m = n`},
	} {
		if got, ok := solver.Eliminate(meter(), parse(t, tt[0])); !ok || show(got) != tt[1] {
			t.Errorf("%s: got %s, %v; want %s", tt[0], show(got), ok, tt[1])
		}
	}
	if got, ok := solver.Eliminate(meter(), parse(t, `?k. n = k*k`)); ok {
		t.Errorf("being a square became %s", show(got))
	}
}
