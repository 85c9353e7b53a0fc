package validity

import (
	"errors"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/affine"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/types"
)

// A fact is a constraint in force. It reaches the solver only when a rule needs it.
type fact struct {
	prop    arith.Prop
	vars    int // how many were in scope
	lowered bool
	soFar   *solver.Facts // with all facts before it
}

// assume checks child i and puts it in force until retract.
func (v *validator) assume(i int, p arith.Prop) (sound bool) {
	before := v.bad
	v.prop(i, p)
	if v.bad != before {
		v.blind++
		return false
	}
	v.facts = append(v.facts, fact{prop: p, vars: v.vars.Len()})
	return true
}

func (v *validator) retract(sound bool) {
	if !sound {
		v.blind--
		return
	}
	v.facts[len(v.facts)-1] = fact{}
	v.facts = v.facts[:len(v.facts)-1]
}

func (v *validator) known() *solver.Facts {
	next := len(v.facts)
	for next > 0 && !v.facts[next-1].lowered {
		next--
	}
	var soFar *solver.Facts
	if next > 0 {
		soFar = v.facts[next-1].soFar
	}
	for i := next; i < len(v.facts); i++ {
		f := &v.facts[i]
		soFar = soFar.And(&v.meter, lower.Prop(&v.meter, f.prop, func(x arith.Var) poly.Poly {
			return poly.Of(poly.Var(v.vars.findBelow(string(x), f.vars)))
		}))
		f.soFar, f.lowered = soFar, true
	}
	return soFar
}

func (v *validator) poly(e arith.Expr) poly.Poly {
	return lower.Expr(&v.meter, e, func(x arith.Var) poly.Poly { return poly.Of(poly.Var(v.vars.Find(string(x)))) })
}

func (v *validator) needNatural(e arith.Expr, role, owner string) {
	if v.plainlyNatural(e) {
		return
	}
	f := v.need(func() *logic.Formula { return logic.Ge(v.poly(e), poly.Poly{}) })
	if f == nil {
		return
	}
	subject := role + " " + Show(e.String())
	if owner != "" {
		subject += " of " + Show(owner)
	}
	switch {
	case f.Code != Violated:
		f.Message = "cannot tell whether " + subject + " is at least 0: " + f.Message
	case len(arith.FreeVars(e)) == 0:
		f.Message = subject + " is negative"
	default:
		f.Message = subject + " is negative" + when(f.Values) + "; guard it with ?{" + Show(guardFor(e).String()) + "}"
	}
}

// plainlyNatural tries to do without the solver, from the latest facts.
func (v *validator) plainlyNatural(e arith.Expr) bool {
	var space affine.Space
	inScope := v.vars.Len()
	lookup := func(x arith.Var) (affine.Form, bool) { return space.Var(v.vars.findBelow(string(x), inScope)) }
	form, ok := space.Of(e, lookup)
	for i := len(v.facts); ok && !space.Natural(form); i-- {
		if ok = i > 0 && i > len(v.facts)-4; ok {
			inScope = v.facts[i-1].vars
			space.Assume(v.facts[i-1].prop, true, lookup)
		}
	}
	return ok
}

func guardFor(e arith.Expr) arith.Prop {
	diff, ok := e.(*arith.Binary)
	switch {
	case !ok || diff.Op != arith.OpSub:
		return arith.Ge(e, arith.Int(0))
	case diff.Right == arith.Int(1):
		return arith.Gt(diff.Left, arith.Int(0))
	}
	return arith.Ge(diff.Left, diff.Right)
}

func (v *validator) needConstraint(def *Decl, use *types.Named) {
	f := v.need(func() *logic.Formula {
		return lower.Prop(&v.meter, def.Constraint, func(x arith.Var) poly.Poly {
			return v.poly(use.Indices[slices.Index(def.Vars, x)])
		})
	})
	if f == nil {
		return
	}
	constraint := "the constraint " + Show(def.Constraint.String()) + " of " + Show(def.Name)
	instance := Show(types.Name(use.Name, use.Indices...).String())
	if f.Code == Violated {
		f.Message = constraint + " does not hold of " + instance + when(f.Values)
	} else {
		f.Message = "cannot tell whether " + constraint + " holds of " + instance + ": " + f.Message
	}
}

func when(values arith.Model) string {
	if len(values) == 0 {
		return ""
	}
	return " when " + Show(values.String())
}

// need returns a fault, for the caller to word, unless the facts imply the goal.
func (v *validator) need(goal func() *logic.Formula) *Fault {
	if v.blind > 0 || v.err != nil {
		return nil
	}
	status, values := solver.Unsat, poly.Model{}
	v.meter.Reset(v.ctx, max(0, v.stepsLeft+stepsPerNode*int64(v.guard.Nodes())))
	err := v.meter.Run(func() {
		if g := goal(); g != logic.True && !v.known().Entails(&v.meter, g) {
			status, values = solver.Smallest(&v.meter, v.known().Formula(), logic.Not(g))
		}
	})
	v.stepsLeft -= v.meter.Used()

	var limit *budget.LimitError
	switch {
	case errors.As(err, &limit):
		return v.fault(TooLarge, "%s", limit.Error())
	case errors.Is(err, budget.ErrSpent):
		return v.fault(Undecided, "the budget is spent")
	case err != nil:
		v.err = err
	case status == solver.Unknown:
		return v.fault(Undecided, "the arithmetic is nonlinear")
	case status == solver.Sat:
		f := v.fault(Violated, "")
		f.Values = arith.Model{}
		for i, name := range v.vars.names {
			if name != Anonymous {
				f.Values[arith.Var(name)] = values.Value(poly.Var(i)).Big()
			}
		}
		return f
	}
	return nil
}
