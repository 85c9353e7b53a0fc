package acceptance

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// sample draws values for the variables of q, and returns the query about just those.
func sample(t *rapid.T, q equality.Query) (arith.Model, equality.Query) {
	values, with := arith.Model{}, map[arith.Var]arith.Expr{}
	for i, v := range q.Vars {
		least := int64(0)
		if i < len(q.Sorts) && q.Sorts[i] == arith.Integer {
			least = -4
		}
		n := rapid.Int64Range(least, 7).Draw(t, string(v))
		values[v], with[v] = big.NewInt(n), arith.Int(n)
	}
	closed := types.Substitution{Indices: with}
	return values, equality.Query{Left: types.Subst(q.Left, closed), Right: types.Subst(q.Right, closed), Subtype: q.Subtype}
}

// holdsAt reports whether p is known to hold at the values.
func holdsAt(t reporter, p arith.Prop, values arith.Model) bool {
	with := map[arith.Var]arith.Expr{}
	for v, n := range values {
		with[v] = arith.Big(n)
	}
	answer := must(presburger.Satisfiable(background, arith.SubstProp(arith.And(p), with)))(t)
	return answer.Verdict == presburger.Proved
}

func TestConditionsAgreeWithTheOracle(t *testing.T) {
	for _, language := range []equalitytest.Language{{}, {Extended: true}, {Extended: true, Silent: true}} {
		t.Run(fmt.Sprintf("%+v", language), func(t *testing.T) {
			var opts []equality.Option
			if language.Silent {
				opts = append(opts, equality.SilentGuards())
			}
			var cases, exact, proper, inside, refuted int
			testenv.Check(t, 60, func(t *rapid.T) {
				p := language.MutatedPairs().Filter(func(p equalitytest.Pair) bool { return len(p.Query.Vars) > 0 }).Draw(t, "pair")
				checker := must(equality.New(p.Signature, opts...))(t)
				steps := rapid.SampledFrom([]int64{600_000, 600_000, 600_000, 5000}).Draw(t, "budget")
				c := must(checker.When(background, p.Query, equality.Budget(steps)))(t)
				if cases++; c.Exact {
					exact++
				}
				if _, constant := c.Holds.(arith.Bool); !constant {
					proper++
				}
				for range 6 {
					values, closed := sample(t, p.Query)
					allowed := holdsAt(t, p.Query.Constraints, values)
					holds := holdsAt(t, c.Holds, values)
					fails := holdsAt(t, arith.Not(arith.Or(c.Holds, c.Open)), values)
					if !allowed || !holds && !fails {
						continue
					}
					// The oracle sees only so far, so a witness from the checker may stand in for its own.
					truth := must(language.Bisimulate(p.Signature, closed, equalitytest.Bounds{Pairs: 100, Number: 2}))(t).Verdict
					if fails && truth == equality.Unknown {
						r := must(checker.Check(background, closed, modest))(t)
						if truth = r.Verdict; r.Witness != nil && language.Replay(p.Signature, closed, r.Witness) != nil {
							truth = equality.Unknown
						}
					}
					switch {
					case holds && truth == equality.Counterexample, fails && truth == equality.Success:
						t.Fatalf("%v, but at %v: %v", c, values, truth)
					case holds:
						inside++
					case truth == equality.Counterexample:
						refuted++
					}
				}
			})
			t.Logf("%d cases, %d exact, %d neither true nor false; %d values inside, %d refuted outside", cases, exact, proper, inside, refuted)
			if !t.Failed() && (3*exact < 2*cases || proper == 0 || inside == 0 || refuted == 0) {
				t.Error("too few cases of some kind")
			}
		})
	}
}
