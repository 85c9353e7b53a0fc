package conversation

import (
	"context"
	"sync/atomic"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A plan keeps the templates of a node, each once it is needed, for all
// conversations on the signature. Asking the node's origin for each message
// would charge for them again, which takes longer than the message.
type plan struct {
	parts []atomic.Pointer[template]
	cond  atomic.Pointer[template]
}

// A template is a part of a node, or the condition of a guard, with its locals.
type template struct {
	term   *term.Term
	cond   *logic.Formula
	locals []term.Local
}

func planOf(n *term.Node) *plan {
	if p, ok := n.Plan.Load().(*plan); ok {
		return p
	}
	n.Plan.CompareAndSwap(nil, &plan{parts: make([]atomic.Pointer[template], max(n.Parts(), 1))})
	return n.Plan.Load().(*plan)
}

// partOf returns template i of n, or the target of an alias.
func partOf(m *budget.Meter, n *term.Node, i int) *template {
	slot := &planOf(n).parts[i]
	if t := slot.Load(); t != nil {
		return t
	}
	return fill(m, slot, func(m *budget.Meter, t *template) { t.term, t.locals = n.Origin.Next(m, i) })
}

// condOf returns the condition of a guard, if possible in a form that needs no solver.
func condOf(m *budget.Meter, guard *term.Node) *template {
	slot := &planOf(guard).cond
	if t := slot.Load(); t != nil {
		return t
	}
	return fill(m, slot, func(m *budget.Meter, t *template) {
		t.cond, t.locals = guard.Origin.Cond(m)
		t.cond = WithoutQuantifiers(m, t.cond)
	})
}

// NamingSteps leaves room for the naming pass on the largest valid signature.
const NamingSteps = 50 * budget.MaxSignatureNodes

// fill makes a template on a meter of its own, so that no message fares worse for being the first.
func fill(m *budget.Meter, slot *atomic.Pointer[template], build func(*budget.Meter, *template)) *template {
	t, own := new(template), budget.New(context.Background(), NamingSteps)
	if err := own.Run(func() { build(own, t) }); err != nil {
		m.Exceed("work to multiply out a part of the type")
	}
	slot.Store(t)
	return t
}

// WithoutQuantifiers returns a formula that is equivalent to f and has no
// quantifier, or f itself if a moderate effort finds none.
func WithoutQuantifiers(m *budget.Meter, f *logic.Formula) *logic.Formula {
	const effort = 2_000_000 // about a tenth of a second
	if f.HasQuantifier() {
		m.Try(effort, func() { f, _ = solver.Eliminate(m, f) })
	}
	return f
}
