package types

import (
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/small"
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
	return freeWords(t, typeBinder)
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
	case *Mirror:
		child(t.Of)
	case *IfElse:
		term(t.Cond)
		child(t.Then)
		child(t.Else)
	case *Recursive:
		for _, first := range t.First {
			term(first)
		}
		term(t.Constraint)
		child(t.Body)
	case *Recur:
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
	switch t := t.(type) {
	case *IndexQuantifier:
		c.Bind(t.Var, func() { c.collect(t.Next) })
	case *Recursive:
		for _, first := range t.First {
			c.term(first)
		}
		c.BindAll(t.Vars, func() {
			c.term(t.Constraint)
			c.collect(t.Body)
		})
	default:
		parts(t, c.term, c.collect)
	}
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
	if conditional, ok := t.(*arith.Conditional); ok {
		c.term(conditional.Cond)
	}
	c.term(first)
	c.term(second)
}

// operands returns the parts of t, but for the condition of a conditional, and
// nil for those it does not have.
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
	case *arith.Conditional:
		if t != nil {
			return t.Then, t.Else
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

// A wordCollector gathers type variables or the names of recs. With All set it
// gathers both, and the defined names too.
type wordCollector struct {
	traversal.Collector[Type, Var]
	kind binderKind
}

// freeWords lists the uses of one kind of binder that t leaves unbound.
func freeWords(t Type, kind binderKind) []Var {
	c := wordCollector{kind: kind}
	c.collect(t)
	return c.Found.List
}

// allWords returns every word that stands for a type in t, or binds one.
func allWords(t Type) *small.Set[Var] {
	var c wordCollector
	c.All = true
	c.collect(t)
	return &c.Found
}

func (c *wordCollector) wants(kind binderKind) bool { return c.All || c.kind == kind }

func (c *wordCollector) collect(t Type) {
	if v, ok := t.(Var); ok && c.wants(typeBinder) {
		c.Use(v)
	}
	if !composite(t) || !c.Visit(t) {
		return
	}
	defer c.Leave()
	switch t := t.(type) {
	case *TypeQuantifier:
		if c.wants(typeBinder) {
			c.Bind(t.Var, func() { c.collect(t.Next) })
			return
		}
	case *Recursive:
		if c.wants(recBinder) {
			c.Bind(t.Var, func() { c.collect(t.Body) })
			return
		}
	case *Recur:
		if c.wants(recBinder) {
			c.Use(t.Var)
		}
	case *Named:
		if c.All {
			c.Use(Var(t.Name))
		}
	}
	parts(t, func(arith.Term) {}, c.collect)
}
