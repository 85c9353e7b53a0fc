package presburger_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/presburger"
)

func ExampleEntails() {
	n := arith.Var("n")
	facts := arith.And(arith.Divides(2, n), arith.Divides(3, n))
	for _, goal := range []arith.Prop{arith.Divides(6, n), arith.Divides(4, n)} {
		answer, err := presburger.Entails(context.Background(), facts, goal)
		if err != nil {
			log.Fatal(err)
		}
		if answer.Verdict == presburger.Refuted {
			fmt.Println(goal, "fails at", answer.Values)
		} else {
			fmt.Println(goal, "is", answer.Verdict)
		}
	}
	// Output:
	// 6 | n is proved
	// 4 | n fails at n = 6
}

func ExampleSatisfiable() {
	a, b, n := arith.Var("a"), arith.Var("b"), arith.Var("n")
	payable := arith.Exists(a, arith.Exists(b,
		arith.Eq(n, arith.Add(arith.Mul(arith.Int(3), a), arith.Mul(arith.Int(5), b)))))
	answer, err := presburger.Satisfiable(context.Background(), arith.And(arith.Gt(n, arith.Int(4)), arith.Not(payable)))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Verdict, answer.Values)
	// Output: proved n = 7
}

func ExampleEliminate() {
	k, n := arith.Var("k"), arith.Var("n")
	p := arith.Exists(k, arith.Eq(n, arith.Add(arith.Mul(arith.Int(2), k), arith.Int(4))))
	result, err := presburger.Eliminate(context.Background(), p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Prop)
	// Output: n >= 4 /\ 2 | n
}

func ExampleBudget() {
	x, y := arith.Var("x"), arith.Var("y")
	for _, steps := range []int64{10, 10_000} {
		answer, err := presburger.Entails(context.Background(),
			arith.Lt(x, y), arith.Lt(arith.Mul(x, x), arith.Mul(y, y)), presburger.Budget(steps))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v, cause: %v\n", answer.Verdict, answer.Cause)
	}
	// Output:
	// unknown, cause: budget
	// proved, cause: none
}

func ExampleSMTLIB() {
	n := arith.Var("n")
	script, err := presburger.SMTLIB(arith.Gt(n, arith.Int(0)), arith.Ge(arith.Sub(n, arith.Int(1)), arith.Int(0)))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(script)
	// Output:
	// (set-logic ALL)
	// (declare-const $n Int)
	// (assert (>= $n 0))
	// (assert (> $n 0))
	// (assert (not (>= (- $n 1) 0)))
	// (check-sat)
}

func ExampleSimplify() {
	a, b := arith.Var("a"), arith.Var("b")
	cases := arith.Or(arith.Eq(a, b), arith.And(arith.Gt(a, b), arith.Gt(b, arith.Int(0))))
	result, err := presburger.Simplify(context.Background(), arith.Gt(b, arith.Int(3)), cases)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Prop)
	// Output: a >= b
}

func ExampleIntegers() {
	t := arith.Var("t")
	halved := arith.Le(arith.Div(t, arith.Int(2)), t)
	for _, option := range []presburger.Option{{}, presburger.Integers(t)} {
		answer, err := presburger.Entails(context.Background(), nil, halved, option)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v {%v}\n", answer.Verdict, answer.Values)
	}
	// Output:
	// proved {}
	// refuted {t = -2}
}
