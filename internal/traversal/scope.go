package traversal

import (
	"maps"

	"github.com/sessioneq/sessioneq/internal/small"
)

// A Scope is a substitution as it stands below some binders. Binders that do
// not affect it leave the same Scope in force, so results can be shared.
type Scope[V ~string, T any] struct {
	Map   map[V]T
	bound map[V]struct{} // the binders that have changed Map
	below map[V]*Scope[V, T]
}

// Under returns the scope below a binder of v that is now called renamed, which
// is the tree asTree.
func (s *Scope[V, T]) Under(v, renamed V, asTree T) *Scope[V, T] {
	if _, hidden := s.Map[v]; !hidden && v == renamed {
		return s
	}
	if s.Rebinds(v) {
		return s
	}
	if inner, ok := s.below[v]; ok {
		return inner
	}
	inner := &Scope[V, T]{Map: make(map[V]T, len(s.Map)+1)}
	maps.Copy(inner.Map, s.Map)
	delete(inner.Map, v)
	if v != renamed {
		inner.Map[v] = asTree
	}
	inner.bound = map[V]struct{}{v: {}}
	maps.Copy(inner.bound, s.bound)
	if s.below == nil {
		s.below = map[V]*Scope[V, T]{}
	}
	s.below[v] = inner
	return inner
}

// Rebinds reports whether a binder of v has changed what is put for it. Two scopes
// of one substitution treat v alike if they agree on this.
func (s *Scope[V, T]) Rebinds(v V) bool {
	_, ok := s.bound[v]
	return ok
}

// IsOutermost reports whether no binder has changed the substitution.
func (s *Scope[V, T]) IsOutermost() bool { return s.bound == nil }

// A Renamer gives new names to the binders that would capture a variable.
type Renamer[V ~string] struct {
	Incoming *small.Set[V] // the free variables of what is substituted
	chosen   map[V]V
	taken    *small.Set[V]
}

// Binder returns what a binder of v is to be called. The function inUse lists
// every variable of the tree, bound or free.
func (r *Renamer[V]) Binder(v V, inUse func() *small.Set[V]) V {
	if !r.Incoming.Has(v) {
		return v
	}
	if r.chosen == nil {
		r.chosen, r.taken = map[V]V{}, inUse()
	}
	fresh, ok := r.chosen[v]
	if !ok {
		for fresh = v + "'"; r.taken.Has(fresh) || r.Incoming.Has(fresh); {
			fresh += "'"
		}
		r.chosen[v] = fresh
		r.taken.Add(fresh)
	}
	return fresh
}
