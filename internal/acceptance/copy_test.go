package acceptance

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"pgregory.net/rapid"
)

// Few names serve as parameters, binders and variables of the query alike.
var copies = grammar{
	"B": {"+{ l : T, r : T }", "?V. T", "![W]. T", "(T) * T", "?{G}. T"},
	"T": {"p[a]{E}{E}", "a", "!V. T", "?{G}. T", "|{E}> T", "(B)", "?[b]. b -o T", "?[a]. a -o T", "({E}) T", "p[T]{E}{E}", "?{x > y}. |{x-y}> 1", "1"},
	"G": {"E < E", "E = E", "2 | E", "?V. E = E", "~(G)"},
	"E": {"x", "y", "x+1", "x+y", "2*y", "1", "x*y", "4294967296*(4294967296*x)", "9223372036854775807+y"},
	"V": {"x", "y", "n"},
	"W": {"a", "b"},
	"A": {"a", "b", "|{I}> b", "?n. |{n+I}> 1"},
	"I": {"n", "x", "y", "n+1", "x+y", "0", "2*n"},
	"C": {"true", "n = x", "n = I", "x = I /\\ y = I", "2*n = I", "n <= x", "n = x \\/ n = y", "~(n = x)", "n = x => x = y", "?n. n = x", "n = x+1 /\\ x = n+1", "n*x = y"},
	"R": {"=", "<="},
}

var (
	token = regexp.MustCompile(`[a-z]+|[0-9]+|[?!]`)

	// A slip puts another of the same class for a token. Some make a type invalid.
	slips = [][]string{{"x", "y", "n", "k", "_"}, {"a", "b"}, {"0", "1", "2"}, {"l", "r"}, {"?", "!"}, {"4294967296", "0"}}
)

// nearCopies draws a type against its own text, or a name against its body with
// the arguments pasted in, which may capture them. The copy has up to two slips.
var nearCopies = rapid.Custom(func(t *rapid.T) text {
	draw := func(start string) string { return copies.expand(t, start, 2) }
	body, a, x, y := draw("B"), draw("A"), draw("I"), draw("I")
	original, copied := body, body
	if rapid.Bool().Draw(t, "unfolded") {
		original = "p[" + a + "]{" + x + "}{" + y + "}"
		pasted := map[string]string{"a": "(" + a + ")", "x": "(" + x + ")", "y": "(" + y + ")"}
		copied = regexp.MustCompile(`[?!]\[?[a-z]|\b[axy]\b`).ReplaceAllStringFunc(body, func(word string) string {
			if len(word) > 1 {
				return word // a binder
			}
			return pasted[word]
		})
	}
	for range rapid.IntRange(0, 2).Draw(t, "slips") {
		at := rapid.SampledFrom(token.FindAllStringIndex(copied, -1)).Draw(t, "place")
		for _, class := range slips {
			if slices.Contains(class, copied[at[0]:at[1]]) {
				copied = copied[:at[0]] + rapid.SampledFrom(class).Draw(t, "slip") + copied[at[1]:]
				break
			}
		}
	}
	sides := rapid.Permutation([]string{original, copied}).Draw(t, "sides")
	return text("type p[a]{x}{y} = " + body + "\ncheck q[a][b]{n}{x}{y}{_ | " + draw("C") + "} : " + strings.Join(sides, draw(" R ")))
})

// The checker answers a copy from the trees alone, without its usual rules.
func TestNearCopies(t *testing.T) {
	var seen tally
	unaided, invalid := 0, 0
	testenv.Check(t, 1000, func(t *rapid.T) {
		input := nearCopies.Draw(t, "file")
		file, err := syntax.Parse("copy", []byte(input))
		if err != nil {
			return // a slip made the text illegal
		}
		sig, q := must(signature.New(file.Decls...))(t), query(file.Queries[0])
		fault := errors.Join(sig.Validate(background, q.Vars, q.Constraints, q.Left), sig.Validate(background, q.Vars, q.Constraints, q.Right))
		r, err := must(equality.New(sig))(t).Check(background, q, modest)
		switch {
		case (err == nil) != (fault == nil):
			t.Fatalf("Check gives %v, %v, but Validate gives %v", r.Verdict, err, fault)
		case err != nil:
			invalid++
			return
		case beyondOracle(sig, q, r):
			return // a quantifier over a product
		case r.Steps == 0:
			unaided++
		}
		judge(t, sig, q, r)
		seen.add(r, input)
	})
	seen.require(t, floors{success: 30, counterexample: 15})
	if t.Logf("%d answered in no steps, %d invalid", unaided, invalid); unaided < 100 || invalid < 30 {
		t.Error("too few")
	}
}
