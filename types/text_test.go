package types_test

import (
	"encoding/json"
	"fmt"
	"strconv"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

func TestTreesMarshalAsText(t *testing.T) {
	for want, tree := range map[string]types.Type{
		`1`:                     types.One,
		`+{ "250 OK" : t{7} }`:  types.Plus(types.On("250 OK", types.Name("t", arith.Int(7)))),
		`dual(?z:int. 1)`:       types.Dual(types.ExistsInt("z", types.One)),
		`rec x{i = 0}. [] x{i}`: types.RecOver("x", "i", arith.Int(0), nil, types.Always(types.Again("x", arith.Var("i")))),
	} {
		if got, err := json.Marshal(tree); err != nil || string(got) != strconv.Quote(want) || fmt.Sprintf("%#v", tree) != want {
			t.Errorf("%#v gives %s, %v; want %s", tree, got, err, want)
		}
	}
}

func TestATreeWithoutTextDoesNotMarshal(t *testing.T) {
	cyclic := &types.Mirror{}
	cyclic.Of = cyclic
	for _, tree := range []types.Type{
		cyclic, types.Always(nil), types.Pay((*arith.Var)(nil), types.One), types.Pay(arith.Var(""), types.One),
		types.Pay((*arith.Const)(nil), types.One), types.Assert((*arith.Bool)(nil), types.One), types.Always((*types.Var)(nil)),
		types.Name("\xff"), &types.Modal{Polarity: 2, Next: types.One}, types.Always(types.Unit(2)),
		&types.Recursive{Var: "x", Vars: []arith.Var{"i"}, Body: types.One},
	} {
		if got, err := json.Marshal(tree); err == nil {
			t.Errorf("%v gives %s", tree, got)
		}
	}
}
