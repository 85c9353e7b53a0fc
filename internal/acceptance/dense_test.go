package acceptance

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"pgregory.net/rapid"
)

// The pairs in this file are not made to be related. They come from so few
// forms that many are related by chance, for reasons that no rewriting has.

// A grammar maps each capital letter to what may replace it. The first choice must lead to an end.
type grammar map[string][]string

var capital = regexp.MustCompile("[A-Z]")

func (g grammar) expand(t *rapid.T, text string, depth int) string {
	return capital.ReplaceAllStringFunc(text, func(symbol string) string {
		choices := g[symbol]
		if depth == 0 {
			choices = choices[:1]
		}
		return g.expand(t, rapid.SampledFrom(choices).Draw(t, symbol), max(0, depth-1))
	})
}

// A text is shown on lines of its own when it fails.
type text string

func (s text) String() string   { return string(s) }
func (s text) GoString() string { return "\n" + string(s) }

func (g grammar) texts(start string) *rapid.Generator[text] {
	return rapid.Custom(func(t *rapid.T) text { return text(g.expand(t, start, 3)) })
}

// stacks draws context-free types.
var stacks = grammar{
	"B": {"+{ l : T, r : T }", "+{ l : T, r : T }", "+{ l : T }", "+{ l : T, r : T -o T }"},
	"T": {"a", "N[a]", "N[T]", "N[N[a]]", "top"},
	"N": {"p", "q", "s"},
	"U": {"top", "a", "b", "N[U]", "bottom", "N[a]"},
	"R": {"<=", "="},
}.texts(`type top = +{ l : top, r : top }
type bottom = +{ l : bottom }
type p[a] = B
type q[a] = B
type s[a] = B
eqtype [a][b] : N[a] R N[b] if a R b
eqtype [a][b] : N[U] R N[U] if U R U
eqtype [a][b] : p[a] R q[b] if N[a] R N[b]
check a[a][b] : N[U] R N[U]
check b[a][b] : p[U] R p[U]
check c[a][b] : N[bottom] <= N[top]
check d : N[top] R top
`)

var denseKinds = []struct {
	name  string
	texts *rapid.Generator[text]
}{
	{"counters", grammar{
		"B": {"+{ l : ?{x > 0}. N{x-1}{F}, r : ?{G}. N{E}{F} }", "+{ l : ?{y > 0}. N{E}{y-1}, r : ?{G}. N{E}{F} }", "+{ l : ?{G}. N{E}{F}, r : ?{true}. N{E}{F} }"},
		"G": {"x = 0", "true", "x < y", "x >= y", "2 | x", "y < 3", "x + y > 0", "x <> 5"},
		"E": {"x", "x+1", "y", "x+2", "0", "2*x", "x+y"},
		"F": {"y", "y+1", "x", "0"},
		"I": {"n", "0", "n+1", "1", "m", "2", "m+n"},
		"N": {"p", "q"},
		"R": {"<=", "="},
	}.texts(`type p{x}{y} = B
type q{x}{y} = B
eqtype {m}{n} : p{m}{n} R p{I}{I}
check a{m}{n} : p{I}{I} R p{I}{I}
check b{m}{n} : p{I}{I} <= q{I}{I}
check c : q{1}{2} R q{3}{4}
`)},
	{"wide numbers", grammar{
		"B": {"+{ l : ?{x >= K}. N{x}, r : ?{G}. N{E} }", "+{ l : ?{x >= 4294967296}. N{x-4294967296}, r : ?{G}. N{E} }"},
		"G": {"true", "x < K", "K*x > K", "x + K <> K + K", "K | x", "K*x - K*x <= K", "0 - K - x < 0 - K"},
		"E": {"x", "x+K", "K*x", "K", "x+1"},
		"I": {"n", "K", "n+K", "K*n", "0"},
		"K": {"1", "2", "4294967296", "4611686018427387904", "9223372036854775807", "9223372036854775808", "18446744073709551616"},
		"N": {"p", "q"},
		"R": {"<=", "="},
	}.texts(`type p{x} = B
type q{x} = B
check a{n} : p{I} R p{I}
check b{n | n > K} : N{I} R N{I}
`)},
	{"products", grammar{
		"G": {"E < E", "E = E", "E <= E", "2 | E", "3 | E", "E < E \\/ E = E"},
		"E": {"x", "x*y", "x*x", "y*y", "E+E", "(x-y)*(x-y)", "x*(x+1)", "(x-1)*(y-2)", "0", "2", "y", "x*x*x - x"},
		"C": {"true", "x <= y", "x = y+1", "x > 1", "G"},
		"R": {"<=", "="},
	}.texts(`type p{x}{y} = +{ l : ?{G}. 1, r : p{x+1}{y+x} }
check a{x}{y | C} : ?{G}. 1 R ?{G}. 1
check b{x}{y | C} : ?{G}. 1 <= ?{G}. ?{G}. 1
check c{x}{y | C} : p{x}{y} <= p{x+1}{y}
`)},
	{"stacks", stacks},
	{"delays", grammar{
		"B": {"D +{ l : T, r : T }", "D +{ l : T, r : a }", "D +{ l : ?{x > 0}. D N[a]{x-1}, r : T }"},
		"T": {"a", "D a", "D N[a]{E}", "N[D a]{E}", "N[T]{E}", "![b]. N[b]{E}"},
		"D": {"", "", "()", "({x})", "({x+1})"},
		"E": {"x", "x+1", "0", "1"},
		"N": {"p", "q"},
		"U": {"a", "D a", "b", "D b", "D 1"},
		"R": {"=", "<="},
	}.texts(`type p[a]{x} = B
type q[a]{x} = B
eqtype [a][b]{x} : p[U]{E} R N[U]{E} if U R U
eqtype [a][b]{x} : q[U]{x} R q[U]{E}
check a[a][b]{x} : D p[U]{E} R D p[U]{E}
check b[a][b]{x | x < 2} : D N[U]{E} R D N[U]{E}
check c[a][b]{x | x = 0} : q[U]{E} R q[U]{x}
`)},
}

// judgeFile holds every verdict on a valid text, whose equations may be false, to the definition.
func judgeFile(t reporter, input text, seen *tally, opts ...equality.Option) {
	t.Helper()
	doc := load(t, "dense", []byte(input))
	checker, _ := equality.Build(background, doc.sig, opts...)
	judgeEquations(t, doc.sig, checker)
	for _, q := range doc.Queries {
		r := must(checker.Check(background, query(q)))(t)
		judge(t, doc.sig, query(q), r)
		checkEvidence(t, checker, query(q), r)
		seen.add(r, text(fmt.Sprintf("%s%v\n", printed(definitions(doc.Decls)), q)))
	}
}

func TestPairsRelatedByChance(t *testing.T) {
	for _, kind := range denseKinds {
		t.Run(kind.name, func(t *testing.T) {
			var seen tally
			testenv.Check(t, 60, func(t *rapid.T) { judgeFile(t, kind.texts.Draw(t, "file"), &seen, modest) })
			seen.showUndecided(t)
			seen.require(t, floors{success: 8, counterexample: 30, decided: 95})
		})
	}
}

// automata draws many names without parameters. Those of one class, which is
// their number modulo the count of classes, are equal until one is changed.
var automata = rapid.Custom(func(t *rapid.T) text {
	classes, copies := rapid.IntRange(1, 8).Draw(t, "classes"), rapid.IntRange(3, 12).Draw(t, "copies")
	class := rapid.IntRange(0, classes-1)
	member := func(class int) string {
		return fmt.Sprint("t", class+classes*rapid.IntRange(0, copies-1).Draw(t, "copy"))
	}
	forms := rapid.SampledFrom([]string{"+{ l : %s, r : %s }", "%s -o %s", "&{ l : %s, r : () %s }", "() +{ l : %s, r : %s, e : 1 }", "+{ l : %s, r : %s, e : 1 }"})
	changed := rapid.IntRange(0, 2*classes*copies).Draw(t, "changed")
	var file strings.Builder
	for c := range classes {
		form, first, second := forms.Draw(t, "form"), class.Draw(t, "first"), class.Draw(t, "second")
		for i := c; i < classes*copies; i += classes {
			own := form
			if i == changed {
				own = forms.Draw(t, "form")
			}
			fmt.Fprintf(&file, "type t%d = "+own+"\n", i, member(first), member(second))
		}
	}
	relation := rapid.SampledFrom([]string{"=", "=", "<="})
	for range rapid.SampledFrom([]int{0, 3, 50}).Draw(t, "equations") {
		c := class.Draw(t, "class")
		fmt.Fprintln(&file, "eqtype", member(c), relation.Draw(t, "relation"), member(c))
	}
	for i := range 4 {
		c := class.Draw(t, "class")
		fmt.Fprintf(&file, "check q%d : %s %s %s\n", i, member(c), relation.Draw(t, "relation"), member((c+i/3)%classes))
	}
	return text(file.String())
})

// Here the oracle sees every pair, so each verdict must be exactly its own.
func TestCompleteWithoutIndices(t *testing.T) {
	var seen tally
	testenv.Check(t, 60, func(t *rapid.T) {
		input := automata.Draw(t, "file")
		doc := load(t, "automata", []byte(input))
		checker, _ := equality.Build(background, doc.sig)
		exact := func(q equality.Query, r equality.Result) {
			truth := must(equalitytest.Bisimulate(doc.sig, q, equalitytest.Bounds{Pairs: 1 << 20, Depth: 1 << 20}))(t)
			if seen.add(r, input); r.Verdict != truth.Verdict {
				t.Fatalf("%v and %v: got %v, want %v", q.Left, q.Right, r.Verdict, truth.Verdict)
			}
		}
		for _, e := range checker.Equations() {
			exact(equationQuery(e.Equation), e.Result)
		}
		for _, q := range doc.Queries {
			r := must(checker.Check(background, query(q)))(t)
			exact(query(q), r)
			checkEvidence(t, checker, query(q), r)
		}
	})
	seen.require(t, floors{success: 20, counterexample: 10, decided: 100})
}
