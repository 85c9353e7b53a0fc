package solver

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// newProjection starts from atoms that hold in model and imply f, which holds there.
func newProjection(m *budget.Meter, model poly.Model, f *logic.Formula) *projection {
	m.Spend(4)
	p := &projection{m: m, model: model.UpTo(f.MaxVar()), given: f.MaxVar(), supply: supply{m, f.MaxVar()}}
	p.justify(f)
	return p
}

// justify adds atoms to the cube that hold in the model and imply f. They may
// mention fresh variables, which are existential and get values in the model.
func (p *projection) justify(f *logic.Formula) {
	p.m.Spend(1)
	switch f.Op {
	case logic.OpTrue, logic.OpAnd:
		for _, g := range f.Args {
			p.justify(g)
		}
	case logic.OpOr:
		if g := p.trueDisjunct(f); g != nil {
			p.justify(g)
		} else {
			p.pin(f)
		}
	case logic.OpExists:
		vars, body := openBlock(p.m, f, p.fresh)
		status, witness := solve(p.m, fixExcept(p.m, body, p.model, func(v poly.Var) bool { return v >= vars[0] }))
		if status != Sat {
			p.pin(f)
			return
		}
		p.model = overlay(p.m, p.model, witness, vars)
		p.justify(body)
	case logic.OpForall:
		if f.IsLinear() {
			p.justifyUniversal(f)
		} else {
			p.pin(f)
		}
	default:
		p.cube = append(p.cube, f)
	}
}

// trueDisjunct prefers one without quantifiers, and of those one that is not an equation.
func (p *projection) trueDisjunct(f *logic.Formula) *logic.Formula {
	const ranks = 3
	rank := func(g *logic.Formula) int {
		switch {
		case g.HasQuantifier():
			return 2
		case g.Op == logic.OpEq || g.Op == logic.OpDiv:
			return 1
		}
		return 0
	}
	for r := range ranks {
		for _, g := range f.Args {
			if rank(g) == r && confirms(p.m, p.model, g) {
				return g
			}
		}
	}
	return nil
}

// pin justifies f by the values of its variables: the last resort for nonlinear quantifiers.
func (p *projection) pin(f *logic.Formula) {
	for _, v := range freeVars(p.m, f) {
		p.cube = append(p.cube, zero(p.m, poly.Of(v).AddConst(p.model.Value(v).Neg())))
	}
}

// justifyUniversal narrows a region around the model until f holds all over
// it. Each counterexample in the region generalises to a cube, which the
// model must break, and the negation of a broken atom cuts that cube off.
func (p *projection) justifyUniversal(f *logic.Formula) {
	c := newChallenge(p.m, f, p.fresh)
	region := newSession(p.m, p.last)
	for counter, ok := region.solve(c.body); ok; {
		inner := newProjection(p.m, counter, c.body)
		inner.mayRound = func(r rounding, _ bool) bool { return r.isCoarse() }
		inner.drop(c.opens)
		cube, definitions := p.adopt(inner, region.engine.Fresh)
		var broken *logic.Formula
		for _, a := range cube.Conjuncts() {
			if (broken == nil || broken.Op != logic.OpGe && a.Op == logic.OpGe) && !confirms(p.m, p.model, a) {
				broken = a
			}
		}
		if broken == nil { // f is false in the model, against the promise of the caller
			broken = logic.True
		}
		cut := negate(p.m, broken)
		p.cube = append(p.cube, cut)
		p.add(definitions)
		counter, ok = region.solve(cut, definitions)
	}
	region.engine.Release()
}
