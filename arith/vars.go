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
