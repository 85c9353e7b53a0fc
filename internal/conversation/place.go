package conversation

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A place is a closed type without its delay: a node, and what its parameters
// stand for. Behind the parameters, the lists have the variable of a quantifier
// and the locals of a template while that is being evaluated.
type place struct {
	node   *term.Node
	values []num.Int
	args   []*term.Term // closed
}

func (p *place) value(v poly.Var) num.Int { return p.values[v.Index()] }

// set makes p the template t, with the variables as they are in scope.
func (p *place) set(m *budget.Meter, scope *place, t *term.Term) {
	mirrored := t.Mirrored
	if t.Node == nil {
		t = scope.args[t.Var]
	}
	n := t.Node
	m.Spend(1 + n.Params() + len(n.Variance))
	p.node, p.values, p.args = n, p.values[:0], p.args[:0]
	if mirrored {
		p.node = n.Mirror(m)
	}
	if t.Inherits() {
		p.values = append(p.values, scope.values[:n.Params()]...)
		p.args = append(p.args, scope.args[:len(n.Variance)]...)
		return
	}
	for i := range t.Indices {
		p.values = append(p.values, t.Indices[i].Eval(m, scope.value))
	}
	for i, arg := range t.Args {
		if n.Variance[i] == term.Unused {
			arg = term.One() // or an argument that grows in each round would fill the memory for nothing
		}
		p.args = append(p.args, scope.close(m, arg))
	}
}

// close returns the template t with the variables of p put in.
func (p *place) close(m *budget.Meter, t *term.Term) *term.Term {
	switch {
	case t.Closed():
		return t
	case t.Node == nil && !t.Mirrored:
		return p.args[t.Var]
	}
	var closed place
	closed.set(m, p, t)
	return closed.term()
}

func (p *place) term() *term.Term {
	indices := make([]poly.Poly, p.node.Params())
	for i := range indices {
		indices[i] = poly.Constant(p.values[i])
	}
	return term.NewTerm(poly.Poly{}, p.node, append([]*term.Term(nil), p.args[:len(p.node.Variance)]...), indices)
}

// enter makes p part i of parent. It reports false if an if in an index is undecided.
func (p *place) enter(m *budget.Meter, parent *place, i int) (known bool) {
	n := parent.node
	part := partOf(m, n, i)
	if !parent.define(m, part.locals) {
		return false
	}
	p.set(m, parent, part.term)
	payload := n.Form == term.Channel && i == 0 && !n.Alias
	if _, mirrored := n.Original(); mirrored && !payload {
		p.node = p.node.Mirror(m)
	}
	return true
}

// define evaluates each min, max, if, div and mod of a template.
func (p *place) define(m *budget.Meter, locals []term.Local) (known bool) {
	known = true
	for i := 0; i < len(locals) && known; i++ {
		value := locals[i].Let.Eval(m, p.value, func(cond *logic.Formula) (holds bool) {
			holds, known = solver.Eval(m, cond, p.value)
			return holds
		})
		p.values = append(p.values[:locals[i].Var.Index()], value)
	}
	return known
}

// promise evaluates the condition of a guard.
func (p *place) promise(m *budget.Meter) (holds, known bool) {
	t := condOf(m, p.node)
	if !p.define(m, t.locals) {
		return false, false
	}
	if !t.cond.HasQuantifier() {
		return solver.Eval(m, t.cond, p.value)
	}
	// A solver that runs out of steps leaves the promise undecided, like one that gives up.
	m.Try(m.Left()/2, func() { holds, known = solver.Eval(m, t.cond, p.value) })
	return holds, known
}
