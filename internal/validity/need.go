package validity

import (
	"context"
	"errors"
	"maps"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/affine"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/types"
)

// A fact is a constraint in force. It reaches the solver only when a rule needs it.
type fact struct {
	prop arith.Prop
	vars int // how many were in scope

	lowered bool
	earlier int              // how many conjuncts those before it have
	soFar   *solver.Facts    // with all facts before it
	locals  piecewise.Locals // the solver's variables for min, div and the like, so far
}

// assume checks child i and puts it in force until retract.
func (v *validator) assume(i int, p arith.Prop) (sound bool) {
	before := v.bad
	v.prop(i, p)
	v.addFact(p, v.bad == before)
	return v.bad == before
}

func (v *validator) addFact(p arith.Prop, sound bool) {
	if sound {
		v.facts = append(v.facts, fact{prop: p, vars: v.vars.Len()})
	} else {
		v.blind++
	}
}

func (v *validator) retract(sound bool) {
	if !sound {
		v.blind--
		return
	}
	if last := &v.facts[len(v.facts)-1]; last.lowered {
		v.nearby.truncate(last.earlier)
	}
	v.facts[len(v.facts)-1] = fact{}
	v.facts = v.facts[:len(v.facts)-1]
}

// number returns the solver's number for place i in the scope, which comes
// after that many facts. The locals of those are numbered in between.
func (v *validator) number(i, facts int) int {
	if facts == 0 {
		return i
	}
	last := &v.facts[facts-1]
	return last.locals.Next + i - last.vars
}

func (v *validator) variable(i int) poly.Var {
	x := v.indices[i]
	return poly.Numbered(v.number(i, int(x.factsBefore)), x.integer)
}

// lookup gives meaning to the first count variables in scope.
func (v *validator) lookup(count int) func(arith.Var) poly.Poly {
	return func(x arith.Var) poly.Poly { return poly.Of(v.variable(v.vars.findBelow(string(x), count))) }
}

// after returns the first facts, which are lowered, and their locals, ready for
// a formula over that many variables.
func (v *validator) after(facts, vars int) (soFar *solver.Facts, locals piecewise.Locals) {
	if facts > 0 {
		soFar = v.facts[facts-1].soFar
		locals = v.facts[facts-1].locals
	}
	locals.Next = v.number(vars, facts)
	return soFar, locals
}

// lowerFacts lowers those that no earlier rule has needed.
func (v *validator) lowerFacts() {
	next := len(v.facts)
	for next > 0 && !v.facts[next-1].lowered {
		v.meter.Spend(1)
		next--
	}
	for i := next; i < len(v.facts); i++ {
		f := &v.facts[i]
		soFar, locals := v.after(i, f.vars)
		f.locals = locals
		formula := lower.PropWith(&v.meter, f.prop, v.lookup(f.vars), f.locals.Apply)
		definitions := f.locals.FactsSince(locals)
		f.soFar = soFar.And(&v.meter, definitions).And(&v.meter, formula)
		f.lowered = true
		f.earlier = len(v.nearby.conjuncts)
		v.nearby.conjuncts = append(append(v.nearby.conjuncts, definitions.Conjuncts()...), formula.Conjuncts()...)
	}
}

func (v *validator) poly(e arith.Expr) poly.Poly {
	return lower.ExprWith(&v.meter, e, v.lookup(v.vars.Len()), v.locals.Apply)
}

func (v *validator) needNatural(e arith.Expr, role, owner string) {
	if v.obligations == nil && v.plainlyNatural(e) {
		return
	}
	f := v.need(func() *logic.Formula { return logic.Ge(v.poly(e), poly.Poly{}) })
	if f == nil || v.inTrial {
		return
	}
	f.Name = owner
	f.Goal = arith.Ge(e, arith.Int(0))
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
		f.Message = subject + " is negative" + when(f.Values) + v.suggestGuard(e)
	}
}

// plainlyNatural tries to do without the solver, from the latest facts.
func (v *validator) plainlyNatural(e arith.Expr) bool {
	const latest = 4 // an index is nearly always guarded just before its use
	var space affine.Space
	inScope := v.vars.Len()
	lookup := func(x arith.Var, factor int32) bool {
		i := v.vars.findBelow(string(x), inScope)
		return i >= 0 && !v.indices[i].integer && space.AddVar(i, factor) // a space holds only naturals
	}
	form, ok := space.Of(e, lookup)
	for i := len(v.facts); ok && !space.Natural(form); i-- {
		ok = i > 0 && i > len(v.facts)-latest
		if ok {
			inScope = v.facts[i-1].vars
			space.Assume(v.facts[i-1].prop, true, lookup)
		}
	}
	return ok
}

func (v *validator) needConstraint(def *callee, indices []arith.Expr) {
	f := v.need(func() *logic.Formula {
		var given small.Memo[arith.Var, poly.Poly]
		for _, i := range def.mentioned {
			given.Put(def.Vars[i], v.poly(indices[i]))
		}
		outer := v.lookup(def.outer)
		return lower.PropWith(&v.meter, def.Constraint, func(x arith.Var) poly.Poly {
			if index, ok := given.Get(x); ok {
				return index
			}
			return outer(x)
		}, v.locals.Apply)
	})
	if f == nil || v.inTrial {
		return
	}
	f.Name = def.name
	f.Goal = def.constraintOf(indices)
	constraint := "the constraint " + Show(def.Constraint.String()) + " of " + Show(def.name)
	instance := Show(types.Name(def.name, indices...).String())
	if f.Code == Violated {
		f.Message = constraint + " does not hold of " + instance + when(f.Values)
	} else {
		f.Message = "cannot tell whether " + constraint + " holds of " + instance + ": " + f.Message
	}
}

// constraintOf returns the constraint with some indices put in. It shares nothing with the table.
func (def *callee) constraintOf(indices []arith.Expr) arith.Prop {
	with := map[arith.Var]arith.Expr{}
	for _, i := range def.mentioned {
		with[def.Vars[i]] = indices[i]
	}
	c := newCopier(context.Background())
	return arith.SubstProp(c.prop(def.Constraint), with)
}

func when(values arith.Model) string {
	if len(values) == 0 {
		return ""
	}
	return " when " + Show(values.String())
}

// need returns a fault, for the caller to word, unless the facts imply the goal.
func (v *validator) need(goal func() *logic.Formula) *Fault {
	if v.blind > 0 || v.lenient || v.err != nil || v.full() {
		return nil
	}
	status, values := solver.Unsat, poly.Model{}
	v.meter.Reset(v.ctx, max(0, v.stepsLeft+stepsPerNode*int64(v.guard.Nodes())))
	err := v.meter.Run(func() {
		v.lowerFacts()
		known, before := v.after(len(v.facts), v.vars.Len())
		v.locals = before
		g := goal()
		definitions := v.locals.FactsSince(before)
		if g == logic.True || v.nearby.entailNearby(&v.meter, definitions, g) {
			v.noteObligation(definitions, g)
			return
		}
		known = known.And(&v.meter, definitions)
		switch {
		case known.Entails(&v.meter, g):
			v.noteObligation(definitions, g)
		case v.inTrial:
			status = solver.Unknown
		default:
			status, values = solver.Smallest(&v.meter, known.Formula(), logic.Not(g))
			if status == solver.Unsat {
				v.noteObligation(definitions, g)
			}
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
		f.Values = v.values(values)
		return f
	}
	return nil
}

// values gives the variables in scope their values in a model.
func (v *validator) values(model poly.Model) arith.Model {
	v.detail += v.vars.Len()
	numbers, values := maps.Collect(model.All()), arith.Model{}
	for i, name := range v.vars.names {
		if v.endedAt(i) {
			break
		}
		if name != Anonymous {
			values[arith.Var(name)] = numbers[v.variable(i)].Big()
		}
	}
	return values
}
