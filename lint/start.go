package lint

import (
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A start is a type at which conversations begin, for all values of a scope.
type start struct {
	given types.Type
	typ   types.Type // the same, but a bare name has its parameters as arguments
	scope validity.Context
	names []arith.Var // what the user calls the variables of the scope
}

func (l *linter) newStart(t types.Type) (start, error) {
	s := start{given: t, typ: t}
	if name, ok := t.(*types.Named); ok && name != nil && len(name.TypeArgs)+len(name.Indices) == 0 && l.table.Lookup(name.Name) != nil {
		s.generalize(l.table.Lookup(name.Name))
	} else {
		s.names = types.FreeVars(t)
		s.scope.Vars = s.names
		if err := l.sig.Validate(l.ctx, s.names, nil, t); err != nil {
			return s, err
		}
	}
	err := automaton.Settles(l.ctx, l.table, s.scope, s.typ)
	if err != nil && l.ctx.Err() == nil {
		err = signature.Errors{{Decl: -1, Code: signature.NotContractive, Message: err.Error()}}
	}
	return s, err
}

// generalize makes s a definition for all values of its parameters.
func (s *start) generalize(decl *validity.Decl) {
	s.names = decl.Vars
	s.scope = validity.Context{Vars: slices.Clone(decl.Vars), Sorts: decl.Sorts, Constraint: decl.Constraint}
	anonymous := 0
	for _, v := range decl.Vars {
		if v == validity.Anonymous {
			anonymous++
		}
	}
	indices := make([]arith.Expr, len(decl.Vars))
	for i, v := range decl.Vars {
		// An index called _ cannot be mentioned if it repeats. No user's name has a byte that is not UTF-8.
		if v == validity.Anonymous && anonymous > 1 {
			s.scope.Vars[i] = arith.Var("\xff" + strconv.Itoa(i))
		}
		indices[i] = s.scope.Vars[i]
	}
	s.typ = types.Instance(decl.Name, slices.Repeat([]types.Type{types.One}, len(decl.TypeVars)), indices...)
}

// roots returns the first of each group of definitions that reach each other, and that no further definition uses.
func roots(table *validity.Table) (names []types.Type) {
	decls := slices.DeleteFunc(table.Decls(), func(d *validity.Decl) bool { return d.Equation || d.Base })
	index := map[string]int{}
	for i, d := range decls {
		index[d.Name] = i
	}
	uses := make([][]int, len(decls))
	for i, d := range decls {
		validity.EachUse(d.Parts, func(use *types.Named) {
			if j, defined := index[use.Name]; defined {
				uses[i] = append(uses[i], j)
			}
		})
	}
	group := small.Components(uses)
	covered := make([]bool, len(decls)) // by group
	for i := range decls {
		for _, j := range uses[i] {
			covered[group[j]] = covered[group[j]] || group[i] != group[j]
		}
	}
	for i, d := range decls {
		if !covered[group[i]] {
			covered[group[i]] = true
			names = append(names, types.Name(d.Name))
		}
	}
	return names
}
