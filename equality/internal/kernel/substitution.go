package kernel

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A substitution puts the values of a [Use] in place of the variables of its closure,
// and gathers the conditions under which that instance serves.
type substitution struct {
	use        *Use
	rewriter   term.Rewriter
	conditions []*logic.Formula
}

func newSubstitution() *substitution {
	s := new(substitution)
	s.rewriter.Var = s.typeVar
	s.rewriter.Poly = func(p poly.Poly) poly.Poly { return p.Subst(s.rewriter.Store.Meter, s.index) }
	return s
}

func (s *substitution) begin(store *term.Store, use *Use) {
	s.use = use
	s.rewriter = term.Rewriter{Store: store, Var: s.rewriter.Var, Poly: s.rewriter.Poly}
	s.conditions = s.conditions[:0]
}

func (s *substitution) require(f *logic.Formula) { s.conditions = append(s.conditions, f) }

func (s *substitution) pair(p Pair) Pair {
	return p.With(s.rewriter.Rewrite(p.Left), s.rewriter.Rewrite(p.Right))
}

// index also requires that a natural gets a natural for its value.
func (s *substitution) index(v poly.Var) poly.Poly {
	value, bound := lookup(s.use.Indices, v)
	if !bound {
		return poly.Of(v)
	}
	if !v.Signed() {
		s.require(logic.NonNegative(value))
	}
	return value
}

func (s *substitution) typeVar(a term.TypeVar) *term.Term {
	if value, bound := lookup(s.use.Types, a); bound {
		return value
	}
	return term.Variable(a)
}

func lookup[V ~int32, T any](bindings []Binding[V, T], v V) (value T, bound bool) {
	i, bound := slices.BinarySearchFunc(bindings, v, func(b Binding[V, T], v V) int { return cmp.Compare(b.Var, v) })
	if bound {
		value = bindings[i].Value
	}
	return value, bound
}
