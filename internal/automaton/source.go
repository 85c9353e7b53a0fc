package automaton

import (
	"context"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// This file leads from the user's trees to the automaton, and back.

// Settles returns an error if a valid type reaches a cycle of promises, or if the context ends.
func Settles(ctx context.Context, table *validity.Table, scope validity.Context, t types.Type) error {
	cycle, err := desugar.Unsettled(ctx, table, scope, t)
	if err == nil && cycle != "" {
		return fmt.Errorf("%s is a cycle of promises, in which no message would ever be due", cycle)
	}
	return err
}

// StartAt returns the start for a type that is valid in a scope, and settles. The
// tree must not change afterwards.
func StartAt(m *budget.Meter, table *validity.Table, scope validity.Context, t types.Type) Start {
	store := term.NewStore(m)
	defer store.Release()
	named := desugar.Query(store, table, scope, t)
	return Start{named.Terms[0], named.Variables[:len(scope.Vars)], NewCondition(named.Constraint, named.Locals)}
}

// Place returns what the states that are written at one place in the text have in common.
func (s *State) Place() *term.Node {
	place, _ := s.Node.Original()
	return place
}

// Written returns the constructor of s as the user wrote it, for reading only.
func (s *State) Written() types.Type { return resugar.Source(s.Node) }

// Names returns what the user calls the parameters of s.Node, and then its number.
// Of two with the same name, the later hides the earlier.
func (s *State) Names() []arith.Var {
	_, params := resugar.ParamNames(s.Node)
	names := make([]arith.Var, len(params), len(params)+1)
	for i, name := range params {
		names[i] = arith.Var(name)
	}
	if s.Kind == Number {
		names = append(names, arith.Var(resugar.Binder(s.Node)))
	}
	return names
}

// A Locator finds where nodes are written. The zero value is ready for use.
type Locator struct{ locator resugar.Locator }

// Locate returns the definition in which a part of n is written, or with [NoPart] n
// itself, and the path within it. The definition is empty for a part of a start.
func (l *Locator) Locate(m *budget.Meter, n *term.Node, part int) (definition string, path []int) {
	var at resugar.Location
	if part == NoPart {
		at, _ = l.locator.Locate(m, n)
	} else {
		at, _, _ = l.locator.LocatePart(m, n, part)
	}
	if at.Decl != nil {
		definition = at.Decl.Name
	}
	return definition, slices.Clip(at.Path)
}
