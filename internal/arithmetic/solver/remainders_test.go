package solver_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

func TestMergeCongruences(t *testing.T) {
	for _, tt := range []struct{ given, want, why string }{
		{`7 | x-r /\ 7 | x+4-s /\ r < s`, `7 | r+4-s /\ r < s`, "only the remainder of x matters"},
		{`7 | x-r /\ 7 | x-s /\ r < s /\ x <= 6`, `7 | r-s /\ r < s`, "the bound leaves x all remainders"},
		{`7 | x-r /\ 7 | x-s /\ r < s /\ x <= 5`, ``, "the bound excludes a remainder"},
		{`7 | x-r /\ 5 | x-s /\ r < s`, ``, "the divisors differ"},
		{`7 | x-r /\ ~(7 | x-s) /\ r < s`, ``, "one is negated"},
		{`7 | x-r /\ 7 | x*x-s /\ r < s`, ``, "x is a factor"},
	} {
		given := parse(t, tt.given)
		want := given
		if tt.want != "" {
			want = parse(t, tt.want)
		}
		if got := logic.And(solver.MergeCongruences(meter(), given.Conjuncts())...); show(got) != show(want) {
			t.Errorf("%s: got %s, want %s (%s)", tt.given, show(got), show(want), tt.why)
		}
	}
}

func TestMergedCongruencesFollow(t *testing.T) {
	shorter := 0
	testenv.Check(t, 300, func(t *rapid.T) {
		r, m := draw(t), meter()
		d := num.Of(2 + r.Int64N(5))
		fs := []*logic.Formula{r.atom(0, 4, 2), logic.Le(r.x(r.IntN(4)), poly.Int(r.Int64N(7)))}
		for range 3 {
			fs = append(fs, logic.Divides(d, r.atom(0, 4, 3).Poly))
		}
		merged := solver.MergeCongruences(m, fs)
		if len(merged) < len(fs) {
			shorter++
		}
		if status, model := solver.Check(m, logic.And(fs...), logic.Not(logic.And(merged...))); status != solver.Unsat {
			t.Fatalf("%v does not follow from %v at %v", merged, fs, model)
		}
	})
	if shorter < 50 {
		t.Errorf("only %d cases were merged", shorter)
	}
}

// Whatever is added for a divisor, each model of the facts must extend to it.
func TestDividendKeepsEveryModel(t *testing.T) {
	const lastLetter = 25
	divisor := x('d' - 'a')
	for _, text := range []string{
		`d*e = 12 /\ 12 | a-b /\ a = d*c+1`,
		`d*e = 4 /\ 2 | a-b /\ a <> d*c`,
		`d*e = 4 /\ ~(4 | a) /\ 4*a+9 >= d*b+c`,
		`d*e >= 4 /\ 4 | a /\ b = d*c`,
		`d*e = c+4 /\ 4 | a`,
		`d*e = 0 /\ 4 | a /\ 3*a >= d*b`,
		`d = 3 /\ 6 | a /\ a >= d*b`,
	} {
		m, facts, models := meter(), parse(t, text), 0
		lemmas := logic.And(solver.WithDividend(m, facts, divisor, lastLetter)...)
		for i := range int64(5 * 5 * 5 * 5 * 5) {
			var point poly.Model
			for v, digits := poly.Var(0), i; v < 5; v, digits = v+1, digits/5 {
				point = point.With(v, num.Of(digits%5))
			}
			if !holds(facts, point) {
				continue
			}
			models++
			fixed := lemmas.Subst(m, func(v poly.Var) poly.Poly {
				if v > lastLetter {
					return poly.Of(v)
				}
				return poly.Constant(point.Value(v))
			})
			if status, _ := solver.Check(m, fixed); status != solver.Sat {
				t.Fatalf("%s: %v fails at %v", text, lemmas, point)
			}
		}
		if models == 0 {
			t.Errorf("%s has no small model", text)
		}
	}
}

func TestDividendShowsMultiples(t *testing.T) {
	for _, text := range []string{
		`d*e = 4294967296 /\ 4294967296 | a-b /\ a = d*p+r /\ b = d*q+s /\ r < s /\ s < d`,
		`d*e = 4294967296 /\ 4294967296*a + b = d*p+r /\ b = d*q+s /\ r < s /\ s < d`,
		`d*e = 4294967296 /\ a + 4294967296 = d*p+r /\ a = d*q+s /\ r < s /\ s < d`,
		`a = d*p+r /\ a = d*q+s /\ r < d /\ s < d /\ a = e*u+v /\ a = e*w+x /\ v < e /\ x < e /\ r = v /\ s <> x`,
	} {
		if status, _ := solver.Check(meter(), parse(t, text)); status != solver.Unsat {
			t.Errorf("%s is %v", text, status)
		}
	}
}

func TestAGoalFailsByAnyOfItsParts(t *testing.T) {
	facts := (*solver.Facts)(nil).And(meter(), parse(t, `a > b /\ c > 0`))
	for text, want := range map[string]solver.Status{
		`a*c > b*c /\ a+c > b+1 /\ a*a > b*b`: solver.Unsat,
		`a*c > b*c /\ a+c > b+2 /\ a*a > b*b`: solver.Sat,
		`a*c > b*c /\ a+c > b+1 /\ a*b > b*b`: solver.Sat,
	} {
		goal := parse(t, text)
		if got, model := facts.Refute(meter(), goal); got != want || got == solver.Sat && holds(goal, model) {
			t.Errorf("%s: got %v with %v", text, got, model)
		}
	}
}

// A path of guards on remainders, of a few shared variables and of fresh ones.
type remainderPath struct {
	facts  *solver.Facts
	all    *logic.Formula
	locals piecewise.Locals
}

func (p *remainderPath) assume(f *logic.Formula) {
	p.facts = p.facts.And(meter(), f)
	p.all = logic.And(p.all, f)
}

func (p *remainderPath) remainder(of poly.Poly, by int64) poly.Poly {
	before := p.locals
	r := p.locals.Apply(meter(), piecewise.Let{Op: piecewise.Mod, A: of, B: poly.Int(by)})
	p.assume(p.locals.FactsSince(before))
	return r
}

// The facts are asked only now and then, so that they have many conjuncts to catch up with.
func TestPathsOfRemaindersAgreeWithTheWhole(t *testing.T) {
	counts := map[solver.Status]int{}
	testenv.Check(t, 60, func(t *rapid.T) {
		r, m := draw(t), meter()
		p := remainderPath{all: logic.True, locals: piecewise.Locals{Next: 2}}
		for range 3 {
			for range r.IntN(12) {
				of, by := r.x(r.IntN(2)), 2+r.Int64N(4)
				if r.IntN(3) > 0 {
					of = of.Add(p.locals.Fresh(false))
				}
				compare := []func(a, b poly.Poly) *logic.Formula{logic.Eq, logic.Ne, logic.Ge}[r.IntN(3)]
				p.assume(compare(p.remainder(plus(of, r.IntN(3)), by), poly.Int(r.Int64N(by))))
			}
			extra := []*logic.Formula{logic.True, r.atom(0, 2, 2), logic.Eq(p.remainder(r.x(0), 6), poly.Int(r.Int64N(6)))}[r.IntN(3)]
			want, _ := solver.Check(m, p.all, extra)
			counts[want]++
			if got, model := p.facts.Check(m, extra); got != want || got == solver.Sat && !holds(logic.And(p.all, extra), model) {
				t.Fatalf("got %v with %v, want %v for %v and %v", got, model, want, p.all, extra)
			}
		}
	})
	if min(counts[solver.Sat], counts[solver.Unsat]) < 20 {
		t.Errorf("too few of one answer: %v", counts)
	}
}

func TestAPathThatStartsUndecidedHasNoModel(t *testing.T) {
	p := remainderPath{all: logic.True, locals: piecewise.Locals{Next: 3}}
	p.assume(parse(t, `a*a*a + b*b*b = c*c*c /\ a > 0 /\ b > 0`))
	for range 12 {
		p.assume(logic.Eq(p.remainder(p.locals.Fresh(false), 7), poly.Int(3)))
	}
	if status, model := p.facts.Check(meter()); status != solver.Unknown {
		t.Errorf("got %v with %v", status, model)
	}
}

func TestPathsOfRemaindersTakeLinearWork(t *testing.T) {
	const length, stepsPerGuard = 400, 1500
	m, n := meter(), x(0)
	p := remainderPath{all: logic.True, locals: piecewise.Locals{Next: 1}}
	reduced := p.remainder(n, 256)
	p.assume(logic.Eq(reduced, poly.Int(3)))
	for i := range length {
		number := p.locals.Fresh(false)
		p.assume(logic.Eq(p.remainder(number, 7), poly.Int(3)))
		// The proof needs a definition from the start of the path.
		same := logic.Eq(p.remainder(plus(n, i+1), 256), p.remainder(plus(reduced, i+1), 256))
		if i < 255 && !p.facts.Entails(m, same) {
			t.Fatalf("guard %d is not proved", i)
		}
	}
	if status, model := p.facts.Check(m); status != solver.Sat || !holds(p.all, model) {
		t.Errorf("got %v with %v", status, model)
	}
	if m.Used() > length*stepsPerGuard {
		t.Errorf("%d steps for each guard", m.Used()/length)
	}
}
