package automaton

import (
	"context"
	"fmt"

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

// Closed returns the start for a term without variables.
func Closed(t *term.Term) Start { return Start{Term: t, Constraint: Always} }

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
