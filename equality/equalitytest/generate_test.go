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
	"pgregory.net/rapid"
)

var shallow = equalitytest.Bounds{Pairs: 300, Number: 2}

func TestRelatedPairsAndTheirLemmasHold(t *testing.T) {
	testenv.Check(t, 400, func(t *rapid.T) {
		p := rapid.OneOf(equalitytest.EqualPairs(), equalitytest.SubtypePairs()).Draw(t, "pair")
		queries := []equality.Query{p.Query}
		for _, e := range p.Lemmas {
			if _, err := signature.New(append(p.Signature.Decls(), e)...); err != nil {
				t.Fatalf("%v: %v", e, err)
			}
			if len(e.Premises) == 0 {
				queries = append(queries, equality.Query{Vars: e.Vars, Constraints: e.Constraint, Left: e.Left, Right: e.Right, Subtype: e.Subtype})
			}
		}
		for _, q := range queries {
			if r, err := equalitytest.Bisimulate(p.Signature, q, shallow); err != nil || r.Verdict == equality.Counterexample {
				t.Fatalf("%v and %v: %v\n%v", q.Left, q.Right, err, r.Witness)
			}
		}
	})
}

func TestMutationsOftenShowAndReplay(t *testing.T) {
	drawn, refuted := 0, 0
	testenv.Check(t, 400, func(t *rapid.T) {
		p := equalitytest.MutatedPairs().Draw(t, "pair")
		r, err := equalitytest.Bisimulate(p.Signature, p.Query, shallow)
		if drawn++; r.Verdict == equality.Counterexample {
			refuted++
			err = equalitytest.Replay(p.Signature, p.Query, r.Witness)
		}
		if err != nil {
			t.Fatal(err)
		}
	})
	if t.Logf("%d of %d refuted", refuted, drawn); refuted < drawn/3 || refuted > drawn*9/10 {
		t.Error("mutated pairs should be a mix of true and false")
	}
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
	var text strings.Builder
	testenv.Check(t, 400, func(t *rapid.T) {
		p := equalitytest.EqualPairs().Draw(t, "pair")
		equalitytest.Parse(t, p.String())
		text.WriteString(p.String())
	})
	for _, form := range []string{
		`\+\{`, `&\{`, ` \* `, ` -o `, `\?\{`, `!\{`, `\?k\.`, `!k\.`, `\?\[c\]`, `!\[c\]`, `\|\{`, `<\{`, `\(\{`, `\[\] `, `: <> `,
		`\{2 \| `, `\{\?w\.`, ` => `, `\{~`, `x\*y`, `t0\{x\}\{y\}\{z`, `type t0\{x \| `, `t0\[t0\[a\]`,
	} {
		if !regexp.MustCompile(form).MatchString(text.String()) {
			t.Errorf("nothing matches %s", form)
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
