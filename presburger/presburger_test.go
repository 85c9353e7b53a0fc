package presburger_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/syntax"
)

type failer interface {
	Helper()
	Fatal(args ...any)
}

func parse(t failer, text string) arith.Prop {
	t.Helper()
	source, err := syntax.NewSource("test", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	parser := syntax.Config{}.Parser(source, source.Span())
	p := parser.Prop()
	if err := parser.Err(); err != nil || parser.Peek().Text != "" {
		t.Fatal("cannot parse ", text, ": ", err)
	}
	return p
}

func satisfiable(t failer, p arith.Prop) presburger.Answer {
	t.Helper()
	answer, err := presburger.Satisfiable(context.Background(), p, sorts(p))
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

const (
	proved  = presburger.Proved
	refuted = presburger.Refuted
)

var entailments = []struct {
	name, facts, goal string
	want              presburger.Verdict
}{
	{"predecessor", `n > 0`, `n - 1 >= 0`, proved},
	{"no predecessor", `n >= 0`, `n - 1 >= 0`, refuted},
	{"equations", `a = b + c /\ b = d + 1 /\ c >= e`, `a > e`, proved},
	{"parity", `x = 2*k /\ y = x + 3`, `2 | y + 1`, proved},
	{"cubes", `(x = y /\ z = 0 \/ x = y + 1 /\ z = 1) /\ u = x + 1 /\ v = y + z`, `u = v + 1 /\ z < 2 \/ u = v`, proved},
	{"instance", `a = b + 2 /\ b > 3`, `?i. ?j. a = i + j + 2 /\ b = i + j /\ i > j`, proved},
	{"six", `2 | n /\ 3 | n`, `6 | n`, proved},
	{"eight", `2 | n /\ 4 | n`, `8 | n`, refuted},
	{"natural witness", `?k. n + k = 5`, `n <= 5`, proved},
	{"payable from 8", `n >= 8`, `!x. x >= n => ?a. ?b. x = 3*a + 5*b`, proved},
	{"payable only from 8", `!x. x >= n => ?a. ?b. x = 3*a + 5*b`, `n >= 8`, proved},
	{"three alternations", `!x. ?y. y <= x + b /\ !z. z < x + a => z < y`, `a <= b`, proved},
	{"three alternations back", `a <= b`, `!x. ?y. y <= x + b /\ !z. z < x + a => z < y`, proved},
	{"swapped", `a <= b`, `?y. !x. y <= x + b /\ !z. z < x + a => z < y`, refuted},
	{"coins", `97*x + 101*y + 103*z = 301`, `x = 1 /\ y = 1 /\ z = 1`, proved},
	{"coins two ways", `97*x + 101*y + 103*z = 303`, `x = 0 /\ y = 3 /\ z = 0`, refuted},
	{"sliver", `27 <= 11*x + 13*y /\ 11*x + 13*y <= 45 /\ -10 <= 7*x - 9*y /\ 7*x - 9*y <= 4`, `false`, proved},
	{"endless sliver", `1 <= 3*x - 3*y + z /\ 3*x - 3*y + 2*z <= 2 /\ 3*x - 3*y <= z - 2`, `false`, proved},
	{"endless prism", `27 <= 11*(x-w) + 13*(y-w) /\ 11*(x-w) + 13*(y-w) <= 45 /\ -10 <= 7*(x-w) - 9*(y-w) /\ 7*(x-w) - 9*(y-w) <= 4`, `false`, proved},
	{"knapsack", `12223*a + 12224*b + 36674*c + 61119*d + 85569*e = 89643481`, `false`, proved},
	{"two to the 64", `n >= 4294967296 * 4294967296`, `n > 18446744073709551615`, proved},
	{"no wrap", `n = 18446744073709551616`, `n = 0`, refuted},
	{"edge of 63 bits", `x > 9223372036854775806 /\ y > x`, `x + y > 18446744073709551614`, proved},
	{"wide product", `4000000007*x = 4000000009*y`, `x = 0 \/ x >= 4000000009`, proved},
	{"wide product solved", `4000000007*x = 4000000009*y`, `x = 0`, refuted},
	{"digits", `a < 10 /\ b < 10 /\ c < 10 /\ d < 10 /\ e < 10 /\ p < 10 /\ q < 10 /\ r < 10 /\ s < 10 /\ t < 10 /\
		10000*a + 1000*b + 100*c + 10*d + e = 10000*p + 1000*q + 100*r + 10*s + t`, `a = p /\ b = q /\ c = r /\ d = s /\ e = t`, proved},
	{"mixed radix", `x < 4 /\ y < 12 /\ z < 25`, `?p. ?q. ?r. p < 6 /\ q < 10 /\ r < 20 /\ 300*x + 25*y + z = 200*p + 20*q + r`, proved},
	{"mixed radix gap", `x < 4 /\ y < 12 /\ z < 25`, `?p. ?q. ?r. p < 6 /\ q < 10 /\ r < 19 /\ 300*x + 25*y + z = 200*p + 20*q + r`, refuted},
	{"clock", `h < 24 /\ m < 60 /\ s < 60`, `?a. ?b. ?c. a < 10 /\ b < 100 /\ c < 100 /\ 3600*h + 60*m + s = 10000*a + 100*b + c`, proved},
	{"Frobenius", `n >= 10200`, `?a. ?b. n = 101*a + 103*b`, proved},
	{"Frobenius number", `n >= 10199`, `?a. ?b. n = 101*a + 103*b`, refuted},
	{"Frobenius of three", `n > 43`, `?a. ?b. ?c. n = 6*a + 9*b + 20*c`, proved},
	{"Frobenius of three larger", `n > 600`, `?a. ?b. ?c. n = 31*a + 41*b + 59*c`, proved},
	{"Frobenius as a bound", `!x. x >= n => ?a. ?b. x = 31*a + 37*b`, `n >= 1080`, proved},
	{"remainders", `1009 | n+1 /\ 1013 | n+1 /\ 1019 | n+1`, `1041537223 | n+1`, proved},
	{"remainders back", `1041537223 | n+1`, `1009 | n+1 /\ 1013 | n+1 /\ 1019 | n+1`, proved},
	{"division", `true`, `?q. ?r. n = 1000003*q + r /\ r < 1000003`, proved},

	{"potential", `n > 0`, `(k+6)*n - k >= 1`, proved},
	{"triangle", `2*s = n*n + n`, `2*(s+n+1) = (n+1)*(n+1) + n + 1`, proved},
	{"Nicomachus", `2*s = n*n + n /\ 4*c = n*n*(n+1)*(n+1)`, `c = s*s`, proved},
	{"fact times variable", `x*y = z*z`, `x*y*w = w*z*z`, proved},
	{"cross products", `a*d = b*c /\ c*f = d*e`, `a*f*d = b*e*d`, proved},
	{"zero product", `x*y = 0`, `x = 0 \/ y = 0`, proved},
	{"zero factor", `x = 0 \/ y = 0`, `x*y = 0`, proved},
	{"squares keep order", `x < y`, `x*x < y*y`, proved},
	{"roots keep order", `x*x < y*y`, `x < y`, proved},
	{"cubes follow squares", `x*x < y*y`, `x*x*x < y*y*y`, proved},
	{"monotone", `a <= b /\ c <= d`, `a*c <= b*d`, proved},
	{"cancel", `a*c = b*c /\ c > 0`, `a = b`, proved},
	{"means", `true`, `x*x + y*y >= 2*x*y`, proved},
	{"means of three", `true`, `x*x*x + y*y*y + z*z*z >= 3*x*y*z`, proved},
	{"cell in grid", `r < h /\ c < w`, `r*w + c < h*w`, proved},
	{"unique cell", `r*w + c = s*w + d /\ c < w /\ d < w`, `r = s /\ c = d`, proved},
	{"bounded product", `x <= 1000 /\ y <= 1000`, `x*y <= 1000000`, proved},
	{"consecutive", `true`, `2 | n*(n+1)`, proved},
	{"three consecutive", `true`, `6 | n*(n+1)*(n+2)`, proved},
	{"Fermat", `true`, `30 | n*n*n*n*n - n`, proved},
	{"two squares", `true`, `x*x + y*y <> 4*z + 3`, proved},
	{"odd squares", `true`, `x*x <> 4*y*y + 2`, proved},
	{"no root", `true`, `n*n <> 1000000000001`, proved},
	{"large root", `true`, `n*n <> 1000000000000`, refuted},
	{"prime", `x*y = 1009`, `x = 1 \/ y = 1`, proved},
	{"composite", `x*y = 10403`, `x = 1 \/ y = 1`, refuted},
	{"product is sum", `x*y = x + y`, `x + y = 0`, refuted},
	{"product is sum twice", `x*y = x + y`, `x = y`, proved},
	{"cubic", `true`, `n*n*n + 2*n = 3*n*n`, refuted},
	{"Pythagoras", `x > 0 /\ y > 0`, `x*x + y*y <> z*z`, refuted},
	{"Pell", `y > 0`, `x*x <> 61*y*y + 1`, refuted},
	{"root of two", `x*x = 2*y*y`, `x = 0`, proved},
	{"root of five", `y > 0`, `x*x <> 5*y*y`, proved},
	{"three times a square", `x*x + y*y = 3*z*z`, `z = 0`, proved},
	{"twice a square", `x*x + y*y = 2*z*z`, `z = 0`, refuted},
	{"no negative Pell", `true`, `x*x + 1 <> 3*y*y`, proved},
	{"unit", `x*y = 1`, `x = 1 /\ y = 1`, proved},
	{"equal squares", `x*x = y*y`, `x = y`, proved},
	{"unique root", `x*x <= n /\ n < (x+1)*(x+1) /\ y*y <= n /\ n < (y+1)*(y+1)`, `x = y`, proved},
	{"between squares", `n*n < m*m`, `m*m >= (n+1)*(n+1)`, proved},
	{"oblong is no square", `n > 0`, `n*n + n <> m*m`, proved},
	{"prime divisor", `7 | x*y`, `7 | x \/ 7 | y`, proved},
	{"large prime divisor", `1009 | x*y`, `1009 | x \/ 1009 | y`, proved},
	{"multiple", `1009 | x`, `1009 | x*y`, proved},
	{"congruent factors", `1009 | x - y`, `1009 | x*z - y*z`, proved},
	{"congruent for a smaller divisor", `3 | x - y`, `9 | x*z - y*z`, refuted},
	{"odd square", `2 | n+1`, `8 | n*n - 1`, proved},
	{"even square", `4 | n*n`, `4 | n`, refuted},
	{"product beats sum", `x > 1 /\ y > 1`, `x*y >= x + y`, proved},
	{"Cauchy", `true`, `(a*a + b*b)*(c*c + d*d) >= (a*c + b*d)*(a*c + b*d)`, proved},
	{"rearrangement", `a <= b /\ c <= d`, `a*d + b*c <= a*c + b*d`, proved},
	{"Bernoulli", `true`, `(1+x)*(1+x)*(1+x) >= 1 + 3*x`, proved},
	{"quotient grows", `a*w <= n /\ n < b*w`, `a < b`, proved},
	{"pairing", `(x+y)*(x+y+1) + 2*y = (u+v)*(u+v+1) + 2*v`, `x = u /\ y = v`, proved},
	{"same square", `?k. n = k*k`, `?j. j*j = n`, proved},
	{"divisor of a divisor", `(?k. b = a*k) /\ (?k. c = b*k)`, `?k. c = a*k`, proved},
	{"sum of multiples", `(?k. b = a*k) /\ (?k. c = a*k)`, `?k. b + c = a*k`, proved},
	{"defined witness", `s = n*n`, `?k. k = n + 1 /\ s + 2*n + 1 = k*k`, proved},
	{"guessed witness", `s = n*m + n`, `?k. s = n*k`, proved},
	{"no witness", `true`, `?k. n = k*k`, refuted},
}

func TestEntails(t *testing.T) {
	for _, tt := range entailments {
		facts, goal := parse(t, tt.facts), parse(t, tt.goal)
		got, err := presburger.Entails(t.Context(), facts, goal, presburger.Budget(1_000_000))
		if err != nil || got.Verdict != tt.want {
			t.Errorf("%s: got %+v, %v; want %v", tt.name, got, err, tt.want)
		}
	}
}

func TestReasons(t *testing.T) {
	for text, want := range map[string]presburger.Cause{
		`x > 0 /\ y > 0 /\ x*x*x + y*y*y = z*z*z`: presburger.CauseNonlinear,
		strings.Repeat("x*", 300) + "x > 1":       presburger.CauseTooLarge,
	} {
		if got := satisfiable(t, parse(t, text)); got.Verdict != presburger.Unknown || got.Cause != want || got.Steps > 1_000_000 {
			t.Errorf("%s: got %+v, want %v soon", text, got, want)
		}
	}
	square := parse(t, `?k. n = k*k`)
	if got, err := presburger.Eliminate(t.Context(), square); err != nil || got.Cause != presburger.CauseNonlinear || got.Prop != square {
		t.Errorf("got %+v, %v; want the proposition back", got, err)
	}
}

func TestNilIsTrue(t *testing.T) {
	if got, err := presburger.Entails(t.Context(), nil, nil, presburger.Option{}); err != nil || got.Verdict != proved {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := presburger.Eliminate(t.Context(), nil); err != nil || got.Prop != arith.True {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := presburger.SMTLIB(nil, nil); err != nil || !strings.Contains(got, "(assert true)\n(assert (not true))") {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestErrors(t *testing.T) {
	cyclic := &arith.Complement{}
	cyclic.Operand = cyclic
	shared := parse(t, `n > 0`)
	for range 60 {
		shared = arith.And(shared, shared)
	}
	for name, p := range map[string]arith.Prop{
		"nil part":     arith.Eq(nil, arith.Int(0)),
		"nil node":     (*arith.Compound)(nil),
		"zero divisor": arith.Divides(0, arith.Var("n")),
		"cyclic":       cyclic,
		"shared":       shared,
	} {
		_, inFacts := presburger.Entails(t.Context(), p, nil)
		_, inGoal := presburger.Entails(t.Context(), nil, p)
		_, inSatisfiable := presburger.Satisfiable(t.Context(), p, sorts(p))
		_, inEliminate := presburger.Eliminate(t.Context(), p)
		_, inScript := presburger.SMTLIB(nil, p)
		if errs := []error{inFacts, inGoal, inSatisfiable, inEliminate, inScript}; slices.Contains(errs, nil) {
			t.Errorf("%s: got %v", name, errs)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(time.Millisecond, cancel).Stop()
	endless := parse(t, `n >= 1000002*1000032 /\ ~?a. ?b. n = 1000003*a + 1000033*b`)
	if got, err := presburger.Satisfiable(ctx, endless, presburger.Budget(math.MaxInt64)); !errors.Is(err, context.Canceled) || got.Verdict != presburger.Unknown {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAnswersDoNotDependOnOtherQuestions(t *testing.T) {
	const questions = 300
	ask := func(i int) string {
		answer, err := presburger.Satisfiable(t.Context(), seeded(uint64(i), benchmarkShape).prop())
		return fmt.Sprint(answer, err)
	}
	var want [questions]string
	for i := range want {
		want[i] = ask(i)
	}
	var group sync.WaitGroup
	for _, stride := range []int{7, 11, 13} {
		group.Add(1)
		go func() {
			defer group.Done()
			for i := range questions {
				if i = i * stride % questions; ask(i) != want[i] {
					t.Errorf("question %d: got %s, but first %s", i, ask(i), want[i])
				}
			}
		}()
	}
	group.Wait()
}

func BenchmarkEntails(b *testing.B) {
	for _, tt := range entailments {
		facts, goal := parse(b, tt.facts), parse(b, tt.goal)
		b.Run(tt.name, func(b *testing.B) {
			b.ReportAllocs()
			var steps int64
			for ctx := b.Context(); b.Loop(); {
				answer, err := presburger.Entails(ctx, facts, goal)
				if err != nil {
					b.Fatal(err)
				}
				steps += answer.Steps
			}
			b.ReportMetric(float64(steps)/float64(b.N), "steps")
			b.ReportMetric(float64(b.Elapsed())/float64(steps), "ns/step")
		})
	}
}
