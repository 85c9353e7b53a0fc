package validity

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// child checks child i, which lies behind a message.
func (v *validator) child(i int, t types.Type) {
	guarded := v.guarded
	v.guarded = len(v.recs)
	v.through(i, t)
	v.guarded = guarded
}

// through checks child i of a form that is no message: a delay, a dual, a rec, a
// conditional, or an alias that may start with that argument.
func (v *validator) through(i int, t types.Type) {
	mark := len(v.faults)
	if v.guard.Enter() {
		if v.guard.Nodes() > fewNodes {
			v.perhapsShared(t)
		} else {
			v.node(t)
		}
		v.guard.Leave()
	} else {
		v.refuse()
	}
	v.under(mark, i)
}

func (v *validator) node(t types.Type) {
	if !v.typ(t) {
		v.fault(Malformed, "a type is nil, or is no node of package types")
	}
}

// typ reports false if t is no node at all.
func (v *validator) typ(t types.Type) bool {
	switch t := t.(type) {
	case types.Unit:
		return t == types.One
	case types.Var:
		if v.openTypes {
			v.name(string(t))
		} else if place := v.typeVars.Find(string(t)); place >= 0 {
			v.noteName(typeVariable, place)
		} else {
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
		mark := v.markDuties()
		sound := v.assume(0, t.Cond)
		v.child(1, t.Next)
		v.retract(sound)
		v.liftOverFact(mark, t.Cond)
	case *types.IndexQuantifier:
		if t == nil || !known(t.Polarity) {
			return false
		}
		v.binder(t.Var, t.Sort)
		mark := v.markDuties()
		v.bind(t.Var, t.Sort)
		v.indices[len(v.indices)-1].sign = signOf(t.Polarity)
		v.child(0, t.Next)
		v.unbind(1)
		v.liftOverBinder(mark, t)
	case *types.TypeQuantifier:
		if t == nil || !known(t.Polarity) {
			return false
		}
		v.name(string(t.Var))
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
		v.through(1, t.Next)
	case *types.Modal:
		if t == nil || !known(t.Polarity) {
			return false
		}
		v.child(0, t.Next)
	case *types.Mirror:
		if t == nil {
			return false
		}
		v.through(0, t.Of)
	case *types.IfElse:
		if t == nil {
			return false
		}
		v.ifElse(t)
	case *types.Recursive:
		if t == nil {
			return false
		}
		v.recursive(t)
	case *types.Recur:
		if t == nil {
			return false
		}
		v.recur(t)
	default:
		return false
	}
	return true
}

func (v *validator) ifElse(t *types.IfElse) {
	mark := v.markDuties()
	sound := v.assume(0, t.Cond)
	v.through(1, t.Then)
	v.retract(sound)
	v.liftOverFact(mark, t.Cond)

	mark = v.markDuties()
	fails := &arith.Complement{Operand: t.Cond}
	v.addFact(fails, sound)
	v.through(2, t.Else)
	v.retract(sound)
	v.liftOverFact(mark, fails)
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
		if v.stopped {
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
		mark := len(v.faults)
		v.name(branch.Label)
		if repeated {
			v.fault(Duplicate, "label %s occurs twice in one choice", branch.Label)
		}
		v.under(mark, i)
		earlier := v.picked
		if len(t.Branches) > 1 || earlier.choice == nil {
			v.picked = pick{t, i}
		}
		v.child(i, branch.Next)
		v.picked = earlier
	}
}

// natural checks child i, an expression that must not be negative.
func (v *validator) natural(i int, e arith.Expr, role, owner string) {
	if before := v.bad; !v.operand(i, e) && v.bad == before {
		mark := len(v.faults)
		v.needNatural(e, role, owner)
		v.noteNatural(e)
		v.under(mark, i)
	}
}
