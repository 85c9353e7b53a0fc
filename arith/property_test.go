package arith_test

import (
	"maps"
	"math/big"
	"slices"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"pgregory.net/rapid"
)

// The primed names are those that renaming would choose first.
var names = []arith.Var{"x", "y", "x'", "y'"}

func drawExpr(t *rapid.T, depth int) arith.Expr {
	switch form := rapid.IntRange(0, min(10, 1+9*depth)).Draw(t, "form"); form {
	case 0:
		return rapid.SampledFrom(names).Draw(t, "variable")
	case 1:
		return arith.Int(rapid.Int64Range(-2, 3).Draw(t, "constant"))
	case 2:
		return arith.Neg(drawExpr(t, depth-1))
	case 10:
		return arith.If(arith.Lt(drawExpr(t, depth-1), drawExpr(t, 0)), drawExpr(t, depth-1), drawExpr(t, depth-1))
	default:
		return &arith.Binary{Op: arith.Op(form - 3), Left: drawExpr(t, depth-1), Right: drawExpr(t, depth-1)}
	}
}

func drawProp(t *rapid.T, depth int, quantifiers bool) arith.Prop {
	form := rapid.IntRange(0, min(6, 1+5*depth)).Draw(t, "form")
	switch {
	case form == 0:
		return &arith.Comparison{Op: arith.Relation(rapid.IntRange(0, 5).Draw(t, "op")), Left: drawExpr(t, 2), Right: drawExpr(t, 1)}
	case form == 1:
		return arith.Divides(rapid.Int64Range(1, 3).Draw(t, "divisor"), drawExpr(t, 2))
	case form == 2:
		return arith.Not(drawProp(t, depth-1, quantifiers))
	case form > 4 && quantifiers:
		return &arith.Quantified{Op: arith.Quantifier(form - 5), Var: rapid.SampledFrom(names).Draw(t, "binder"), Body: drawProp(t, depth-1, true),
			Sort: arith.Sort(rapid.IntRange(0, 1).Draw(t, "sort"))}
	}
	op := arith.Connective(rapid.IntRange(0, 2).Draw(t, "op"))
	return &arith.Compound{Op: op, Left: drawProp(t, depth-1, quantifiers), Right: drawProp(t, depth-1, quantifiers)}
}

type values map[arith.Var]int64

func drawValues(t *rapid.T) values {
	vs := values{}
	for _, v := range names {
		vs[v] = rapid.Int64Range(0, 3).Draw(t, string(v))
	}
	return vs
}

func (vs values) expr(e arith.Expr) int64 {
	switch e := e.(type) {
	case arith.Var:
		return vs[e]
	case *arith.Negation:
		return -vs.expr(e.Operand)
	case *arith.Binary:
		a, b := vs.expr(e.Left), vs.expr(e.Right)
		quotient, remainder := int64(0), a
		if b != 0 {
			remainder = (a%b + max(b, -b)) % b
			quotient = (a - remainder) / b
		}
		return map[string]int64{"+": a + b, "-": a - b, "*": a * b, "div": quotient, "mod": remainder, "min": min(a, b), "max": max(a, b)}[e.Op.String()]
	case *arith.Conditional:
		if vs.prop(e.Cond) {
			return vs.expr(e.Then)
		}
		return vs.expr(e.Else)
	}
	n, _ := e.(arith.Const).Int64()
	return n
}

// prop lets quantifiers range over 0 to 2, or from -1 for an integer, for the laws of substitution hold in any domain.
func (vs values) prop(p arith.Prop) bool {
	switch p := p.(type) {
	case *arith.Comparison:
		a, b := vs.expr(p.Left), vs.expr(p.Right)
		return map[string]bool{"=": a == b, "<>": a != b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b}[p.Op.String()]
	case *arith.Divisibility:
		return vs.expr(p.Operand)%vs.expr(p.Divisor) == 0
	case *arith.Complement:
		return !vs.prop(p.Operand)
	case *arith.Compound:
		a, b := vs.prop(p.Left), vs.prop(p.Right)
		return map[string]bool{`/\`: a && b, `\/`: a || b, "=>": !a || b}[p.Op.String()]
	}
	quantified, inner := p.(*arith.Quantified), maps.Clone(vs)
	exists := quantified.Op == arith.OpExists
	for n := -int64(quantified.Sort); n < 3; n++ {
		if inner[quantified.Var] = n; inner.prop(quantified.Body) == exists {
			return exists
		}
	}
	return !exists
}

func TestEvalAgreesWithMachineIntegers(t *testing.T) {
	testenv.Check(t, 1000, func(t *rapid.T) {
		prop, vs, model := drawProp(t, 3, false), drawValues(t), arith.Model{}
		for v, n := range vs {
			model[v] = big.NewInt(n)
		}
		if got, err := arith.EvalProp(prop, model); err != nil || got != vs.prop(prop) {
			t.Fatalf("%v at %v is %v, %v", prop, model, got, err)
		}
	})
}

func TestSubstitutingIsEvaluatingFirst(t *testing.T) {
	testenv.Check(t, 2000, func(t *rapid.T) {
		prop, vs := drawProp(t, 4, true), drawValues(t)
		with, moved := map[arith.Var]arith.Expr{}, maps.Clone(vs)
		for _, v := range rapid.SliceOfNDistinct(rapid.SampledFrom(names), 1, 3, rapid.ID).Draw(t, "replaced") {
			with[v] = drawExpr(t, 1)
			moved[v] = vs.expr(with[v])
		}
		before := prop.String()
		got := arith.SubstProp(prop, with)
		if vs.prop(got) != moved.prop(prop) || prop.String() != before {
			t.Fatalf("%s with %v gave %v, which differs at %v", before, with, got, vs)
		}

		var want []arith.Var
		for _, v := range arith.FreeVars(prop) {
			want = append(want, arith.FreeVars(arith.Subst(v, with))...)
		}
		slices.Sort(want)
		if free := slices.Sorted(slices.Values(arith.FreeVars(got))); !slices.Equal(free, slices.Compact(want)) {
			t.Fatalf("%v with %v gave %v, whose free variables are %v", prop, with, got, free)
		}
	})
}
