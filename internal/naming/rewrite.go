package naming

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
)

// Instantiate puts arguments in place of the parameters in t, a child of a Node.
func (t *Term) Instantiate(m *budget.Meter, args []*Term, indices []poly.Poly) *Term {
	if t.closed {
		return t
	}
	m.Spend(2)
	index := func(v poly.Var) poly.Poly { return indices[v] }
	delay := t.Delay
	if !delay.IsConst() {
		delay = delay.Subst(m, index)
	}
	switch {
	case t.Node == nil:
		return args[t.Var].After(args[t.Var].Delay.Add(delay))
	case t.forward:
		return NewTerm(delay, t.Node, args[:len(t.Args)], indices[:len(t.Indices)])
	}
	return t.rebuild(m, delay,
		func(arg *Term) *Term { return arg.Instantiate(m, args, indices) },
		func(p poly.Poly) poly.Poly { return p.Subst(m, index) })
}

func (t *Term) rebuild(m *budget.Meter, delay poly.Poly, arg func(*Term) *Term, index func(poly.Poly) poly.Poly) *Term {
	args, indices := make([]*Term, len(t.Args)), make([]poly.Poly, len(t.Indices))
	for i := range args {
		args[i] = arg(t.Args[i])
	}
	for i := range indices {
		indices[i] = index(t.Indices[i])
	}
	result := NewTerm(delay, t.Node, args, indices)
	if result.depth > budget.MaxDepth {
		m.Exceed("nesting of type arguments")
	}
	return result
}

// A Rewriter maps the type variables and the polynomials of terms, and keeps
// their sharing. A nil function changes nothing.
type Rewriter struct {
	Meter *budget.Meter
	Var   func(TypeVar) *Term
	Poly  func(poly.Poly) poly.Poly // keeps constants as they are
	done  map[*Term]*Term
}

// Rewrite returns the image of t.
func (r *Rewriter) Rewrite(t *Term) *Term {
	if (r.Var == nil || !t.generic) && (r.Poly == nil || !t.indexed) {
		return t
	}
	if result, ok := r.done[t]; ok {
		return result
	}
	r.Meter.Spend(4)
	index := r.Poly
	if index == nil {
		index = func(p poly.Poly) poly.Poly { return p }
	}
	switch {
	case t.Node == nil && r.Var == nil:
		return t.After(index(t.Delay))
	case t.Node == nil:
		image := r.Var(t.Var)
		return image.After(image.Delay.Add(index(t.Delay)))
	}
	result := t.rebuild(r.Meter, index(t.Delay), r.Rewrite, index)
	if len(t.Args) > 0 {
		if r.done == nil {
			r.done = map[*Term]*Term{}
		}
		r.done[t] = result
	}
	return result
}

// Inspect calls index on each polynomial of the terms that may have a variable,
// and typeVar on each type variable, from left to right.
func Inspect(m *budget.Meter, index func(poly.Poly), typeVar func(TypeVar), terms ...*Term) {
	var seen small.Memo[*Term, bool]
	var visit func(t *Term)
	visit = func(t *Term) {
		if _, again := seen.Get(t); again || t.closed {
			return
		}
		seen.Put(t, true)
		m.Spend(2 + len(t.Indices))
		if index(t.Delay); t.Node == nil {
			typeVar(t.Var)
		}
		for _, arg := range t.Args {
			visit(arg)
		}
		for _, p := range t.Indices {
			index(p)
		}
	}
	for _, t := range terms {
		visit(t)
	}
}
