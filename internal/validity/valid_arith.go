package validity

import (
	"github.com/sessioneq/sessioneq/arith"
)

// operand checks the shape and scope of child i, and reports whether it is plainly natural.
func (v *validator) operand(i int, e arith.Expr) (natural bool) {
	// Most nodes are leaves without a fault, and need no more than this.
	switch e := e.(type) {
	case arith.Var:
		if place := v.vars.Find(string(e)); place >= 0 && e != Anonymous && v.guard.Leaf() {
			return v.mention(place)
		}
	case arith.Const:
		if n, small := e.Int64(); small && v.guard.Leaf() {
			return n >= 0
		}
	}
	mark := len(v.faults)
	if v.guard.Enter() {
		v.noteHeight(0)
		natural = v.expr(e)
		v.guard.Leave()
	} else {
		v.refuse()
	}
	v.under(mark, i)
	return natural
}

func (v *validator) mention(place int) (natural bool) {
	x := &v.indices[place]
	x.mentioned = true
	v.noteName(indexVariable, place)
	return !x.integer
}

func (v *validator) expr(e arith.Expr) (natural bool) {
	sound := true
	switch e := e.(type) {
	case arith.Var:
		if place := v.vars.Find(string(e)); place >= 0 && e != Anonymous {
			natural = v.mention(place)
		} else {
			v.unbound(e)
		}
	case arith.Const:
		natural = e.Sign() >= 0
		v.constant(e)
	case *arith.Binary:
		sound = e != nil
		if sound {
			natural, sound = naturalResult(e, v.operand(0, e.Left), v.operand(1, e.Right))
		}
	case *arith.Conditional:
		sound = e != nil
		if sound {
			v.prop(0, e.Cond)
			then, otherwise := v.operand(1, e.Then), v.operand(2, e.Else)
			natural = then && otherwise
		}
	case *arith.Negation:
		sound = e != nil
		if sound {
			v.operand(0, e.Operand)
		}
	default:
		sound = false
	}
	if !sound {
		v.fault(Malformed, "an expression is nil, or is no node of package arith")
	}
	return natural
}

// naturalResult reports whether e is plainly natural, given that of its operands.
func naturalResult(e *arith.Binary, left, right bool) (natural, known bool) {
	switch e.Op {
	case arith.OpAdd, arith.OpMul, arith.OpDiv, arith.OpMin:
		return left && right, true
	case arith.OpMax:
		return left || right, true
	case arith.OpMod: // e mod 0 is e
		divisor, _ := e.Right.(arith.Const)
		return left || divisor.Sign() != 0, true
	case arith.OpSub:
		return false, true
	default:
		return false, false
	}
}

func (v *validator) unbound(name arith.Var) {
	if name == Anonymous {
		v.fault(Unbound, "the variable _ cannot be mentioned; give it a name").Name = Anonymous
		return
	}
	f := v.fault(Unbound, "unbound index variable %s", string(name))
	v.suggested++
	if v.suggested <= maxSuggestions {
		f.Message += v.hint(string(name), v.vars.names)
	}
}

func (v *validator) constant(c arith.Const) {
	if _, small := c.Int64(); small {
		return
	}
	if err := arith.Check(c); err != nil {
		v.fault(TooLarge, "%s", err.Error())
	}
}

// prop checks the shape and scope of child i.
func (v *validator) prop(i int, p arith.Prop) {
	mark := len(v.faults)
	if v.guard.Enter() {
		v.noteHeight(0)
		if !v.propNode(p) {
			v.fault(Malformed, "a proposition is nil, or is no node of package arith")
		}
		v.guard.Leave()
	} else {
		v.refuse()
	}
	v.under(mark, i)
}

func (v *validator) propNode(p arith.Prop) bool {
	switch p := p.(type) {
	case arith.Bool:
	case *arith.Comparison:
		if p == nil || p.Op < arith.OpEq || p.Op > arith.OpGe {
			return false
		}
		v.operand(0, p.Left)
		v.operand(1, p.Right)
	case *arith.Divisibility:
		if p == nil {
			return false
		}
		if p.Divisor.Sign() <= 0 {
			v.fault(Malformed, "the divisor is %s, but must be at least 1", p.Divisor.String())
		}
		v.constant(p.Divisor)
		v.operand(0, p.Operand)
	case *arith.Complement:
		if p == nil {
			return false
		}
		v.prop(0, p.Operand)
	case *arith.Compound:
		if p == nil || p.Op < arith.OpAnd || p.Op > arith.OpImplies {
			return false
		}
		v.prop(0, p.Left)
		v.prop(1, p.Right)
	case *arith.Quantified:
		if p == nil || p.Op < arith.OpExists || p.Op > arith.OpForall {
			return false
		}
		v.binder(p.Var, p.Sort)
		v.bind(p.Var, p.Sort)
		v.prop(0, p.Body)
		v.unbind(1)
	default:
		return false
	}
	return true
}
