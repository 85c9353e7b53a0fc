// Package shortcut answers the commonest question of a compiler on the user's own
// trees: whether one type is a copy or an unfolding of the other. That is refl, or
// expd and refl, without desugaring and without allocation. It is trusted, and
// Verify never takes it.
package shortcut

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// maxNodes bounds a comparison, which is not charged to the budget, to some tens of
// microseconds. It also ends one of cyclic trees. Larger types take the long way.
const maxNodes = 2000

// Original returns the one of a and b that the other repeats, or nil. A type repeats
// another if it is that type or its unfolding, but for the names of bound variables,
// the order of labels, and indices that are plainly equal under the constraint.
// Calculated says that some indices were not the same as they stand.
//
// The trees may be anything at all. If the original is valid where vars are naturals
// that meet the constraint, then so is the other, and they are equal.
func Original(table *validity.Table, vars []arith.Var, constraint arith.Prop, a, b types.Type) (original types.Type, calculated bool) {
	if _, isName := b.(*types.Named); isName {
		a, b = b, a // only a name is unfolded
	}
	var v comparison
	v.vars = vars[:min(len(vars), maxNames)]
	v.constraint = constraint
	v.fuel = maxNodes
	if v.repeats(table, a, b) {
		return a, v.calculated
	}
	// The order of the sides must not matter, but most failures would only happen again.
	if v.oneSided {
		again := comparison{vars: v.vars, constraint: constraint, fuel: maxNodes}
		if again.repeats(table, b, a) {
			return b, again.calculated
		}
	}
	return nil, false
}

// repeats reports whether t repeats the type known.
func (v *comparison) repeats(table *validity.Table, known, t types.Type) bool {
	use, isName := known.(*types.Named)
	if _, alsoName := t.(*types.Named); !isName || alsoName {
		return v.typ(known, t)
	}
	if use == nil {
		return false
	}
	def := table.Lookup(use.Name)
	v.def, v.use = def, use
	return def != nil && len(def.TypeVars) == len(use.TypeArgs) && len(def.Vars) == len(use.Indices) && len(def.Vars)+len(def.TypeVars) <= maxNames &&
		v.typ(def.Body(), t)
}

// maxNames bounds the lists of variables and labels that are searched one by one.
const maxNames = 32

// maxBinders is more than a compiler's types nest, and each query pays for clearing the room.
const maxBinders = 6

type comparison struct {
	vars       []arith.Var
	constraint arith.Prop
	fuel       int
	calculated bool

	// oneSided says that the comparison failed for a reason that may not hold with the sides
	// swapped: the arithmetic overflowed, or the other tree has a binder without a name.
	oneSided bool

	// While def is set, the known tree is its body, and its parameters stand for the
	// arguments of use.
	def *validity.Decl
	use *types.Named

	binders [maxBinders]binder
	count   int
	floor   int // the binders before this one lie outside the known tree
}

// A binder is a quantifier that both trees have, under perhaps different names.
type binder struct {
	known, other string
	ofType       bool
}

// enterArgument makes an argument of the use the known tree. It sees neither the
// parameters nor the binders of the definition, which is returned for leaveArgument.
func (v *comparison) enterArgument() (def *validity.Decl) {
	def = v.def
	v.def = nil
	v.floor = v.count
	return def
}

func (v *comparison) leaveArgument(def *validity.Decl) {
	v.def = def
	v.floor = 0
}

// find returns the position of a name, or -1.
func find[Name ~string](names []Name, name Name) int {
	for i, other := range names {
		if spelling.Equal(string(other), string(name)) {
			return i
		}
	}
	return -1
}

// bound returns the innermost binder of a name in the known tree, or -1.
func (v *comparison) bound(name string, ofType bool) int {
	for i := v.count - 1; i >= v.floor; i-- {
		if b := &v.binders[i]; spelling.Equal(b.known, name) && b.ofType == ofType {
			return i
		}
	}
	return -1
}

// boundInOther is bound for the other tree.
func (v *comparison) boundInOther(name string, ofType bool) int {
	for i := v.count - 1; i >= 0; i-- {
		if b := &v.binders[i]; spelling.Equal(b.other, name) && b.ofType == ofType {
			return i
		}
	}
	return -1
}

func (v *comparison) push(b binder) bool {
	v.oneSided = b.other == validity.Anonymous
	if v.count == len(v.binders) || v.oneSided || spelling.Check(b.other) != nil {
		return false
	}
	v.binders[v.count] = b
	v.count++
	return true
}

func (v *comparison) pop() bool {
	v.count--
	return true
}

func (v *comparison) typ(known, t types.Type) bool {
	if !v.spend(1) {
		return false
	}
	switch a := known.(type) {
	case types.Unit:
		return t == types.One
	case types.Var:
		i := v.bound(string(a), true)
		if i < 0 && v.def != nil {
			argument := v.use.TypeArgs[find(v.def.TypeVars, a)]
			def := v.enterArgument()
			same := v.typ(argument, t)
			v.leaveArgument(def)
			return same
		}
		b, ok := t.(types.Var)
		// Both refer to one binder, or both are free and have one name.
		return ok && i == v.boundInOther(string(b), true) && (i >= 0 || spelling.Equal(string(a), string(b)))
	case *types.Named:
		b, _ := t.(*types.Named)
		return a != nil && b != nil && v.named(a, b)
	case *types.Choice:
		b, _ := t.(*types.Choice)
		return a != nil && b != nil && a.Polarity == b.Polarity && v.branches(a.Branches, b.Branches)
	case *types.Channel:
		b, _ := t.(*types.Channel)
		return a != nil && b != nil && a.Polarity == b.Polarity && v.typ(a.Payload, b.Payload) && v.typ(a.Next, b.Next)
	case *types.Guard:
		b, _ := t.(*types.Guard)
		return a != nil && b != nil && a.Polarity == b.Polarity && v.prop(a.Cond, b.Cond) && v.typ(a.Next, b.Next)
	case *types.IndexQuantifier:
		b, _ := t.(*types.IndexQuantifier)
		return a != nil && b != nil && a.Polarity == b.Polarity && a.Sort == arith.Natural && b.Sort == arith.Natural &&
			v.push(binder{string(a.Var), string(b.Var), false}) && v.typ(a.Next, b.Next) && v.pop()
	case *types.TypeQuantifier:
		b, _ := t.(*types.TypeQuantifier)
		return a != nil && b != nil && a.Polarity == b.Polarity &&
			v.push(binder{string(a.Var), string(b.Var), true}) && v.typ(a.Next, b.Next) && v.pop()
	case *types.Potential:
		b, _ := t.(*types.Potential)
		return a != nil && b != nil && a.Polarity == b.Polarity && v.index(a.Amount, b.Amount) && v.typ(a.Next, b.Next)
	case *types.Delay:
		b, _ := t.(*types.Delay)
		return a != nil && b != nil && v.index(a.Amount, b.Amount) && v.typ(a.Next, b.Next)
	case *types.Modal:
		b, _ := t.(*types.Modal)
		return a != nil && b != nil && a.Polarity == b.Polarity && v.typ(a.Next, b.Next)
	default:
		return false
	}
}

func (v *comparison) named(a, b *types.Named) bool {
	if len(a.TypeArgs) != len(b.TypeArgs) || len(a.Indices) != len(b.Indices) || !v.spend(len(a.Indices)) || a.Name != b.Name {
		return false
	}
	for i, arg := range a.TypeArgs {
		if !v.typ(arg, b.TypeArgs[i]) {
			return false
		}
	}
	for i, e := range a.Indices {
		if !v.index(e, b.Indices[i]) {
			return false
		}
	}
	return true
}

// branches finds each label of a in b. Those of a valid type are distinct, so b then has no others.
func (v *comparison) branches(a, b []types.Branch) bool {
	if len(a) != len(b) {
		return false
	}
	for i := range a {
		j := i
		if !spelling.Equal(a[i].Label, b[i].Label) {
			j = slices.IndexFunc(b[:min(len(b), maxNames)], func(other types.Branch) bool { return spelling.Equal(other.Label, a[i].Label) })
		}
		if j < 0 || !v.typ(a[i].Next, b[j].Next) {
			return false
		}
	}
	return true
}

// spend counts nodes, and reports whether the comparison may go on.
func (v *comparison) spend(nodes int) bool {
	v.fuel -= nodes
	return v.fuel >= 0
}
