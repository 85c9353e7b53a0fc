package presburger_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/presburger"
)

var simplifications = []struct{ why, facts, p, want string }{
	{"the facts say a part", `a > 0`, `a > 0 /\ a <= b`, `a <= b`},
	{"the facts say all", `a > b`, `a > 0`, `true`},
	{"early rounds are instances of the last", `true`, `b = 0 \/ b = 1 /\ a >= 1 \/ b >= 2 /\ a >= b`, `b <= a`},
	{"points on a line", `true`, `a = 0 /\ b = 0 \/ a = 1 /\ b = 1 \/ a = 2 /\ b = 2 \/ a = 3 /\ b = 3`, `a <= 3 /\ a = b`},
	{"a staircase", `true`, `a >= 1 /\ b = 1 \/ a >= 2 /\ b = 2 \/ a >= 3 /\ b = 3 \/ b = 0`, `a >= b /\ b <= 3`},
	{"a range", `true`, `n = 0 \/ n = 1 \/ n = 2 \/ n = 3 \/ n = 4 \/ n = 5 \/ n = 6 \/ n = 7 \/ n = 8`, `n <= 8`},
	{"a progression", `true`, `n = 0 \/ n = 5 \/ n = 10 \/ n = 15 \/ n = 20`, `n <= 20 /\ 5 | n`},
	{"two values stay", `true`, `n = 2 \/ n = 5`, `n = 2 \/ n = 5`},
	{"remainders merge", `true`, `4 | n \/ 4 | n + 2`, `2 | n`},
	{"divisors merge", `true`, `2 | n /\ 3 | n`, `6 | n`},
	{"a case that suffices", `true`, `(f = 0 \/ a <= b) /\ (f = 0 \/ a = 0 \/ f <= g) /\ (a > 0 \/ f <= g)`, `f <= g /\ (f = 0 \/ a <= b)`},
	{"a shared part", `true`, `p >= 3 /\ n = 0 \/ p >= 3 /\ n > 0 /\ bank >= 2*n`, `p >= 3 /\ 2*n <= bank`},
	{"two regions", `true`, `l = 0 /\ d = m \/ l > 0 /\ l + d = m \/ l = 0 /\ d > m`, `m = l+d \/ l = 0 /\ d > m`},
	{"a cycle of bounds", `true`, `a <= b /\ b <= c /\ c <= a`, `a = b /\ b = c`},
	{"an equation of the facts", `t = a + b + c`, `a + b + c <= 10`, `t <= 10`},
	{"a product", `true`, `count = 0 \/ size = 0 \/ count > 0 /\ size > 0 /\ max >= count*size`, `max >= count*size`},
	{"a square", `true`, `n*n <= 80`, `n <= 8`},
	{"a quantifier", `true`, `!k. k < count => 32*(k+1) <= 6550`, `count <= 204`},
	{"round limits", `true`, `n >= 29751 /\ n <= 65535`, `n > 29750 /\ n < 65536`},
	{"cases for an operator", `true`, `min(a, b) = a`, `a <= b`},
	{"an operator for cases", `true`, `n mod 65536 < 30000 /\ n mod 65536 < 40000`, `n mod 65536 < 30000`},
	{"a divisibility for a remainder", `true`, `n mod 50 = 0`, `50 | n`},
	{"no wrap within the facts", `n < 65535`, `(n+1) mod 65536 = m`, `m = n+1`},
	{"integers", `true`, `?k:int. az < k /\ k < 0`, `az <= -2`},
}

func TestSimplify(t *testing.T) {
	for _, tt := range simplifications {
		p := parse(t, tt.p)
		got, err := presburger.Simplify(t.Context(), parse(t, tt.facts), p, sorts(p))
		if err != nil || got.Cause != presburger.CauseNone || got.Prop.String() != tt.want {
			t.Errorf("%s: got %v (%v), %v; want %s", tt.why, got.Prop, got.Cause, err, tt.want)
		}
	}
}

func TestSimplifyKeepsMeaning(t *testing.T) {
	for name, s := range map[string]shape{
		"linear":    {minVars: 1, maxVars: 2, coef: 4, atoms: 7, quantifiers: 1, box: 3, integers: true},
		"piecewise": {minVars: 1, maxVars: 2, coef: 4, atoms: 3, quantifiers: 1, box: 2, integers: true, piecewise: true},
		"nonlinear": {minVars: 1, maxVars: 2, coef: 3, atoms: 3, degree: 2},
	} {
		t.Run(name, func(t *testing.T) {
			ctx := t.Context()
			testenv.Check(t, 60, func(t *rapid.T) {
				g := drawn(t, s)
				p, facts := g.tree(g.atoms), g.atom()
				got, err := presburger.Simplify(ctx, facts, p, sorts(arith.And(facts, p)), presburger.Budget(400_000))
				if err != nil {
					t.Fatal(err)
				}
				m := arith.Model{}
				if anyPoint(g.vars, 6, m, func() bool { return truth(facts, m, g.box) && truth(got.Prop, m, g.box) != truth(p, m, g.box) }) {
					t.Fatalf("under %v, at %v these differ:\n%v\n%v", facts, m, p, got.Prop)
				}
			})
		})
	}
}

func BenchmarkSimplify(b *testing.B) {
	for _, tt := range simplifications {
		facts, p := parse(b, tt.facts), parse(b, tt.p)
		b.Run(tt.why, func(b *testing.B) {
			for b.Loop() {
				if _, err := presburger.Simplify(b.Context(), facts, p, sorts(p)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
