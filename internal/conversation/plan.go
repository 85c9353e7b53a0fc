package conversation

import (
	"context"
	"sync/atomic"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A plan keeps the templates of a node, each once it is needed, for all conversations
// on the signature. To unfold a term for each message would take longer than the message.
type plan struct {
	*term.Node
	parts []atomic.Pointer[template]
	cond  atomic.Pointer[template]
}

// A template is a part of a node or its condition, in terms of the node's parameters.
// After those come the variable of a quantifier, and then the template's locals.
type template struct {
	term   *term.Term // nil if its arguments are just the first variables
	plan   *plan      // of the term's node, unless it is a variable
	cond   *logic.Formula
	locals []local
}

// A local is a variable that stands for a min, max, if, div or mod. Each may use the earlier ones.
type local struct {
	v   poly.Var
	let piecewise.Let
}

// plans finds the plan of a node. Templates lead to the next plan themselves, so it is
// asked only for those that are new, and for the arguments of type variables.
type plans map[*term.Node]*plan

// maxPlans bounds what a cursor keeps, as each type that is sent brings new nodes.
const maxPlans = 1024

func (ps *plans) of(n *term.Node) *plan {
	if p := (*ps)[n]; p != nil {
		return p
	}
	p := &plan{Node: n, parts: make([]atomic.Pointer[template], max(n.Parts(), 1))}
	if n.Decl != nil {
		kept, _ := n.Decl.Group.Plans.LoadOrStore(n, p)
		p = kept.(*plan)
	}
	if *ps == nil || len(*ps) == maxPlans {
		*ps = plans{}
	}
	(*ps)[n] = p
	return p
}

// part returns template i of p, or for an alias that of the name which it leads to.
func (p *plan) part(m *budget.Meter, ps *plans, i int) *template {
	slot := &p.parts[i]
	if t := slot.Load(); t != nil {
		return t
	}
	t := p.unfold(m, func(s *term.Store, generic *term.Term, l *piecewise.Locals, t *template) {
		switch {
		case p.Alias:
			t.term = s.Resolve(generic, l)
		case p.Form == term.IndexQuantifier:
			t.term = s.UnderIndex(generic, l, l.Fresh(p.Integer))
		case p.Form == term.TypeQuantifier:
			t.term = s.UnderType(generic, l, term.Variable(term.TypeVar(len(generic.Args))))
		default:
			t.term = s.Child(generic, l, i)
		}
	})
	if next := t.term.Node; next != nil {
		t.plan = ps.of(next)
		// To list all the variables in scope for each binder of a long chain would take quadratic room.
		if p.Wide && next.Wide && next.Rec == nil {
			t.term = nil
		}
	}
	slot.Store(t)
	return t
}

// condition returns that of a guard or a conditional, if possible in a form that needs no solver.
func (p *plan) condition(m *budget.Meter) *template {
	if t := p.cond.Load(); t != nil {
		return t
	}
	t := p.unfold(m, func(s *term.Store, generic *term.Term, l *piecewise.Locals, t *template) {
		t.cond = WithoutQuantifiers(s.Meter, s.Cond(generic, l))
	})
	p.cond.Store(t)
	return t
}

// NamingSteps leaves room to desugar and unfold the largest valid type.
const NamingSteps = 50 * budget.MaxSignatureNodes

// unfold makes a template on a meter of its own, so that no message fares worse for being the first.
func (p *plan) unfold(m *budget.Meter, fill func(s *term.Store, generic *term.Term, l *piecewise.Locals, t *template)) *template {
	t, locals := new(template), piecewise.Locals{Next: p.Params()}
	s := term.NewStore(budget.New(context.Background(), NamingSteps))
	defer s.Release()
	if err := s.Run(func() { fill(s, p.Generic(), &locals, t) }); err != nil {
		m.Exceed("work to multiply out a part of the type")
	}
	for v, let := range locals.All() {
		t.locals = append(t.locals, local{v, let})
	}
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
