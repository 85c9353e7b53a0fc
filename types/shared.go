package types

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/traversal"
)

// exceedsWrittenOut reports whether t is past the limit on size if each shared
// part is counted wherever it stands. It reads a large part only once.
func exceedsWrittenOut(t Type) bool {
	m := measurer{sizes: map[Type]int{}}
	return m.size(t) > budget.MaxNodes && !m.Tripped() // if it is cyclic, let that be found
}

type measurer struct {
	traversal.Guard
	sizes map[Type]int
}

// size returns the number of types in t, or some number past the limit.
func (m *measurer) size(t Type) int {
	const worthRemembering = 32 // a smaller part is as quickly counted again
	if !composite(t) {
		return 1
	}
	if known, ok := m.sizes[t]; ok {
		return known
	}
	if !m.Enter() {
		return budget.MaxNodes + 1
	}
	size := 1
	parts(t, func(arith.Term) {}, func(child Type) {
		if size <= budget.MaxNodes {
			size += m.size(child)
		}
	})
	m.Leave()
	if size > worthRemembering {
		m.sizes[t] = size
	}
	return size
}

// A revisited is a node that a substitution may meet in many scopes. Where each of
// forty choices rebinds another variable in one of its branches, their shared
// continuation is met in 2^40. Only its own free variables tell those apart.
type revisited struct {
	visits int

	indices        []arith.Var
	typeVars, recs []Var
	results        map[string]Type // by which of those have been rebound
}

// shared is [substituter.node] for a node that has not been met in this scope.
func (s *substituter) shared(t Type, in scopes) Type {
	const (
		fewNodes  = 256 // so many are substituted at once, in whatever scopes
		fewScopes = 4   // so many cost less than to find the free variables
	)
	if s.Nodes() <= fewNodes || in.types.IsOutermost() && in.indices.IsOutermost() && in.recs.IsOutermost() {
		return s.node(t, in)
	}
	if s.revisited == nil {
		s.revisited = map[Type]*revisited{}
		s.Allow(fewScopes * budget.MaxNodes)
	}
	r := s.revisited[t]
	if r == nil {
		r = &revisited{}
		s.revisited[t] = r
	}
	r.visits++
	if r.visits <= fewScopes {
		return s.node(t, in)
	}
	if r.results == nil {
		s.findFree(r, t)
	}
	key := r.key(in)
	s.Count(len(key) / 16)
	result, ok := r.results[key]
	if !ok {
		result = s.node(t, in)
		r.results[key] = result
	}
	return result
}

func (s *substituter) findFree(r *revisited, t Type) {
	var indices indexCollector
	typeVars, recs := wordCollector{kind: typeBinder}, wordCollector{kind: recBinder}
	indices.collect(t)
	typeVars.collect(t)
	recs.collect(t)
	s.Count(indices.Nodes())
	if indices.Tripped() || typeVars.Tripped() || recs.Tripped() {
		s.Trip() // the lists may lack a variable
	}
	r.indices = indices.Found.List
	r.typeVars = typeVars.Found.List
	r.recs = recs.Found.List
	r.results = map[string]Type{}
}

func (r *revisited) key(in scopes) string {
	key := appendRebound(nil, in.indices, r.indices)
	key = appendRebound(key, in.types, r.typeVars)
	return string(appendRebound(key, in.recs, r.recs))
}

func appendRebound[V ~string, T any](key []byte, in *traversal.Scope[V, T], vars []V) []byte {
	for _, v := range vars {
		if in.Rebinds(v) {
			key = append(key, 1)
		} else {
			key = append(key, 0)
		}
	}
	return key
}
