// Package shape rebuilds one node of a type, for the generators and the oracle.
// It knows nothing of binders: its callers keep track of those.
package shape

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// WithChildren returns a copy of t, which the caller may change, with change applied to its children.
func WithChildren(t types.Type, change func(types.Type) types.Type) types.Type {
	switch t := t.(type) {
	case *types.Choice:
		c := &types.Choice{Polarity: t.Polarity}
		for _, b := range t.Branches {
			c.Branches = append(c.Branches, types.On(b.Label, change(b.Next)))
		}
		return c
	case *types.Named:
		use := &types.Named{Name: t.Name, Indices: slices.Clone(t.Indices)}
		for _, arg := range t.TypeArgs {
			use.TypeArgs = append(use.TypeArgs, change(arg))
		}
		return use
	case *types.Channel:
		return &types.Channel{Polarity: t.Polarity, Payload: change(t.Payload), Next: change(t.Next)}
	case *types.Guard:
		return &types.Guard{Polarity: t.Polarity, Cond: t.Cond, Next: change(t.Next)}
	case *types.IndexQuantifier:
		return &types.IndexQuantifier{Polarity: t.Polarity, Var: t.Var, Sort: t.Sort, Next: change(t.Next)}
	case *types.TypeQuantifier:
		return &types.TypeQuantifier{Polarity: t.Polarity, Var: t.Var, Next: change(t.Next)}
	case *types.Potential:
		return &types.Potential{Polarity: t.Polarity, Amount: t.Amount, Next: change(t.Next)}
	case *types.Delay:
		return types.After(t.Amount, change(t.Next))
	case *types.Modal:
		return &types.Modal{Polarity: t.Polarity, Next: change(t.Next)}
	case *types.IfElse:
		return &types.IfElse{Cond: t.Cond, Then: change(t.Then), Else: change(t.Else)}
	case *types.Mirror:
		return &types.Mirror{Of: change(t.Of)}
	case *types.Recursive:
		return &types.Recursive{
			Var: t.Var, Vars: slices.Clone(t.Vars), Sorts: slices.Clone(t.Sorts), First: slices.Clone(t.First),
			Constraint: t.Constraint, Body: change(t.Body),
		}
	case *types.Recur:
		return &types.Recur{Var: t.Var, Indices: slices.Clone(t.Indices)}
	}
	return t
}

// ChangeTerms replaces, in place, the expressions and the proposition of the node t itself.
func ChangeTerms(t types.Type, expr func(arith.Expr) arith.Expr, prop func(arith.Prop) arith.Prop) {
	each := func(indices []arith.Expr) {
		for i, index := range indices {
			indices[i] = expr(index)
		}
	}
	switch t := t.(type) {
	case *types.Named:
		each(t.Indices)
	case *types.Recur:
		each(t.Indices)
	case *types.Recursive:
		each(t.First)
		if t.Constraint != nil {
			t.Constraint = prop(t.Constraint)
		}
	case *types.Guard:
		t.Cond = prop(t.Cond)
	case *types.IfElse:
		t.Cond = prop(t.Cond)
	case *types.Potential:
		t.Amount = expr(t.Amount)
	case *types.Delay:
		t.Amount = expr(t.Amount)
	}
}

// Opposite returns the other polarity.
func Opposite(p types.Polarity) types.Polarity { return types.Send + types.Receive - p }

// Dual returns dual(t) with the dual moved below the first node, where the form of
// that node allows it. It calls below for the dual of each continuation.
func Dual(t types.Type, below func(types.Type) types.Type) types.Type {
	switch t := t.(type) {
	case *types.Mirror:
		return t.Of
	case *types.Channel:
		return &types.Channel{Polarity: Opposite(t.Polarity), Payload: t.Payload, Next: below(t.Next)}
	case types.Unit, types.Var, *types.Named, *types.Recursive, *types.Recur:
		return &types.Mirror{Of: t}
	}
	t = WithChildren(t, below)
	switch t := t.(type) {
	case *types.Choice:
		t.Polarity = Opposite(t.Polarity)
	case *types.Guard:
		t.Polarity = Opposite(t.Polarity)
	case *types.IndexQuantifier:
		t.Polarity = Opposite(t.Polarity)
	case *types.TypeQuantifier:
		t.Polarity = Opposite(t.Polarity)
	case *types.Potential:
		t.Polarity = Opposite(t.Polarity)
	case *types.Modal:
		t.Polarity = Opposite(t.Polarity)
	}
	return t
}

// Signed reports whether variable i is an integer, where sorts may be shorter than the variables.
func Signed(sorts []arith.Sort, i int) bool { return i < len(sorts) && sorts[i] == arith.Integer }
