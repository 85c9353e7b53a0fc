package signature_test

import (
	"errors"
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

func Example() {
	n := arith.Var("n")
	less := types.Name("stack", arith.Sub(n, arith.Int(1)))
	stack := signature.Def{Name: "stack", Vars: []arith.Var{n}, Body: types.With(types.On("pop", less))}

	var fault *signature.Error
	if _, err := signature.New(stack); errors.As(err, &fault) {
		fmt.Println(fault.Code, fault.Path, fault.Message)
	}

	stack.Body = types.With(types.On("pop", types.Assume(arith.Gt(n, arith.Int(0)), less)))
	sig, _ := signature.New(stack)
	fmt.Println(sig.Unfold(types.Name("stack", arith.Int(3))))
	// Output:
	// violated [2 0 0] index n-1 of stack is negative when n = 0; guard it with !{n > 0} after the label pop
	// &{ pop : !{3 > 0}. stack{3-1} } <nil>
}
