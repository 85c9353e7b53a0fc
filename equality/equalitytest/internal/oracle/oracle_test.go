package oracle

import (
	"errors"
	"go/build"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

var bounds = Bounds{Depth: 200, Pairs: 1000, Number: 3}

// questions returns the queries of a text.
func questions(t *testing.T, text string) (all []Question, queries []syntax.Query) {
	t.Helper()
	file, err := syntax.Parse("", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	lookup := func(name string) (signature.Def, bool) {
		for _, decl := range file.Decls {
			if def, ok := decl.(signature.Def); ok && def.Name == name {
				return def, true
			}
		}
		return signature.Def{}, false
	}
	bases := map[string][]string{}
	for _, decl := range file.Decls {
		if base, ok := decl.(signature.Base); ok {
			bases[base.Name] = base.Below
		}
	}
	for _, q := range file.Queries {
		all = append(all, Question{lookup, bases, q.Vars, q.Sorts, q.Constraints, q.Left, q.Right, q.Subtype, false, false, false})
	}
	return all, file.Queries
}

const defs = `
type text  type digits <= text  type wrap[a] := dual(a * 1)
type seq{n} = +{ s : ?k. ?{k = n}. seq{(n+1) mod 20000}, end : ?{n = 5}. few }
type seq'{n} = +{ s : ?k. ?{k = n}. seq'{(n+1) mod 20000}, end : ?{n = 5}. many }
type few = +{ a : 1 }  type many = +{ a : 1, b : 1 }  type late = ({2}) few
type up{n} = +{ s : !k. ?{k = n}. up{n+1}, end : ?{n = 1000000000000}. few }
type up'{n} = +{ s : !k. ?{k = n}. up'{n+1}, end : ?{n = 1000000000000}. many }
type turn{n} = &{ s : turn{n+1} -o 1, end : ?{n >= 0}. few }
type turn'{n} = &{ s : turn'{n+1} -o 1, end : ?{n >= 0}. many }
type grid{n}{i} = +{ s : !k. ?{k = 10*n - i + 5000}. ?{i < 5000}. grid{n}{i+1}, row : ?{i = 5000}. grid{n+1}{0}, end : |{n}> 1 }
type grid'{n}{i} = +{ s : !k. ?{k = 10*n - i + 5000}. ?{i < 5000}. grid'{n}{i+1}, row : ?{i = 5000}. grid'{n+1}{0}, end : |{0}> 1 }
`

func question(t *testing.T, claim string) Question {
	t.Helper()
	if claim[0] != '{' && !strings.HasPrefix(claim, "[a]") {
		claim = ": " + claim
	}
	all, _ := questions(t, defs+"check q "+claim)
	return all[0]
}

func TestEachRowOfTheDefinition(t *testing.T) {
	for claim, want := range map[string]string{
		"few <= many":                                          "",
		"many <= few":                                          "label",
		"few = many":                                           "label",
		"&{ a : 1, b : 1 } <= &{ a : 1 }":                      "",
		"&{ a : 1 } <= &{ a : 1, b : 1 }":                      "label",
		"few = &{ a : 1 }":                                     "form",
		"few * few <= many * many":                             "",
		"many -o few <= few -o many":                           "",
		"few -o 1 <= many -o 1":                                "label",
		"(few -o 1) -o 1 <= (many -o 1) -o 1":                  "",
		"?{0 = 1}. 1 = ?{1 = 2}. few":                          "",
		"?{0 = 1}. 1 <= ?{0 = 0}. few":                         "",
		"?{0 = 1}. 1 = ?{0 = 0}. 1":                            "guard",
		"?{0 = 0}. 1 <= ?{0 = 1}. 1":                           "guard",
		"!{0 = 0}. 1 <= !{0 = 1}. few":                         "",
		"!{0 = 1}. 1 <= !{0 = 0}. 1":                           "guard",
		"?n. ?{n = 77}. 1 = ?n. ?{0 = 1}. 1":                   "guard",
		"?n. 1 = !n. 1":                                        "form",
		"![a]. a = ![b]. b":                                    "",
		"![a]. ![b]. a = ![a]. ![a]. a":                        "variable",
		"[a] : a = ![a]. a":                                    "form",
		"|{1}> 1 <= |{2}> 1":                                   "potential",
		"|{0}> 1 = 1":                                          "form",
		"() late = ({3}) ({0}) few":                            "",
		"({0}) few = few":                                      "",
		"late <= () few":                                       "delay",
		"[] few <= [] many":                                    "",
		"digits <= text":                                       "",
		"text <= digits":                                       "base",
		"digits = text":                                        "base",
		"dual(text) <= dual(digits)":                           "",
		"dual(digits) <= dual(text)":                           "base",
		"dual(1) = 1":                                          "form",
		"[a] : dual(dual(a)) = a":                              "",
		"[a] : dual(a) = a":                                    "form",
		"wrap[few] = few -o dual(1)":                           "",
		"dual(late) = ({2}) &{ a : dual(1) }":                  "",
		"dual(rec x. x * 1) = (rec x. x * 1) -o dual(1)":       "",
		"rec x. +{ a : dual(x) } = rec y. +{ a : &{ a : y } }": "",
		"?n:int. 1 <= ?n. 1":                                   "sort",
		"!n. 1 <= !n:int. 1":                                   "sort",
		"?n. 1 = ?n:int. 1":                                    "sort",
		"?n:int. ?{n <> -70}. 1 = ?n:int. ?{true}. 1":          "guard",
		"rec x{i = 0}. |{i}> x{(i+1) mod 2} = rec y. |{0}> |{1}> y":                      "",
		"rec x{i = 1}. |{i}> rec y{i = 2}. |{i}> rec z. x{i-i+1} = rec y. |{1}> |{2}> y": "",
		"rec x{i = 1}. |{i}> rec y. |{i}> rec z{i = 5}. y = rec y. |{1}> y":              "",
		"[] 1 = <> 1": "form",
	} {
		q := question(t, claim)
		d, complete, err := Search(q, bounds)
		switch {
		case err != nil:
			t.Errorf("%s: %v", claim, err)
		case d == nil && (want != "" || !complete), d != nil && d.Mismatch != want:
			t.Errorf("%s: got %+v, complete %v; want the mismatch %q", claim, d, complete, want)
		case d != nil:
			if err := Replay(q, *d); err != nil {
				t.Errorf("%s: %v", claim, err)
			}
		}
	}
}

func TestSamplingIsNoProof(t *testing.T) {
	for _, claim := range []string{"{n} : few = few", "?n. 1 = ?n. 1", "up{0} = up'{0}", "?{!k. ?j. j > k}. 1 = ?{true}. 1"} {
		if d, complete, err := Search(question(t, claim), bounds); d != nil || complete || err != nil {
			t.Errorf("%s: got %+v, complete %v, %v", claim, d, complete, err)
		}
	}
}

func TestInvalidTypesAreReported(t *testing.T) {
	if _, _, err := Search(question(t, "{n} : up{n-1} = up{n}"), bounds); err == nil {
		t.Error("a negative index went unnoticed")
	}
}

func TestReplay(t *testing.T) {
	label := func(l string) Step { return Step{Kind: "label", Label: l} }
	number := func(value int64, strides ...int64) Step {
		s := Step{Kind: "number", Value: big.NewInt(value)}
		for _, stride := range strides {
			s.Strides = append(s.Strides, big.NewInt(stride))
		}
		return s
	}
	repeat := func(times int64, body ...Step) Step {
		return Step{Kind: "repeat", Times: big.NewInt(times), Trace: body}
	}
	next := Step{Kind: "continue"}
	count := func(times int64, n Step) []Step {
		return []Step{repeat(times, label("s"), n, next), label("end"), next}
	}
	turns := func(times int64) []Step {
		return []Step{repeat(times, label("s"), Step{Kind: "channel"}), label("end"), next}
	}
	rows := func(n Step) []Step {
		return []Step{repeat(1e9, repeat(5000, label("s"), n, next, next), label("row"), next), label("end")}
	}
	for _, tt := range []struct {
		claim string
		trace []Step
		valid bool
		why   string
	}{
		{"up{0} = up'{0}", count(1e12, number(0, 1)), true, "the number sent follows the round"},
		{"up{0} = up'{0}", count(1e12-1, number(0, 1)), false, "one round too few"},
		{"up{0} = up'{0}", count(1e12, number(0)), false, "the second round is behind a false guard"},
		{"up{0} = up'{0}", count(1e12, number(0, 1, 1)), false, "a stride too many"},
		{"grid{0}{0} = grid'{0}{0}", rows(number(5000, 10, -1)), true, "strides go from the outermost in"},
		{"grid{0}{0} = grid'{0}{0}", rows(number(5000, -1, 10)), false, "and not the other way"},
		{"turn{0} <= turn'{0}", turns(1e12 + 1), true, "each round turns the relation"},
		{"turn{0} <= turn'{0}", turns(1e12), false, "so an even count leaves it as it was"},
		{"seq{0} = seq'{0}", append(count(20000, number(0, 1))[:1], count(5, number(0, 1))...), true, "the counter wraps in the last round"},
		{"seq{0} = seq'{0}", count(20005, number(0, 1)), false, "and after that the numbers are wrong"},
		{"?n:int. few = ?n:int. many", []Step{number(-1)}, true, "an integer may be negative"},
		{"?n. many <= ?n:int. few", []Step{number(-1)}, false, "but must be one on both sides"},
		{"+{ a : many, b : 1 } <= +{ a : few }", []Step{label("a")}, true, "a shared label may be taken although others differ"},
		{"?n. few = ?n. many", []Step{number(-1)}, false, "numbers are natural"},
		{"() late = ({3}) many", []Step{next}, true, "delays in a row take one step"},
		{"({0}) few = many", []Step{next}, false, "a delay of 0 takes none"},
		{"few -o 1 <= many -o 1", []Step{{Kind: "channel"}}, true, "the relation turns round"},
		{"few * 1 <= many * 1", []Step{{Kind: "channel"}}, false, "but not under *"},
		{"?{0 = 1}. few <= ?{0 = 0}. 1", []Step{next}, false, "the left guard is false"},
		{"|{1}> few = |{2}> many", []Step{next}, false, "the trace goes past a mismatch"},
		{"{n | n > 0} : few = many", nil, false, "n = 0 breaks the constraint"},
	} {
		err := Replay(question(t, tt.claim), Difference{Values: arith.Model{"n": zero}, Trace: tt.trace})
		if (err == nil) != tt.valid || errors.Is(err, ErrUndecided) {
			t.Errorf("%s (%s): got %v", tt.claim, tt.why, err)
		}
	}
}

func TestSilentReplay(t *testing.T) {
	for _, tt := range []struct {
		claim string
		trace []Step
		label string // left out of the trace
		valid bool
	}{
		{"() ?{true}. many <= () few", nil, "b", true},
		{"() ?{true}. many <= () few", []Step{{Kind: "label", Label: "b"}}, "", true},
		{"() many <= () few", []Step{{Kind: "continue"}}, "b", false},
		{"many <= +{ a : 1, b : ?{false}. 1 }", nil, "b", true},
		{"many <= +{ a : 1, b : ?{false}. 1 }", nil, "a", false},
		{"+{ a : 1, b : ?{false}. 1 } <= few", nil, "b", false},
		{"?n:int. 1 <= ?n. 1", nil, "", false},
		{"?n:int. 1 <= ?n. 1", []Step{{Kind: "number", Value: big.NewInt(-1)}}, "", true},
		{"?n. many <= ?n. few", []Step{{Kind: "number", Value: big.NewInt(-1)}}, "b", false},
	} {
		q := question(t, tt.claim)
		q.Silent = true
		if err := Replay(q, Difference{Trace: tt.trace, Mismatch: "label", Label: tt.label}); (err == nil) != tt.valid {
			t.Errorf("%s along %v: got %v", tt.claim, tt.trace, err)
		}
	}
}

func TestSettlingMustEnd(t *testing.T) {
	for claim, ends := range map[string]bool{
		"t = 1": false, "1 * g[u] = 1": false, "rec x. () dual(g[x]) = 1": false, "g[g[1]] = 1": true, "rec x. 1 * g[rec y. ?{true}. x] = 1": true,
	} {
		all, _ := questions(t, "type t = ?{false}. t  type u := g[u]  type g[a] = ?{true}. a  check q : "+claim)
		all[0].Silent = true
		if _, _, err := Search(all[0], bounds); (err == nil) != ends {
			t.Errorf("%s: got %v", claim, err)
		}
	}
}

func TestChallenges(t *testing.T) {
	paths, _ := filepath.Glob("../../../../testdata/challenge/*.rast")
	language, _ := filepath.Glob("../../../../testdata/language/*.rast")
	refutable, refuted := 0, 0
	for _, path := range append(paths, language...) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		all, queries := questions(t, string(text))
		for i, q := range all {
			q.Silent = strings.HasSuffix(path, "silent.rast")
			d, complete, err := Search(q, bounds)
			if queries[i].Refute {
				refutable++
			}
			if d != nil {
				refuted++
				err = Replay(q, *d)
			}
			if err != nil || queries[i].Refute && complete || !queries[i].Refute && d != nil {
				t.Errorf("%v: got %+v, complete %v, %v", queries[i], d, complete, err)
			}
		}
	}
	if t.Logf("refuted %d of %d", refuted, refutable); refuted < 60 {
		t.Error("too few: a search this weak would let wrong proofs pass")
	}
}

func TestSharesNoCodeWithTheChecker(t *testing.T) {
	pkg, err := build.ImportDir(".", 0)
	if err != nil {
		t.Fatal(err)
	}
	allowed := map[string]bool{"arith": true, "types": true, "signature": true, "internal/budget": true, "equality/equalitytest/internal/shape": true}
	for _, path := range pkg.Imports {
		if name, ours := strings.CutPrefix(path, "github.com/sessioneq/sessioneq/"); ours && !allowed[name] {
			t.Errorf("the oracle imports %s", name)
		}
	}
}
