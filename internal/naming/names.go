package naming

import (
	"maps"
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// Names gives distinct names to numbered variables.
type Names struct {
	indices spelling[poly.Var]
	types   spelling[TypeVar]
}

// NewNames returns names for the variables of a statement.
func NewNames(vars []arith.Var, typeVars []types.Var) *Names {
	n := &Names{}
	for i, x := range vars {
		n.Index(poly.Var(i), string(x))
	}
	for i, a := range typeVars {
		n.Type(TypeVar(-1-i), string(a))
	}
	return n
}

// Avoid keeps type variables from hiding the names for which defined is true.
func (n *Names) Avoid(defined func(string) bool) { n.types.reserved = defined }

// Index returns the name of v. If it has none yet, it gets one like hint.
func (n *Names) Index(v poly.Var, hint string) arith.Var { return arith.Var(n.indices.of(v, hint)) }

// Type is [Names.Index] for a type variable.
func (n *Names) Type(v TypeVar, hint string) types.Var { return types.Var(n.types.of(v, hint)) }

// Of returns the name of v.
func (n *Names) Of(v poly.Var) arith.Var { return n.Index(v, "k") }

// Clone returns names that can grow apart from n.
func (n *Names) Clone() *Names { return &Names{n.indices.clone(), n.types.clone()} }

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
		s.names, s.taken = map[V]string{}, map[string]bool{}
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
	s.names[v], s.taken[name] = name, true
	return name
}

// bind names a variable that no term has, for as long as body runs.
func (s *spelling[V]) bind(hint string, body func(V, string)) {
	const aboveAll = 1 << 30
	v := aboveAll + s.binders
	name := s.of(v, hint)
	s.binders++
	body(v, name)
	s.binders--
	delete(s.names, v)
	delete(s.taken, name)
}

func (s spelling[V]) clone() spelling[V] {
	s.names, s.taken = maps.Clone(s.names), maps.Clone(s.taken)
	return s
}

// Adopt names each variable that is a whole argument in the terms after its parameter.
func (n *Names) Adopt(terms ...*Term) {
	seen := map[*Term]bool{}
	for ; len(terms) > 0; terms = terms[1:] {
		t := terms[0]
		if seen[t] || t.closed {
			continue
		}
		seen[t] = true
		for i, index := range t.Indices {
			if v, ok := index.AsVar(); ok {
				n.Index(v, string(t.Node.Vars[i]))
			}
		}
		for i, arg := range t.Args {
			if arg.Node == nil {
				n.Type(arg.Var, string(t.Node.TypeVars[i]))
			}
		}
		terms = append(slices.Clip(terms), t.Args...)
	}
}
