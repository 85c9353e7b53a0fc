package signature_test

import (
	"errors"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

func drawExpr(t *rapid.T, vars []arith.Var, depth int) arith.Expr {
	constant := func() arith.Expr { return arith.Int(rapid.Int64Range(-2, 3).Draw(t, "constant")) }
	operand := func() arith.Expr { return drawExpr(t, vars, depth-1) }
	switch form := rapid.IntRange(0, 1+7*min(depth, 1)).Draw(t, "form"); form {
	case 0:
		return rapid.SampledFrom(vars).Draw(t, "variable")
	case 1:
		return constant()
	case 2, 3:
		return []func(a, b arith.Expr) arith.Expr{arith.Div, arith.Mod}[form-2](operand(), constant())
	case 4:
		return arith.If(arith.Lt(operand(), operand()), operand(), operand())
	default:
		return []func(a, b arith.Expr) arith.Expr{arith.Min, arith.Max, arith.Sub, arith.Add}[form-5](operand(), operand())
	}
}

// A path of numbers and promises ends in a payment. It is valid only if no
// small numbers make that negative, and otherwise the fault has numbers that do.
func TestValidityAgreesWithEvaluation(t *testing.T) {
	var valid, invalid int
	testenv.Check(t, 500, func(t *rapid.T) {
		vars := []arith.Var{"x", "y", "z"}
		sorts := rapid.SliceOfN(rapid.SampledFrom([]arith.Sort{arith.Natural, arith.Integer}), 3, 3).Draw(t, "sorts")
		amount := arith.Sub(drawExpr(t, vars, 2), drawExpr(t, vars, 1))
		typ, broken := types.Pay(amount, types.One), arith.Lt(amount, arith.Int(0))
		for i, v := range slices.Backward(vars) {
			promise := arith.Ge(arith.Add(v, drawExpr(t, vars[:i+1], 1)), drawExpr(t, vars[:i+1], 2))
			typ = &types.IndexQuantifier{Var: v, Sort: sorts[i], Next: types.Assume(promise, typ)}
			if broken = arith.And(promise, broken); sorts[i] == arith.Natural {
				broken = arith.And(arith.Ge(v, arith.Int(0)), broken)
			}
		}
		breaks := func(values arith.Model) bool {
			holds, err := arith.EvalProp(broken, values)
			if err != nil {
				t.Fatal(err)
			}
			return holds
		}

		var fault *signature.Error
		if _, err := signature.New(signature.Def{Name: "t", Body: typ}); errors.As(err, &fault) {
			if invalid++; fault.Code != signature.Violated || !breaks(fault.Values) {
				t.Fatalf("%v: %v", typ, fault)
			}
			return
		}
		valid++
		for n := range int64(7 * 7 * 7) {
			if values := (arith.Model{"x": big.NewInt(n%7 - 3), "y": big.NewInt(n/7%7 - 3), "z": big.NewInt(n/49 - 3)}); breaks(values) {
				t.Fatalf("%v passes, but not with %v", typ, values)
			}
		}
	})
	if valid < 50 || invalid < 50 {
		t.Errorf("%d valid and %d invalid types are too few of one kind", valid, invalid)
	}
}
