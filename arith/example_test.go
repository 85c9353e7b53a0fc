package arith_test

import (
	"fmt"
	"math/big"

	"github.com/sessioneq/sessioneq/arith"
)

func Example() {
	m, n := arith.Var("m"), arith.Var("n")
	gap := arith.Sub(m, arith.Mul(arith.Int(2), n))
	even := arith.And(arith.Ge(gap, arith.Int(0)), arith.Divides(2, gap))
	fmt.Println(even, arith.FreeVars(even))

	values := arith.Model{m: big.NewInt(4), n: big.NewInt(3)}
	fmt.Println(arith.Eval(gap, values))
	fmt.Println(arith.EvalProp(even, values))
	// Output:
	// m-2*n >= 0 /\ 2 | m-2*n [m n]
	// -2 <nil>
	// false <nil>
}

func ExampleSubstProp() {
	k, n := arith.Var("k"), arith.Var("n")
	even := arith.Exists(k, arith.Eq(n, arith.Add(k, k)))
	fmt.Println(arith.SubstProp(even, map[arith.Var]arith.Expr{n: arith.Add(k, arith.Int(1))}))
	// Output:
	// ?k'. k+1 = k'+k'
}
