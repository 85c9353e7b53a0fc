package naming

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Domains finds the constraints of names, and remembers them. That of an
// internal name is the weakest under which its body is valid.
//
// A rec may rely on the promises around it. Those speak of variables that keep
// their values as it goes round, so what it needs of them is found once, for all
// values of its own indices, and is then asked of every place that goes round it.
type Domains map[domainKey]*logic.Formula

type domainKey struct {
	place *place
	need  need
}

// A need is one of the conditions on the parameters of a place.
type need uint8

const (
	declared need = iota // the constraint that the user gave a definition or a rec
	ofBody               // what its parts need, if a rec around them asks only what it declares
	ofOuter              // what a rec needs of the variables from outside it
	ofAll                // the constraint of its name
)

// Of returns the constraint of n, on its parameters by position.
func (d Domains) Of(m *budget.Meter, n *term.Node) *logic.Formula {
	switch p := placeOf(n); {
	case p == nil:
		return logic.True
	case p.isDefinition():
		return d.get(m, p, declared)
	default:
		return d.get(m, p, ofAll)
	}
}

func (d Domains) get(m *budget.Meter, p *place, what need) *logic.Formula {
	if what == declared && p.constraint() == nil {
		return logic.True
	}
	f, ok := d[domainKey{p, what}]
	if ok {
		return f
	}
	m.Spend(4)
	switch what {
	case declared:
		f = p.declared(m)
	case ofBody:
		f = d.ofBody(m, p)
	case ofOuter:
		f = logic.Implies(d.get(m, p, declared), d.get(m, p, ofBody))
		var own []poly.Var
		for i := p.node.Params() - p.ownIndices(); i < p.node.Params(); i++ {
			own = append(own, p.node.Param(i))
		}
		f = forAll(m, own, f)
	case ofAll:
		f = d.ofAll(m, p)
	}
	d[domainKey{p, what}] = f
	return f
}

func (p *place) constraint() arith.Prop {
	if p.rec != nil {
		return p.rec.Constraint
	}
	return p.in.decl.Constraint
}

func (p *place) declared(m *budget.Meter) *logic.Formula {
	var params bindings[poly.Poly]
	_, vars := ParamNames(&p.node)
	m.Spend(2 * len(vars))
	for i, x := range vars {
		params.push(x, poly.Of(p.node.Param(i)))
	}
	return lower.Prop(m, p.constraint(), func(x arith.Var) poly.Poly {
		value, _ := params.find(string(x))
		return value
	})
}

func (d Domains) ofBody(m *budget.Meter, p *place) *logic.Formula {
	needs := make([]*logic.Formula, len(p.parts()))
	for i := range p.parts() {
		t := p.partTemplate(m, i)
		needs[i] = t.locals.around(m, d.valid(m, t.term, p))
	}
	f, n := logic.And(needs...), &p.node
	var bound []poly.Var
	switch {
	case n.Alias:
	case n.Form == term.Potential:
		t := p.arithmeticTemplate(m)
		f = logic.And(t.locals.around(m, logic.NonNegative(t.amount)), f)
	case n.Form == term.Guard && f != logic.True:
		t := p.arithmeticTemplate(m)
		m.Spend(t.cond.Size())
		f = t.locals.around(m, logic.Implies(t.cond, f))
	case n.Form == term.IndexQuantifier:
		bound = []poly.Var{poly.Numbered(n.Params(), n.Integer)}
	}
	return forAll(m, bound, f)
}

// around returns f without the locals: it holds for their values.
func (t *templateLocals) around(m *budget.Meter, f *logic.Formula) *logic.Formula {
	if t == nil || f.Width() <= t.list[0].Var.Index() {
		return f
	}
	facts := t.defined.Facts()
	m.Spend(facts.Size())
	f = logic.Implies(facts, f)
	for _, local := range slices.Backward(t.list) {
		f = logic.Forall(m, local.Var, f)
	}
	return f
}

// tidySteps bounds the work to remove the quantifiers of one constraint, which
// is optional. It is about a hundredth of a second.
const tidySteps = 200_000

// forAll returns f for all values of vars, as simple as it can be made.
func forAll(m *budget.Meter, vars []poly.Var, f *logic.Formula) *logic.Formula {
	if f == logic.True || (*solver.Facts)(nil).Entails(m, f) {
		return logic.True
	}
	for _, v := range slices.Backward(vars) {
		f = logic.Forall(m, v, f)
	}
	m.Try(tidySteps, func() {
		if simple, ok := solver.Eliminate(m, f); ok {
			f = solver.Simplify(m, logic.True, simple)
		}
	})
	return f
}

// onEntry returns what p needs of a use from above it.
func (d Domains) onEntry(m *budget.Meter, p *place) *logic.Formula {
	if p.rec == nil {
		return d.get(m, p, ofBody)
	}
	return logic.And(d.get(m, p, declared), d.get(m, p, ofOuter))
}

func (d Domains) ofAll(m *budget.Meter, p *place) *logic.Formula {
	needs := []*logic.Formula{d.onEntry(m, p)}
	add := func(rec *place) {
		needs = append(needs, d.get(m, rec, ofOuter).Subst(m, func(v poly.Var) poly.Poly {
			return poly.Of(p.node.Param(p.position(m, indexKind, rec.level(indexKind, v.Index()))))
		}))
	}
	if p.takesAll {
		for rec := p.scope[recKind]; rec != nil; rec = rec.outer {
			m.Spend(1)
			add(rec.rec)
		}
	} else {
		for _, u := range p.uses() {
			if u.kind == recKind {
				add(u.rec)
			}
		}
	}
	return logic.And(needs...)
}

// Valid returns the condition under which t is a valid type.
func (d Domains) Valid(m *budget.Meter, t *term.Term) *logic.Formula { return d.valid(m, t, nil) }

// valid is Valid, or, for a template of the place from, its share of what that place's body needs.
func (d Domains) valid(m *budget.Meter, t *term.Term, from *place) *logic.Formula {
	m.Spend(2 + len(t.Indices)/2)
	var few [8]*logic.Formula
	needs := append(few[:0], logic.NonNegative(t.Delay()))
	for i, index := range t.Indices {
		if !t.Node.Signed(i) {
			needs = append(needs, logic.NonNegative(index))
		}
	}
	for _, arg := range t.Args {
		needs = append(needs, d.valid(m, arg, from))
	}
	if t.Node == nil {
		return logic.And(needs...)
	}
	var own *logic.Formula
	switch p := placeOf(t.Node); {
	case from == nil || p == nil || p.isDefinition():
		own = d.Of(m, t.Node)
	case p.ref <= from.ref: // a rec around it
		own = d.get(m, p, declared)
	default:
		own = d.onEntry(m, p)
	}
	if !t.Inherits() {
		own = own.Subst(m, func(v poly.Var) poly.Poly { return t.Indices[v.Index()] })
	}
	return logic.And(append(needs, own)...)
}
