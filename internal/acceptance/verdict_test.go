package acceptance

import (
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"pgregory.net/rapid"
)

func TestGeneratedPairs(t *testing.T) {
	for _, tt := range []struct {
		name  string
		pairs *rapid.Generator[equalitytest.Pair]
		cases int
		holds bool
		least floors
	}{
		{"equal", equalitytest.EqualPairs(), 300, true, floors{decided: 97}},
		{"subtype", equalitytest.SubtypePairs(), 200, true, floors{decided: 97}},
		{"mutated", equalitytest.MutatedPairs(), 500, false, floors{success: 15, counterexample: 35, decided: 97}},
	} {
		t.Run(tt.name, func(t *testing.T) {
			var seen tally
			testenv.Check(t, tt.cases, func(t *rapid.T) {
				p := tt.pairs.Draw(t, "pair")
				_, r := ask(t, p)
				if tt.holds && r.Verdict == equality.Counterexample {
					t.Fatalf("the query holds by construction, but:\n%v", r.Witness)
				}
				judge(t, p.Signature, p.Query, r)
				seen.add(r, p)
			})
			seen.showUndecided(t)
			seen.require(t, tt.least)
		})
	}
}

func TestEveryBudgetIsSound(t *testing.T) {
	var seen tally
	testenv.Check(t, 300, func(t *rapid.T) {
		p := anyPairs.Draw(t, "pair")
		checker, full := ask(t, p, modest)
		// The last steps before an answer are where a half-done search could be taken for a whole one.
		for _, steps := range []int64{1, rapid.Int64Range(0, full.Steps).Draw(t, "budget"), full.Steps / 2, full.Steps - 1} {
			r := must(checker.Check(background, p.Query, equality.Budget(steps)))(t)
			if contradict(r, full) {
				t.Fatalf("%v in %d steps, but %v in more", r.Verdict, steps, full.Verdict)
			}
			judge(t, p.Signature, p.Query, r)
			seen.add(r, p)
		}
	})
	if seen.require(t, floors{}); seen.unknown == 0 {
		t.Error("no budget ran out")
	}
}

func contradict(a, b equality.Result) bool {
	return a.Verdict != b.Verdict && a.Verdict != equality.Unknown && b.Verdict != equality.Unknown
}

func TestPaperRulesAreSound(t *testing.T) {
	var seen tally
	testenv.Check(t, 500, func(t *rapid.T) {
		p := anyPairs.Draw(t, "pair")
		_, r := ask(t, p, equality.PaperRules(), modest)
		judge(t, p.Signature, p.Query, r)
		seen.add(r, p)
	})
	seen.require(t, floors{success: 15, counterexample: 10})
}

func TestReflexivity(t *testing.T) {
	testenv.Check(t, 200, func(t *rapid.T) {
		sig := equalitytest.Signatures().Draw(t, "signature")
		typ := equalitytest.Types(sig).Draw(t, "type")
		unfolded := must(sig.Unfold(typ))(t)
		for _, opts := range [][]equality.Option{nil, {equality.PaperRules()}} {
			equalitytest.Equal(t, sig, typ, typ, opts...)
			equalitytest.Subtype(t, sig, typ, typ, opts...)
			equalitytest.Equal(t, sig, typ, unfolded, opts...)
		}
	})
}

func TestSymmetry(t *testing.T) {
	var seen tally
	testenv.Check(t, 150, func(t *rapid.T) {
		p := anyPairs.Draw(t, "pair")
		p.Query.Subtype = false
		checker, r := ask(t, p, modest)
		for _, opts := range [][]equality.Option{{modest}, {modest, equality.PaperRules()}, {equality.Budget(r.Steps)}, {equality.Budget(r.Steps - 1)}} {
			forth := must(checker.Check(background, p.Query, opts...))(t)
			back := must(checker.Check(background, swapped(p.Query), opts...))(t)
			if forth.Verdict != back.Verdict {
				t.Fatalf("%v, but %v with the sides swapped", forth.Verdict, back.Verdict)
			}
			if back.Verdict == equality.Counterexample {
				judge(t, p.Signature, swapped(p.Query), back)
			}
		}
		seen.add(r, p)
	})
	seen.require(t, floors{success: 20, counterexample: 20})
}

func TestEqualityIsSubtypingBothWays(t *testing.T) {
	var seen tally
	testenv.Check(t, 200, func(t *rapid.T) {
		p := anyPairs.Draw(t, "pair")
		p.Query.Subtype = false
		checker, equal := ask(t, p, modest)
		p.Query.Subtype = true
		below := must(checker.Check(background, p.Query, modest))(t)
		above := must(checker.Check(background, swapped(p.Query), modest))(t)
		both := below
		if below.Verdict != equality.Counterexample && above.Verdict != equality.Success {
			both = above
		}
		if contradict(equal, both) {
			t.Fatalf("= gives %v, <= gives %v, >= gives %v", equal.Verdict, below.Verdict, above.Verdict)
		}
		judge(t, p.Signature, swapped(p.Query), above)
		seen.add(both, p)
	})
	seen.require(t, floors{success: 20, counterexample: 20})
}
