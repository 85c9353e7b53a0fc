package equality_test

import (
	"context"
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

const quotas = `type quota{n} = &{ use : !{n > 0}. quota{n-1} }`

func ExampleScope() {
	ctx := context.Background()
	checker, _ := equality.New(mustLoad(quotas), equality.Remember())

	n, one := arith.Var("n"), arith.Int(1)
	scope := checker.Scope().Bind(n, arith.Integer).Assume(arith.Gt(n, one))
	answer, _ := scope.Entails(ctx, arith.Gt(arith.Mul(n, n), n))
	head, _ := scope.Unfold(ctx, types.Name("quota", n))
	result, _ := scope.Subtype(ctx, types.Name("quota", n), types.Name("quota", one))
	fmt.Println(answer.Verdict, head, result.Verdict)
	// Output:
	// proved &{ use : !{n > 0}. quota{n-1} } success
}

func ExampleScope_Suppose() {
	ctx := context.Background()
	checker, _ := equality.New(mustLoad(quotas))

	a := types.Var("a")
	quota := func(n int64) types.Type { return types.Name("quota", arith.Int(n)) }
	bounded := checker.Scope().Suppose(signature.Premise{Left: a, Right: quota(5), Subtype: true})
	within, _ := bounded.Subtype(ctx, a, quota(3))
	beyond, _ := bounded.Subtype(ctx, a, quota(9))
	fmt.Println(within.Verdict, beyond.Verdict)
	// Output:
	// success counterexample
}

func ExampleScope_Match() {
	checker, _ := equality.New(mustLoad(quotas))
	m, n := arith.Var("m"), arith.Var("n")
	have := types.Tensor(types.Name("quota", arith.Add(n, n)), types.Dual(types.One))
	want := types.Tensor(types.Name("quota", arith.Mul(arith.Int(2), m)), types.Dual(types.Var("a")))

	unknowns := equality.Unknowns{Types: []types.Var{"a"}, Naturals: []arith.Var{m}}
	solution, _ := checker.Scope().Bind(n, arith.Natural).Match(context.Background(), unknowns, signature.Premise{Left: have, Right: want})
	fmt.Println(solution.Verdict, solution.Values.Types["a"], solution.Values.Indices[m])
	// Output:
	// success 1 n
}

func ExampleScope_Join() {
	checker, _ := equality.New(mustLoad(`
		type ticks = +{ tick : ticks, stop : 1 }
		type fails = +{ tick : fails, fail : 1 }`))
	bound, _ := checker.Scope().Join(context.Background(), types.Name("ticks"), types.Name("fails"))
	fmt.Println(bound.Type, bound.Exact)
	// Output:
	// rec x. +{ tick : x, stop : 1, fail : 1 } true
}
