package acceptance

import (
	"fmt"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// tangles heaps up the forms that unfold without a message, and binders that hide
// one another. The names s and r are both definitions and recs. Not all of it is valid.
var tangles = grammar{
	"T": {"L", "L", "B", "dual(T)", "() T", "({x}) T", "f[T]{E}", "g[T][L]{E}", "h[T]{E}", "rec s. T", "rec s. B", "rec s. f[s]{E}", "rec r{x = E}. T", "rec r{x = E}. B", "rec a. B"},
	"L": {"1", "text", "digits", "a", "s", "r{E}", "dual(a)", "dual(s)", "dual(text)"},
	"B": {"+{ l : L }", "+{ l : T }", "&{ l : T }", "(T) * T", "(T) -o T", "|{x}> T", "?{x > 0}. T", "!{x < 2}. T", "?x. T", "![a]. T"},
	"A": {"text", "digits", "dual(text)", "1", "s", "dual(r{E})", "h[L]{E}", "B", "T", "T"},
	"E": {"x", "0", "1", "(x+1) mod 2", "min(x, 1)"},
	"W": {"a", "b", "dual(b)", "() b"},
}.texts(`type text
type digits <= text
type s = +{ l : s }
type r{x} = |{x}> r{x}
type f[a]{x} := A
type g[a][b]{x} := h[W]{E}
type h[a]{x} = B
check one[a]{x} : T = T
check two[a]{x} : T = T
check three[a]{x} : rec s. f[s]{E} = f[T]{E}
`)

func TestTangledForms(t *testing.T) {
	inBothReadings(t, func(t *testing.T, in reading) {
		var seen tally
		testenv.Check(t, 40, func(t *rapid.T) {
			file := must(syntax.Parse("tangles", []byte(tangles.Draw(t, "file"))))(t)
			sig, _ := signature.Build(background, file.Decls)
			checker, q := in.checker(t, sig, modest), query(file.Queries[0])
			var sides []types.Type
			for _, written := range file.Queries {
				for _, side := range []types.Type{written.Left, written.Right} {
					if sig.Validate(background, q.Vars, nil, side) == nil {
						sides = append(sides, side)
					}
				}
			}
			for i, left := range sides {
				for j, right := range append(sides[:i:i], must(sig.Unfold(left))(t)) {
					q.Left, q.Right, q.Subtype = left, right, (i+j)%2 == 0
					if _, endless := in.Bisimulate(sig, q, bounds); endless != nil {
						if _, err := checker.Check(background, q); err == nil {
							t.Fatalf("the checker takes %v and %v, but: %v", left, right, endless)
						}
						continue
					}
					r := in.decide(t, sig, checker, q)
					if j == i && r.Verdict == equality.Counterexample {
						t.Fatalf("%v differs from its unfolding:\n%v", left, r.Witness)
					}
					seen.add(r, text(fmt.Sprintf("%v%v and %v\n", sig, left, right)))
				}
			}
		})
		seen.showUndecided(t)
		seen.require(t, floors{success: 20, counterexample: 30, decided: 95})
	})
}
