package equality

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// after is an order on valid types, in which only a copy of a type is neither
// before nor after it. Names come first.
func after(a, b types.Type) bool {
	var o ordering
	return o.types(a, b) > 0
}

// An ordering compares two trees up to their first difference.
type ordering struct {
	nodes int
	same  map[[2]types.Type]struct{} // once there are many nodes, some of which may be shared
}

func (o *ordering) types(a, b types.Type) int {
	const few = 256 // so many pairs are more quickly compared again than remembered
	if _, known := o.same[[2]types.Type{a, b}]; known || a == b {
		return 0
	}
	order := cmp.Compare(rankOfType(a), rankOfType(b))
	if order == 0 {
		order = o.sameForm(a, b)
	}
	o.nodes++
	if order == 0 && o.nodes > few {
		if o.same == nil {
			o.same = map[[2]types.Type]struct{}{}
		}
		o.same[[2]types.Type{a, b}] = struct{}{}
	}
	return order
}

// then compares a and b, unless what stands before them has settled the order.
func (o *ordering) then(order int, a, b types.Type) int {
	if order != 0 {
		return order
	}
	return o.types(a, b)
}

func (o *ordering) sameForm(t, other types.Type) int {
	switch a := t.(type) {
	case *types.Named:
		b := other.(*types.Named)
		if a.Name != b.Name {
			return cmp.Compare(a.Name, b.Name)
		}
		return cmp.Or(slices.CompareFunc(a.TypeArgs, b.TypeArgs, o.types), compareExprs(a.Indices, b.Indices))
	case types.Var:
		return cmp.Compare(a, other.(types.Var))
	case *types.Choice:
		b := other.(*types.Choice)
		return cmp.Or(cmp.Compare(a.Polarity, b.Polarity), slices.CompareFunc(a.Branches, b.Branches, o.branches))
	case *types.Channel:
		b := other.(*types.Channel)
		return o.then(o.then(cmp.Compare(a.Polarity, b.Polarity), a.Payload, b.Payload), a.Next, b.Next)
	case *types.Guard:
		b := other.(*types.Guard)
		return o.then(cmp.Or(cmp.Compare(a.Polarity, b.Polarity), compareProps(a.Cond, b.Cond)), a.Next, b.Next)
	case *types.IndexQuantifier:
		b := other.(*types.IndexQuantifier)
		return o.then(cmp.Or(cmp.Compare(a.Polarity, b.Polarity), cmp.Compare(a.Var, b.Var), cmp.Compare(a.Sort, b.Sort)), a.Next, b.Next)
	case *types.TypeQuantifier:
		b := other.(*types.TypeQuantifier)
		return o.then(cmp.Or(cmp.Compare(a.Polarity, b.Polarity), cmp.Compare(a.Var, b.Var)), a.Next, b.Next)
	case *types.Potential:
		b := other.(*types.Potential)
		return o.then(cmp.Or(cmp.Compare(a.Polarity, b.Polarity), compareExpr(a.Amount, b.Amount)), a.Next, b.Next)
	case *types.Delay:
		b := other.(*types.Delay)
		return o.then(compareExpr(a.Amount, b.Amount), a.Next, b.Next)
	case *types.Modal:
		b := other.(*types.Modal)
		return o.then(cmp.Compare(a.Polarity, b.Polarity), a.Next, b.Next)
	case *types.Mirror:
		return o.types(a.Of, other.(*types.Mirror).Of)
	case *types.IfElse:
		b := other.(*types.IfElse)
		return o.then(o.then(compareProps(a.Cond, b.Cond), a.Then, b.Then), a.Else, b.Else)
	case *types.Recursive:
		b := other.(*types.Recursive)
		binders := cmp.Or(cmp.Compare(a.Var, b.Var), slices.Compare(a.Vars, b.Vars), slices.Compare(a.Sorts, b.Sorts))
		return o.then(cmp.Or(binders, compareExprs(a.First, b.First), compareProps(a.Constraint, b.Constraint)), a.Body, b.Body)
	case *types.Recur:
		b := other.(*types.Recur)
		return cmp.Or(cmp.Compare(a.Var, b.Var), compareExprs(a.Indices, b.Indices))
	default:
		return 0
	}
}

func (o *ordering) branches(a, b types.Branch) int {
	return o.then(cmp.Compare(a.Label, b.Label), a.Next, b.Next)
}

func rankOfType(t types.Type) int {
	switch t.(type) {
	case *types.Named:
		return 0
	case *types.Choice:
		return 1
	case *types.Channel:
		return 2
	case *types.Guard:
		return 3
	case *types.IndexQuantifier:
		return 4
	case *types.TypeQuantifier:
		return 5
	case *types.Potential:
		return 6
	case *types.Delay:
		return 7
	case *types.Modal:
		return 8
	case *types.Mirror:
		return 9
	case *types.IfElse:
		return 10
	case *types.Recursive:
		return 11
	case *types.Recur:
		return 12
	case types.Var:
		return 13
	default:
		return 14
	}
}

// Arithmetic is ordered by its text, which the limit on size keeps short enough.
func compareExpr(a, b arith.Expr) int {
	if a == b {
		return 0
	}
	return cmp.Compare(a.String(), b.String())
}

func compareExprs(a, b []arith.Expr) int { return slices.CompareFunc(a, b, compareExpr) }

func compareProps(a, b arith.Prop) int {
	if a == b {
		return 0
	}
	return cmp.Compare(arith.And(a).String(), arith.And(b).String()) // which takes nil for true
}
