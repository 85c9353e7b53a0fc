package types_test

import (
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

func Example() {
	n, elem := arith.Var("n"), types.Var("a")
	rest := types.Instance("list", []types.Type{elem}, arith.Sub(n, arith.Int(1)))
	list := types.Plus(
		types.On("nil", types.Assert(arith.Eq(n, arith.Int(0)), types.One)),
		types.On("cons", types.Assert(arith.Gt(n, arith.Int(0)), types.Tensor(elem, rest))),
	)
	fmt.Println(list)

	if choice, ok := list.(*types.Choice); ok {
		fmt.Println(choice.Polarity, len(choice.Branches), types.FreeVars(list), types.FreeTypeVars(list))
	}
	// Output:
	// +{ nil : ?{n = 0}. 1, cons : ?{n > 0}. a * list[a]{n-1} }
	// send 2 [n] [a]
}

func ExampleSubst() {
	k, n := arith.Var("k"), arith.Var("n")
	larger := types.Exists(k, types.Assert(arith.Gt(k, n), types.Var("a")))
	fmt.Println(types.Subst(larger, types.Substitution{
		Types:   map[types.Var]types.Type{"a": types.Name("nat", k)},
		Indices: map[arith.Var]arith.Expr{n: arith.Int(3)},
	}))
	// Output:
	// ?k'. ?{k' > 3}. nat{k}
}
