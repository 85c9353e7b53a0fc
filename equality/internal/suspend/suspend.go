// Package suspend unfolds the user's trees without substituting in them. A [Type] is a part
// of a tree with values for its variables, so a recursive type comes back to the very same
// part. Matching and joining walk pairs of such types. Nothing here is trusted.
package suspend

import (
	"context"
	"reflect"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Space holds what one search has learnt about trees, and charges its meter for all
// work. The trees must be well formed.
type Space struct {
	Meter *budget.Meter
	Table *validity.Table
	ctx   context.Context

	free     map[types.Type][]name
	ids      map[any]uint64 // of trees and declarations, for keys
	unfolded map[*validity.Decl]bool

	vars    []arith.Var // by number
	numbers map[arith.Var]poly.Var
	locals  piecewise.Locals
}

// NewSpace returns a space whose meter allows that many steps.
func NewSpace(ctx context.Context, table *validity.Table, steps int64) *Space {
	return &Space{
		Meter: budget.New(ctx, steps), Table: table, ctx: ctx,
		free: map[types.Type][]name{}, ids: map[any]uint64{}, unfolded: map[*validity.Decl]bool{}, numbers: map[arith.Var]poly.Var{},
	}
}

// A Type is a tree after a delay, perhaps under dual, with values for its variables. A
// variable that has none stands for itself.
type Type struct {
	Tree     types.Type
	Delay    arith.Expr // nil for none
	Mirrored bool

	env *binding
}

// Of returns t with no values for its variables.
func Of(t types.Type) Type { return Type{Tree: t} }

type kind uint8

const (
	indexKind kind = iota
	typeKind
	recKind
)

type name struct {
	kind kind
	word string
}

// A binding gives a variable its value. The values mention no variable of any binding.
type binding struct {
	name
	index arith.Expr
	sort  arith.Sort
	typ   Type
	rec   *types.Recursive // whose own variables have the values of outer
	outer *binding
}

func (s *Space) lookup(env *binding, n name) *binding {
	for ; env != nil && env.name != n; env = env.outer {
		s.Meter.Spend(1)
	}
	return env
}

// WithIndex returns t with a value for an index variable.
func (t Type) WithIndex(x arith.Var, sort arith.Sort, value arith.Expr) Type {
	t.env = &binding{name: name{indexKind, string(x)}, index: value, sort: sort, outer: t.env}
	return t
}

// WithType returns t with a value for a type variable.
func (t Type) WithType(a types.Var, value Type) Type {
	t.env = &binding{name: name{typeKind, string(a)}, typ: value, outer: t.env}
	return t
}

// Next returns a part of t that goes on with the same channel, without the delay of t.
func (t Type) Next(part types.Type) Type { return Type{Tree: part, Mirrored: t.Mirrored, env: t.env} }

// Apart returns a payload or an argument of t, which dual leaves as it is.
func (t Type) Apart(part types.Type) Type { return Type{Tree: part, env: t.env} }

// Instead returns a part of t that takes its place, as the branch of a conditional does.
func (t Type) Instead(part types.Type) Type {
	t.Tree = part
	return t
}

// Dual returns the channel as its other end sees it.
func (t Type) Dual() Type {
	t.Mirrored = !t.Mirrored
	return t
}

// Head unfolds t up to a constructor, a conditional, a base type or a free variable, and adds up its delays.
func (s *Space) Head(t Type) Type { return s.HeadVia(t, func(Type) {}) }

// HeadVia is [Space.Head], and calls passed with each defined name on the way.
func (s *Space) HeadVia(t Type, passed func(Type)) Type {
	for {
		s.Meter.Spend(2)
		switch tree := t.Tree.(type) {
		case *types.Mirror:
			t = t.Instead(tree.Of).Dual()
		case *types.Delay:
			t.Delay = s.sum(t.Delay, s.Expr(t, tree.Amount))
			t.Tree = tree.Next
		case types.Var:
			b := s.lookup(t.env, name{typeKind, string(tree)})
			if b == nil {
				return t
			}
			t = s.standIn(t, b.typ)
		case *types.Named:
			def := s.Table.Lookup(tree.Name)
			if def.Base {
				return t
			}
			passed(t)
			t = s.instantiate(t, def, tree)
		case *types.Recursive:
			t = s.enter(t, t.withRec(tree).env, tree.First)
		case *types.Recur:
			t = s.enter(t, s.lookup(t.env, name{recKind, string(tree.Var)}), tree.Indices)
		default:
			return t
		}
	}
}

// standIn returns value with the delay and the dual of t.
func (s *Space) standIn(t, value Type) Type {
	value.Delay = s.sum(t.Delay, value.Delay)
	value.Mirrored = value.Mirrored != t.Mirrored
	return value
}

func (s *Space) instantiate(t Type, def *validity.Decl, use *types.Named) Type {
	s.unfolded[def] = true
	body := Of(def.Body())
	for i, a := range def.TypeVars {
		body = body.WithType(a, s.Argument(t.Apart(use.TypeArgs[i])))
	}
	for i, x := range def.Vars {
		body = body.WithIndex(x, validity.SortAt(def.Sorts, i), s.Expr(t, use.Indices[i]))
	}
	return s.standIn(t, body)
}

// Argument looks through duals, delays and a parameter, but unfolds nothing. Without that, an
// argument that is only passed on would grow as it goes round.
func (s *Space) Argument(t Type) Type {
	switch tree := t.Tree.(type) {
	case *types.Mirror:
		return s.Argument(t.Instead(tree.Of).Dual())
	case types.Var:
		if b := s.lookup(t.env, name{typeKind, string(tree)}); b != nil {
			return s.standIn(t, b.typ)
		}
	case *types.Delay:
		t.Delay = s.sum(t.Delay, s.Expr(t, tree.Amount))
		return s.Argument(t.Instead(tree.Next))
	}
	return t
}

func (t Type) withRec(r *types.Recursive) Type {
	t.env = &binding{name: name{recKind, string(r.Var)}, rec: r, outer: t.env}
	return t
}

// enter returns the body of a rec, with indices that are read in t.
func (s *Space) enter(t Type, rec *binding, indices []arith.Expr) Type {
	body := Type{Tree: rec.rec.Body, env: rec}
	for i, x := range rec.rec.Vars {
		body = body.WithIndex(x, validity.SortAt(rec.rec.Sorts, i), s.Expr(t, indices[i]))
	}
	return s.standIn(t, body)
}

// Alike reports whether two heads have the same form, and the same party is to send.
func Alike(a, b Type) bool {
	return reflect.TypeOf(a.Tree) == reflect.TypeOf(b.Tree) && a.Sender() == b.Sender()
}

// Sender returns the polarity of a head. That of an end tells it from its dual.
func (t Type) Sender() types.Polarity {
	written := types.Send
	switch tree := t.Tree.(type) {
	case *types.Choice:
		written = tree.Polarity
	case *types.Channel:
		written = tree.Polarity
	case *types.Guard:
		written = tree.Polarity
	case *types.IndexQuantifier:
		written = tree.Polarity
	case *types.TypeQuantifier:
		written = tree.Polarity
	case *types.Potential:
		written = tree.Polarity
	case *types.Modal:
		written = tree.Polarity
	}
	if t.Mirrored {
		return types.Send + types.Receive - written
	}
	return written
}

// Branches returns those of a choice by their labels.
func Branches(c *types.Choice) map[string]types.Type {
	branches := make(map[string]types.Type, len(c.Branches))
	for _, b := range c.Branches {
		branches[b.Label] = b.Next
	}
	return branches
}
