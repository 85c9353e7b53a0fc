package oracle

import (
	"math/big"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/syntax"
	"pgregory.net/rapid"
)

func TestGuards(t *testing.T) {
	for text, want := range map[string]truth{
		`0 - 1 < 0`:                              yes,
		`3 | 0 - 6`:                              yes,
		`?k. 0 = k + 1`:                          no,
		`?k. 1000000000000000000001 = 2*k + 1`:   yes,
		`?k. 1000000000000000000001 = 2*k`:       no,
		`?a. ?b. 10199 = 101*a + 103*b`:          no,
		`?a. ?b. 10200 = 101*a + 103*b`:          yes,
		`!k. k < 5 \/ k*k >= 25`:                 yes,
		`?y. !x. y <= x /\ !z. z < x => z < y`:   no,
		`!k. k <> 1000003`:                       no,
		`?k. k = 1 /\ !k. k >= 0`:                yes,
		`!k. 2 | k \/ 2 | k+1`:                   yes,
		`?k. 2*k > 7 /\ 3 | k /\ 5 | k+2`:        yes,
		`!k. k+1 > k`:                            yes,
		`!k. 2 | k*k + k`:                        maybe,
		`!k. ?j. j > k`:                          maybe,
		`(!k. ?j. j > k) => 1 = 1`:               yes,
		`(!k. ?j. j > k) /\ 1 = 2`:               no,
		`?j. j < 3 /\ !k. k + j >= 2 /\ j*k < 9`: no,
	} {
		source, _ := syntax.NewSource("", []byte(text))
		parser := syntax.Config{}.Parser(source, source.Span())
		p := parser.Prop()
		if err := parser.Err(); err != nil {
			t.Fatal(err)
		}
		if got := newMachine(Question{}, replayFuel).holds(p, nil); got != want {
			t.Errorf("%s is %d, want %d", text, got, want)
		}
	}
}

func TestIntervalsHoldEveryResult(t *testing.T) {
	around := func(t *rapid.T) (*big.Int, interval) {
		n := rapid.Int64Range(-4, 4).Draw(t, "member")
		end := func(sign int64) *big.Int {
			if distance := rapid.Int64Range(0, 4).Draw(t, "distance"); distance < 4 {
				return big.NewInt(n + sign*distance)
			}
			return nil
		}
		return big.NewInt(n), interval{end(-1), end(1)}
	}
	testenv.Check(t, 5000, func(t *rapid.T) {
		x, xs := around(t)
		y, ys := around(t)
		e := &arith.Binary{Op: arith.Op(rapid.IntRange(0, 2).Draw(t, "op")), Left: arith.Var("x"), Right: arith.Var("y")}
		want, _ := arith.Eval(e, arith.Model{"x": x, "y": y})
		got := numbers{{"x", xs}, {"y", ys}}.expr(e)
		if got.lo != nil && got.lo.Cmp(want) > 0 || got.hi != nil && got.hi.Cmp(want) < 0 {
			t.Fatalf("%v on %v and %v gave %v, without %v", e, xs, ys, got, want)
		}
	})
}
