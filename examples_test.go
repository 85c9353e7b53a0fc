package sessioneq_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal_names"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// answer prints the verdict on each query of a text.
func answer(text string, opts ...equality.Option) {
	file := must(syntax.Parse("example", []byte(text)))
	checker := must(equality.New(must(signature.New(file.Decls...)), opts...))
	for _, q := range file.Queries {
		result := must(checker.Check(context.Background(), equality.Query{
			Vars: q.Vars, Constraints: q.Constraints, Left: q.Left, Right: q.Right, Subtype: q.Subtype,
		}))
		fmt.Printf("%s: %v\n", q.Name, result.Verdict)
		if result.Verdict == equality.Counterexample {
			fmt.Println(result.Witness.Summary())
		}
	}
}

// The paper's queue that knows its length, built as a compiler would build it.
func Example_queue() {
	n, elem := arith.Var("n"), types.Var("A")
	zero, one := arith.Int(0), arith.Int(1)
	queue := func(length arith.Expr) types.Type { return types.Instance("queue", []types.Type{elem}, length) }

	sig := must(signature.New(signature.Def{
		Name: "queue", TypeVars: []types.Var{elem}, Vars: []arith.Var{n},
		Body: types.With(
			types.On("ins", types.Lolli(elem, queue(arith.Add(n, one)))),
			types.On("del", types.Plus(
				types.On("none", types.Assert(arith.Eq(n, zero), types.One)),
				types.On("some", types.Assert(arith.Gt(n, zero), types.Tensor(elem, queue(arith.Sub(n, one))))),
			)),
		),
	}))
	checker := must(equality.New(sig))

	vars, filled := []arith.Var{n}, arith.Gt(n, zero)
	fmt.Println(must(checker.Equal(vars, filled, queue(n), queue(arith.Add(arith.Sub(n, one), one)))).Verdict)

	result := must(checker.Equal(vars, filled, queue(n), queue(one)))
	fmt.Println(result.Verdict)
	fmt.Println(result.Witness)
	// Output:
	// success
	// counterexample
	// with n = 2
	// client sends del
	// provider sends some
	// provider asserts n > 0
	// provider sends a channel
	// client sends del
	// provider sends none
	// the left type asserts 1 = 0 (false) but the right asserts 0 = 0 (true)
	//   left:  ?{1 = 0}. 1
	//   right: ?{0 = 0}. 1
}

// Without indices the question is Gay and Hole's, and always has an answer.
func Example_unindexed() {
	answer(`
type bin  = +{ b0 : bin, b1 : bin, e : 1 }
type bin2 = +{ e : 1, b1 : bin2, b0 : +{ b0 : bin2, b1 : bin, e : 1 } }
type odd  = +{ b1 : bin }

check  unrolled  : bin = bin2
check  narrower  : odd <= bin
refute not_wider : bin <= odd`)
	// Output:
	// unrolled: success
	// narrower: success
	// not_wider: counterexample
	// the left type has the label b0 and the right does not
}

// A label counts even where the guard behind it can never hold.
func Example_binaryNumbers() {
	answer(`
type bin{n} = +{ b0 : ?k. ?{n = 2*k}. bin{k}, b1 : ?k. ?{n = 2*k+1}. bin{k}, e : ?{n = 0}. 1 }
type zero   = +{ b0 : ?k. ?{k = 0}. zero, e : ?{0 = 0}. 1 }

refute same  : bin{0} = zero
check  below : zero <= bin{0}`)
	// Output:
	// same: counterexample
	// the left type has the label b1 and the right does not
	// below: success
}

// An index must be a natural number wherever it is reached.
func Example_validity() {
	file := must(syntax.Parse("queue.rast", []byte(`type queue[A]{n} = +{ some : A * queue[A]{n-1} }`)))
	_, err := signature.New(file.Decls...)
	fmt.Println(file.Locate(err))
	// Output:
	// queue.rast:1:43: index n-1 of queue is negative when n = 0; guard it with ?{n > 0}
}

// The naming pass takes the paper's second version of queues to its third.
func Example_internalNames() {
	file := must(syntax.Parse("queue.rast", []byte(`
type queue[A]{n} = &{ ins : A -o queue[A]{n+1},
                      del : +{ none : ?{n = 0}. 1, some : ?{n > 0}. A * queue[A]{n-1} } }`)))
	for _, decl := range must(internal_names.Apply(must(signature.New(file.Decls...)))).Decls() {
		fmt.Println(decl)
	}
	// Output:
	// type queue[A]{n} = &{ ins : queue_1[A]{n}, del : queue_2[A]{n} }
	// type queue_1[A]{n} = A -o queue[A]{n+1}
	// type queue_2[A]{n} = +{ none : queue_3{n}, some : queue_4[A]{n} }
	// type queue_3{n} = ?{n = 0}. one_1
	// type queue_4[A]{n} = ?{n > 0}. queue_5[A]{n}
	// type one_1 = 1
	// type queue_5[A]{n | n > 0} = A * queue[A]{n-1}
}

const intctr = `
type intctr{x}{y} = &{ inc : intctr{x+1}{y}, dec : intctr{x}{y+1},
                       sgn : +{ neg : ?{x < y}. intctr{x}{y},
                                zer : ?{x = y}. intctr{x}{y},
                                pos : ?{x > y}. intctr{x}{y} } }

check for_all{x}{y} : intctr{x}{y} = intctr{x+1}{y+1}
check at_zero       : intctr{0}{0} = intctr{1}{1}
`

// The paper's rules prove the general law of the integer counter, but not its
// instance. That takes an eqtype, which the programmer writes or the checker infers.
func Example_integerCounter() {
	fmt.Println("-- the paper's rules")
	answer(intctr, equality.PaperRules())
	fmt.Println("-- with a declaration")
	answer(intctr+"eqtype intctr{x}{y} = intctr{x+1}{y+1}", equality.PaperRules())
	fmt.Println("-- with inference")
	answer(intctr)
	// Output:
	// -- the paper's rules
	// for_all: success
	// at_zero: unknown
	// -- with a declaration
	// for_all: success
	// at_zero: success
	// -- with inference
	// for_all: success
	// at_zero: success
}

// Equality is undecidable: two copies of a two-counter machine that differ only
// at halt are equal exactly if it runs for ever. This one halts if a is odd.
func Example_twoCounterMachine() {
	answer(`
type t1{a}{b} = +{ zero1 : ?{a = 0}. t3{a}{b}, dec1 : ?{a > 0}. t2{a-1}{b} }
type t2{a}{b} = +{ zero1 : ?{a = 0}. halt,     dec1 : ?{a > 0}. t1{a-1}{b} }
type t3{a}{b} = +{ inc2 : t3{a}{b+1} }
type halt     = +{ l : halt }

type u1{a}{b} = +{ zero1 : ?{a = 0}. u3{a}{b}, dec1 : ?{a > 0}. u2{a-1}{b} }
type u2{a}{b} = +{ zero1 : ?{a = 0}. halt',    dec1 : ?{a > 0}. u1{a-1}{b} }
type u3{a}{b} = +{ inc2 : u3{a}{b+1} }
type halt'    = +{ l' : halt' }

check  loops{k} : t1{2*k}{0} = u1{2*k}{0}
refute halts    : t1{1000000001}{0} = u1{1000000001}{0}`)
	// Output:
	// loops: success
	// halts: counterexample
	// the left type has the label l and the right does not
}

// Terms of the linear λ-calculus, indexed by their size. A value is a term.
func Example_linearLambdaCalculus() {
	answer(`
type exp{n} = +{ lam : ?{n > 0}. !n1. exp{n1} -o exp{n1+n-1},
                 app : ?n1. ?n2. ?{n = n1+n2+1}. exp{n1} * exp{n2} }
type val{n} = +{ lam : ?{n > 0}. !n1. exp{n1} -o exp{n1+n-1} }

check value_is_term{n}   : val{n} <= exp{n}
check result_can_grow{n} : ?k. ?{k <= n}. val{k} <= ?k. ?{k <= n+1}. exp{k}`)
	// Output:
	// value_is_term: success
	// result_can_grow: success
}
