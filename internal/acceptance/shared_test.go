package acceptance

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// Forty choices in a row whose branches share their continuation have 2^40 paths.
func TestATreeCostsWhatItsGraphDoes(t *testing.T) {
	const n = arith.Var("n")
	for name, choice := range map[string]func(i int, next types.Type) types.Type{
		"labels": func(_ int, next types.Type) types.Type { return types.Plus(types.On("a", next), types.On("b", next)) },
		"binders and duals": func(i int, next types.Type) types.Type {
			number := &types.IndexQuantifier{Var: arith.Var(fmt.Sprint("x", i)), Next: next}
			return types.Plus(types.On("a", number), types.On("b", types.Dual(next)))
		},
		"promises": func(i int, next types.Type) types.Type {
			return types.With(types.On("a", types.Assume(arith.Gt(n, arith.Int(int64(i))), next)), types.On("b", next))
		},
	} {
		t.Run(name, func(t *testing.T) {
			row := func(amount arith.Expr) types.Type {
				tree := types.Pay(amount, types.One)
				for i := range 40 {
					tree = choice(i, tree)
				}
				return tree
			}
			tree := row(n)
			if text := tree.String(); len(text) > 2000 || !strings.HasSuffix(text, "…") {
				t.Errorf("it prints in %d bytes", len(text))
			}
			checker := must(equality.New(must(signature.New(signature.Def{Name: "row", Vars: []arith.Var{n}, Body: tree}))(t)))(t)
			for other, want := range map[types.Type]equality.Verdict{
				row(arith.Add(n, arith.Int(0))): equality.Success,
				row(arith.Int(3)):               equality.Counterexample,
			} {
				q := equality.Query{Vars: []arith.Var{n}, Left: types.Name("row", n), Right: other}
				if r := must(checker.Check(background, q, equality.Budget(4_000_000)))(t); r.Verdict != want {
					t.Errorf("got %v, want %v", r.Verdict, want)
				}
			}
		})
	}
}
