package logic

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Exists returns ∃v. body, for a free variable v.
func Exists(m *budget.Meter, v poly.Var, body *Formula) *Formula { return bind(m, OpExists, v, body) }

// Forall returns ∀v. body, for a free variable v.
func Forall(m *budget.Meter, v poly.Var, body *Formula) *Formula { return bind(m, OpForall, v, body) }

// bind renames v to a negative variable of its sort that no quantifier in body binds.
// Substitution brings in only free variables, so it never captures.
func bind(m *budget.Meter, op Op, v poly.Var, body *Formula) *Formula {
	bound := poly.Var(-body.height).Below(v.Signed())
	renamed := body.Replace(m, v, poly.Of(bound))
	if renamed == body {
		return body
	}
	return newBinder(op, bound, renamed)
}

func newBinder(op Op, bound poly.Var, body *Formula) *Formula {
	f := newNode(op, []*Formula{body})
	f.Var = bound
	f.height = -int32(bound)
	return f
}

// Rebind returns the quantifier op over the variable of the quantifier f, with
// another body. That binds no variable but those that the body of f binds.
func (f *Formula) Rebind(m *budget.Meter, op Op, body *Formula) *Formula {
	m.Spend(1 + body.Size()/2)
	if !body.Has(f.Var) {
		return body
	}
	return newBinder(op, f.Var, body)
}

// Open returns the body of the quantifier f with p for its variable.
// As with [Formula.Subst], p must be at least 0 if that is a natural.
func (f *Formula) Open(m *budget.Meter, p poly.Poly) *Formula {
	return f.Args[0].Replace(m, f.Var, p)
}

// Subst replaces every free variable v of f by image(v), all at once.
//
// The result is meaningful only where the image of every natural is at least 0, since f was
// folded for the naturals: x >= 0 became True, and stays so under x := y - 1.
// Whoever eliminates a natural x := p must add p >= 0.
func (f *Formula) Subst(m *budget.Meter, image func(poly.Var) poly.Poly) *Formula {
	if f.maxVar < 0 {
		return f
	}
	free := func(v poly.Var) poly.Poly {
		if v < 0 {
			return poly.Of(v)
		}
		return image(v)
	}
	return f.MapPolys(m, func(p poly.Poly) poly.Poly { return p.Subst(m, free) })
}

// Replace returns f with p in place of v. See [Formula.Subst] for when that is meaningful.
func (f *Formula) Replace(m *budget.Meter, v poly.Var, p poly.Poly) *Formula {
	if v > f.maxVar {
		return f
	}
	return f.MapAtoms(m, func(a *Formula) *Formula {
		if v > a.maxVar || !a.Poly.Has(v) {
			return a
		}
		q := a.Poly.Replace(m, v, p)
		if q.Equal(a.Poly) {
			return a
		}
		return Charged(m, a.Op, a.Divisor, q)
	})
}

// MapPolys rewrites the polynomial of every atom.
func (f *Formula) MapPolys(m *budget.Meter, rewrite func(poly.Poly) poly.Poly) *Formula {
	return f.MapAtoms(m, func(a *Formula) *Formula {
		p := rewrite(a.Poly)
		if p.Equal(a.Poly) {
			return a
		}
		return Charged(m, a.Op, a.Divisor, p)
	})
}

// Charged is [Atom], and charges m for it.
func Charged(m *budget.Meter, op Op, d num.Int, p poly.Poly) *Formula {
	m.Spend(3 + p.Cost() + 4*d.Cost())
	return Atom(op, d, p)
}

// MapAtoms rewrites every atom, bringing in no quantifier. What does not change stays shared.
func (f *Formula) MapAtoms(m *budget.Meter, rewrite func(*Formula) *Formula) *Formula {
	m.Spend(1)
	switch f.Op {
	case OpTrue, OpFalse:
		return f
	case OpAnd, OpOr:
		return f.MapArgs(m, func(g *Formula) *Formula { return g.MapAtoms(m, rewrite) })
	case OpExists, OpForall:
		body := f.Args[0].MapAtoms(m, rewrite)
		if body == f.Args[0] {
			return f
		}
		return f.Rebind(m, f.Op, body)
	case OpGe, OpEq, OpNe, OpDiv, OpNotDiv:
		return rewrite(f)
	default:
		m.Exceed("a formula of unknown form")
		return nil
	}
}

// MapArgs rewrites the parts of a conjunction or disjunction, and stops at one that decides it.
func (f *Formula) MapArgs(m *budget.Meter, rewrite func(*Formula) *Formula) *Formula {
	absorbing := Bool(f.Op == OpOr)
	args := make([]*Formula, 0, 32)
	changed := false
	for _, g := range f.Args {
		h := rewrite(g)
		if h == absorbing {
			return h
		}
		changed = changed || h != g
		args = append(args, h)
		m.Spend(1 + len(h.Args))
	}
	if !changed {
		return f
	}
	m.Spend(3)
	return Join(f.Op, args)
}
