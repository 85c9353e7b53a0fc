package validity

import (
	"context"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/types"
)

// A validator decides the paper's judgment "vars; C ⊢ A valid".
type validator struct {
	table *Table
	ctx   context.Context
	err   error // the context ended

	guard     traversal.Guard
	vars      Scope
	typeVars  Scope
	openTypes bool // a free type variable is no fault
	facts     []fact

	meter     budget.Meter
	stepsLeft int64

	decl       int
	faults     []*Fault
	firstFault int // of this declaration
	bad        int // counts faults, also those past maxFaults
	blind      int // counts the faulty guards in force, under which arithmetic says nothing
	reported   bool
	suggested  int
}

// enter counts a node, and reports the first that lies past a limit.
func (v *validator) enter() bool {
	if v.guard.Enter() {
		return true
	}
	v.bad++
	if !v.reported {
		v.reported = true
		v.fault(TooLarge, "%s", v.guard.Err().Error())
	}
	return false
}

func (v *validator) child(i int, t types.Type) {
	mark := len(v.faults)
	if v.enter() {
		if !v.typ(t) {
			v.fault(Malformed, "a type is nil, or is no node of package types")
		}
		v.guard.Leave()
	}
	v.under(mark, i)
}

// typ reports false if t is no node at all.
func (v *validator) typ(t types.Type) bool {
	switch t := t.(type) {
	case types.Unit:
		return t == types.One
	case types.Var:
		if !v.openTypes && v.typeVars.Find(string(t)) < 0 {
			v.fault(Unbound, "unbound type variable %s", string(t))
		}
	case *types.Named:
		if t == nil {
			return false
		}
		v.named(t)
	case *types.Choice:
		if t == nil || !known(t.Polarity) {
			return false
		}
		v.choice(t)
	case *types.Channel:
		if t == nil || !known(t.Polarity) {
			return false
		}
		v.child(0, t.Payload)
		v.child(1, t.Next)
	case *types.Guard:
		if t == nil || !known(t.Polarity) {
			return false
		}
		sound := v.assume(0, t.Cond)
		v.child(1, t.Next)
		v.retract(sound)
	case *types.IndexQuantifier:
		if t == nil || !known(t.Polarity) || t.Sort != arith.Natural {
			return false
		}
		v.vars.Push(string(t.Var))
		v.child(0, t.Next)
		v.vars.Pop()
	case *types.TypeQuantifier:
		if t == nil || !known(t.Polarity) {
			return false
		}
		v.typeVars.Push(string(t.Var))
		v.child(0, t.Next)
		v.typeVars.Pop()
	case *types.Potential:
		if t == nil || !known(t.Polarity) {
			return false
		}
		v.natural(0, t.Amount, "potential", "")
		v.child(1, t.Next)
	case *types.Delay:
		if t == nil {
			return false
		}
		v.natural(0, t.Amount, "delay", "")
		v.child(1, t.Next)
	case *types.Modal:
		if t == nil || !known(t.Polarity) {
			return false
		}
		v.child(0, t.Next)
	default:
		return false
	}
	return true
}

func known(p types.Polarity) bool { return p == types.Send || p == types.Receive }

func (v *validator) choice(t *types.Choice) {
	if len(t.Branches) == 0 {
		v.fault(EmptyChoice, "a choice needs at least one label")
	}
	var seen map[string]bool
	if len(t.Branches) > 8 {
		seen = make(map[string]bool, len(t.Branches))
	}
	for i, branch := range t.Branches {
		if v.reported {
			return
		}
		repeated := seen[branch.Label]
		if seen != nil {
			seen[branch.Label] = true
		} else {
			for _, earlier := range t.Branches[:i] {
				repeated = repeated || earlier.Label == branch.Label
			}
		}
		if repeated {
			v.fault(Duplicate, "label %s occurs twice in one choice", branch.Label).Path = []int{i}
		}
		v.child(i, branch.Next)
	}
}

// named is the rule tdef.
func (v *validator) named(t *types.Named) {
	before := v.bad
	def, declared := v.table.find(t.Name)
	switch {
	case def == nil && declared:
		v.fault(Dependent, "type %s cannot be used, as its definition is faulty or depends on one that is", t.Name)
	case def == nil:
		v.fault(Undefined, "undefined type name %s", t.Name).Message += v.suggest(t.Name)
	case len(t.TypeArgs) != len(def.TypeVars):
		v.fault(Arity, "type %s takes %s but is given %s", t.Name,
			plural(len(def.TypeVars), "type argument", "type arguments"), plural(len(t.TypeArgs), "type argument", "type arguments"))
	case len(t.Indices) != len(def.Vars):
		v.fault(Arity, "type %s takes %s but is given %s", t.Name,
			plural(len(def.Vars), "index", "indices"), plural(len(t.Indices), "index", "indices"))
	}
	for i := 0; i < len(t.Indices) && !v.reported; i++ {
		v.natural(len(t.TypeArgs)+i, t.Indices[i], "index", t.Name)
	}
	if v.bad == before && def.Constraint != nil && !def.badHeader {
		v.needConstraint(def, t)
	}
	for i := 0; i < len(t.TypeArgs) && !v.reported; i++ {
		v.child(i, t.TypeArgs[i])
	}
}

// natural checks child i, an expression that must not be negative.
func (v *validator) natural(i int, e arith.Expr, role, owner string) {
	mark, before := len(v.faults), v.bad
	if !v.expr(e) && v.bad == before {
		v.needNatural(e, role, owner)
	}
	v.under(mark, i)
}
