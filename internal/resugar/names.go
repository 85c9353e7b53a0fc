package resugar

import (
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// Names gives distinct names to numbered variables.
type Names struct {
	indices spelling[poly.Var]
	types   spelling[term.TypeVar]

	// Locals are the variables that get no name, but are written as the min, max,
	// if, div or mod that they stand for.
	Locals piecewise.Locals
}

// NamesOf returns names for the variables of a statement.
func NamesOf(s *desugar.Statement) *Names {
	n := TypeNamesOf(s)
	for i, x := range s.Root.Indices {
		n.Index(poly.Var(i), x.Name)
	}
	n.Locals = s.Locals
	return n
}

// TypeNamesOf returns names for the type variables of a statement alone.
func TypeNamesOf(s *desugar.Statement) *Names {
	n := &Names{}
	for i, a := range s.Root.Types {
		n.Type(term.TypeVar(-1-i), a.Name)
	}
	return n
}

// Avoid keeps type variables from hiding the names for which defined is true.
func (n *Names) Avoid(defined func(string) bool) { n.types.reserved = defined }

// Index returns the name of v, whichever its sort. If it has none yet, it gets one like hint.
func (n *Names) Index(v poly.Var, hint string) arith.Var {
	return arith.Var(n.indices.of(poly.Var(v.Index()), hint))
}

// Type is [Names.Index] for a type variable.
func (n *Names) Type(v term.TypeVar, hint string) types.Var { return types.Var(n.types.of(v, hint)) }

// Of returns the name of v.
func (n *Names) Of(v poly.Var) arith.Var { return n.Index(v, "k") }

type spelling[V ~int32] struct {
	names    map[V]string
	taken    map[string]bool
	reserved func(string) bool
	binders  V // how many are in force
}

func (s *spelling[V]) of(v V, hint string) string {
	if name, ok := s.names[v]; ok {
		return name
	}
	if s.names == nil {
		s.names = map[V]string{}
		s.taken = map[string]bool{}
	}
	if hint == validity.Anonymous || hint == "" {
		hint = "i"
	}
	taken := func(name string) bool { return s.taken[name] || s.reserved != nil && s.reserved(name) }
	name := hint
	if taken(name) {
		name += "'"
	}
	for i := len(s.names); taken(name); i++ {
		name = hint + strconv.Itoa(i)
	}
	s.names[v] = name
	s.taken[name] = true
	return name
}

// A writer numbers the locals that it needs from firstLocal on, and the variables
// that it binds from firstBound on. No term has that many variables.
const (
	firstLocal = 1 << 27
	firstBound = 1 << 28
)

// bind names a variable that no term has, until unbind is called.
func (s *spelling[V]) bind(hint string) (V, string) {
	v := firstBound + s.binders
	s.binders++
	return v, s.of(v, hint)
}

// unbind forgets the latest variable that was bound.
func (s *spelling[V]) unbind() {
	s.binders--
	delete(s.taken, s.names[firstBound+s.binders])
	delete(s.names, firstBound+s.binders)
}

// Adopt names each variable that is a whole argument in the terms after its parameter.
func (n *Names) Adopt(terms ...*term.Term) {
	seen := map[*term.Term]bool{}
	for terms = slices.Clip(terms); len(terms) > 0; terms = terms[1:] {
		t := terms[0]
		if seen[t] || t.Closed() {
			continue
		}
		seen[t] = true
		if t.Node == nil {
			continue
		}
		typeVars, vars := ParamNames(t.Node)
		for i, index := range t.Indices {
			if v, ok := index.AsVar(); ok {
				n.Index(v, vars[i])
			}
		}
		for i, arg := range t.Args {
			if arg.Node == nil {
				n.Type(arg.Var, typeVars[i])
			}
		}
		terms = append(terms, t.Args...)
	}
}
