package logic_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

var x, y = poly.Of(0), poly.Of(1)

func TestAtomsKeepTheirMeaning(t *testing.T) {
	m := budget.New(t.Context(), 1<<60)
	testenv.Check(t, 2000, func(t *rapid.T) {
		k := rapid.SliceOfN(rapid.Int64Range(-12, 12), 5, 5).Draw(t, "numbers")
		p := poly.Int(k[0]).AddScaled(num.Of(k[1]), x).AddScaled(num.Of(k[2]), y).Add(poly.Product(num.Of(k[3]), 0, 1))
		op, d := logic.Op(rapid.IntRange(int(logic.OpGe), int(logic.OpNotDiv)).Draw(t, "op")), k[4]
		f := logic.Atom(op, num.Of(d), p)
		if f.IsAtom() && !logic.Atom(f.Op, f.Divisor, f.Poly).Equal(f) || !logic.Not(logic.Not(f)).Equal(f) {
			t.Fatalf("%v is not in normal form", f)
		}
		for i := range int64(49) {
			a, b := i/7, i%7
			value := k[0] + k[1]*a + k[2]*b + k[3]*a*b
			divides := value == 0 || d != 0 && value%d == 0
			want := []bool{value >= 0, value == 0, value != 0, divides, !divides}[op-logic.OpGe]
			at := func(v poly.Var) poly.Poly { return poly.Int([]int64{a, b}[v]) }
			if f.Subst(m, at) != logic.Bool(want) || logic.Not(f).Subst(m, at) != logic.Bool(!want) {
				t.Fatalf("op %d of %v and %d became %v, which differs at %d, %d", op, p, d, f, a, b)
			}
		}
	})
}

func TestConstructorsNormalise(t *testing.T) {
	m := budget.New(t.Context(), 1<<60)
	a, b := logic.Gt(x, y), logic.Eq(x, poly.Int(3))
	for why, pair := range map[string][2]*logic.Formula{
		"naturals are not negative": {logic.Ge(x.Add(y), poly.Int(0)), logic.True},
		"sides do not matter":       {logic.Eq(x, y), logic.Eq(y, x)},
		"flat, without repeats":     {logic.And(a, logic.And(b, a), logic.True), logic.And(a, b)},
		"nothing to choose from":    {logic.Or(), logic.False},
		"an unused binder goes":     {logic.Forall(m, 7, a), a},
		"a binder's name is lost":   {logic.Exists(m, 0, a), logic.Exists(m, 2, logic.Gt(poly.Of(2), y))},
		"no capture":                {logic.Exists(m, 0, a).Replace(m, 1, x), logic.Exists(m, 1, logic.Gt(y, x))},
		"opening undoes binding":    {logic.Exists(m, 1, logic.Forall(m, 0, a)).Open(m, y), logic.Forall(m, 0, a)},
	} {
		if !pair[0].Equal(pair[1]) {
			t.Errorf("%s: %v is not %v", why, pair[0], pair[1])
		}
	}
}
