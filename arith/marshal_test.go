package arith_test

import (
	"encoding/json"
	"fmt"
	"math/big"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sessioneq/sessioneq/arith"
)

func TestTreesShowAsText(t *testing.T) {
	spaced := arith.Var("a b")
	for _, term := range []arith.Term{
		arith.Int(7), arith.Add(spaced, one), arith.Neg(x), arith.If(p, x, y),
		arith.True, p, arith.Divides(3, x), arith.Not(p), arith.And(p, q), arith.ForallInt(x, p),
	} {
		var text string
		data, err := json.Marshal(term)
		if err == nil {
			err = json.Unmarshal(data, &text)
		}
		if want := term.String(); err != nil || text != want || fmt.Sprintf("%v|%#v", term, term) != want+"|"+want {
			t.Errorf("%s is %s in JSON (%v), and %#v in Go syntax", want, data, err, term)
		}
	}
	if data, err := json.Marshal([]any{spaced, arith.Model{spaced: big.NewInt(-1)}}); err != nil || string(data) != `["a b",{"a b":-1}]` {
		t.Errorf("got %s, %v; want plain names", data, err)
	}
}

func TestTreesWithoutTextDoNotMarshal(t *testing.T) {
	cyclic := &arith.Negation{}
	cyclic.Operand = cyclic
	for _, term := range []arith.Term{cyclic, arith.Add(x, nil), arith.Neg(arith.Var("")), arith.Exists("\xff", p), &arith.Quantified{Var: x, Body: p, Sort: 2}} {
		if data, err := json.Marshal(term); err == nil {
			t.Errorf("got %.40s", data)
		}
	}
}

func TestCmpNeedsNoOptions(t *testing.T) {
	type both struct {
		Prop   arith.Prop
		Values arith.Model
	}
	build := func(n, value int64) both {
		huge := new(big.Int).Lsh(big.NewInt(n), 100)
		return both{arith.Lt(x, arith.Big(huge)), arith.Model{x: big.NewInt(value), y: nil}}
	}
	if diff := cmp.Diff(build(1, 1), build(1, 1)); diff != "" {
		t.Error(diff)
	}
	if cmp.Diff(build(1, 1), build(2, 1)) == "" || cmp.Diff(build(1, 1), build(1, 2)) == "" {
		t.Error("a difference went unseen")
	}
}

// TestPointersToLeaves covers *Var and its kin, which have the methods of a node but are none.
func TestPointersToLeaves(t *testing.T) {
	for _, leaf := range []arith.Expr{(*arith.Var)(nil), (*arith.Const)(nil), &x, (*arith.Conditional)(nil)} {
		for _, e := range []arith.Expr{arith.Sub(x, leaf), arith.Neg(leaf), arith.Mod(leaf, leaf), arith.If((*arith.Bool)(nil), x, leaf)} {
			_, err := arith.Eval(e, arith.Model{x: big.NewInt(1)})
			moved := arith.SubstProp(arith.Exists(y, arith.Eq(x, e)), map[arith.Var]arith.Expr{x: leaf})
			if err == nil || arith.Check(moved) == nil || e.String() == "" || len(arith.FreeVars(e)) > 1 {
				t.Errorf("%v passes for a tree", e)
			}
		}
	}
}
