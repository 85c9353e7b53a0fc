package conversation

import (
	"slices"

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
	plan   *plan
	values []num.Int
	args   []*term.Term // closed
}

func (p *place) value(v poly.Var) num.Int { return p.values[v.Index()] }

// enter makes p part i of parent. It reports false if an if in an index is undecided.
func (p *place) enter(m *budget.Meter, ps *plans, parent *place, i int) (known bool) {
	part := parent.plan.part(m, ps, i)
	if !parent.define(m, part.locals) {
		return false
	}
	t := part.term
	p.plan = part.plan
	if part.plan == nil {
		t = parent.args[t.Var]
		n := t.Node
		if part.term.Mirrored {
			n = n.Mirror(m)
		}
		p.plan = ps.of(n)
	}
	m.Spend(1 + p.plan.Params() + len(p.plan.Variance))
	if t == nil {
		p.values = append(p.values[:0], parent.values[:p.plan.Params()]...)
		p.args = append(p.args[:0], parent.args[:len(p.plan.Variance)]...)
		return true
	}
	p.values = p.values[:0]
	for i := range t.Indices {
		p.values = append(p.values, t.Indices[i].Eval(m, parent.value))
	}
	p.args = parent.closeArgs(m, p.args[:0], t)
	return true
}

// close returns the template t with the variables of p put in, and without its delay.
func (p *place) close(m *budget.Meter, t *term.Term) *term.Term {
	switch {
	case t.Closed():
		return t
	case t.Node == nil && t.Mirrored:
		return p.args[t.Var].Dual(m)
	case t.Node == nil:
		return p.args[t.Var]
	}
	m.Spend(1 + len(t.Indices) + len(t.Args))
	indices := make([]poly.Poly, len(t.Indices))
	for i := range indices {
		indices[i] = poly.Constant(t.Indices[i].Eval(m, p.value))
	}
	return term.NewTerm(poly.Poly{}, t.Node, p.closeArgs(m, nil, t), indices)
}

// closeArgs appends the closed type arguments of t.
func (p *place) closeArgs(m *budget.Meter, args []*term.Term, t *term.Term) []*term.Term {
	for i, arg := range t.Args {
		if t.Node.Variance[i] == term.Unused {
			arg = term.One() // or an argument that grows in each round would fill the memory for nothing
		}
		args = append(args, p.close(m, arg))
	}
	return args
}

func (p *place) term() *term.Term {
	indices := make([]poly.Poly, p.plan.Params())
	for i := range indices {
		indices[i] = poly.Constant(p.values[i])
	}
	return term.NewTerm(poly.Poly{}, p.plan.Node, slices.Clone(p.args[:len(p.plan.Variance)]), indices)
}

// define evaluates each min, max, if, div and mod of a template.
func (p *place) define(m *budget.Meter, locals []local) (known bool) {
	known = true
	for i := 0; i < len(locals) && known; i++ {
		value := locals[i].let.Eval(m, p.value, func(cond *logic.Formula) (holds bool) {
			holds, known = solver.Eval(m, cond, p.value)
			return holds
		})
		p.values = append(p.values[:locals[i].v.Index()], value)
	}
	return known
}

// condition evaluates that of a guard or a conditional.
func (p *place) condition(m *budget.Meter) (holds, known bool) {
	t := p.plan.condition(m)
	if !p.define(m, t.locals) {
		return false, false
	}
	if !t.cond.HasQuantifier() {
		return solver.Eval(m, t.cond, p.value)
	}
	// A solver that runs out of steps leaves the condition undecided, like one that gives up.
	m.Try(m.Left()/2, func() { holds, known = solver.Eval(m, t.cond, p.value) })
	return holds, known
}
