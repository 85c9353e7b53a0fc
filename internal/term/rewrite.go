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
	Meter *budget.Meter
	Var   func(TypeVar) *Term
	Poly  func(poly.Poly) poly.Poly // keeps constants as they are
	done  small.Memo[*Term, *Term]
}

// Rewrite returns the image of t.
func (r *Rewriter) Rewrite(t *Term) *Term {
	if (r.Var == nil || !t.Generic()) && (r.Poly == nil || !t.Indexed()) {
		return t
	}
	if result, ok := r.done.Get(t); ok {
		return result
	}
	r.Meter.Spend(4)
	index := r.Poly
	if index == nil {
		index = func(p poly.Poly) poly.Poly { return p }
	}
	var delay poly.Poly
	if t.Delayed() {
		delay = index(t.Delay())
	}
	switch {
	case t.Node == nil && r.Var == nil:
		return t.After(delay)
	case t.Node == nil:
		return t.standFor(r.Meter, r.Var(t.Var), delay)
	}
	result := t.rebuild(r.Meter, delay, r.Rewrite, index)
	if len(t.Args) > 0 {
		r.done.Put(t, result)
	}
	return result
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
		if index(t.Delay()); t.Node == nil {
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
