package presburger_test

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/presburger"
)

// truth evaluates p from the definition, with quantifiers ranging up to box.
func truth(p arith.Prop, m arith.Model, box int) bool {
	switch p := p.(type) {
	case *arith.Complement:
		return !truth(p.Operand, m, box)
	case *arith.Compound:
		if left := truth(p.Left, m, box); left == (p.Op == arith.OpOr) {
			return p.Op != arith.OpAnd
		}
		return truth(p.Right, m, box)
	case *arith.Quantified:
		exists := p.Op == arith.OpExists
		return exists == anyPoint([]arith.Var{p.Var}, box, m, func() bool { return truth(p.Body, m, box) == exists })
	case *arith.Comparison:
		return atomHolds(&arith.Comparison{Op: p.Op, Left: chosen(p.Left, m, box), Right: chosen(p.Right, m, box)}, m)
	case *arith.Divisibility:
		return atomHolds(&arith.Divisibility{Divisor: p.Divisor, Operand: chosen(p.Operand, m, box)}, m)
	}
	return atomHolds(p, m)
}

// chosen replaces each if in e by the branch that m takes, since a condition may have a quantifier.
func chosen(e arith.Expr, m arith.Model, box int) arith.Expr {
	switch e := e.(type) {
	case *arith.Binary:
		return &arith.Binary{Op: e.Op, Left: chosen(e.Left, m, box), Right: chosen(e.Right, m, box)}
	case *arith.Negation:
		return arith.Neg(chosen(e.Operand, m, box))
	case *arith.Conditional:
		if truth(e.Cond, m, box) {
			return chosen(e.Then, m, box)
		}
		return chosen(e.Else, m, box)
	}
	return e
}

func atomHolds(p arith.Prop, m arith.Model) bool {
	holds, err := arith.EvalProp(p, m)
	if err != nil {
		panic(err)
	}
	return holds
}

// anyPoint sets vars in m to all values of magnitude up to top, until test is true.
func anyPoint(vars []arith.Var, top int, m arith.Model, test func() bool) bool {
	if len(vars) == 0 {
		return test()
	}
	var x int64
	if isInteger(vars[0]) {
		x = int64(-top)
	}
	for ; x <= int64(top); x++ {
		if m[vars[0]] = big.NewInt(x); anyPoint(vars[1:], top, m, test) {
			return true
		}
	}
	return false
}

// A tally counts verdicts, so that a property cannot hold for want of one kind.
type tally map[presburger.Verdict]int

func (n tally) require(t *testing.T, unknownPercent int) {
	t.Helper()
	total := n[presburger.Proved] + n[presburger.Refuted] + n[presburger.Unknown]
	t.Logf("verdicts: %v", n)
	if 10*min(n[presburger.Proved], n[presburger.Refuted]) < total || 100*n[presburger.Unknown] > unknownPercent*total {
		t.Errorf("too few of one verdict, or too many unknown: %v", n)
	}
}

func TestAgainstBruteForce(t *testing.T) {
	const top = 6
	for name, tt := range map[string]struct {
		shape
		boxed          bool
		unknownPercent int
	}{
		"linear":               {shape{minVars: 1, maxVars: 3, coef: 9, atoms: 8}, true, 0},
		"quantified":           {shape{minVars: 1, maxVars: 2, coef: 6, atoms: 6, quantifiers: 3, box: 4}, true, 0},
		"prefix":               {shape{minVars: 1, maxVars: 2, coef: 6, atoms: 6, quantifiers: 3, box: 4, prefix: true}, true, 0},
		"huge":                 {shape{minVars: 1, maxVars: 3, coef: 5, atoms: 6, quantifiers: 1, box: 3, huge: true}, true, 0},
		"nonlinear":            {shape{minVars: 1, maxVars: 3, coef: 5, atoms: 5, degree: 3}, true, 1},
		"nonlinear unbounded":  {shape{minVars: 1, maxVars: 3, coef: 5, atoms: 6, degree: 3}, false, 5},
		"quadratic forms":      {shape{minVars: 2, maxVars: 3, coef: 9, atoms: 5, degree: 2, homogeneous: true}, false, 5},
		"quartic forms":        {shape{minVars: 2, maxVars: 3, coef: 5, atoms: 4, degree: 4, homogeneous: true}, false, 10},
		"nonlinear quantified": {shape{minVars: 1, maxVars: 2, coef: 5, atoms: 5, degree: 2, quantifiers: 2, box: 3}, false, 5},
		"integers":             {shape{minVars: 1, maxVars: 2, coef: 6, atoms: 6, quantifiers: 2, box: 2, integers: true}, true, 0},
		"piecewise":            {shape{minVars: 1, maxVars: 2, coef: 6, atoms: 4, quantifiers: 2, box: 2, integers: true, piecewise: true}, true, 0},
		"nonlinear integers":   {shape{minVars: 1, maxVars: 2, coef: 5, atoms: 5, degree: 3, integers: true}, false, 5},
		"variable divisors":    {shape{minVars: 1, maxVars: 2, coef: 4, atoms: 3, degree: 2, quantifiers: 1, box: 2, integers: true, piecewise: true}, false, 15},
	} {
		t.Run(name, func(t *testing.T) {
			verdicts := tally{}
			testenv.Check(t, 600, func(t *rapid.T) {
				g := drawn(t, tt.shape)
				p := g.prop()
				if tt.boxed {
					p = g.boxed(p, top)
				}
				got, m := satisfiable(t, p), arith.Model{}
				verdicts[got.Verdict]++
				switch {
				case got.Verdict == presburger.Proved && !truth(p, got.Values, g.box):
					t.Fatalf("%v is no model of %v", got.Values, p)
				case got.Verdict == presburger.Refuted && anyPoint(g.vars, top, m, func() bool { return truth(p, m, g.box) }):
					t.Fatalf("refuted, but %v is a model of %v", m, p)
				case got.Verdict == presburger.Unknown && g.degree <= 1:
					t.Fatalf("%v: %v", got.Cause, p)
				}
			})
			verdicts.require(t, tt.unknownPercent)
		})
	}
}

// TestPlantedModel asks systems that are tight around a known point, which is
// where a solver that cuts off too much shows.
func TestPlantedModel(t *testing.T) {
	for name, s := range map[string]shape{
		"linear":    {minVars: 2, maxVars: 7, coef: 100, atoms: 12},
		"huge":      {minVars: 2, maxVars: 4, coef: 100, atoms: 6, huge: true},
		"nonlinear": {minVars: 1, maxVars: 4, coef: 6, atoms: 4, degree: 3},
		"integers":  {minVars: 2, maxVars: 7, coef: 100, atoms: 12, integers: true},
	} {
		t.Run(name, func(t *testing.T) {
			testenv.Check(t, 300, func(t *rapid.T) {
				g, point := drawn(t, s), arith.Model{}
				for _, v := range g.vars {
					point[v] = g.number([]int{3, 20, 1000}[g.intn(3)]).(arith.Const).Big()
					if isInteger(v) && g.intn(3) > 0 {
						point[v].Neg(point[v])
					}
				}
				var p arith.Prop
				for range 1 + g.intn(g.atoms) {
					e := g.sum(1 + g.intn(4))
					x, err := arith.Eval(e, point)
					if err != nil {
						t.Fatal(err)
					}
					e, slack := arith.Sub(e, arith.Big(x)), arith.Int(int64(g.intn(g.coef)))
					p = arith.And(p, []arith.Prop{
						arith.Eq(e, arith.Int(0)), arith.Divides(int64(2+g.intn(g.coef)), e),
						arith.Le(e, slack), arith.Ge(e, arith.Neg(slack)),
						arith.And(arith.Le(e, slack), arith.Ge(e, arith.Int(-1))),
					}[g.intn(5)])
				}
				got := satisfiable(t, p)
				if got.Verdict == presburger.Refuted || got.Verdict == presburger.Unknown && g.degree <= 1 {
					t.Fatalf("%v (%v), but %v is a model of %v", got.Verdict, got.Cause, point, p)
				}
				if got.Verdict == presburger.Proved && !truth(p, got.Values, 0) {
					t.Fatalf("%v is no model of %v", got.Values, p)
				}
			})
		})
	}
}

func TestEliminateKeepsMeaning(t *testing.T) {
	for name, s := range map[string]shape{
		"linear":         {minVars: 1, maxVars: 2, coef: 6, atoms: 5, quantifiers: 3, box: 4},
		"nonlinear":      {minVars: 1, maxVars: 2, coef: 4, atoms: 3, quantifiers: 2, box: 3, degree: 2},
		"piecewise":      {minVars: 1, maxVars: 2, coef: 4, atoms: 3, quantifiers: 2, box: 2, integers: true, piecewise: true},
		"large divisors": {minVars: 1, maxVars: 1, coef: 90, atoms: 2, quantifiers: 1, box: 60, integers: true, piecewise: true},
	} {
		t.Run(name, func(t *testing.T) {
			ctx := t.Context()
			// Large coefficients that are nested can leave very many cases.
			steps, mayFail, done, failed := int64(20_000_000), s.degree > 1, 0, 0
			if s.coef > 10 {
				steps, mayFail = 50_000, true
			}
			testenv.Check(t, 200, func(t *rapid.T) {
				g := drawn(t, s)
				g.spare = max(g.spare, 1)
				p := g.quantified(g.atoms)
				got, err := presburger.Eliminate(ctx, p, sorts(p), presburger.Budget(steps))
				if err != nil || got.Cause != presburger.CauseNone && !mayFail {
					t.Fatalf("%v: %v, %v", p, got.Cause, err)
				}
				if got.Cause != presburger.CauseNone {
					failed++
					return
				}
				done++
				m := arith.Model{}
				if anyPoint(g.vars, 8, m, func() bool {
					holds, err := arith.EvalProp(got.Prop, m) // an error if a quantifier is left
					return err != nil || holds != truth(p, m, g.box)
				}) {
					t.Fatalf("at %v these differ:\n%v\n%v", m, p, got.Prop)
				}
			})
			if t.Logf("%d eliminated, %d not", done, failed); done < 2*failed {
				t.Error("too few were eliminated to test much")
			}
		})
	}
}

func TestEveryBudgetIsSound(t *testing.T) {
	ctx := t.Context()
	testenv.Check(t, 500, func(t *rapid.T) {
		g := drawn(t, shape{minVars: 2, maxVars: 4, coef: 12, atoms: 8, quantifiers: 1, degree: 1 + rapid.IntRange(0, 1).Draw(t, "degree")})
		p := g.prop()
		full := satisfiable(t, p)
		if again := satisfiable(t, p); again.Steps != full.Steps || again.Values.String() != full.Values.String() {
			t.Fatalf("%v: first %+v, then %+v", p, full, again)
		}
		steps := int64(g.intn(int(full.Steps) + 1))
		got, err := presburger.Satisfiable(ctx, p, presburger.Budget(steps))
		switch {
		case err != nil || got.Steps > steps:
			t.Fatalf("%v with %d steps: %+v, %v", p, steps, got, err)
		case got.Verdict != presburger.Unknown && full.Verdict != presburger.Unknown && got.Verdict != full.Verdict:
			t.Fatalf("%v: %v with %d steps, but %v with more", p, got.Verdict, steps, full.Verdict)
		case (got.Verdict == presburger.Unknown) != (got.Cause != presburger.CauseNone):
			t.Fatalf("%v: %v for the cause %v", p, got.Verdict, got.Cause)
		}
	})
}
