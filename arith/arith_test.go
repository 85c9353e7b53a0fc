package arith_test

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/sessioneq/sessioneq/arith"
)

var (
	x, y, z   = arith.Var("x"), arith.Var("y"), arith.Var("z")
	zero, one = arith.Int(0), arith.Int(1)
	p, q, r   = arith.Eq(x, zero), arith.Lt(y, one), arith.Ge(z, x)
)

func TestString(t *testing.T) {
	for _, tt := range []struct {
		term      arith.Term
		want, why string
	}{
		{arith.Sub(arith.Sub(x, y), z), "x-y-z", "sums group to the left"},
		{arith.Sub(x, arith.Sub(y, z)), "x-(y-z)", "so the right needs parentheses"},
		{arith.Mul(arith.Add(x, y), z), "(x+y)*z", "a product binds tighter"},
		{arith.Mul(x, arith.Mul(y, z)), "x*(y*z)", "the tree is kept, not only its value"},
		{arith.Neg(arith.Mul(x, y)), "-(x*y)", "minus binds tightest"},
		{arith.Neg(arith.Int(3)), "-(3)", "-3 is a constant"},
		{arith.Sub(x, arith.Int(-3)), "x--3", "a negative constant needs no parentheses"},
		{arith.Sub(x, arith.Mul(arith.Var("out"), y)), "x- out*y", "-o is a token"},
		{arith.Neg(arith.Var("o")), "- o", "also at the start"},
		{arith.And(p, q, r), `x = 0 /\ y < 1 /\ z >= x`, "connectives group to the right"},
		{arith.Implies(arith.Implies(p, q), r), "(x = 0 => y < 1) => z >= x", "so the left needs parentheses"},
		{arith.And(arith.Or(p, q), r), `(x = 0 \/ y < 1) /\ z >= x`, "and binds tighter than or"},
		{arith.Not(arith.Ne(x, y)), "~(x <> y)", "the reach of ~ is shown"},
		{arith.And(arith.Exists(x, p), q), `(?x. x = 0) /\ y < 1`, "a quantifier extends to the right"},
		{arith.Forall(x, arith.Divides(3, arith.Add(x, y))), "!x. 3 | x+y", "divisibility is a comparison"},
		{arith.Mod(arith.Add(x, one), y), "(x+1) mod y", "mod binds like a product"},
		{arith.Add(x, arith.Div(y, z)), "x+(y div z)", "x+y div z would look like (x+y) div z"},
		{arith.Div(arith.Div(arith.Int(-7), y), z), "-7 div y div z", "and groups to the left"},
		{arith.Neg(arith.Max(x, arith.Min(y, z))), "-max(x, min(y, z))", "a call needs no parentheses"},
		{arith.If(arith.ExistsInt(y, q), x, zero), "if(?y:int. y < 1, x, 0)", "a comma ends a quantifier"},
		{arith.Forall("a b", arith.Lt(arith.Var("type"), arith.Var("mod"))), `!"a b". "type" < mod`, "only what is no plain word is quoted"},
		{arith.And(), "true", "the empty conjunction"},
		{arith.Or(), "false", "the empty disjunction"},
		{arith.And(nil, p, nil), "x = 0", "a constraint can grow from nil"},
		{arith.Or(p, nil), `x = 0 \/ true`, "nil means true"},
		{arith.Iff(p, nil), `(x = 0 => true) /\ (true => x = 0)`, "on either side"},
	} {
		if got := tt.term.String(); got != tt.want {
			t.Errorf("got %s, want %s (%s)", got, tt.want, tt.why)
		}
	}
}

func TestConst(t *testing.T) {
	huge := new(big.Int).Lsh(big.NewInt(1), 64)
	c := arith.Big(huge).(arith.Const)
	huge.Neg(huge)
	c.Big().SetInt64(7)
	if _, fits := c.Int64(); fits || c.Sign() != 1 || c.String() != "18446744073709551616" {
		t.Errorf("the constant became %v: it must keep its own copy", c)
	}
	for _, tt := range []struct {
		a, b arith.Expr
		want bool
	}{
		{arith.Big(big.NewInt(math.MinInt64)), arith.Int(math.MinInt64), true},
		{arith.Big(huge), arith.Big(huge), true},
		{arith.Big(huge), c, false},
		{c, zero, false},
		{arith.Big(nil), arith.Const{}, true},
	} {
		if got := cmp.Equal(tt.a, tt.b); got != tt.want {
			t.Errorf("cmp.Equal(%v, %v) = %v", tt.a, tt.b, got)
		}
	}
}

func TestEvalIsExact(t *testing.T) {
	values := arith.Model{x: big.NewInt(math.MaxInt64), y: big.NewInt(2)}
	for e, want := range map[arith.Expr]string{
		arith.Sub(zero, one):                "-1",
		arith.Add(x, one):                   "9223372036854775808",
		arith.Neg(arith.Int(math.MinInt64)): "9223372036854775808",
		arith.Mul(x, x):                     "85070591730234615847396907784232501249",
	} {
		if got, err := arith.Eval(e, values); err != nil || got.String() != want {
			t.Errorf("%v = %v, %v; want %s", e, got, err, want)
		}
	}
	if got := values.String(); got != "x = 9223372036854775807, y = 2" {
		t.Errorf("the model became %s", got)
	}
	if _, err := arith.Eval(z, values); err == nil {
		t.Error("a variable without a value was evaluated")
	}
	if _, err := arith.EvalProp(arith.Exists(x, p), values); err == nil {
		t.Error("a quantifier was evaluated")
	}
	if holds, err := arith.EvalProp(nil, nil); !holds || err != nil {
		t.Errorf("nil is %v, %v; want true", holds, err)
	}
}

func TestFreeVars(t *testing.T) {
	term := arith.And(arith.Exists(x, arith.Lt(x, z)), arith.Lt(y, x), q)
	if got := arith.FreeVars(term); !slices.Equal(got, []arith.Var{z, y, x}) {
		t.Errorf("the free variables of %v are %v", term, got)
	}
}

func TestSubst(t *testing.T) {
	primed := arith.Var("x'")
	for _, tt := range []struct {
		in        arith.Prop
		with      map[arith.Var]arith.Expr
		want, why string
	}{
		{arith.Lt(x, y), map[arith.Var]arith.Expr{x: y, y: x}, "y < x", "all at once"},
		{arith.Exists(x, arith.Lt(x, y)), map[arith.Var]arith.Expr{x: one}, "?x. x < y", "a bound variable stays"},
		{arith.Exists(x, arith.Lt(x, y)), map[arith.Var]arith.Expr{y: x}, "?x'. x' < x", "no capture"},
		{arith.Exists(x, arith.Lt(arith.Add(x, primed), y)), map[arith.Var]arith.Expr{y: x}, "?x''. x''+x' < x", "the new name is fresh"},
	} {
		if got := arith.SubstProp(tt.in, tt.with).String(); got != tt.want {
			t.Errorf("%v with %v: got %s, want %s (%s)", tt.in, tt.with, got, tt.want, tt.why)
		}
	}
}

func TestSubstKeepsSharing(t *testing.T) {
	untouched := arith.Add(y, one)
	e := arith.Add(x, untouched)
	const levels = 200
	for range levels {
		e = arith.Mul(e, e)
	}
	got := arith.Subst(e, map[arith.Var]arith.Expr{x: z})
	for range levels {
		product := got.(*arith.Binary)
		if product.Left != product.Right {
			t.Fatal("a shared part was copied twice")
		}
		got = product.Left
	}
	if sum := got.(*arith.Binary); sum.Left != arith.Expr(z) || sum.Right != untouched {
		t.Errorf("got %v, want z+(y+1) with the old right part", sum)
	}
}
