package main

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// communicate checks a statement against what the type of its channel does first.
func (st *state) communicate(s statement) error {
	c := s.names[0]
	t, err := st.take(c)
	if err != nil {
		return err
	}
	head, err := st.positions.Unfold(st.ctx, st.scope, t)
	if err != nil {
		return err
	}
	_, isNumber := head.(*types.IndexQuantifier)
	if keyword, _ := due(head); keyword != s.keyword || keyword == "send" && isNumber != (s.number != nil) {
		return st.unexpected(c, head)
	}
	switch head := head.(type) {
	case *types.IndexQuantifier:
		number := s.number
		if head.Polarity == in {
			x := arith.Var(s.names[1])
			st.scope = st.scope.Bind(x, arith.Integer)
			number = x
		}
		next := st.positions.Subst(head.Next, types.Substitution{Indices: map[arith.Var]arith.Expr{head.Var: number}})
		return cmp.Or(st.declared(arith.Eq(number, number)), st.goOn(c, next))
	case *types.Channel:
		if head.Polarity == in {
			return cmp.Or(st.add(c, head.Next), st.add(s.names[1], head.Payload))
		}
		return cmp.Or(st.handOver(s.names[1], head.Payload), st.add(c, head.Next))
	case *types.Choice:
		return st.choose(s, head)
	}
	return nil // the channel has ended
}

// goOn gives a channel its type after a message, and passes the refinement of that message.
func (st *state) goOn(c string, next types.Type) error {
	head, err := st.positions.Unfold(st.ctx, st.scope, next)
	guard, refined := head.(*types.Guard)
	switch {
	case !refined:
		return cmp.Or(err, st.add(c, next))
	case guard.Polarity == in:
		st.scope = st.scope.Assume(guard.Cond)
		return st.goOn(c, guard.Next)
	}
	return cmp.Or(st.need(guard.Cond), st.goOn(c, guard.Next))
}

func (st *state) choose(s statement, choice *types.Choice) error {
	c := s.names[0]
	if choice.Polarity == out {
		i := slices.IndexFunc(choice.Branches, func(b types.Branch) bool { return b.Label == s.names[1] })
		if i < 0 {
			return st.unexpected(c, choice)
		}
		return st.goOn(c, choice.Branches[i].Next)
	}
	var ends []*state
	for _, offered := range choice.Branches {
		i := slices.IndexFunc(s.branches, func(b branch) bool { return b.label == offered.Label })
		if i < 0 || len(s.branches) != len(choice.Branches) {
			return st.unexpected(c, choice)
		}
		inner := st.branch()
		if err := cmp.Or(inner.goOn(c, offered.Next), inner.block(s.branches[i].body)); err != nil {
			return err
		}
		ends = append(ends, inner)
	}
	return st.join(ends...)
}
