package acceptance

import (
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/acceptance/contextfree"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"pgregory.net/rapid"
)

// settleText answers the one query of a text, and checks the evidence.
func settleText(t reporter, text string) equality.Result {
	t.Helper()
	d := load(t, "pair", []byte(text))
	checker, q := must(equality.New(d.sig))(t), query(d.Queries[0])
	r := must(checker.Check(background, q))(t)
	if r.Verdict == equality.Unknown {
		t.Fatalf("%v\n%s", r.Reason, text)
	}
	checkEvidence(t, checker, q, r)
	judge(t, d.sig, q, r)
	return r
}

func TestContextFreePairsAreDecided(t *testing.T) {
	var seen tally
	var most int64
	testenv.Check(t, 100, func(t *rapid.T) {
		names := rapid.SampledFrom([]int{2, 4, 8, 12}).Draw(t, "names")
		mutated := rapid.Bool().Draw(t, "mutated")
		text := contextfree.Pair(rapid.Uint64().Draw(t, "seed"), names, mutated)
		r := settleText(t, text)
		if !mutated && r.Verdict != equality.Success {
			t.Fatalf("equal by construction, but %v\n%s", r.Witness, text)
		}
		seen.add(r, nil)
		most = max(most, r.Steps)
	})
	t.Logf("at most %d steps", most)
	seen.require(t, floors{success: 40, counterexample: 20, decided: 100})
}
