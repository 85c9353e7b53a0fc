package types_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

func numbered(i int) arith.Var { return arith.Var(fmt.Sprint("x", i)) }

// row returns choices whose branches share their continuation. The first branch of
// choice i binds and uses variable i, and a type variable.
func row(length int, last types.Type) types.Type {
	for i := length - 1; i >= 0; i-- {
		binding := types.ExistsType(types.Var(numbered(i)), types.Exists(numbered(i), types.Pay(numbered(i), last)))
		last = types.Plus(types.On("binds", binding), types.On("passes", last))
	}
	return last
}

// follow takes the binding branch of just the choices that are listed.
func follow(t types.Type, length int, binds ...int) types.Type {
	for i := range length {
		branches := t.(*types.Choice).Branches
		t = branches[1].Next
		if slices.Contains(binds, i) {
			t = branches[0].Next.(*types.TypeQuantifier).Next.(*types.IndexQuantifier).Next.(*types.Potential).Next
		}
	}
	return t
}

func TestFreeVariablesOfASharedPart(t *testing.T) {
	// Only the very last path leaves x0 and x59 free, and none leaves y so.
	typ := types.Exists("y", row(60, types.Instance("t", []types.Type{types.Var("x0")}, numbered(59), numbered(0), arith.Var("y"))))
	if got := fmt.Sprint(types.FreeVars(typ), types.FreeTypeVars(typ)); got != "[x59 x0] [x0]" {
		t.Errorf("got %s", got)
	}
}

func TestSubstInASharedPartUnderManyBinders(t *testing.T) {
	const length = 60
	with := types.Substitution{Indices: map[arith.Var]arith.Expr{"n": numbered(5)}, Types: map[types.Var]types.Type{"x40": types.One}}
	for i := range length {
		with.Indices[numbered(i)] = arith.Int(int64(i))
	}
	got := types.Subst(row(length, types.Instance("t", []types.Type{types.Var("x40")}, numbered(5), numbered(30), arith.Var("n"))), with)
	for want, binds := range map[string][]int{
		"t[1]{5}{30}{x5}":      {1, 2, 59},
		"t[1]{x5'}{30}{x5}":    {4, 5, 6},
		"t[x40]{5}{x30}{x5}":   {30, 40},
		"t[x40]{x5'}{x30}{x5}": {0, 5, 30, 40, 41},
	} {
		if last := follow(got, length, binds...).String(); last != want {
			t.Errorf("past the binders %v: got %s, want %s", binds, last, want)
		}
	}
}

func TestASharedTreePrintsCutShort(t *testing.T) {
	typ := row(60, types.One).(*types.Choice)
	var text string
	if allocations := testing.AllocsPerRun(1, func() { text = typ.String() }); allocations > 10_000 {
		t.Errorf("printing took %v allocations", allocations)
	}
	if !strings.HasPrefix(text, "+{ binds : ?[x0]. ?x0.") || !strings.HasSuffix(text, "…") {
		t.Errorf("got %s", text)
	}
	if _, err := typ.MarshalText(); err == nil {
		t.Error("a text that is cut short was marshalled")
	}
	if whole := row(12, types.One).String(); strings.Count(whole, " 1") != 1<<12 {
		t.Error("a tree within the limit is not printed whole")
	}
}
