package suspend

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// freeIn returns the variables and the recs that t leaves unbound. The list is for reading only.
func (s *Space) freeIn(t types.Type) []name {
	free, known := s.free[t]
	if known {
		return free
	}
	s.Meter.Spend(8)
	switch t := t.(type) {
	case types.Var:
		free = []name{{typeKind, string(t)}}
	case *types.IndexQuantifier:
		free = s.without(s.freeIn(t.Next), name{indexKind, string(t.Var)})
	case *types.TypeQuantifier:
		free = s.without(s.freeIn(t.Next), name{typeKind, string(t.Var)})
	case *types.Recursive:
		free = s.union(s.freeInLoop(t), s.freeInTerms(t.First))
	case *types.Recur:
		free = append(s.freeInTerms(t.Indices), name{recKind, string(t.Var)})
	default:
		for _, x := range types.FreeVars(Shell(t)) {
			free = append(free, name{indexKind, string(x)})
		}
		for _, part := range types.Parts(t) {
			free = s.union(free, s.freeIn(part))
		}
	}
	s.free[t] = free
	return free
}

// Shell returns the node t with its arithmetic, and with 1 for each type below it.
func Shell(t types.Type) types.Type {
	return types.Map(t, func(types.Type) types.Type { return types.One })
}

// freeInLoop returns what a rec needs from outside to go round again.
func (s *Space) freeInLoop(r *types.Recursive) []name {
	own := []name{{recKind, string(r.Var)}}
	for _, x := range r.Vars {
		own = append(own, name{indexKind, string(x)})
	}
	free := s.freeIn(r.Body)
	for _, x := range arith.FreeVars(r.Constraint) {
		free = s.union(free, []name{{indexKind, string(x)}})
	}
	return s.without(free, own...)
}

func (s *Space) freeInTerms(es []arith.Expr) (free []name) {
	for _, x := range types.FreeVars(types.Again("", es...)) {
		s.Meter.Spend(2)
		free = append(free, name{indexKind, string(x)})
	}
	return free
}

// union changes neither list.
func (s *Space) union(a, b []name) []name {
	s.Meter.Spend(len(b) * (1 + len(a)/4))
	a = slices.Clip(a)
	for _, n := range b {
		if !slices.Contains(a, n) {
			a = append(a, n)
		}
	}
	return a
}

func (s *Space) without(names []name, bound ...name) []name {
	s.Meter.Spend(len(names) * len(bound))
	return slices.DeleteFunc(slices.Clone(names), func(n name) bool { return slices.Contains(bound, n) })
}
