package types

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/walk"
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

type indexCollector struct {
	walk.Collector[Type, arith.Var]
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
	parts(t, func(e arith.Term) {
		for _, v := range arith.FreeVars(e) {
			c.Use(v)
		}
	}, c.collect)
}

type typeCollector struct {
	walk.Collector[Type, Var]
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
