package arith

import (
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

// FreeVars returns the free variables of t, in the order of their first use.
func FreeVars(t Term) []Var {
	var c collector
	c.collect(t)
	return c.Found.List
}

// allVars returns the variables of t, bound or free.
func allVars(t Term) *small.Set[Var] {
	c := collector{traversal.Collector[Term, Var]{All: true}}
	c.collect(t)
	return &c.Found
}

type collector struct{ traversal.Collector[Term, Var] }

func (c *collector) collect(t Term) {
	if v, ok := t.(Var); ok {
		c.Use(v)
		return
	}
	parts, count, _ := operands(t)
	if count == 0 || !c.Visit(t) {
		return
	}
	defer c.Leave()
	if q, ok := t.(*Quantified); ok {
		c.Bind(q.Var, func() { c.collect(q.Body) })
		return
	}
	for _, part := range parts[:count] {
		c.collect(part)
	}
}

// operands returns the parts of t. It reports false if t is nil or foreign.
func operands(t Term) (parts [3]Term, count int, ok bool) {
	switch t := t.(type) {
	case Var, Const, Bool:
		return parts, 0, true
	case *Binary:
		if t != nil {
			return [3]Term{t.Left, t.Right}, 2, true
		}
	case *Negation:
		if t != nil {
			return [3]Term{t.Operand}, 1, true
		}
	case *Conditional:
		if t != nil {
			return [3]Term{t.Cond, t.Then, t.Else}, 3, true
		}
	case *Comparison:
		if t != nil {
			return [3]Term{t.Left, t.Right}, 2, true
		}
	case *Divisibility:
		if t != nil {
			return [3]Term{t.Operand}, 1, true
		}
	case *Complement:
		if t != nil {
			return [3]Term{t.Operand}, 1, true
		}
	case *Compound:
		if t != nil {
			return [3]Term{t.Left, t.Right}, 2, true
		}
	case *Quantified:
		if t != nil {
			return [3]Term{t.Body}, 1, true
		}
	}
	return parts, 0, false
}
