package equalitytest_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

const protocols = `
type ctr{x}{y} = &{ inc : ctr{x+1}{y}, dec : ctr{x}{y+1},
                    sgn : +{ neg : ?{x < y}. ctr{x}{y}, rest : ?{x >= y}. ctr{x}{y} } }
type few = +{ a : 1 }
type many = +{ a : 1, b : 1 }
type list[a]{n} = +{ nil : ?{n = 0}. 1, cons : ?{n > 0}. a * list[a]{n-1} }
`

func ctr(x, y arith.Expr) types.Type { return types.Name("ctr", x, y) }

// A recorder is a test whose failures can be read.
type recorder struct {
	strings.Builder
	ended bool
}

func (*recorder) Helper()                             {}
func (r *recorder) Errorf(format string, args ...any) { fmt.Fprintf(r, format+"\n", args...) }
func (r *recorder) FailNow()                          { r.ended = true }

func TestAssertions(t *testing.T) {
	sig := equalitytest.Parse(t, protocols)
	few, many := types.Name("few"), types.Name("many")
	n, zero, one := arith.Var("n"), arith.Int(0), arith.Int(1)
	type assertion func(equalitytest.TB) bool
	onTrees := func(assert func(equalitytest.TB, *signature.Signature, types.Type, types.Type, ...equality.Option) bool, a, b types.Type, opts ...equality.Option) assertion {
		return func(tb equalitytest.TB) bool { return assert(tb, sig, a, b, opts...) }
	}
	check := func(claim string) assertion {
		return func(tb equalitytest.TB) bool { return equalitytest.Check(tb, sig, claim) }
	}
	refute := func(claim string) assertion {
		return func(tb equalitytest.TB) bool { return equalitytest.Refute(tb, sig, claim) }
	}
	upgrade := func(text string, names ...string) assertion {
		return func(tb equalitytest.TB) bool {
			return equalitytest.Compatible(tb, sig, equalitytest.Parse(t, text), names...)
		}
	}
	lint := func(text string) assertion {
		return func(tb equalitytest.TB) bool { return equalitytest.Lint(tb, equalitytest.Parse(t, text), nil) }
	}
	for i, tt := range []struct {
		assert  assertion
		failure string
	}{
		{onTrees(equalitytest.Equal, ctr(n, n), ctr(zero, zero)), ""},
		{onTrees(equalitytest.Equal, ctr(zero, one), ctr(one, one)), "sgn"},
		{onTrees(equalitytest.Equal, ctr(zero, zero), ctr(one, one), equality.PaperRules()), "it is unknown whether ctr{0}{0} = ctr{1}{1}"},
		{onTrees(equalitytest.Equal, nil, few), "cannot ask"},
		{onTrees(equalitytest.NotEqual, few, many), ""},
		{onTrees(equalitytest.NotEqual, few, few), "few = few holds, but should not"},
		{onTrees(equalitytest.NotEqual, ctr(zero, zero), ctr(one, one), equality.PaperRules()), "it is unknown"},
		{onTrees(equalitytest.Subtype, few, many), ""},
		{onTrees(equalitytest.Subtype, many, few), "many <= few does not hold"},
		{onTrees(equalitytest.NotSubtype, many, few), ""},
		{onTrees(equalitytest.NotSubtype, few, many), "holds, but should not"},
		{check("ctr{x}{y} = ctr{x+1}{y+1}"), ""},
		{check("[] few <= [] many"), ""},
		{check("[a][b]{n | n < 1} : list[a]{n} = list[b]{n}"), ""},
		{check("[a][b]{n | n < 2} : list[a]{n} = list[b]{n}"), "where n < 2 does not hold"},
		{check("few = fwe"), "fwe"},
		{check("few < many"), "invalid claim: 1:5"},
		{check("few = few few"), "the end of the claim"},
		{refute("few = many"), ""},
		{refute("few <= many"), "holds, but should not"},
		{refute("few = fwe"), "cannot ask"},
		{lint("type s = !n. +{ ok : ?{n < 5}. s, full : ?{n >= 5}. s }"), ""},
		{lint("type s = !n. +{ ok : ?{n < 5}. s, full : ?{n > 5}. s }"), "1:14: stuck: the provider is to send"},
		{lint("type s = !n. ?{n < 5}. s"), "1:14: broken"},
		{lint("type s = &{ get : s, put : !n. !{n > 10 /\\ n < 5}. s }"), "1:22: dead"},
		{func(tb equalitytest.TB) bool { return equalitytest.Lint(tb, sig, []types.Type{types.Name("fwe")}) }, "cannot lint"},
		{upgrade(protocols), ""},
		{upgrade("type many = +{ b : 1 }", "many"), ""},
		{upgrade("type few = +{ b : 1 }", "few"), "the new few (left) cannot stand in for the old (right)"},
		{upgrade("type many = +{ b : 1 }"), "the new ctr cannot stand in"},
		{upgrade(protocols, "fwe"), "fwe"},
		{func(tb equalitytest.TB) bool {
			return equalitytest.CompatibleWith(tb, sig, equalitytest.Parse(t, "type many = +{ b : 1 }"), []string{"many"}, equality.Budget(1))
		}, "it is unknown whether the new many"},
	} {
		var r recorder
		passed := tt.assert(&r)
		if passed != (tt.failure == "") || passed != (r.Len() == 0) || !strings.Contains(r.String(), tt.failure) || r.ended {
			t.Errorf("row %d: passed = %v, with %q; want the failure %q", i, passed, r.String(), tt.failure)
		}
	}
}

func TestFalseEquationFailsAnAssertion(t *testing.T) {
	var r recorder
	if equalitytest.Check(&r, equalitytest.Parse(t, protocols+"eqtype few = many"), "1 = 1") {
		t.Error("a signature with a false eqtype was used")
	}
}

func TestParseEndsTheTestAtTheFault(t *testing.T) {
	for text, want := range map[string]string{"type t = +{": "1:12", "\ntype t{n} = |{n-1}> 1": "2:15"} {
		var r recorder
		if equalitytest.Parse(&r, text); !r.ended || !strings.Contains(r.String(), want) {
			t.Errorf("%q: ended = %v, with %q; want a fault at %s", text, r.ended, r.String(), want)
		}
	}
}

// A loggingRecorder also keeps the log.
type loggingRecorder struct {
	recorder
	log string
}

func (r *loggingRecorder) Logf(format string, args ...any) { r.log += fmt.Sprintf(format, args...) }

const remainder = "type t{n} = ?{n % 2 = 0\n = 0}. 1"

func TestParseLogsWarnings(t *testing.T) {
	var r loggingRecorder
	if equalitytest.Parse(&r, remainder); r.Len() > 0 || !strings.HasPrefix(r.log, "warning: 1:17") {
		t.Errorf("the failures are %q, and the log is %q", r.String(), r.log)
	}
}

func TestLoadNamesTheFile(t *testing.T) {
	name := filepath.Join(t.TempDir(), "t.rast")
	var missing recorder
	if equalitytest.Load(&missing, name); !missing.ended || !strings.Contains(missing.String(), name) {
		t.Errorf("without the file: ended = %v, with %q", missing.ended, missing.String())
	}
	for _, tt := range []struct {
		text, want string
		ends       bool
	}{
		{remainder, "warning: " + name + ":1:17", false},
		{"type t = u", name + ":1:10", true},
		{"type t = !n. ?{n < 5}. t", name + ":1:14: broken", false},
	} {
		if err := os.WriteFile(name, []byte(tt.text), 0o600); err != nil {
			t.Fatal(err)
		}
		var r recorder
		equalitytest.Lint(&r, equalitytest.Load(&r, name), nil)
		if r.ended != tt.ends || !strings.Contains(r.String(), tt.want) {
			t.Errorf("%q: ended = %v, with %q; want %q", tt.text, r.ended, r.String(), tt.want)
		}
	}
}

func TestFailedAssertionNamesItsPlaces(t *testing.T) {
	t.Chdir(t.TempDir())
	load := func(name, text string) *signature.Signature {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return equalitytest.Load(t, name)
	}
	old := load("old.rast", protocols)
	var r recorder
	equalitytest.Check(&r, old, "many <= few")
	equalitytest.Compatible(&r, old, load("new.rast", "type few = +{ b : 1 }"), "few")
	for _, want := range []string{
		"\nold.rast:5:23: the left type differs here\nold.rast:4:12: the right type differs here",
		"\nnew.rast:1:15: the left type differs here\nold.rast:4:12: the right type differs here",
	} {
		if !strings.Contains(r.String(), want) {
			t.Errorf("%q lacks %q", r.String(), want)
		}
	}
}

func TestByMeaning(t *testing.T) {
	checker, err := equality.New(equalitytest.Parse(t, protocols), equality.PaperRules())
	if err != nil {
		t.Fatal(err)
	}
	n, zero, one := arith.Var("n"), arith.Int(0), arith.Int(1)
	for _, tt := range []struct {
		a, b types.Type
		want bool
		why  string
	}{
		{types.Name("few"), types.Plus(types.On("a", types.One)), true, "a name means its body"},
		{types.Name("few"), types.Name("many"), false, "a subtype is not enough"},
		{ctr(arith.Add(n, n), n), ctr(arith.Mul(arith.Int(2), n), n), true, "variables are universal"},
		{ctr(zero, zero), ctr(one, one), false, "the paper's rules leave it unknown"},
		{ctr(arith.Sub(n, one), n), ctr(arith.Sub(n, one), n), true, "invalid, but the same text"},
		{ctr(arith.Sub(n, one), n), ctr(arith.Sub(n, one), one), false, "invalid, and another text"},
		{types.Var("a"), types.Name("a"), false, "a variable is no undefined name, though they print alike"},
		{types.Tensor(types.Var("a"), types.Name("a")), types.Tensor(types.Name("a"), types.Var("a")), false, "nor where both occur"},
		{nil, nil, true, "a field that is not set"},
		{nil, types.One, false, "set on one side"},
		{(*types.Named)(nil), types.One, false, "a nil pointer"},
	} {
		type channel struct{ Type types.Type }
		if got := cmp.Equal(channel{tt.a}, channel{tt.b}, equalitytest.ByMeaning(checker)); got != tt.want {
			t.Errorf("%v and %v: got %v (%s)", tt.a, tt.b, got, tt.why)
		}
		if got := cmp.Equal(tt.a, tt.b, equalitytest.ByMeaning(checker)); got != tt.want {
			t.Errorf("%v and %v at the top level: got %v (%s)", tt.a, tt.b, got, tt.why)
		}
	}
}
