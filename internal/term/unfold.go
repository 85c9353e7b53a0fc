package term

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// The methods here give the parts of the unfolding of a term that is a name,
// and ignore its delay. A min, max, if, div or mod in the part becomes a local
// of l, whose Next must lie above every variable in use.

// Child returns part i, unless the form is a quantifier.
func (t *Term) Child(m *budget.Meter, l *piecewise.Locals, i int) *Term {
	t = t.Resolve(m, l)
	f := t.frame(m)
	return f.part(l, t.Node, i)
}

// UnderIndex returns what follows when a number is exchanged.
func (t *Term) UnderIndex(m *budget.Meter, l *piecewise.Locals, number poly.Poly) *Term {
	t = t.Resolve(m, l)
	f := t.frame(m)
	if f.list != nil {
		f.list = f.list.withIndex(m, number)
		f.indices = f.list.indices.items
	} else {
		m.Spend(len(f.indices))
		f.indices = append(slices.Clip(f.indices), number)
	}
	return f.part(l, t.Node, 0)
}

// UnderType returns what follows when a type is exchanged.
func (t *Term) UnderType(m *budget.Meter, l *piecewise.Locals, arg *Term) *Term {
	t = t.Resolve(m, l)
	f := t.frame(m)
	if f.list != nil {
		f.list = f.list.withArg(m, arg)
		f.args = f.list.args.items
	} else {
		m.Spend(len(f.args))
		f.args = append(slices.Clip(f.args), arg)
	}
	return f.part(l, t.Node, 0)
}

// Cond returns the condition of a guard.
func (t *Term) Cond(m *budget.Meter, l *piecewise.Locals) *logic.Formula {
	t = t.Resolve(m, l)
	cond, locals := t.Node.Origin.Cond(m)
	f := t.frame(m)
	f.define(l, locals)
	return cond.Subst(m, f.index)
}

// Amount returns the potential that is paid or got.
func (t *Term) Amount(m *budget.Meter, l *piecewise.Locals) poly.Poly {
	t = t.Resolve(m, l)
	amount, locals := t.Node.Origin.Amount(m)
	f := t.frame(m)
	f.define(l, locals)
	return amount.Subst(m, f.index)
}

// Resolve follows aliases to the name whose constructor t has. It ignores the delay of t.
func (t *Term) Resolve(m *budget.Meter, l *piecewise.Locals) *Term {
	for t.Node.Alias {
		t = t.Target(m, l)
	}
	return t
}

// Target returns the name that t, an Alias, stands for. It ignores the delay of t.
func (t *Term) Target(m *budget.Meter, l *piecewise.Locals) *Term {
	m.Spend(1)
	f := t.frame(m)
	return f.part(l, t.Node, 0)
}

func (t *Term) frame(m *budget.Meter) frame {
	return frame{m: m, args: t.Args, indices: t.Indices, list: t.inherited}
}

// part instantiates template i of n. The parts of a mirror are the duals of the
// original's, but for a payload, which stays as it is.
func (f *frame) part(l *piecewise.Locals, n *Node, i int) *Term {
	var part *Term
	if next := n.Origin.Forward(i); next != nil {
		f.m.Spend(2)
		part = f.forward(poly.Poly{}, next)
	} else {
		template, locals := n.Origin.Next(f.m, i)
		f.define(l, locals)
		part = f.instantiate(template)
	}
	if payload := !n.Alias && n.Form == Channel && i == 0; n.mirrored && !payload {
		return part.Dual(f.m)
	}
	return part
}
