package cdcl_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver/cdcl"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

func meter() *budget.Meter { return budget.New(context.Background(), 1<<60) }

// Two naturals and an integer.
var vars = []poly.Var{0, 1, poly.Numbered(2, true)}

func randomFormula(r *rand.Rand, depth int) *logic.Formula {
	if depth > 0 {
		parts := []*logic.Formula{randomFormula(r, depth-1), randomFormula(r, r.IntN(depth)), randomFormula(r, 0)}
		return logic.Join(logic.OpOr-logic.Op(depth+1)%2, parts)
	}
	p := poly.Int(r.Int64N(13) - 6)
	for _, v := range vars {
		p = p.AddScaled(num.Of(r.Int64N(7)-3), poly.Of(v))
	}
	ops := []logic.Op{logic.OpGe, logic.OpGe, logic.OpEq, logic.OpNe, logic.OpDiv, logic.OpNotDiv}
	return logic.Atom(ops[r.IntN(len(ops))], num.Of(2+r.Int64N(4)), p)
}

func holds(m *budget.Meter, f *logic.Formula, model poly.Model) bool {
	switch {
	case f.IsAtom():
		return f.Holds(f.Poly.Eval(m, model.Value))
	case f.Op == logic.OpOr || f.Op == logic.OpFalse:
		return slices.ContainsFunc(f.Args, func(g *logic.Formula) bool { return holds(m, g, model) })
	}
	return !slices.ContainsFunc(f.Args, func(g *logic.Formula) bool { return !holds(m, g, model) })
}

// box returns bounds on all variables, and the points within them.
func box() (*logic.Formula, []poly.Model) {
	const size = 3
	var bounds []*logic.Formula
	points := []poly.Model{{}}
	for _, v := range vars {
		least := int64(0)
		if v.Signed() {
			least = -size
		}
		bounds = append(bounds, logic.Ge(poly.Of(v), poly.Int(least)), logic.Le(poly.Of(v), poly.Int(size)))
		var extended []poly.Model
		for _, point := range points {
			for x := least; x <= size; x++ {
				extended = append(extended, point.With(v, num.Of(x)))
			}
		}
		points = extended
	}
	return logic.And(bounds...), points
}

// One engine is given ever more formulas, so what it has learnt must stay true.
func TestAgreesWithEnumeration(t *testing.T) {
	bounds, all := box()
	testenv.Check(t, 100, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		m := meter()
		e := cdcl.New(m, slices.Max(vars))
		defer e.Release()
		e.Assert(bounds)
		given := bounds
		for points := slices.Clone(all); len(points) > 0; {
			f := randomFormula(r, 1+2*r.IntN(2))
			e.Assert(f)
			given = logic.And(given, f)
			points = slices.DeleteFunc(points, func(point poly.Model) bool { return !holds(m, f, point) })
			if got := e.Solve(); got != (len(points) > 0) {
				t.Fatalf("Solve says %v, and %d points meet %v", got, len(points), given)
			}
			if len(points) > 0 && !holds(m, given, e.Model(poly.Ceiling)) {
				t.Fatalf("%v does not meet %v", e.Model(poly.Ceiling), given)
			}
		}
	})
}

// The rationals have room for all, so only learning from many conflicts ends this.
func TestPigeonholes(t *testing.T) {
	const holes = 4
	for pigeons, want := range map[poly.Var]bool{holes: true, holes + 1: false} {
		e := cdcl.New(meter(), pigeons)
		for v := range pigeons {
			e.Assert(logic.Lt(poly.Of(v), poly.Int(holes)))
			for w := range v {
				e.Assert(logic.Ne(poly.Of(v), poly.Of(w)))
			}
		}
		if got := e.Solve(); got != want {
			t.Errorf("%d different numbers below %d: got %v", int(pigeons), holes, got)
		}
	}
}

func TestProductsAreVariablesOfTheirOwn(t *testing.T) {
	product := func(vars ...poly.Var) poly.Poly { return poly.Product(num.Of(1), vars...) }
	n, z := vars[0], vars[2]
	for _, tt := range []struct {
		f    *logic.Formula
		want bool
		why  string
	}{
		{logic.And(logic.Zero(poly.Of(n)), logic.Eq(product(n, z), poly.Int(1))), true, "a product is not tied to its factors"},
		{logic.And(logic.Zero(product(n, z)), logic.Eq(product(z, n), poly.Int(1))), false, "one product has one value"},
		{logic.And(logic.Lt(product(n, z), poly.Of(n)), logic.Zero(poly.Of(n))), true, "it may be negative"},
		{logic.And(logic.Lt(product(z, z), poly.Of(n)), logic.Zero(poly.Of(n))), false, "a square may not"},
	} {
		e := cdcl.New(meter(), z)
		e.Assert(tt.f)
		if got := e.Solve(); got != tt.want {
			t.Errorf("%v: got %v, but %s", tt.f, got, tt.why)
		}
	}
}

func TestRefiningBindsOnlyWhereTheUniversalIsTaken(t *testing.T) {
	m := meter()
	n, k := poly.Of(0), poly.Of(1)
	odd := logic.Forall(m, 1, logic.Ne(n, k.Scale(num.Of(2))))
	e := cdcl.New(m, 0)
	e.Assert(logic.Or(odd, logic.Eq(n, poly.Int(4))), logic.Divides(num.Of(2), n))
	for e.Solve() {
		taken := -1
		for i := range e.Universals() {
			taken = i
		}
		if taken < 0 {
			if got := e.Model(0).Value(0); !got.Is(4) {
				t.Errorf("n is %v, want 4", got)
			}
			return
		}
		e.Refine(taken, logic.Not(logic.Divides(num.Of(2), n)))
	}
	t.Error("no solution, though n = 4 is one")
}
