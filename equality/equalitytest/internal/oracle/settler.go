package oracle

import (
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/types"
)

// A settler checks that settling would end even if every promise held, and whichever
// branches the conditionals took.
type settler struct {
	*machine
	exposed map[types.Type][]typeVar // the results of exposes
	reading map[string]bool          // the definitions whose start is being read
	endless bool
}

// settles reports an error if a type that the question mentions, directly or not, never settles.
func (m *machine) settles() error {
	if !m.Silent {
		return nil
	}
	s := settler{machine: m, exposed: map[types.Type][]typeVar{}, reading: map[string]bool{}}
	visited := map[types.Type]bool{}
	for queue := []types.Type{m.Left, m.Right}; len(queue) > 0; queue = queue[1:] {
		t := queue[0]
		if visited[t] {
			continue
		}
		visited[t] = true
		s.exposes(t)
		if s.endless {
			return fmt.Errorf("invalid type: %v leads to promises without end", t)
		}
		if use, ok := t.(*types.Named); ok && !m.isBase(use.Name) {
			queue = append(queue, m.def(use.Name).Body)
		}
		_, children := parts(t)
		queue = append(queue, children...)
	}
	return nil
}

// exposes returns the type variables and the names of recs at which settling t may go on.
func (s *settler) exposes(t types.Type) []typeVar {
	vars, known := s.exposed[t]
	if known {
		return vars
	}
	switch t := t.(type) {
	case types.Var:
		vars = []typeVar{{name: t}}
	case *types.Recur:
		vars = []typeVar{{name: t.Var, rec: true}}
	case *types.Guard, *types.Delay, *types.Mirror, *types.IfElse:
		_, children := parts(t)
		for _, child := range children {
			vars = union(vars, s.exposes(child))
		}
	case *types.Recursive:
		vars = s.exposes(t.Body)
		s.endless = s.endless || slices.Contains(vars, typeVar{name: t.Var, rec: true})
	case *types.Named:
		vars = s.exposesThrough(t)
	}
	s.exposed[t] = vars
	return vars
}

// exposesThrough goes on in those arguments of a name at which its body may.
func (s *settler) exposesThrough(use *types.Named) (vars []typeVar) {
	if s.isBase(use.Name) {
		return nil
	}
	if s.reading[use.Name] {
		s.endless = true
		return nil
	}
	def := s.def(use.Name)
	s.reading[use.Name] = true
	params := s.exposes(def.Body)
	s.reading[use.Name] = false
	for i, param := range def.TypeVars {
		if slices.Contains(params, typeVar{name: param}) {
			vars = union(vars, s.exposes(use.TypeArgs[i]))
		}
	}
	return vars
}
