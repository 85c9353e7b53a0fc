package presburger_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/presburger"
)

// wrapping returns a proposition about counters that wrap at modulus, with one or
// two quantifiers over the free variable a. If box is positive, they range up to that.
func wrapping(tb testing.TB, seed uint64, modulus int64, box int) arith.Prop {
	r := rand.New(rand.NewPCG(seed, 3))
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	bound := []string{pick("k", "kz")}
	if r.IntN(4) == 0 {
		bound = append(bound, pick("j", "jz"))
	}
	variable := func() string { return pick("a", pick(bound...), pick(bound...)) }
	constant := func() string { return fmt.Sprint([]int64{0, 1, 5, modulus / 3, modulus / 2, modulus - 1}[r.IntN(6)]) }
	sum := func() string {
		return variable() + pick("", "+"+variable(), "-"+variable(), "+"+constant(), "*2+1")
	}
	term := func() string {
		return pick(sum(), constant(), fmt.Sprintf("(%s) %s %d", sum(), pick("mod", "mod", "div"), modulus), fmt.Sprintf("(%s) mod %d", sum(), modulus))
	}
	atom := func() string { return term() + pick(" = ", " <= ", " < ", " <> ") + term() }
	connective := func() string { return pick(` /\ `, ` \/ `, " => ") }
	p := parse(tb, atom()+connective()+atom()+connective()+atom())
	for _, v := range bound {
		p = quantify(arith.Quantifier(r.IntN(2)), arith.Var(v), box, p)
	}
	return p
}

// TestWrappingAgainstBruteForce has a modulus just large enough for projection to keep quotients.
func TestWrappingAgainstBruteForce(t *testing.T) {
	const modulus, box, top = 34, 20, 40
	a := arith.Var("a")
	testenv.Check(t, 12, func(rt *rapid.T) {
		p := wrapping(t, rapid.Uint64().Draw(rt, "seed"), modulus, box)
		var values []arith.Prop
		for x := range int64(top) {
			if truth(p, arith.Model{a: big.NewInt(x)}, box) {
				values = append(values, arith.Eq(a, arith.Int(x)))
			}
		}
		// A lemma that says too much loses a model, so each must still be found.
		for rest, found := arith.And(arith.Lt(a, c(top)), p), 0; ; found++ {
			got := satisfiable(rt, rest)
			if got.Verdict != proved {
				if got.Verdict != refuted || found != len(values) {
					rt.Fatalf("%v after %d of %d models of %v", got.Verdict, found, len(values), p)
				}
				break
			}
			rest = arith.And(arith.Ne(a, arith.Big(got.Values[a])), rest)
		}
		if got, err := presburger.Entails(t.Context(), arith.Or(values...), p); err != nil || got.Verdict != proved {
			rt.Fatalf("%v fails at %v: %v", p, got.Values, err)
		}
	})
}

func TestWrappingCostsNoCaseForEachRemainder(t *testing.T) {
	const formulas = 400
	unknown := 0
	for seed := range uint64(formulas) {
		p := wrapping(t, seed, 1<<(16<<(seed%2)), 0)
		if got, err := presburger.Satisfiable(t.Context(), p, presburger.Budget(100_000)); err != nil || got.Verdict == presburger.Unknown {
			unknown++
		}
	}
	if t.Logf("%d of %d are unknown", unknown, formulas); 100*unknown > formulas {
		t.Error("that is more than one in a hundred")
	}
}
