package equality_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

func mustLoad(text string) *signature.Signature {
	file, err := syntax.Parse("example.rast", []byte(text))
	if err != nil {
		log.Fatal(err)
	}
	sig, err := signature.New(file.Decls...)
	if err != nil {
		log.Fatal(err)
	}
	return sig
}

const buffers = `
	type used{n}{cap} = &{ put : !{n < cap}. used{n+1}{cap}, take : !{n > 0}. used{n-1}{cap} }
	type free{f}{cap} = &{ put : !{f > 0}. free{f-1}{cap}, take : !{f < cap}. free{f+1}{cap} }`

func Example() {
	checker, err := equality.New(mustLoad(buffers))
	if err != nil {
		log.Fatal(err)
	}
	size := arith.Var("size")
	empty := types.Name("used", arith.Int(0), size)

	r, _ := checker.Equal([]arith.Var{size}, nil, empty, types.Name("free", size, size))
	fmt.Println(r.Verdict)

	r, _ = checker.Equal([]arith.Var{size}, arith.Gt(size, arith.Int(1)), empty, types.Name("free", arith.Int(1), arith.Int(1)))
	fmt.Println(r.Witness)
	// Output:
	// success
	// with size = 2
	// client sends put
	// client asserts n < cap
	// client sends put
	// the left type assumes 1 < 2 (true) but the right assumes 0 > 0 (false)
	//   left:  !{1 < 2}. used{2}{2}
	//   right: !{0 > 0}. free{-1}{1}
}

func ExampleChecker_Verify() {
	ctx := context.Background()
	checker, err := equality.New(mustLoad(buffers))
	if err != nil {
		log.Fatal(err)
	}
	size := arith.Var("size")
	q := equality.Query{Vars: []arith.Var{size}, Left: types.Name("used", arith.Int(0), size), Right: types.Name("free", size, size)}

	r, _ := checker.Check(ctx, q)
	decls, _ := r.Proof.Decls()
	fmt.Println(decls)
	fmt.Println(checker.Verify(ctx, q, r))

	r.Proof = equality.NewProof()
	fmt.Println(checker.Verify(ctx, q, r))
	// Output:
	// [eqtype {n}{f} : used{n}{f+n} = free{f}{f+n}]
	// <nil>
	// equality: the evidence is rejected: the rules do not close used{1}{size} against free{size-1}{size}
}

func ExampleDiff() {
	v1 := mustLoad(`type door = &{ open : answer }  type answer = +{ ok : door }  type bell = &{ ring : bell }`)
	v2 := mustLoad(`type door = &{ open : answer }  type answer = +{ ok : door, stuck : 1 }  type bell = &{ ring : bell, mute : 1 }`)
	changes, err := equality.Diff(context.Background(), v1, v2, []string{"bell", "door"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(changes[0].Name, changes[0].Kind)
	fmt.Println(changes[1].Name, changes[1].Kind, changes[1].Witness.Trace, changes[1].Detail)
	// Output:
	// bell compatible
	// door breaking [client sends open] the left type has the label stuck and the right does not
}
