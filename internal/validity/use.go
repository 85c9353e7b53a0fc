package validity

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// A callee is a definition or a rec, as its uses see it.
type callee struct {
	name string
	Context
	mentioned []int // the places of those Vars that Constraint mentions
	outer     int   // how many variables from outside Constraint can see
}

// callee takes a context whose constraint is free of faults.
func (v *validator) callee(name string, c Context, outer int) callee {
	result := callee{name: name, Context: c, outer: outer}
	if c.Constraint != nil {
		// The parameters are still in scope, and checking the constraint has marked them.
		for i, x := range v.indices[outer:] {
			if x.mentioned {
				result.mentioned = append(result.mentioned, i)
			}
		}
	}
	return result
}

// named is the rule tdef.
func (v *validator) named(t *types.Named) {
	def := v.table.find(t.Name)
	var target *callee
	switch {
	case def == nil:
		v.undefined(t)
	case def.dropped:
		v.fault(Dependent, "type %s cannot be used, as its definition is faulty or depends on one that is", t.Name)
		def = nil
	case len(t.TypeArgs) != len(def.TypeVars):
		v.fault(Arity, "type %s takes %s but is given %s", t.Name,
			plural(len(def.TypeVars), "type argument", "type arguments"), plural(len(t.TypeArgs), "type argument", "type arguments"))
	case def.callee != nil:
		target = def.callee
	case len(t.Indices)+len(def.Vars) > 0:
		target = &callee{name: def.Name, Context: Context{Vars: def.Vars, Sorts: def.Sorts}}
	}
	if len(t.Indices) > 0 || target != nil {
		v.arguments(target, t.Indices, len(t.TypeArgs))
		v.noteConstraint(target, t.Indices)
	}
	for i := 0; i < len(t.TypeArgs) && !v.stopped; i++ {
		if def != nil && def.start.exposes(i) {
			v.through(i, t.TypeArgs[i])
		} else {
			v.child(i, t.TypeArgs[i])
		}
	}
}

func (v *validator) undefined(t *types.Named) {
	f := v.fault(Undefined, "undefined type name %s", t.Name)
	if len(t.TypeArgs)+len(t.Indices) > 0 && v.typeVars.Find(t.Name) >= 0 {
		f.Message += "; the type variable of that name takes no arguments"
	} else {
		f.Message += v.suggest(t.Name)
	}
}

// arguments checks the indices of a use, which are its children from firstChild
// on. The target is nil if the use is already known to be faulty.
func (v *validator) arguments(target *callee, indices []arith.Expr, firstChild int) {
	if target != nil && len(indices) != len(target.Vars) {
		v.fault(Arity, "type %s takes %s but is given %s", target.name,
			plural(len(target.Vars), "index", "indices"), plural(len(indices), "index", "indices"))
		target = nil
	}
	before := v.bad
	for i := 0; i < len(indices) && !v.stopped; i++ {
		if target == nil || SortAt(target.Sorts, i) == arith.Integer {
			v.operand(firstChild+i, indices[i])
		} else {
			v.natural(firstChild+i, indices[i], "index", target.name)
		}
	}
	if target != nil && target.Constraint != nil && v.bad == before {
		v.needConstraint(target, indices)
	}
}

// recursive checks a rec as if it were a definition and a use of it. Its
// children are the first values, the constraint if there is one, and the body.
func (v *validator) recursive(t *types.Recursive) {
	v.name(string(t.Var))
	outer, before, body := v.vars.Len(), v.bad, len(t.First)
	v.parameters(t.Vars, t.Sorts, 0)
	if t.Constraint != nil {
		v.prop(len(t.First), t.Constraint)
		body++
	}
	sound, c := v.bad == before && v.err == nil, Context{Vars: t.Vars, Sorts: t.Sorts}
	if sound {
		c.Constraint = t.Constraint
	}
	rec := v.callee(string(t.Var), c, outer)
	v.unbind(v.vars.Len() - outer)
	v.arguments(&rec, t.First, 0)
	v.noteConstraint(&rec, t.First)

	mark := v.markDuties()
	v.enterScope(t.Vars, t.Sorts)
	if !sound || t.Constraint != nil {
		v.addFact(t.Constraint, sound)
	}
	v.recNames.Push(string(t.Var))
	v.recs = append(v.recs, rec)
	v.through(body, t.Body)
	if v.err != nil || v.endedAt(len(v.recs)) {
		return // nothing counts any more, and tidying up many scopes takes long
	}
	v.recNames.Pop()
	v.recs = slices.Delete(v.recs, len(v.recs)-1, len(v.recs))
	if !sound || t.Constraint != nil {
		v.retract(sound)
	}
	v.unbind(v.vars.Len() - outer)
	v.liftOverRec(mark, t)
}

// enterScope binds indices that have been checked already.
func (v *validator) enterScope(vars []arith.Var, sorts []arith.Sort) {
	for i, x := range vars {
		if v.endedAt(i) {
			return
		}
		v.bind(x, SortAt(sorts, i))
	}
}

func (v *validator) recur(t *types.Recur) {
	i := v.recNames.Find(string(t.Var))
	if i < 0 {
		v.fault(Unbound, "no rec binds %s here", string(t.Var))
		v.arguments(nil, t.Indices, 0)
		return
	}
	if i >= v.guarded {
		v.fault(NotContractive, "rec %s is not contractive: it goes round again before any message", string(t.Var))
	}
	v.arguments(&v.recs[i], t.Indices, 0)
	v.noteName(recName, i)
	v.noteRecur(t)
}
