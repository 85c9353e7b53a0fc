package term

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// An Origin is where a node comes from. It supplies what lies below the
// constructor when that is first needed, and charges the same whether or not it
// has it at hand. For a mirror it speaks of the original.
//
// What it returns are templates: they speak of the node's parameters by
// position. The variable of a quantifier comes after the parameters of its
// kind, and after that come the template's own locals.
type Origin interface {
	// Next returns part i, or for an Alias the name that it stands for, without any delay.
	Next(m *budget.Meter, i int) (*Term, []Local)
	// Forward returns the node of part i if that just applies it to the first
	// parameters in order, and otherwise, or if it cannot tell at once, nil. Most
	// parts are like that, and so need no template.
	Forward(i int) *Node
	// Cond returns the condition of a Guard.
	Cond(m *budget.Meter) (*logic.Formula, []Local)
	// Amount returns that of a Potential.
	Amount(m *budget.Meter) (poly.Poly, []Local)
	// Base returns the type that a node of the form Base stands for.
	Base() BaseType
}

// A Local is a variable of a template that stands for a min, max, if, div or
// mod. Those of a template are numbered in order, and each may use the earlier ones.
type Local struct {
	Var poly.Var
	Let piecewise.Let
}

// A passing says how the arguments of a name in a template relate to the parameters.
type passing uint8

const (
	computed  passing = iota // in any way
	forwarded                // they are the first parameters, in order
	inherited                // they are all the variables in scope, and are not listed
)

// Template applies node to the arguments and then the indices that the functions
// give, for a part of a template. It notes when they are passed on unchanged,
// which saves unfolding from copying them.
func Template(node *Node, arg func(int) *Term, index func(int) poly.Poly) *Term {
	t := blank(node)
	for i := range t.Args {
		t.Args[i] = arg(i)
	}
	for i := range t.Indices {
		t.Indices[i] = index(i)
	}
	t.summarize()
	for i, arg := range t.Args {
		if arg.Node != nil || int(arg.Var) != i || arg.Mirrored || arg.Delayed() {
			return t
		}
	}
	for i := range t.Indices {
		if v, ok := t.Indices[i].AsVar(); !ok || v.Index() != i {
			return t
		}
	}
	t.passing = forwarded
	return t
}

// Inherit returns a part of a template that applies a Wide node to all the
// parameters, and to the variable of the quantifier if there is one. It lists
// none of them, and so a chain of n binders takes n steps to build and to
// unfold, and not n². It is of use only as, or within, what [Origin.Next] returns.
func Inherit(node *Node) *Term {
	t := &Term{Node: node, passing: inherited}
	t.summarize()
	return t
}

// Inherits reports whether t was made by [Inherit].
func (t *Term) Inherits() bool { return t.passing == inherited }

// A frame holds what the variables of a template stand for.
type frame struct {
	m       *budget.Meter
	args    []*Term
	indices []poly.Poly
	locals  []poly.Poly
	list    *argumentList // of args and indices; nil until it is needed
}

func (f *frame) index(v poly.Var) poly.Poly {
	i := v.Index()
	if i < len(f.indices) {
		return f.indices[i]
	}
	return f.locals[i-len(f.indices)]
}

// define gives the locals of a template their values, which may be new variables of l.
func (f *frame) define(l *piecewise.Locals, locals []Local) {
	if l == nil && len(locals) > 0 {
		f.m.Exceed("min, max, if, div or mod where no variable can stand for it")
	}
	for _, local := range locals {
		f.locals = append(f.locals, l.Apply(f.m, local.Let.Subst(f.m, f.index)))
	}
}

// Instantiate puts args in place of the type variables of t, and indices in
// place of its index variables, by position.
func (t *Term) Instantiate(m *budget.Meter, args []*Term, indices []poly.Poly) *Term {
	f := frame{m: m, args: args, indices: indices}
	return f.instantiate(t)
}

func (f *frame) instantiate(t *Term) *Term {
	if t.Closed() {
		return t
	}
	f.m.Spend(2)
	var delay poly.Poly
	if t.Delayed() {
		delay = t.Delay().Subst(f.m, f.index)
	}
	switch {
	case t.Node == nil:
		return t.standFor(f.m, f.args[t.Var], delay)
	case t.passing == inherited:
		if f.list == nil {
			f.list = newArgumentList(f.m, f.args, f.indices)
		}
		return f.list.apply(delay, t.Node)
	case t.passing == forwarded && len(t.Indices) <= len(f.indices):
		return f.forward(delay, t.Node)
	}
	return t.rebuild(f.m, delay, f.instantiate, func(p poly.Poly) poly.Poly { return p.Subst(f.m, f.index) })
}

// forward applies n to the first parameters.
func (f *frame) forward(delay poly.Poly, n *Node) *Term {
	types, indices := len(n.Variance), n.Params()
	f.m.Spend((types + indices) / 4)
	return NewTerm(delay, n, f.args[:types:types], f.indices[:indices:indices])
}

// standFor returns what the variable t becomes when it stands for value, and its own delay becomes delay.
func (t *Term) standFor(m *budget.Meter, value *Term, delay poly.Poly) *Term {
	if t.Mirrored {
		value = value.Dual(m)
	}
	if delay.IsZero() {
		return value
	}
	m.Spend(value.Delay().Cost() + (len(value.Args)+len(value.Indices))/4)
	return value.After(value.Delay().Add(delay))
}

func (t *Term) rebuild(m *budget.Meter, delay poly.Poly, arg func(*Term) *Term, index func(poly.Poly) poly.Poly) *Term {
	m.Spend((len(t.Args) + len(t.Indices)) / 2)
	result := blank(t.Node)
	for i := range t.Args {
		result.Args[i] = arg(t.Args[i])
	}
	for i := range t.Indices {
		result.Indices[i] = index(t.Indices[i])
	}
	result.setDelay(delay)
	if result.summarize(); result.occurring.depth > budget.MaxDepth {
		m.Exceed("nesting of type arguments")
	}
	return result
}
