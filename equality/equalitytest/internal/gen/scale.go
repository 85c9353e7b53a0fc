package gen

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A scaler rewrites a type whose parameters hold factor times what they did.
type scaler struct {
	factor int64
	params []arith.Var // those that no binder hides
	failed *bool
}

// scale is source.reindexed for a copy that counts in larger steps. There is
// no division, so it fails if a parameter is paid, waited or multiplied.
func scale(f family, suffix string, factor int64) (g family, lemmas []signature.Equation, ok bool) {
	failed := false
	g = f.renamed(suffix)
	g[0].Body = scaler{factor, nil, &failed}.typ(g[0].Body)
	for i := 1; i < len(g); i++ {
		def, sc := &g[i], scaler{factor, g[i].Vars, &failed}
		lemmas = append(lemmas, signature.Equation{
			TypeVars: def.TypeVars, Vars: def.Vars, Sorts: def.Sorts, Constraint: def.Constraint,
			Left: generic(f[i]), Right: scaler{factor, nil, &failed}.typ(generic(*def)),
		})
		def.Body, def.Constraint = sc.typ(def.Body), sc.prop(def.Constraint)
		for _, v := range def.Vars {
			def.Constraint = conjoin(arith.Divides(factor, v), def.Constraint)
		}
	}
	return g, lemmas, !failed
}

func (sc scaler) under(v arith.Var) scaler {
	sc.params = slices.DeleteFunc(slices.Clone(sc.params), func(param arith.Var) bool { return param == v })
	return sc
}

// expr returns factor times e.
func (sc scaler) expr(e arith.Expr) arith.Expr {
	form := linearOf(e)
	*sc.failed = *sc.failed || form == nil
	for v := range form {
		if !slices.Contains(sc.params, v) {
			form[v] *= sc.factor
		}
	}
	return form.expr()
}

func (sc scaler) prop(p arith.Prop) arith.Prop {
	switch p := p.(type) {
	case *arith.Comparison:
		return compare(p.Op, sc.expr(p.Left), sc.expr(p.Right))
	case *arith.Divisibility:
		divisor, _ := p.Divisor.Int64()
		return arith.Divides(divisor*sc.factor, sc.expr(p.Operand))
	case *arith.Complement:
		return arith.Not(sc.prop(p.Operand))
	case *arith.Compound:
		return &arith.Compound{Op: p.Op, Left: sc.prop(p.Left), Right: sc.prop(p.Right)}
	case *arith.Quantified:
		return &arith.Quantified{Op: p.Op, Var: p.Var, Sort: p.Sort, Body: sc.under(p.Var).prop(p.Body)}
	}
	return p
}

func (sc scaler) typ(t types.Type) types.Type {
	if q, ok := t.(*types.IndexQuantifier); ok {
		sc = sc.under(q.Var)
	}
	observed := func(amount arith.Expr) {
		for _, v := range arith.FreeVars(amount) {
			*sc.failed = *sc.failed || slices.Contains(sc.params, v)
		}
	}
	t = shape.WithChildren(t, sc.typ)
	switch t := t.(type) {
	case *types.Named:
		for i, index := range t.Indices {
			t.Indices[i] = sc.expr(index)
		}
	case *types.Guard:
		t.Cond = sc.prop(t.Cond)
	case *types.IfElse:
		t.Cond = sc.prop(t.Cond)
	case *types.Potential:
		observed(t.Amount)
	case *types.Delay:
		observed(t.Amount)
	}
	return t
}
