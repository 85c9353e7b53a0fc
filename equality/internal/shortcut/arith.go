package shortcut

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/affine"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// index reports whether two whole expressions are plainly equal.
func (v *comparison) index(known, e arith.Expr, f frame) bool {
	return v.expr(known, e, f) || v.fuel >= 0 && v.sameForm(known, e, f)
}

// sameForm compares linear forms, in which a binder has its own number for a
// key and the variables of the query come after those.
func (v *comparison) sameForm(known, e arith.Expr, f frame) bool {
	var space affine.Space
	free := func(x arith.Var) (affine.Form, bool) {
		i := slices.Index(v.Vars[:min(len(v.Vars), maxNames)], x)
		if i < 0 || x == validity.Anonymous {
			return affine.Form{}, false
		}
		return space.Var(len(v.binders) + i)
	}
	a, ok := space.Of(known, func(x arith.Var) (affine.Form, bool) {
		switch i := v.bound(string(x), false, f); {
		case i >= 0:
			return space.Var(i)
		case f.def != nil:
			return space.Of(f.use.Indices[slices.Index(f.def.Vars, x)], free)
		}
		return free(x)
	})
	b, ok2 := space.Of(e, func(x arith.Var) (affine.Form, bool) {
		if i := v.boundInOther(string(x), false); i >= 0 {
			return space.Var(i)
		}
		return free(x)
	})
	if ok && ok2 && a != b {
		space.Assume(v.Constraint, false, free)
	}
	return ok && ok2 && space.Equal(a, b)
}

func (v *comparison) expr(known, e arith.Expr, f frame) bool {
	if v.fuel--; v.fuel < 0 {
		return false
	}
	switch a := known.(type) {
	case arith.Var:
		i := v.bound(string(a), false, f)
		if i < 0 && f.def != nil {
			return v.expr(f.use.Indices[slices.Index(f.def.Vars, a)], e, frame{floor: v.count})
		}
		b, ok := e.(arith.Var)
		return ok && v.sameVar(i, string(a), string(b), false)
	case arith.Const:
		b, ok := e.(arith.Const)
		return ok && a.Equal(b)
	case *arith.Binary:
		b, _ := e.(*arith.Binary)
		return a != nil && b != nil && a.Op == b.Op && v.expr(a.Left, b.Left, f) && v.expr(a.Right, b.Right, f)
	case *arith.Negation:
		b, _ := e.(*arith.Negation)
		return a != nil && b != nil && v.expr(a.Operand, b.Operand, f)
	}
	return false
}

func (v *comparison) prop(known, p arith.Prop, f frame) bool {
	if v.fuel--; v.fuel < 0 {
		return false
	}
	switch a := known.(type) {
	case arith.Bool:
		return p == a
	case *arith.Comparison:
		b, _ := p.(*arith.Comparison)
		return a != nil && b != nil && a.Op == b.Op && v.index(a.Left, b.Left, f) && v.index(a.Right, b.Right, f)
	case *arith.Divisibility:
		b, _ := p.(*arith.Divisibility)
		return a != nil && b != nil && a.Divisor.Equal(b.Divisor) && v.index(a.Operand, b.Operand, f)
	case *arith.Complement:
		b, _ := p.(*arith.Complement)
		return a != nil && b != nil && v.prop(a.Operand, b.Operand, f)
	case *arith.Compound:
		b, _ := p.(*arith.Compound)
		return a != nil && b != nil && a.Op == b.Op && v.prop(a.Left, b.Left, f) && v.prop(a.Right, b.Right, f)
	case *arith.Quantified:
		b, _ := p.(*arith.Quantified)
		return a != nil && b != nil && a.Op == b.Op && a.Sort == arith.Natural && b.Sort == arith.Natural &&
			v.push(binder{string(a.Var), string(b.Var), false}) && v.prop(a.Body, b.Body, f) && v.pop()
	}
	return false
}
