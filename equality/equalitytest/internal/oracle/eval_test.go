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
		`-7 div 2 = -4 /\ -7 mod 2 = 1`:                   yes,
		`7 div -2 = -3 /\ -7 div -2 = 4 /\ -7 mod -2 = 1`: yes,
		`-7 div 0 = 0 /\ -7 mod 0 = -7`:                   yes,
		`if(?k. 2*k = 9, 1, min(4, max(-1, -2))) = -1`:    yes,
		`?k:int. 0 = k + 1000000`:                         yes,
		`!k:int. k >= 0`:                                  no,
		`!k:int. k*k >= 0`:                                yes,
		`!k:int. 3*(k div 3) + k mod 3 = k`:               yes,
		`!k:int. max(k, -k) = if(k < 0, -k, k)`:           yes,
		`?k. min(k, 1000) - k div 2 = -7`:                 yes,
		`?k. k mod 4 = 3 /\ k mod 6 = 2`:                  no,
		`0 - 1 < 0`:                                       yes,
		`3 | 0 - 6`:                                       yes,
		`?k. 0 = k + 1`:                                   no,
		`?k. 1000000000000000000001 = 2*k + 1`:            yes,
		`?k. 1000000000000000000001 = 2*k`:                no,
		`?a. ?b. 10199 = 101*a + 103*b`:                   no,
		`?a. ?b. 10200 = 101*a + 103*b`:                   yes,
		`!k. k < 5 \/ k*k >= 25`:                          yes,
		`?y. !x. y <= x /\ !z. z < x => z < y`:            no,
		`!k. k <> 1000003`:                                no,
		`?k. k = 1 /\ !k. k >= 0`:                         yes,
		`!k. 2 | k \/ 2 | k+1`:                            yes,
		`?k. 2*k > 7 /\ 3 | k /\ 5 | k+2`:                 yes,
		`!k. k+1 > k`:                                     yes,
		`!k. 2 | k*k + k`:                                 maybe,
		`!k. ?j. j > k`:                                   maybe,
		`(!k. ?j. j > k) => 1 = 1`:                        yes,
		`(!k. ?j. j > k) /\ 1 = 2`:                        no,
		`?j. j < 3 /\ !k. k + j >= 2 /\ j*k < 9`:          no,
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
		e := &arith.Binary{Op: arith.Op(rapid.IntRange(0, int(arith.OpMax)).Draw(t, "op")), Left: arith.Var("x"), Right: arith.Var("y")}
		want, _ := arith.Eval(e, arith.Model{"x": x, "y": y})
		got := numbers{{"x", xs}, {"y", ys}}.expr(e)
		if got.lo != nil && got.lo.Cmp(want) > 0 || got.hi != nil && got.hi.Cmp(want) < 0 {
			t.Fatalf("%v on %v and %v gave %v, without %v", e, xs, ys, got, want)
		}
	})
}

// A horizon that came too soon would turn "not found yet" into "nowhere".
func TestNothingNewLiesPastTheHorizon(t *testing.T) {
	var expr func(t *rapid.T, depth int) arith.Expr
	expr = func(t *rapid.T, depth int) arith.Expr {
		constant := arith.Int(rapid.Int64Range(-6, 6).Draw(t, "constant"))
		switch op := arith.Op(rapid.IntRange(0, int(arith.OpMax)+1).Draw(t, "op")); {
		case depth == 0:
			return rapid.SampledFrom([]arith.Expr{arith.Var("x"), constant}).Draw(t, "leaf")
		case op > arith.OpMax:
			return arith.If(arith.Lt(expr(t, depth-1), constant), expr(t, depth-1), expr(t, depth-1))
		case op == arith.OpMul || op == arith.OpDiv || op == arith.OpMod:
			return &arith.Binary{Op: op, Left: expr(t, depth-1), Right: constant}
		default:
			return &arith.Binary{Op: op, Left: expr(t, depth-1), Right: expr(t, depth-1)}
		}
	}
	testenv.Check(t, 400, func(t *rapid.T) {
		p := &arith.Comparison{Op: arith.Relation(rapid.IntRange(0, 5).Draw(t, "relation")), Left: expr(t, 3), Right: expr(t, 1)}
		direction := rapid.SampledFrom([]int64{1, -1}).Draw(t, "direction")
		r := ray{v: "x", direction: point(big.NewInt(direction))}
		trend := r.prop(p)
		if r.failed {
			t.Skip("the period is too long")
		}
		at := func(distance int64) bool {
			holds, _ := arith.EvalProp(p, arith.Model{"x": big.NewInt(direction * distance)})
			return holds
		}
		start, period := trend.start.Int64(), trend.period.Int64()
		for d := start; d < start+min(period, 8); d++ {
			if at(d) != at(d+period) || at(d) != at(d+1000*period) {
				t.Fatalf("%v changes after %d, with the period %d", p, d, period)
			}
		}
	})
}
