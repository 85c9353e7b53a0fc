package types_test

import (
	"slices"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

var (
	a, b = types.Var("a"), types.Var("b")
	m, n = arith.Var("m"), arith.Var("n")
	less = arith.Lt(m, n)
)

func TestString(t *testing.T) {
	for typ, want := range map[types.Type]string{
		types.With(types.On("l", a), types.On("r", types.One)): "&{ l : a, r : 1 }",
		types.Tensor(a, types.Lolli(b, a)):                     "a * b -o a",
		types.Lolli(types.Tensor(a, b), a):                     "(a * b) -o a",
		types.Assert(less, types.Tensor(a, b)):                 "?{m < n}. a * b",
		types.Tensor(types.Assume(less, a), b):                 "(!{m < n}. a) * b",
		types.Tensor(types.Plus(types.On("l", a)), b):          "+{ l : a } * b",
		types.Exists(m, types.Forall(n, a)):                    "?m. !n. a",
		types.ExistsType(a, types.ForallType(b, a)):            "?[a]. ![b]. a",
		types.Pay(m, types.Get(n, a)):                          "|{m}> <{n}| a",
		types.After(n, types.Always(types.Eventually(a))):      "({n}) [] <> a",
		types.Instance("v", []types.Type{a, types.One}, m, n):  "v[a][1]{m}{n}",
		types.Name("v"): "v",
	} {
		if got := typ.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFreeVars(t *testing.T) {
	// The same node stands below the binders and outside them.
	shared := types.Pay(m, a)
	typ := types.Tensor(types.Exists(m, types.ExistsType(a, types.Tensor(shared, types.After(n, b)))), shared)
	for range 400 {
		typ = types.Tensor(typ, typ)
	}
	if got := types.FreeVars(typ); !slices.Equal(got, []arith.Var{n, m}) {
		t.Errorf("the free index variables are %v", got)
	}
	if got := types.FreeTypeVars(typ); !slices.Equal(got, []types.Var{b, a}) {
		t.Errorf("the free type variables are %v", got)
	}
}

func TestSubst(t *testing.T) {
	put := func(v types.Var, t types.Type) types.Substitution {
		return types.Substitution{Types: map[types.Var]types.Type{v: t}}
	}
	swap := types.Substitution{Types: map[types.Var]types.Type{a: b, b: a}, Indices: map[arith.Var]arith.Expr{m: n, n: m}}
	for _, tt := range []struct {
		in        types.Type
		with      types.Substitution
		want, why string
	}{
		{types.Assert(less, types.Lolli(a, b)), swap, "?{n < m}. b -o a", "all at once"},
		{types.ForallType(a, a), put(a, types.One), "![a]. a", "a bound variable stays"},
		{types.ForallType(b, types.Lolli(b, a)), put(a, b), "![b']. b' -o b", "no type variable is captured"},
		{types.Forall(n, types.Pay(n, a)), put(a, types.Name("v", n)), "!n'. |{n'}> v{n}", "nor an index inside a type"},
		{types.ForallType(b, types.Lolli(b, a)), put(a, types.Name("b")), "![b']. b' -o b", "nor, in the text, a defined name"},
	} {
		if got := types.Subst(tt.in, tt.with).String(); got != tt.want {
			t.Errorf("%v: got %s, want %s (%s)", tt.in, got, tt.want, tt.why)
		}
	}
}

func TestSubstKeepsSharing(t *testing.T) {
	untouched := types.Pay(m, b)
	typ := types.Tensor(a, untouched)
	const levels = 200
	for range levels {
		typ = types.Lolli(typ, typ)
	}
	got := types.Subst(typ, types.Substitution{Types: map[types.Var]types.Type{a: types.One}})
	for range levels {
		channel := got.(*types.Channel)
		if channel.Payload != channel.Next {
			t.Fatal("a shared part was copied twice")
		}
		got = channel.Next
	}
	if last := got.(*types.Channel); last.Payload != types.Type(types.One) || last.Next != untouched {
		t.Errorf("got %v, want 1 * |{m}> b with the old right part", last)
	}
}

// Walking the sum once for each guard would take a billion steps.
func TestOneLongSumInManyGuards(t *testing.T) {
	const size = 30_000
	sum, typ := arith.Expr(m), types.Type(types.One)
	for range size {
		sum = arith.Add(sum, m)
	}
	for range size {
		typ = types.Assert(arith.Lt(sum, n), typ)
	}
	if got := types.FreeVars(types.Tensor(typ, types.Pay(arith.Var("last"), a))); !slices.Equal(got, []arith.Var{m, n, "last"}) {
		t.Errorf("the free variables are %v", got)
	}
	if types.Subst(typ, types.Substitution{Indices: map[arith.Var]arith.Expr{n: m}}) != nil {
		t.Error("a tree past the limit was not refused")
	}
}
