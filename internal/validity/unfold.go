package validity

import (
	"context"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/types"
)

// maxUnrollings bounds the rec binders in a row that Unfold passes. Each takes
// a pass over the type, and in rec x. x there is no end to them.
const maxUnrollings = 100

// Unfold replaces names, aliases, recs and duals at the top of a type until
// none is left, but for a base type and the dual of what has no other form. It
// returns nil for a type that is too large, or too faulty to get that far.
func (t *Table) Unfold(typ types.Type) types.Type {
	return t.UnfoldNoting(typ, func(_, _ types.Type) {})
}

// UnfoldNoting is [Table.Unfold], and tells note of each tree that it makes: from a
// name its body, from a rec its unrolling, and from any other node its dual.
func (t *Table) UnfoldNoting(typ types.Type, note func(from, to types.Type)) types.Type {
	mirrored := false
	for levels, recs := 0, 0; levels <= budget.MaxDepth && recs <= maxUnrollings; {
		switch node := typ.(type) {
		case *types.Mirror:
			if node == nil {
				return nil
			}
			typ = node.Of
			mirrored = !mirrored
			levels++
		case *types.Recursive:
			typ = node.Unroll()
			if typ == nil {
				return nil
			}
			note(node, typ)
			recs++
		case *types.Named:
			if node == nil {
				return nil
			}
			def := t.Lookup(node.Name)
			if def == nil || len(node.TypeArgs) != len(def.TypeVars) || len(node.Indices) != len(def.Vars) {
				return nil
			}
			if def.Base {
				return mirrorIf(mirrored, typ)
			}
			if s := def.start; s != nil && s.forwards {
				// Not step by step: a tower of n such aliases would take 2^n steps.
				typ = node.TypeArgs[s.params[0]]
				mirrored = mirrored != s.mirrored
				levels++
				continue
			}
			// No name comes round again, since the table is contractive.
			typ = Instantiate(def.Body(), def.TypeVars, node.TypeArgs, def.Vars, node.Indices)
			note(node, typ)
			levels = 0
			recs = 0
		default:
			head := mirrorIf(mirrored, typ)
			if mirrored {
				note(typ, head)
			}
			return head
		}
	}
	return nil
}

// mirrorIf returns t or else its dual, with the dual pushed one level down.
func mirrorIf(mirrored bool, t types.Type) types.Type {
	if !mirrored {
		return t
	}
	switch t := t.(type) {
	case types.Unit, types.Var, *types.Named, *types.Recur:
		return types.Dual(t)
	case *types.Choice:
		return changed(t, func(t *types.Choice) {
			t.Polarity, t.Branches = opposite(t.Polarity), slices.Clone(t.Branches)
			for i := range t.Branches {
				t.Branches[i].Next = dual(t.Branches[i].Next)
			}
		})
	case *types.Channel:
		return changed(t, func(t *types.Channel) { t.Polarity, t.Next = opposite(t.Polarity), dual(t.Next) })
	case *types.Guard:
		return changed(t, func(t *types.Guard) { t.Polarity, t.Next = opposite(t.Polarity), dual(t.Next) })
	case *types.IndexQuantifier:
		return changed(t, func(t *types.IndexQuantifier) { t.Polarity, t.Next = opposite(t.Polarity), dual(t.Next) })
	case *types.TypeQuantifier:
		return changed(t, func(t *types.TypeQuantifier) { t.Polarity, t.Next = opposite(t.Polarity), dual(t.Next) })
	case *types.Potential:
		return changed(t, func(t *types.Potential) { t.Polarity, t.Next = opposite(t.Polarity), dual(t.Next) })
	case *types.Modal:
		return changed(t, func(t *types.Modal) { t.Polarity, t.Next = opposite(t.Polarity), dual(t.Next) })
	case *types.IfElse:
		return changed(t, func(t *types.IfElse) { t.Then, t.Else = dual(t.Then), dual(t.Else) })
	case *types.Delay:
		return changed(t, func(t *types.Delay) { t.Next = dual(t.Next) })
	default:
		return nil
	}
}

// changed returns a copy of one node with a change made, or nil if there is no node.
func changed[T any, P interface {
	*T
	types.Type
}](old P, change func(P)) types.Type {
	if old == nil {
		return nil
	}
	result := *old
	change(&result)
	return P(&result)
}

// opposite swaps the two polarities, and leaves a malformed one so.
func opposite(p types.Polarity) types.Polarity { return types.Send + types.Receive - p }

func dual(t types.Type) types.Type {
	if m, ok := t.(*types.Mirror); ok && m != nil {
		return m.Of
	}
	return types.Dual(t)
}

// Instantiate returns a copy of body with arguments in place of parameters.
func Instantiate(body types.Type, typeVars []types.Var, args []types.Type, vars []arith.Var, indices []arith.Expr) types.Type {
	var with types.Substitution
	for i, a := range typeVars {
		if args[i] != a {
			if with.Types == nil {
				with.Types = map[types.Var]types.Type{}
			}
			with.Types[a] = args[i]
		}
	}
	for i, x := range vars {
		if indices[i] != x {
			if with.Indices == nil {
				with.Indices = map[arith.Var]arith.Expr{}
			}
			with.Indices[x] = indices[i]
		}
	}
	c := newCopier(context.Background())
	return types.Subst(c.typ(body), with)
}
