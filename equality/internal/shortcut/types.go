// Package shortcut answers the commonest question of a compiler on the user's own
// trees: whether one type is a copy or an unfolding of the other. That is refl, or
// expd and refl, without the naming pass and without allocation. It is trusted, and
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

// Same reports whether t is the type known, or its unfolding, but for the names of
// bound variables, the order of labels, and indices that are plainly equal under
// the constraint. The trees may be anything at all. If known is valid in that
// context, then so is t, and they are equal.
func Same(table *validity.Table, context validity.Context, known, t types.Type) bool {
	if len(context.Sorts) > 0 {
		return false // linear forms take every variable to be a natural
	}
	v := comparison{Context: context, fuel: maxNodes}
	use, isName := known.(*types.Named)
	if _, alsoName := t.(*types.Named); !isName || alsoName {
		return v.typ(known, t, frame{})
	}
	if use == nil {
		return false
	}
	def := table.Lookup(use.Name)
	return def != nil && len(def.TypeVars) == len(use.TypeArgs) && len(def.Vars) == len(use.Indices) && len(def.Vars)+len(def.TypeVars) <= maxNames &&
		v.typ(def.Body(), t, frame{def: def, use: use})
}

// maxNames bounds the lists of variables and labels that are searched one by one.
const maxNames = 32

type comparison struct {
	validity.Context
	fuel    int
	count   int
	binders [8]binder
}

// A binder is a quantifier that both trees have, under perhaps different names.
type binder struct {
	known, other string
	ofType       bool
}

// A frame gives meaning to the variables of the known tree.
type frame struct {
	def   *validity.Decl // if set, parameters stand for the arguments of use
	use   *types.Named
	floor int // the binders before this one lie outside the known tree
}

// bound returns the innermost binder of a name in the known tree, or -1.
func (v *comparison) bound(name string, ofType bool, f frame) int {
	for i := v.count - 1; i >= f.floor; i-- {
		if v.binders[i].known == name && v.binders[i].ofType == ofType {
			return i
		}
	}
	return -1
}

// boundInOther is bound for the other tree.
func (v *comparison) boundInOther(name string, ofType bool) int {
	for i := v.count - 1; i >= 0; i-- {
		if v.binders[i].other == name && v.binders[i].ofType == ofType {
			return i
		}
	}
	return -1
}

// sameVar reports whether other refers to binder i, or is the free variable name if i is -1.
func (v *comparison) sameVar(i int, name, other string, ofType bool) bool {
	return i == v.boundInOther(other, ofType) && (i >= 0 || name == other)
}

func (v *comparison) push(b binder) bool {
	if v.count == len(v.binders) || b.other == validity.Anonymous || spelling.Check(b.other) != nil {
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

func (v *comparison) typ(known, t types.Type, f frame) bool {
	if v.fuel--; v.fuel < 0 {
		return false
	}
	switch a := known.(type) {
	case types.Unit:
		return t == types.One
	case types.Var:
		i := v.bound(string(a), true, f)
		if i < 0 && f.def != nil {
			return v.typ(f.use.TypeArgs[slices.Index(f.def.TypeVars, a)], t, frame{floor: v.count})
		}
		b, ok := t.(types.Var)
		return ok && v.sameVar(i, string(a), string(b), true)
	case *types.Named:
		b, _ := t.(*types.Named)
		return a != nil && b != nil && v.named(a, b, f)
	case *types.Choice:
		b, _ := t.(*types.Choice)
		return a != nil && b != nil && a.Polarity == b.Polarity && v.branches(a.Branches, b.Branches, f)
	case *types.Channel:
		b, _ := t.(*types.Channel)
		return a != nil && b != nil && a.Polarity == b.Polarity && v.typ(a.Payload, b.Payload, f) && v.typ(a.Next, b.Next, f)
	case *types.Guard:
		b, _ := t.(*types.Guard)
		return a != nil && b != nil && a.Polarity == b.Polarity && v.prop(a.Cond, b.Cond, f) && v.typ(a.Next, b.Next, f)
	case *types.IndexQuantifier:
		b, _ := t.(*types.IndexQuantifier)
		return a != nil && b != nil && a.Polarity == b.Polarity && a.Sort == arith.Natural && b.Sort == arith.Natural &&
			v.push(binder{string(a.Var), string(b.Var), false}) && v.typ(a.Next, b.Next, f) && v.pop()
	case *types.TypeQuantifier:
		b, _ := t.(*types.TypeQuantifier)
		return a != nil && b != nil && a.Polarity == b.Polarity &&
			v.push(binder{string(a.Var), string(b.Var), true}) && v.typ(a.Next, b.Next, f) && v.pop()
	case *types.Potential:
		b, _ := t.(*types.Potential)
		return a != nil && b != nil && a.Polarity == b.Polarity && v.index(a.Amount, b.Amount, f) && v.typ(a.Next, b.Next, f)
	case *types.Delay:
		b, _ := t.(*types.Delay)
		return a != nil && b != nil && v.index(a.Amount, b.Amount, f) && v.typ(a.Next, b.Next, f)
	case *types.Modal:
		b, _ := t.(*types.Modal)
		return a != nil && b != nil && a.Polarity == b.Polarity && v.typ(a.Next, b.Next, f)
	default:
		return false
	}
}

func (v *comparison) named(a, b *types.Named, f frame) bool {
	ok := a.Name == b.Name && len(a.TypeArgs) == len(b.TypeArgs) && len(a.Indices) == len(b.Indices)
	for i := 0; ok && i < len(a.TypeArgs); i++ {
		ok = v.typ(a.TypeArgs[i], b.TypeArgs[i], f)
	}
	for i := 0; ok && i < len(a.Indices); i++ {
		ok = v.index(a.Indices[i], b.Indices[i], f)
	}
	return ok
}

func (v *comparison) branches(a, b []types.Branch, f frame) bool {
	ok := len(a) == len(b)
	for i := 0; ok && i < len(a); i++ {
		j := i
		if a[i].Label != b[i].Label {
			j = slices.IndexFunc(b[:min(len(b), maxNames)], func(other types.Branch) bool { return other.Label == a[i].Label })
		}
		ok = j >= 0 && v.typ(a[i].Next, b[j].Next, f)
	}
	return ok
}
