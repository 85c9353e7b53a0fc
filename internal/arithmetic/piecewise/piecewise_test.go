package piecewise_test

import (
	"context"
	"math/big"
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

var (
	natural, integer = poly.Numbered(0, false), poly.Numbered(1, true)
	n, z             = poly.Of(natural), poly.Of(integer)
)

func meter() *budget.Meter { return budget.New(context.Background(), 1<<60) }

// value computes an operator from its definition. The condition of If is a > b.
func value(op piecewise.Op, a, b int64) int64 {
	switch {
	case op == piecewise.Min:
		return min(a, b)
	case op == piecewise.Max || op == piecewise.If:
		return max(a, b)
	case b == 0 && op == piecewise.Div:
		return 0
	case b == 0:
		return a
	case op == piecewise.Div:
		return new(big.Int).Div(big.NewInt(a), big.NewInt(b)).Int64()
	}
	return new(big.Int).Mod(big.NewInt(a), big.NewInt(b)).Int64()
}

// TestDefinitionsAreTotalAndFunctional checks what makes it sound to assume them.
func TestDefinitionsAreTotalAndFunctional(t *testing.T) {
	m := meter()
	operands := []poly.Poly{{}, poly.Int(3), poly.Int(-2), n, n.Scale(num.Of(6)).AddConst(num.Of(1)), n.AddConst(num.Of(-2)), z}
	for op := range piecewise.Mod + 1 {
		for i := range len(operands) * len(operands) {
			let := piecewise.Let{Op: op, A: operands[i/len(operands)], B: operands[i%len(operands)]}
			if op == piecewise.If {
				let.Cond = logic.Gt(let.A, let.B)
			}
			locals := piecewise.Locals{Next: 2}
			got := locals.Apply(m, let)
			for _, point := range [][2]int64{{0, 0}, {1, -3}, {2, 5}, {5, -1}} {
				model := poly.Model{}.With(natural, num.Of(point[0])).With(integer, num.Of(point[1]))
				a, _ := let.A.Eval(m, model.Value).Int64()
				b, _ := let.B.Eval(m, model.Value).Int64()
				want := poly.Int(value(op, a, b))
				here := logic.And(logic.Eq(n, poly.Int(point[0])), logic.Eq(z, poly.Int(point[1])), locals.Facts())
				right, _ := solver.Check(m, here, logic.Eq(got, want))
				wrong, _ := solver.Check(m, here, logic.Ne(got, want))
				if right != solver.Sat || wrong != solver.Unsat || !let.Eval(m, model.Value, func(*logic.Formula) bool { return a > b }).Equal(want.Const) {
					t.Errorf("%+v at %v: %v is %v, and another value %v", let, model, want, right, wrong)
				}
			}
		}
	}
}

func TestLocalsRememberAndBranch(t *testing.T) {
	m, locals := meter(), piecewise.Locals{Next: 2}
	least := locals.Apply(m, piecewise.Let{Op: piecewise.Min, A: n, B: z})
	before := locals
	quotient := locals.Apply(m, piecewise.Let{Op: piecewise.Div, A: z, B: n})
	remainder := locals.Apply(m, piecewise.Let{Op: piecewise.Mod, A: z, B: n})
	if again := locals.Apply(m, piecewise.Let{Op: piecewise.Min, A: z, B: n}); !again.Equal(least) || locals.Next != 5 {
		t.Errorf("got %v for %v, with %d variables", again, least, locals.Next)
	}
	if got, want := locals.FactsSince(before), piecewise.Euclid(m, z, n, quotient, remainder); !got.Equal(want) || before.Facts().Width() != 3 {
		t.Errorf("got %v after %v, want %v", got, before.Facts(), want)
	}
}

func TestLocalsOfALongPathAreFoundAtOnce(t *testing.T) {
	const length, modulus = 5000, 65536
	remainder := func(offset int64) piecewise.Let {
		return piecewise.Let{Op: piecewise.Mod, A: n.AddConst(num.Of(offset)), B: poly.Int(modulus)}
	}
	m := meter()
	locals := piecewise.Locals{Next: 2}
	early := locals
	var names []poly.Poly
	for i := range int64(length) {
		names = append(names, locals.Apply(m, remainder(i)))
		if i == 10 {
			early = locals
		}
	}
	before := m.Used()
	for i, name := range names {
		if again := locals.Apply(m, remainder(int64(i)-modulus)); !again.Equal(name) {
			t.Fatalf("remainder %d is %v, and then %v", i, name, again)
		}
	}
	if each := (m.Used() - before) / length; locals.Next != 2+length || each > 40 {
		t.Errorf("%d variables, and %d steps to find one", locals.Next, each)
	}
	if late := early.Apply(m, remainder(length-1)); late.Width() != early.Next {
		t.Errorf("a copy sees %v, which was made after it", late)
	}
}

// Each guard of a path defines its own n mod 256, and a message about the path joins them all.
func TestEqualLocalsDoNotPileUp(t *testing.T) {
	m, all := meter(), piecewise.Locals{Next: 1}
	for range 1000 {
		own := piecewise.Locals{Next: all.Next}
		own.Apply(m, piecewise.Let{Op: piecewise.Mod, A: n, B: poly.Int(256)})
		all = all.With(own)
	}
	if allocations := testing.AllocsPerRun(1, func() { all.With(all) }); allocations > 5000 {
		t.Errorf("joining 1000 locals takes %.0f allocations", allocations)
	}
}
