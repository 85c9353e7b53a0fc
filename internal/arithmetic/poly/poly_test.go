package poly_test

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

// These lie on both sides of zero and of the table of single terms.
var vars = []poly.Var{-300, -1, 0, 1, 5000}

var polys = rapid.Custom(func(t *rapid.T) (p poly.Poly) {
	for range rapid.IntRange(0, 4).Draw(t, "terms") {
		factors := rapid.SliceOfN(rapid.SampledFrom(vars), 0, 3).Draw(t, "factors")
		p = p.Add(poly.Product(num.Of(rapid.Int64Range(-3, 3).Draw(t, "coef")), factors...))
	}
	return p
})

func TestOperationsAgreeWithValues(t *testing.T) {
	m := budget.New(t.Context(), 1<<60)
	testenv.Check(t, 1000, func(t *rapid.T) {
		p, q, k := polys.Draw(t, "p"), polys.Draw(t, "q"), num.Of(rapid.Int64Range(-2, 2).Draw(t, "k"))
		var model poly.Model
		for _, v := range vars {
			model = model.With(v, num.Of(rapid.Int64().Draw(t, "value")))
		}
		x, y := p.Eval(m, model.Value), q.Eval(m, model.Value)
		expect := func(op string, got poly.Poly, want num.Int) {
			normal := poly.Sum(m, got.Const, slices.Clone(got.Terms))
			if !got.Eval(m, model.Value).Equal(want) || !got.Equal(normal) || got.Hash() != normal.Hash() || got.Compare(normal) != 0 {
				t.Fatalf("%s of %v and %v gives %v", op, p, q, got)
			}
		}
		expect("Sub", p.Sub(q), x.Sub(y))
		expect("AddScaled", p.AddScaled(k, q), x.AddMul(k, y))
		expect("Scale", p.Scale(k), k.Mul(x))
		expect("Mul", p.Mul(m, q), x.Mul(y))
		expect("Replace", p.Replace(m, 0, q), p.Eval(m, model.With(0, y).Value))
		expect("Without", p.Without(0), x.Sub(p.Coef(0).Mul(model.Value(0))))
		if all := slices.Collect(p.Vars()); p.Has(1) != slices.Contains(all, 1) || p.MaxVar() != slices.Max(append(all, poly.NoVar)) {
			t.Fatalf("the variables of %v are wrong", p)
		}
	})
}

func TestModelAgreesWithMap(t *testing.T) {
	testenv.Check(t, 200, func(t *rapid.T) {
		model, want := poly.Model{}, map[poly.Var]int64{}
		for range 100 {
			v, x := poly.Var(rapid.IntRange(0, 80).Draw(t, "v")), rapid.Int64Range(0, 9).Draw(t, "x")
			older, before := model, want[v]
			if model, want[v] = model.With(v, num.Of(x)), x; !older.Value(v).Is(before) {
				t.Fatal("With changed the older model")
			}
		}
		for v := range poly.Var(82) {
			if !model.Value(v).Is(want[v]) || !model.UpTo(v).Value(v).Is(want[v]) || !model.UpTo(v-1).Value(v).IsZero() {
				t.Fatalf("%v is wrong at %v, want %d", model, v, want[v])
			}
		}
	})
}

func TestSquaringMeetsALimit(t *testing.T) {
	var sum poly.Poly
	for v := range poly.Var(1000) {
		sum = sum.Add(poly.Of(v))
	}
	for _, p := range []poly.Poly{poly.Int(3), poly.Of(0), sum} {
		m := budget.New(t.Context(), 1<<30)
		err := m.Run(func() {
			for {
				p = p.Mul(m, p)
			}
		})
		if !errors.As(err, new(*budget.LimitError)) {
			t.Errorf("got %v, want a limit", err)
		}
	}
}

// Sums both shorter and longer than those that a Builder keeps in order.
func TestBuilderAgreesWithAddition(t *testing.T) {
	m := budget.New(t.Context(), 1<<60)
	testenv.Check(t, 300, func(t *rapid.T) {
		var sum poly.Builder
		var want poly.Poly
		for _, p := range rapid.SliceOfN(polys, 0, 12).Draw(t, "summands") {
			k := num.Of(rapid.Int64Range(-2, 2).Draw(t, "k"))
			sum.Add(m, k, p)
			want = want.AddScaled(k, p)
		}
		if got := sum.Poly(m); !got.Equal(want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
