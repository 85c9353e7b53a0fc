package acceptance

import (
	"regexp"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"pgregory.net/rapid"
)

// knots mixes what makes a certificate hard to write: recs, duals and aliases, binders that
// hide one another, and indices that are valid only by a promise about a division. The
// definitions d, f and h are later copied as e, g and i. Not all of it is valid.
var knots = grammar{
	"T": {
		"L", "B", "B", "B", "dual(T)", "dual(B)", "f[T]{N}", "h[T]{N}{Z}", "rec s. B", "rec s. dual(B)", "rec s. f[s]{N}", "rec a. B",
		"rec r{x = N}. C", "dual(rec r{y = N}. C)", "rec r{x = 1}. +{ l : ?{x > 0}. r{x-1}, r : T }", "rec s. dual(?y. rec r{x = 0}. +{ l : r{x+1}, r : s })",
	},
	"C": {"+{ l : r{N} }", "&{ l : r{N}, r : T }", "?{P}. +{ l : r{N}, r : T }", "(T) * dual(r{N})", "?x. +{ l : r{N}, r : B }"},
	"L": {"1", "text", "a", "dual(a)", "d{N}{N}", "d{x}{y}", "dual(d{N}{y})", "h[a]{N}{Z}", "k{x mod 6}"},
	"B": {
		"+{ l : L }", "+{ l : T, r : T }", "&{ l : T }", "(T) * T", "(T) -o T", "+{ l : |{N}> T }", "+{ l : ?{P}. T }", "&{ l : !{P}. T }", "?x. T", "!y. T", "![a]. T",
		"+{ l : ?{x > 0}. ?{P}. d{x-1}{N} }", "&{ l : !{x div y > 0}. !{P}. +{ l : d{x div y - 1}{N} } }", "+{ l : ?{y mod x <= 5}. (T) * k{y mod x} }",
		"+{ l : ?{y > 0 /\\ y <= 6}. ?x. ?{P}. k{x mod y} }", "&{ l : !{x div -3 >= 0}. !{P}. d{N}{x div -3} }", "?x. ?{x >= y}. ?y. +{ l : d{x}{y}, r : T }",
		"&{ l : !{x div -3 >= 0}. rec r{y = 0}. !{P}. +{ l : r{y+1}, r : d{N}{x div -3} } }",
		"+{ l : ?{y > 0 /\\ y <= 6}. rec s. ?x. ?{P}. +{ l : s, r : (T) * k{x mod y} } }", "+{ l : ?{x mod y <= 5}. rec s. +{ l : s, r : k{x mod y} } }",
		"+{ l : ?{x >= y}. ?{P}. &{ l : h[a]{x-y}{Z}, r : T } }",
	},
	"N": {"x", "y", "0", "1", "x+1", "x mod y", "y div x", "x mod x", "x div 2", "(x+1) mod 3", "min(x, y)", "max(x-y, 0)", "x-x"},
	"Z": {"x", "x-y", "-1", "x div -3", "N"},
	"P": {"x > 0", "x < y", "x mod y = 0", "x mod x <= 5", "y div x < 3", "N <= N", "true"},
	"A": {"B", "T", "dual(h[a]{N}{Z})", "dual(a)", "rec s. B"},
	"D": {"B", "B", "rec s. B", "rec r{x = N}. C", "dual(B)"},
}.texts(`type d{x}{y} := rec a. D
type f[a]{x} := rec q{y = x}. A
type h[a]{x}{z : int} = !y. B
type k{x | x <= 5} = +{ l : ?{x < 5}. k{x+1}, r : |{5-x}> 1 }
check one[a]{x}{y} : T = 1
check two[a]{x}{y} : B = 1
check three[a]{x}{y} : d{N}{N} = 1
`)

var copiedNames = regexp.MustCompile(`\b[dfhk][\[{]`)

// withCopies returns the text with a copy of each definition, and with that of each query's left side on its right.
func withCopies(source text) string {
	copyOf := func(s string) string {
		return copiedNames.ReplaceAllStringFunc(s, func(name string) string { return name[:1] + "'" + name[1:] })
	}
	whole := "type text\n"
	for line := range strings.Lines(string(source)) {
		if query, isQuery := strings.CutSuffix(line, " = 1\n"); isQuery {
			_, left, _ := strings.Cut(query, " : ")
			whole += query + " = " + copyOf(left) + "\n"
		} else {
			whole += line + copyOf(line)
		}
	}
	return whole
}

func TestCertificatesOfKnottedTypes(t *testing.T) {
	inBothReadings(t, func(t *testing.T, in reading) {
		var seen tally
		testenv.Check(t, 15, func(t *rapid.T) {
			source := withCopies(knots.Draw(t, "file"))
			file := must(syntax.Parse("knots", []byte(source)))(t)
			sig, _ := signature.Build(background, file.Decls)
			checker := in.checker(t, sig, modest)
			for i, written := range file.Queries {
				q := query(written)
				q.Subtype = (i+len(source))%2 == 0
				r, invalid := checker.Check(background, q)
				if invalid != nil {
					continue
				}
				if r.Verdict == equality.Counterexample {
					t.Fatalf("%v differs from its copy:\n%v", q.Left, r.Witness)
				}
				checkEvidence(t, checker, q, r, in.opts...)
				seen.add(r, text(source))
			}
		})
		seen.require(t, floors{success: 50})
	})
}
