package desugar

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A scope has the variables in force, hidden ones too. The level of a variable is
// how many of its kind were in force when it was bound.
type scope struct {
	names    [recKind + 1]validity.Scope
	integers []bool       // for each index variable, by level
	recs     []*term.Node // for each rec, by level

	// bindings has all that were ever made, so that a scope that is gone can still be
	// compared with the present one. Those in force are linked from innermost.
	bindings  []binding
	innermost int // one more than a position in bindings, or 0
}

type binding struct {
	kind    kind
	integer bool
	name    string
	rec     *term.Node
	outer   int // as scope.innermost
}

func (s *scope) bind(b binding) {
	s.names[b.kind].Push(b.name)
	switch b.kind {
	case indexKind:
		s.integers = append(s.integers, b.integer)
	case recKind:
		s.recs = append(s.recs, b.rec)
	case typeKind:
	}
	b.outer = s.innermost
	s.bindings = append(s.bindings, b)
	s.innermost = len(s.bindings)
}

func (s *scope) bindAll(typeVars []types.Var, vars []arith.Var, sorts []arith.Sort) {
	for _, a := range typeVars {
		s.bind(binding{kind: typeKind, name: string(a)})
	}
	for i, x := range vars {
		s.bind(binding{kind: indexKind, name: string(x), integer: validity.SortAt(sorts, i) == arith.Integer})
	}
}

// unbind removes that many of the innermost variables.
func (s *scope) unbind(count int) {
	for range count {
		b := &s.bindings[s.innermost-1]
		s.names[b.kind].Pop()
		s.innermost = b.outer
	}
	s.integers = s.integers[:s.names[indexKind].Len()]
	s.recs = s.recs[:s.names[recKind].Len()]
}

// empty removes all variables, and forgets the scopes that are gone.
func (s *scope) empty() {
	for k := range s.names {
		s.names[k].Clear()
	}
	clear(s.bindings)
	clear(s.recs[:cap(s.recs)])
	s.integers = s.integers[:0]
	s.recs = s.recs[:0]
	s.bindings = s.bindings[:0]
	s.innermost = 0
}

// sameAs reports whether an earlier scope, given by its innermost binding, has variables
// of the same names and sorts as the present one, and the very same recs.
func (s *scope) sameAs(earlier int) (same bool, steps int) {
	for now := s.innermost; now != earlier; steps++ {
		if now == 0 || earlier == 0 {
			return false, steps
		}
		a, b := s.bindings[now-1], s.bindings[earlier-1]
		if a.kind != b.kind || a.name != b.name || a.integer != b.integer || a.rec != b.rec {
			return false, steps
		}
		now = a.outer
		earlier = b.outer
	}
	return true, steps
}
