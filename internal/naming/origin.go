package naming

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/types"
)

// A place is the origin of its node: it makes the templates, each when it is first needed.

type partTemplate struct {
	term   *term.Term
	locals *templateLocals
}

var templateOfOne = partTemplate{term: term.One()} // read-only

// An arithmeticTemplate is the condition of a guard, or the amount of a potential.
type arithmeticTemplate struct {
	cond   *logic.Formula
	amount poly.Poly
	locals *templateLocals
}

// templateLocals are the locals of a template, with their definitions. Nil is none.
type templateLocals struct {
	list    []term.Local
	defined piecewise.Locals
}

func (t *templateLocals) all() []term.Local {
	if t == nil {
		return nil
	}
	return t.list
}

// Next is that of [term.Origin].
func (p *place) Next(m *budget.Meter, i int) (*term.Term, []term.Local) {
	t := p.partTemplate(m, i)
	return t.term, t.locals.all()
}

// Forward is that of [term.Origin].
func (p *place) Forward(i int) *term.Node {
	if part := &p.parts()[i]; part.forwards {
		return &p.in.refs[part.firstRef].place.node
	}
	return nil
}

// Cond is that of [term.Origin].
func (p *place) Cond(m *budget.Meter) (*logic.Formula, []term.Local) {
	t := p.arithmeticTemplate(m)
	return t.cond, t.locals.all()
}

// Amount is that of [term.Origin].
func (p *place) Amount(m *budget.Meter) (poly.Poly, []term.Local) {
	t := p.arithmeticTemplate(m)
	return t.amount, t.locals.all()
}

// Base is that of [term.Origin].
func (p *place) Base() term.BaseType { return p.base }

func (p *place) partTemplate(m *budget.Meter, i int) *partTemplate {
	part := &p.parts()[i]
	if part.one {
		return &templateOfOne
	}
	if t := paidFor(m, &part.lowered, &part.receipt); t != nil {
		return t
	}
	p.nameMentioned(m, i)
	return payFor(m, &part.lowered, &part.receipt, func(t *partTemplate) {
		l := beginLowering(m, p)
		defer l.end()
		l.cursor = part.firstRef
		if p.node.Alias {
			t.term = l.term(p.body(), false)
		} else {
			l.bindQuantified()
			next, _ := partOf(p.tree, int(part.written))
			t.term = l.term(next, true)
		}
		t.locals = l.templateLocals()
	})
}

// nameMentioned names the definitions that part i refers to, outside the places within it.
func (p *place) nameMentioned(m *budget.Meter, i int) {
	part, refs := &p.parts()[i], p.in.refs
	for r := part.firstRef; r < part.endRef; r = refs[r].next {
		if def := refs[r].def; def != nil {
			def.name(m)
		}
	}
}

func (p *place) arithmeticTemplate(m *budget.Meter) *arithmeticTemplate {
	if t := paidFor(m, &p.arithmetic, &p.receipt); t != nil {
		return t
	}
	return payFor(m, &p.arithmetic, &p.receipt, func(t *arithmeticTemplate) {
		l := beginLowering(m, p)
		defer l.end()
		switch tree := p.tree.(type) {
		case *types.Guard:
			t.cond = l.prop(tree.Cond)
		case *types.Potential:
			t.amount = l.expr(tree.Amount)
		default:
			m.Exceed(unknownForm)
		}
		t.locals = l.templateLocals()
	})
}

// cheapTemplate is the most steps for which a template is charged at each use.
// For most, that is less work than to keep a receipt.
const cheapTemplate = 24

// paidFor returns a template if m holds its receipt, and otherwise nil.
func paidFor[T any](m *budget.Meter, template *budget.Shared[T], receipt *budget.Receipt) *T {
	if t := template.Peek(); t != nil && template.Steps() > cheapTemplate && m.Holds(receipt) {
		return t
	}
	return nil
}

func payFor[T any](m *budget.Meter, template *budget.Shared[T], receipt *budget.Receipt, lower func(*T)) *T {
	t := template.Get(m, lower)
	if template.Steps() > cheapTemplate {
		m.Give(receipt)
	}
	return t
}
