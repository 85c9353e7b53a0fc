package shortcut

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/affine"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// index reports whether two whole expressions are plainly equal.
func (v *comparison) index(known, e arith.Expr) bool {
	return v.expr(known, e) || v.fuel >= 0 && v.sameForm(known, e)
}

// sameForm compares linear forms, in which a binder has its own number for a
// key and the variables of the query come after those.
func (v *comparison) sameForm(known, e arith.Expr) bool {
	var space affine.Space
	free := func(x arith.Var, factor int32) bool {
		i := find(v.vars, x)
		return i >= 0 && x != validity.Anonymous && space.AddVar(len(v.binders)+i, factor)
	}
	a, ok := space.Of(known, func(x arith.Var, factor int32) bool {
		switch i := v.bound(string(x), false); {
		case i >= 0:
			return space.AddVar(i, factor)
		case v.def != nil:
			return space.Add(v.use.Indices[find(v.def.Vars, x)], factor, free)
		}
		return free(x, factor)
	})
	b, ok2 := space.Of(e, func(x arith.Var, factor int32) bool {
		if i := v.boundInOther(string(x), false); i >= 0 {
			return space.AddVar(i, factor)
		}
		return free(x, factor)
	})
	v.calculated = true
	if !ok || !ok2 || a == b {
		return ok && ok2
	}
	space.Assume(v.constraint, false, free)
	equal, sure := space.Equal(a, b)
	v.oneSided = !sure
	return equal
}

// expr reports whether two expressions are the same as they stand.
func (v *comparison) expr(known, e arith.Expr) bool {
	switch a := known.(type) {
	case arith.Var:
		if v.count > 0 || v.def != nil {
			return v.variable(a, e)
		}
		b, ok := e.(arith.Var)
		return ok && spelling.Equal(string(a), string(b))
	case arith.Const:
		b, ok := e.(arith.Const)
		return ok && a.Equal(b)
	case *arith.Binary:
		b, _ := e.(*arith.Binary)
		return a != nil && b != nil && a.Op == b.Op && v.spend(1) && v.expr(a.Left, b.Left) && v.expr(a.Right, b.Right)
	case *arith.Negation:
		b, _ := e.(*arith.Negation)
		return a != nil && b != nil && v.spend(1) && v.expr(a.Operand, b.Operand)
	}
	return false
}

// variable is expr for a variable that may be bound, or be a parameter of the definition.
func (v *comparison) variable(a arith.Var, e arith.Expr) bool {
	i := v.bound(string(a), false)
	if i < 0 && v.def != nil {
		argument := v.use.Indices[find(v.def.Vars, a)]
		free, isVar := argument.(arith.Var)
		if !isVar {
			def := v.enterArgument()
			same := v.expr(argument, e)
			v.leaveArgument(def)
			return same
		}
		a = free
	}
	b, ok := e.(arith.Var)
	// Both refer to one binder, or both are free and have one name.
	return ok && i == v.boundInOther(string(b), false) && (i >= 0 || spelling.Equal(string(a), string(b)))
}

func (v *comparison) prop(known, p arith.Prop) bool {
	if !v.spend(1) {
		return false
	}
	switch a := known.(type) {
	case arith.Bool:
		return p == a
	case *arith.Comparison:
		b, _ := p.(*arith.Comparison)
		return a != nil && b != nil && a.Op == b.Op && v.index(a.Left, b.Left) && v.index(a.Right, b.Right)
	case *arith.Divisibility:
		b, _ := p.(*arith.Divisibility)
		return a != nil && b != nil && a.Divisor.Equal(b.Divisor) && v.index(a.Operand, b.Operand)
	case *arith.Complement:
		b, _ := p.(*arith.Complement)
		return a != nil && b != nil && v.prop(a.Operand, b.Operand)
	case *arith.Compound:
		b, _ := p.(*arith.Compound)
		return a != nil && b != nil && a.Op == b.Op && v.prop(a.Left, b.Left) && v.prop(a.Right, b.Right)
	case *arith.Quantified:
		b, _ := p.(*arith.Quantified)
		return a != nil && b != nil && a.Op == b.Op && a.Sort == arith.Natural && b.Sort == arith.Natural &&
			v.push(binder{string(a.Var), string(b.Var), false}) && v.prop(a.Body, b.Body) && v.pop()
	}
	return false
}
