package async_test

import (
	"errors"
	"math/big"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// modest keeps an unknown from taking seconds. The properties hold at every budget.
var modest = equality.Budget(2_000_000)

func drawProblem(t *rapid.T) problem {
	text := drawPair(t)
	t.Log("\n" + text)
	p := parse(t, text)
	p.streams = rapid.IntRange(0, 3).Draw(t, "streams") == 3
	return p
}

// A tally counts kinds of case, so that no property holds for want of them.
type tally map[string]int

// require takes least shares of all cases, in percent.
func (c tally) require(t *testing.T, least map[string]int) {
	t.Helper()
	t.Log(c)
	for kind, share := range least {
		if !t.Failed() && 100*c[kind] < share*c["all"] {
			t.Errorf("fewer than %d%% of the cases are %s", share, kind)
		}
	}
}

// The oracle bears out each verdict, dual reverses it, and it is no worse than that with silent promises.
func TestPropertyVerdicts(t *testing.T) {
	count := tally{}
	testenv.Check(t, 80, func(t *rapid.T) {
		p := drawProblem(t)
		r := p.decide(t, modest)
		reversed := p
		reversed.query.Left, reversed.query.Right = types.Dual(p.query.Right), types.Dual(p.query.Left)
		other := reversed.decide(t, modest)
		silent := must(must(equality.New(p.sig, equality.SilentGuards(), modest))(t).Check(background, p.query))(t)
		count["all"]++
		count[r.Verdict.String()]++
		switch {
		case r.Verdict == equality.Unknown || other.Verdict == equality.Unknown:
			return
		case r.Verdict != other.Verdict:
			t.Fatalf("the verdict is %v, and for the duals %v", r.Verdict, other.Verdict)
		case silent.Verdict == equality.Success && r.Verdict != equality.Success:
			t.Fatalf("it holds only with silent promises:\n%v", r.Witness)
		case r.Verdict == equality.Success && silent.Verdict == equality.Counterexample:
			count["true only asynchronously"]++
		case r.Witness != nil:
			count[r.Witness.Mismatch.String()]++
		}
		count["decided"]++
	})
	count.require(t, map[string]int{"decided": 95, "true only asynchronously": 10, "counterexample": 20})
}

// No recipe proves a false pair, and a run that the oracle finds is replayed. Check alone would
// not show the first, as it finds most faults before it translates anything.
func TestPropertyFalsePairs(t *testing.T) {
	count := tally{}
	testenv.Check(t, 150, func(t *rapid.T) {
		p := drawProblem(t)
		p.query.Subtype = true
		truth := must(p.oracle().Bisimulate(p.sig, p.query, equalitytest.Bounds{Pairs: 300, Number: 2}))(t)
		count["all"]++
		if truth.Verdict != equality.Counterexample {
			return
		}
		count["false"]++
		if err := p.oracle().Replay(p.sig, p.query, truth.Witness); err != nil {
			t.Fatalf("the oracle rejects its own run: %v\n%v", err, truth.Witness)
		}
		if err := p.checker(t).Verify(background, p.query, truth); err != nil {
			t.Fatalf("%v\n%v", err, truth.Witness)
		}
		pair := p.pair(t)
		if verdict(t, pair, drawStyle(t, pair, p.streams).recipe(pair), 200_000) == equality.Success {
			t.Fatalf("the translation holds, but:\n%v", truth.Witness)
		}
	})
	count.require(t, map[string]int{"false": 25})
}

func drawStyle(t *rapid.T, pair *async.Pair, streams bool) style {
	s := style{counters: rapid.SampledFrom([]string{"each", "one", "two", "none", ""}).Draw(t, "counters")}
	s.Leader = async.Party(rapid.IntRange(0, 1).Draw(t, "leader"))
	s.Slots = rapid.IntRange(0, 2).Draw(t, "slots")
	s.Stuck = rapid.Bool().Draw(t, "stuck")
	s.Echo = rapid.Bool().Draw(t, "echo")
	s.Totals = rapid.Bool().Draw(t, "totals")
	s.Floods = streams
	coefficient := rapid.Map(rapid.Int64Range(-1, 3), big.NewInt)
	for party, machine := range pair.Machines {
		s.Ranks[party] = map[int][]async.Form{}
		for _, state := range machine.States {
			for range 2 {
				if state.Endless {
					s.Ranks[party][state.ID] = append(s.Ranks[party][state.ID], rapid.SliceOfN(coefficient, 1, 3).Draw(t, "form"))
				}
			}
		}
	}
	return s
}

// A type is below itself. Check would prove that synchronously, so this asks the translation and the oracle.
func TestPropertyReflexivity(t *testing.T) {
	testenv.Check(t, 25, func(t *rapid.T) {
		p := drawProblem(t)
		p.query.Right = p.query.Left
		if r := p.decide(t); r.Verdict != equality.Success {
			t.Fatalf("the verdict is %v", r.Verdict)
		}
		if verdict(t, p.pair(t), &async.Recipe{}, 200_000) == equality.Counterexample {
			t.Fatalf("the translation is refuted")
		}
	})
}

// The general generators bring rec, dual, aliases and type arguments. Most of their pairs lie outside the relation.
func TestPropertyAllForms(t *testing.T) {
	l := equalitytest.Language{Extended: true, Silent: true, Conditionals: true}
	pairs := rapid.OneOf(l.SubtypePairs(), l.MutatedPairs())
	count := tally{}
	testenv.Check(t, 150, func(t *rapid.T) {
		drawn := pairs.Draw(t, "pair")
		p := problem{sig: drawn.Signature, query: drawn.Query}
		count["all"]++
		var fault *signature.Error
		if _, err := p.checker(t, equality.Budget(0)).Check(background, p.query); errors.As(err, &fault) && fault.Code == signature.Unsupported {
			return
		}
		count["within"]++
		r := p.decide(t, modest)
		if r.Verdict == equality.Success && verdict(t, p.pair(t), style{Recipe: async.Recipe{Slots: 2}}.recipe(p.pair(t)), 200_000) == equality.Success {
			count["translated"]++
		}
	})
	count.require(t, map[string]int{"within": 2})
}
