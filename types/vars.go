package types

import (
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

// FreeVars returns the free index variables of t, in the order of their first use.
func FreeVars(t Type) []arith.Var {
	var c indexCollector
	c.collect(t)
	return c.Found.List
}

// FreeTypeVars returns the free type variables of t, in the order of their first use.
func FreeTypeVars(t Type) []Var {
	var c typeCollector
	c.collect(t)
	return c.Found.List
}

// parts calls term on each expression or proposition of the node t, and then
// child on each type directly below it.
func parts(t Type, term func(arith.Term), child func(Type)) {
	switch t := t.(type) {
	case *Choice:
		for _, branch := range t.Branches {
			child(branch.Next)
		}
	case *Channel:
		child(t.Payload)
		child(t.Next)
	case *Guard:
		term(t.Cond)
		child(t.Next)
	case *IndexQuantifier:
		child(t.Next)
	case *TypeQuantifier:
		child(t.Next)
	case *Potential:
		term(t.Amount)
		child(t.Next)
	case *Delay:
		term(t.Amount)
		child(t.Next)
	case *Modal:
		child(t.Next)
	case *Named:
		for _, arg := range t.TypeArgs {
			child(arg)
		}
		for _, index := range t.Indices {
			term(index)
		}
	}
}

// An indexCollector walks the terms too, since many nodes may share one.
type indexCollector struct {
	traversal.Collector[fmt.Stringer, arith.Var]
}

func (c *indexCollector) collect(t Type) {
	if !composite(t) || !c.Visit(t) {
		return
	}
	defer c.Leave()
	if q, ok := t.(*IndexQuantifier); ok {
		c.Bind(q.Var, func() { c.collect(q.Next) })
		return
	}
	parts(t, c.term, c.collect)
}

func (c *indexCollector) term(t arith.Term) {
	if v, ok := t.(arith.Var); ok {
		c.Use(v)
	}
	first, second := operands(t)
	if first == nil && second == nil || !c.Visit(t) {
		return
	}
	defer c.Leave()
	if q, ok := t.(*arith.Quantified); ok {
		c.Bind(q.Var, func() { c.term(q.Body) })
		return
	}
	c.term(first)
	c.term(second)
}

// operands returns the parts of t, and nil for those it does not have.
func operands(t arith.Term) (first, second arith.Term) {
	switch t := t.(type) {
	case *arith.Binary:
		if t != nil {
			return t.Left, t.Right
		}
	case *arith.Comparison:
		if t != nil {
			return t.Left, t.Right
		}
	case *arith.Compound:
		if t != nil {
			return t.Left, t.Right
		}
	case *arith.Negation:
		if t != nil {
			first = t.Operand
		}
	case *arith.Divisibility:
		if t != nil {
			first = t.Operand
		}
	case *arith.Complement:
		if t != nil {
			first = t.Operand
		}
	case *arith.Quantified:
		if t != nil {
			first = t.Body
		}
	}
	return first, nil
}

type typeCollector struct {
	traversal.Collector[Type, Var]
	names bool // also gather defined names, which a binder would hide in the text form
}

func (c *typeCollector) collect(t Type) {
	if v, ok := t.(Var); ok {
		c.Use(v)
	}
	if !composite(t) || !c.Visit(t) {
		return
	}
	defer c.Leave()
	switch t := t.(type) {
	case *TypeQuantifier:
		c.Bind(t.Var, func() { c.collect(t.Next) })
		return
	case *Named:
		if c.names {
			c.Found.Add(Var(t.Name))
		}
	}
	parts(t, func(arith.Term) {}, c.collect)
}
