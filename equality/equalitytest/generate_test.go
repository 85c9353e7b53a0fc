package equalitytest_test

import (
	"flag"
	"fmt"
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

var shallow = equalitytest.Bounds{Pairs: 300, Number: 2}

// inEachLanguage tests a property on that many cases of the paper's language, and on fewer of the others.
func inEachLanguage(t *testing.T, cases int, test func(t *testing.T, l equalitytest.Language, cases int)) {
	test(t, equalitytest.Language{}, cases)
	for _, l := range []equalitytest.Language{
		{Extended: true}, {Silent: true}, {Extended: true, Silent: true},
		{Conditionals: true}, {Extended: true, Silent: true, Conditionals: true},
	} {
		t.Run(fmt.Sprintf("%+v", l), func(t *testing.T) { test(t, l, cases/10) })
	}
}

func TestRelatedPairsAndTheirLemmasHold(t *testing.T) {
	inEachLanguage(t, 400, func(t *testing.T, l equalitytest.Language, cases int) {
		testenv.Check(t, cases, func(t *rapid.T) {
			p := rapid.OneOf(l.EqualPairs(), l.SubtypePairs()).Draw(t, "pair")
			queries := []equality.Query{p.Query}
			for _, e := range p.Lemmas {
				if _, err := signature.New(append(p.Signature.Decls(), e)...); err != nil {
					t.Fatalf("%v: %v", e, err)
				}
				if len(e.Premises) == 0 {
					queries = append(queries, equality.Query{Vars: e.Vars, Sorts: e.Sorts, Constraints: e.Constraint, Left: e.Left, Right: e.Right, Subtype: e.Subtype})
				}
			}
			for _, q := range queries {
				if r, err := l.Bisimulate(p.Signature, q, shallow); err != nil || r.Verdict == equality.Counterexample {
					t.Fatalf("%v and %v: %v\n%v", q.Left, q.Right, err, r.Witness)
				}
			}
		})
	})
}

func TestMutationsOftenShowAndReplay(t *testing.T) {
	inEachLanguage(t, 400, func(t *testing.T, l equalitytest.Language, cases int) {
		drawn, refuted := 0, 0
		testenv.Check(t, cases, func(t *rapid.T) {
			p := l.MutatedPairs().Draw(t, "pair")
			r, err := l.Bisimulate(p.Signature, p.Query, shallow)
			if drawn++; r.Verdict == equality.Counterexample {
				refuted++
				err = l.Replay(p.Signature, p.Query, r.Witness)
			}
			if err != nil {
				t.Fatal(err)
			}
		})
		least := drawn / 3
		if l.Silent {
			least = drawn / 5 // this reading overlooks more changes
		}
		if t.Logf("%d of %d refuted", refuted, drawn); refuted < least || refuted > drawn*9/10 {
			t.Error("mutated pairs should be a mix of true and false")
		}
	})
}

func TestSilentPairsMostlyDifferInThePapersReading(t *testing.T) {
	drawn, refuted := 0, 0
	testenv.Check(t, 40, func(t *rapid.T) {
		p := equalitytest.Language{Silent: true}.EqualPairs().Draw(t, "pair")
		r, _ := equalitytest.Bisimulate(p.Signature, p.Query, shallow)
		if drawn++; r.Verdict == equality.Counterexample {
			refuted++
		}
	})
	if t.Logf("%d of %d refuted", refuted, drawn); refuted < drawn/2 {
		t.Error("too few")
	}
}

// What rapid shows of a draw is its Go syntax form.
func TestDrawsPrintAsText(t *testing.T) {
	inEachLanguage(t, 200, func(t *testing.T, l equalitytest.Language, cases int) {
		testenv.Check(t, cases, func(t *rapid.T) {
			sig := l.Signatures().Draw(t, "signature")
			typ := l.Types(sig).Draw(t, "type")
			read := equalitytest.Parse(t, fmt.Sprintf("%#v\ntype drawn := %#v", sig, typ))
			if r, err := l.Bisimulate(read, equality.Query{Left: types.Name("drawn"), Right: typ}, equalitytest.Bounds{Pairs: 30}); err != nil || r.Witness != nil {
				t.Fatalf("the text means something else: %v\n%v", err, r.Witness)
			}
		})
	})
}

func TestTypesAreValid(t *testing.T) {
	own := equalitytest.Parse(t, protocols+`
		type c{_}{_}{m}{n | m + 3 = 2*n \/ m > 9} = ?{n > 0}. |{n-1}> 1
		type a{m}{n | m <= n} = |{n-m}> 1`)
	testenv.Check(t, 400, func(t *rapid.T) {
		sig := rapid.OneOf(equalitytest.Signatures(), rapid.Just(own), rapid.Just[*signature.Signature](nil)).Draw(t, "signature")
		typ := equalitytest.Types(sig).Draw(t, "type")
		equalitytest.Check(t, sig, fmt.Sprint(typ, " = ", typ))
	})
}

func TestEveryFormIsDrawn(t *testing.T) {
	drawn := func(l equalitytest.Language, cases int) string {
		var text strings.Builder
		testenv.Check(t, cases, func(t *rapid.T) {
			p := l.EqualPairs().Draw(t, "pair")
			equalitytest.Parse(t, p.String())
			text.WriteString(p.String())
		})
		return text.String()
	}
	paper, extended := drawn(equalitytest.Language{}, 400), drawn(equalitytest.Language{Extended: true}, 100)
	for _, form := range []string{
		`\+\{`, `&\{`, ` \* `, ` -o `, `\?\{`, `!\{`, `\?k\.`, `!k\.`, `\?\[c\]`, `!\[c\]`, `\|\{`, `<\{`, `\(\{`, `\[\] `, `: <> `,
		`\{2 \| `, `\{\?w\.`, ` => `, `\{~`, `x\*y`, `t0\{x\}\{y\}\{z`, `type t0\{x \| `, `t0\[t0\[a\]`,
	} {
		if !regexp.MustCompile(form).MatchString(paper) {
			t.Errorf("nothing matches %s", form)
		}
	}
	for _, form := range []string{"min(", "max(", "if(", " div ", " mod ", "{i : int", "?i:int.", "?w:int.", "digits * ", ":=", "rec loop{", "dual(t0", "dual(a)", `"250 OK"`} {
		if strings.Contains(paper, form) || !strings.Contains(extended, form) {
			t.Errorf("%s must be drawn in the extended language, and only there", form)
		}
	}
	conditional := drawn(equalitytest.Language{Extended: true, Conditionals: true}, 60)
	for _, form := range []string{`: if\(`, `(?m)^type \S+ = if\(`, `\[if\(`, `\[p\] := p`, `\[p\] := dual\(p\)`, `:= if\(d > 0, p, q\)`} {
		pattern := regexp.MustCompile(form)
		if pattern.MatchString(paper+extended) || !pattern.MatchString(conditional) {
			t.Errorf("%s must be drawn with conditionals, and only there", form)
		}
	}
}

// A failing is a test that rapid may fail, so that we can see what it shrinks to.
type failing struct {
	*testing.T
	failed bool
}

func (*failing) Logf(string, ...any)     {}
func (f *failing) Errorf(string, ...any) { f.failed = true }
func (f *failing) Fail()                 { f.failed = true }
func (*failing) FailNow()                {}

func TestPairsShrink(t *testing.T) {
	testenv.Check(t, 100, func(*rapid.T) {}) // sets the seed
	if flag.Lookup("rapid.nofailfile").Value.String() != "true" {
		t.Skip("rapid would record the failure that this test wants")
	}
	var last string
	rapid.Check(&failing{T: t}, func(t *rapid.T) {
		if text := equalitytest.EqualPairs().Draw(t, "pair").String(); strings.Contains(text, " -o ") {
			last = text
			t.Fatal("a checker that cannot do -o")
		}
	})
	if t.Log(last); last == "" || len(last) > 200 {
		t.Errorf("the smallest failure has %d bytes", len(last))
	}
}
