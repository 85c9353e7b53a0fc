package term

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
)

// A Rewriter maps the type variables and the polynomials of terms, and keeps
// their sharing. A nil function changes nothing. A Mirrored variable becomes
// the dual of what Var returns.
type Rewriter struct {
	Store *Store
	Var   func(TypeVar) *Term
	Poly  func(poly.Poly) poly.Poly // keeps constants as they are

	done map[*Term]*Term
}

// shallow is the nesting up to which a shared argument is as quickly rewritten
// again as looked up.
const shallow = 2

// Rewrite returns the image of t.
func (r *Rewriter) Rewrite(t *Term) *Term {
	if (r.Var == nil || !t.Generic()) && (r.Poly == nil || !t.Indexed()) {
		return t
	}
	if result := r.done[t]; result != nil {
		return result
	}
	r.Store.Spend(4)
	result := r.head(t)
	if t.Delayed() {
		result = r.Store.Later(result, r.index(t.Delay()))
	}
	if t.depth > shallow || len(t.Args) > 2*shallow {
		if r.done == nil {
			r.done = map[*Term]*Term{}
		}
		r.done[t] = result
	}
	return result
}

// head returns the image of t without its own delay.
func (r *Rewriter) head(t *Term) *Term {
	s := r.Store
	switch {
	case t.Node == nil && r.Var == nil:
		return t.Head()
	case t.Node == nil && t.Mirrored:
		return s.Dual(r.Var(t.Var))
	case t.Node == nil:
		return r.Var(t.Var)
	}
	s.Spend((len(t.Args) + len(t.Indices)) / 2)
	args := s.TermLists.Blank(len(t.Args))
	for i, arg := range t.Args {
		args[i] = r.Rewrite(arg)
	}
	indices := s.IndexLists.Blank(len(t.Indices))
	for i, index := range t.Indices {
		indices[i] = r.index(index)
	}
	return s.Apply(t.Node, args, indices)
}

func (r *Rewriter) index(p poly.Poly) poly.Poly {
	if r.Poly == nil {
		return p
	}
	return r.Poly(p)
}

// Inspect calls index on each polynomial of the terms that may have a variable,
// and typeVar on each type variable, from left to right.
func Inspect(m *budget.Meter, index func(poly.Poly), typeVar func(TypeVar), terms ...*Term) {
	var seen small.Memo[*Term, bool]
	var visit func(t *Term)
	visit = func(t *Term) {
		if _, again := seen.Get(t); again || t.Closed() {
			return
		}
		seen.Put(t, true)
		m.Spend(2 + len(t.Indices) + len(t.Args)/2)
		index(t.Delay())
		if t.Node == nil {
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
