package acceptance

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// The tests in this file are about the forms beyond the paper, and silent promises.

// A reading pairs a language of the oracle with the options that make the checker read it.
type reading struct {
	equalitytest.Language
	name string
	opts []equality.Option
}

var (
	paperReading  = reading{equalitytest.Language{Extended: true}, "paper", nil}
	silentReading = reading{equalitytest.Language{Extended: true, Silent: true}, "silent", []equality.Option{equality.SilentGuards()}}
)

func inBothReadings(t *testing.T, test func(*testing.T, reading)) {
	for _, r := range []reading{paperReading, silentReading} {
		t.Run(r.name, func(t *testing.T) { test(t, r) })
	}
}

func (in reading) withConditionals() reading {
	in.Conditionals = true
	in.name += " with conditionals"
	return in
}

// inEveryReading is inBothReadings, and then the same with conditionals.
func inEveryReading(t *testing.T, test func(*testing.T, reading)) {
	for _, r := range []reading{paperReading, silentReading, paperReading.withConditionals(), silentReading.withConditionals()} {
		t.Run(r.name, func(t *testing.T) { test(t, r) })
	}
}

func (in reading) anyPairs() *rapid.Generator[equalitytest.Pair] {
	return rapid.OneOf(in.MutatedPairs(), in.EqualPairs(), in.SubtypePairs())
}

func (in reading) checker(t reporter, sig *signature.Signature, opts ...equality.Option) *equality.Checker {
	t.Helper()
	return must(equality.New(sig, append(opts, in.opts...)...))(t)
}

// decide answers q, and holds the answer and its evidence to the definition.
func (in reading) decide(t reporter, sig *signature.Signature, checker *equality.Checker, q equality.Query) equality.Result {
	t.Helper()
	r := must(checker.Check(background, q, equality.Observe(func(e equality.Event) {
		if strings.Contains(e.Note, "the kernel refused") {
			t.Errorf("%v and %v: %v", q.Left, q.Right, e.Note)
		}
	})))(t)
	judgeIn(t, in.Language, sig, q, r)
	checkEvidence(t, checker, q, r, in.opts...)
	return r
}

func TestExtendedPairs(t *testing.T) {
	inBothReadings(t, func(t *testing.T, in reading) {
		for _, tt := range []struct {
			name  string
			pairs *rapid.Generator[equalitytest.Pair]
			holds bool
			least floors
		}{
			{"equal", in.EqualPairs(), true, floors{decided: 85}},
			{"subtype", in.SubtypePairs(), true, floors{decided: 85}},
			{"mutated", in.MutatedPairs(), false, floors{success: 15, counterexample: 25, decided: 85}},
		} {
			t.Run(tt.name, func(t *testing.T) {
				var seen tally
				testenv.Check(t, 25, func(t *rapid.T) {
					p := tt.pairs.Draw(t, "pair")
					r := in.decide(t, p.Signature, in.checker(t, p.Signature, modest), p.Query)
					if tt.holds && r.Verdict == equality.Counterexample {
						t.Fatalf("the query holds by construction, but:\n%v", r.Witness)
					}
					seen.add(r, p)
				})
				seen.showUndecided(t)
				seen.require(t, tt.least)
			})
		}
	})
}

func TestPairsWithConditionals(t *testing.T) {
	inBothReadings(t, func(t *testing.T, in reading) {
		in = in.withConditionals()
		var seen tally
		testenv.Check(t, 60, func(t *rapid.T) {
			in.Extended = rapid.Bool().Draw(t, "extended")
			mutated := rapid.Bool().Draw(t, "mutated")
			pairs := in.MutatedPairs()
			if !mutated {
				pairs = rapid.OneOf(in.EqualPairs(), in.SubtypePairs())
			}
			p := pairs.Draw(t, "pair")
			r := in.decide(t, p.Signature, in.checker(t, p.Signature, modest), p.Query)
			if !mutated && r.Verdict == equality.Counterexample {
				t.Fatalf("the query holds by construction, but:\n%v", r.Witness)
			}
			seen.add(r, p)
		})
		seen.showUndecided(t)
		seen.require(t, floors{success: 40, counterexample: 10, decided: 85})
	})
}

func TestExtendedLemmasAreSound(t *testing.T) {
	inEveryReading(t, func(t *testing.T, in reading) {
		var seen tally
		testenv.Check(t, 20, func(t *rapid.T) {
			p := in.anyPairs().Draw(t, "pair")
			p = withEquations(p, p.Lemmas)
			checker, _ := equality.Build(background, p.Signature, append([]equality.Option{modest}, in.opts...)...)
			for _, e := range checker.Equations() {
				if len(e.Equation.Premises) == 0 {
					judgeIn(t, in.Language, p.Signature, equationQuery(e.Equation), e.Result)
				}
			}
			seen.add(in.decide(t, p.Signature, checker, p.Query), p)
		})
		seen.require(t, floors{success: 30})
	})
}

func TestExtendedWitnesses(t *testing.T) {
	inEveryReading(t, func(t *testing.T, in reading) {
		refused := 0
		testenv.Check(t, 30, func(t *rapid.T) {
			p := in.MutatedPairs().Draw(t, "pair")
			r, checker := must(in.Bisimulate(p.Signature, p.Query, bounds))(t), in.checker(t, p.Signature)
			if r.Verdict != equality.Counterexample {
				return
			}
			if err := checker.Verify(background, p.Query, r); err != nil {
				t.Fatalf("Verify refuses the oracle's witness: %v\n%v", err, r.Witness)
			}
			refused += tamperWithWitness(t, in.Language, p.Signature, checker, p.Query, r.Witness)
		})
		if refused == 0 {
			t.Error("no forgery was tried")
		}
	})
}

func TestDualAndRecKeepTheMeaning(t *testing.T) {
	inEveryReading(t, func(t *testing.T, in reading) {
		testenv.Check(t, 60, func(t *rapid.T) {
			sig := in.Signatures().Draw(t, "signature")
			typ := in.Types(sig).Draw(t, "type")
			checker := in.checker(t, sig)
			for _, q := range []equality.Query{
				{Left: types.Dual(types.Dual(typ)), Right: typ},
				{Left: types.Dual(types.Dual(typ)), Right: typ, Subtype: true},
				{Left: typ, Right: must(sig.Unfold(typ))(t)},
				{Left: types.Dual(typ), Right: must(sig.Unfold(types.Dual(typ)))(t)},
			} {
				if r := must(checker.Check(background, q))(t); r.Verdict != equality.Success {
					t.Fatalf("%v and %v: %v", q.Left, q.Right, r)
				}
			}
		})
	})
}

func TestDualReversesSubtyping(t *testing.T) {
	inBothReadings(t, func(t *testing.T, in reading) {
		var seen, seenDual tally
		testenv.Check(t, 25, func(t *rapid.T) {
			p := in.anyPairs().Draw(t, "pair")
			checker := in.checker(t, p.Signature, modest)
			dual := p.Query
			dual.Left, dual.Right = types.Dual(p.Query.Right), types.Dual(p.Query.Left)
			r, turned := must(checker.Check(background, p.Query))(t), must(checker.Check(background, dual))(t)
			if contradict(r, turned) {
				t.Fatalf("%v, but %v for the duals", r.Verdict, turned.Verdict)
			}
			judgeIn(t, in.Language, p.Signature, dual, turned)
			seen.add(r, p)
			seenDual.add(turned, p)
		})
		seen.require(t, floors{success: 25, counterexample: 5})
		seenDual.require(t, floors{success: 25, counterexample: 5})
	})
}

// crowded has so few forms that three of its types are often related by chance.
var crowded = grammar{
	"B": {"+{ l : T }", "+{ l : T, r : T }", "&{ l : T }", "&{ l : T, r : T }", "?k. P T", "!k:int. P T", "V * T", "V -o T", "() P +{ l : T }"},
	"T": {"1", "N[a]{E}", "P N[a]{E}", "P T", "a", "dual(T)", "N[T]{E}", "B", "rec s{x : int = E}. +{ l : P s{E}, r : T }", "() T"},
	"P": {"", "?{G}.", "!{G}.", "?{G}.", "!{G}. ?{G}."},
	"G": {"true", "x > 0", "x mod 2 = 0", "x < 2", "false", "min(x, 1) = x", "x div 2 <> -1"},
	"E": {"x", "x+1", "x-1", "0", "-x", "(x+1) mod 3", "max(x-1, -2)", "if(x < 3, x+1, 0)"},
	"V": {"text", "digits", "a", "dual(text)", "dual(digits)", "(T)", "(?k. 1)", "(?k:int. 1)"},
	"N": {"p", "q", "u"},
	"U": {"P p[W]{E}", "P N[W]{E}", "P dual(N[W]{E})"},
	"W": {"a", "P a", "dual(a)", "V"},
}.texts(`type text
type digits <= text
type p[a]{x : int} = B
type q[a]{x : int} = B
type u[a]{x : int} := P p[W]{E}
check first[a]{x : int} : U <= U
check second[a]{x : int | G} : U <= U
`)

func TestSubtypingIsAPreorder(t *testing.T) {
	inBothReadings(t, func(t *testing.T, in reading) {
		var seen tally
		chains := 0
		testenv.Check(t, 25, func(t *rapid.T) {
			doc := load(t, "crowded", []byte(crowded.Draw(t, "file")))
			checker, q := in.checker(t, doc.sig, modest), query(doc.Queries[1])
			sides := []types.Type{doc.Queries[0].Left, q.Left, q.Right}
			var below [3][3]equality.Verdict
			for i, left := range sides {
				for j, right := range sides {
					if q.Left, q.Right = left, right; i == j {
						q.Right = types.Dual(types.Dual(right))
					}
					r := in.decide(t, doc.sig, checker, q)
					if below[i][j] = r.Verdict; i == j && r.Verdict != equality.Success {
						t.Fatalf("%v is not below itself: %v", left, r)
					}
					seen.add(r, text(fmt.Sprintf("%s%v <= %v\n", printed(doc.Decls), left, right)))
				}
			}
			for _, c := range [][3]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
				if below[c[0]][c[1]] != equality.Success || below[c[1]][c[2]] != equality.Success {
					continue
				}
				if chains++; below[c[0]][c[2]] == equality.Counterexample {
					t.Fatalf("%v <= %v <= %v, but the first is not below the last", sides[c[0]], sides[c[1]], sides[c[2]])
				}
			}
		})
		seen.showUndecided(t)
		if seen.require(t, floors{counterexample: 20, decided: 90}); chains == 0 {
			t.Error("no three types formed a chain")
		}
	})
}

func TestDefaultDecidesWhatThePaperDoes(t *testing.T) {
	var seen tally
	compare := func(t *rapid.T, in reading, sig *signature.Signature, q equality.Query) {
		checker := in.checker(t, sig)
		paper := must(checker.Check(background, q, equality.PaperRules(), equality.Budget(100_000)))(t)
		if seen.add(paper, text("")); paper.Verdict == equality.Unknown {
			return
		}
		if r := must(checker.Check(background, q))(t); r.Verdict != paper.Verdict {
			t.Fatalf("%v and %v: the paper's rules give %v, but the default %v", q.Left, q.Right, paper.Verdict, r)
		}
	}
	testenv.Check(t, 60, func(t *rapid.T) {
		in := rapid.SampledFrom([]reading{{}, paperReading, silentReading}).Draw(t, "reading")
		p := in.anyPairs().Draw(t, "pair")
		compare(t, in, p.Signature, p.Query)
	})
	testenv.Check(t, 30, func(t *rapid.T) {
		doc := load(t, "stacks", []byte(stacks.Draw(t, "file")))
		for _, q := range doc.Queries {
			compare(t, reading{}, must(signature.New(definitions(doc.Decls)...))(t), query(q))
		}
	})
	seen.require(t, floors{success: 10, counterexample: 10})
}

func TestThePapersFormsBringNoOthers(t *testing.T) {
	extended := regexp.MustCompile(`(?m)\b(dual|min|max|if)\(|\b(rec|div|mod) |: ?int\b|:=|"|^type \S+( <= .*)?$`)
	var seen tally
	testenv.Check(t, 80, func(t *rapid.T) {
		p := anyPairs.Draw(t, "pair")
		checker, r := ask(t, p, modest)
		shown := fmt.Sprintln(p, must(p.Signature.Unfold(p.Query.Left))(t), r.Reason.Left, r.Reason.Right)
		switch seen.add(r, p); r.Verdict {
		case equality.Success:
			shown += string(printed(must(checker.Certify(background, r.Proof))(t)))
		case equality.Counterexample:
			shown += fmt.Sprintln(r.Witness.Left, r.Witness.Right)
		default:
		}
		if form := extended.FindString(shown); form != "" {
			t.Fatalf("%q occurs in:\n%s", form, shown)
		}
	})
	seen.require(t, floors{success: 25, counterexample: 10})
}

func TestLanguageExamples(t *testing.T) {
	for _, doc := range loadFolder(t, "../../testdata/language") {
		in := paperReading
		if strings.HasSuffix(doc.name, "silent") {
			in = silentReading
		}
		checker := in.checker(t, doc.sig)
		for _, q := range doc.Queries {
			t.Run(doc.name+"/"+q.Name, func(t *testing.T) {
				if r := in.decide(t, doc.sig, checker, query(q)); r.Verdict != stated(q) {
					t.Errorf("got %v", r)
				}
			})
		}
	}
}

func TestEndlessPromisesAreRefused(t *testing.T) {
	for _, path := range must(filepath.Glob("../../testdata/language/invalid-silent/*.rast"))(t) {
		doc := load(t, path, must(os.ReadFile(path))(t))
		q := query(doc.Queries[0])
		_, byChecker := silentReading.checker(t, doc.sig).Check(background, q)
		_, byOracle := silentReading.Bisimulate(doc.sig, q, bounds)
		if byChecker == nil || byOracle == nil {
			t.Errorf("%s: the checker says %v, and the oracle %v", path, byChecker, byOracle)
		}
		paperReading.decide(t, doc.sig, paperReading.checker(t, doc.sig), q)
	}
}
