// Package unfold keeps the recent unfoldings of names. A type checker follows the same
// protocols again and again, and each unfolding would otherwise copy a definition.
package unfold

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Cache serves one signature, and may be shared between goroutines. The zero Cache is empty.
type Cache struct {
	definitions sync.Map // from a *validity.Decl to a *definition
}

// perName bounds the unfoldings of one name that are kept. Few processes meet more instances of it.
const perName = 32

type definition struct {
	// body is a copy, so that no caller gets hold of the signature's own tree. It is
	// nil unless it begins with a constructor.
	body   types.Type
	recent [perName]atomic.Pointer[unfolding] // by the hash of the arguments
}

type unfolding struct {
	name *types.Named
	head types.Type
}

// Head is [validity.Table.Unfold], but its results share their parts, and the constants in
// the indices of a name are added up first.
func (c *Cache) Head(table *validity.Table, t types.Type) types.Type {
	name, _ := t.(*types.Named)
	if name == nil {
		return table.Unfold(t)
	}
	decl := table.Lookup(name.Name)
	if decl == nil || decl.Base || len(decl.TypeVars) != len(name.TypeArgs) || len(decl.Vars) != len(name.Indices) {
		return table.Unfold(t)
	}
	def := c.definition(decl)
	slot := &def.recent[hashArguments(name)%perName]
	if kept := slot.Load(); kept != nil && sameArguments(kept.name, name) {
		return kept.head
	}
	var head types.Type
	if short := Shortened(name); def.body != nil {
		head = types.Subst(def.body, Arguments(decl.TypeVars, decl.Vars, short))
	} else {
		head = table.Unfold(short)
	}
	slot.Store(&unfolding{name, head})
	return head
}

func (c *Cache) definition(decl *validity.Decl) *definition {
	def, ok := c.definitions.Load(decl)
	if !ok {
		fresh := new(definition)
		switch decl.Body().(type) {
		case *types.Named, *types.Recursive, *types.Mirror, types.Var:
		default:
			fresh.body = validity.Instantiate(decl.Body(), nil, nil, nil, nil)
		}
		def, _ = c.definitions.LoadOrStore(decl, fresh)
	}
	return def.(*definition)
}

// Arguments returns what a use of a name puts in place of the parameters, of which it must have as many.
func Arguments(typeVars []types.Var, vars []arith.Var, use *types.Named) (with types.Substitution) {
	for i, a := range typeVars {
		if use.TypeArgs[i] != a {
			if with.Types == nil {
				with.Types = map[types.Var]types.Type{}
			}
			with.Types[a] = use.TypeArgs[i]
		}
	}
	for i, x := range vars {
		if use.Indices[i] != x {
			if with.Indices == nil {
				with.Indices = map[arith.Var]arith.Expr{}
			}
			with.Indices[x] = use.Indices[i]
		}
	}
	return with
}

// sameArguments may say no of arguments that are the same, which only costs another unfolding.
func sameArguments(a, b *types.Named) bool {
	return a == b || slices.Equal(a.TypeArgs, b.TypeArgs) &&
		slices.EqualFunc(a.Indices, b.Indices, func(x, y arith.Expr) bool { return sameIndex(x, y, glance) })
}

func hashArguments(name *types.Named) (h uint) {
	for _, arg := range name.TypeArgs {
		switch arg := arg.(type) {
		case types.Var:
			h = mixWord(h, string(arg))
		case *types.Named:
			if arg != nil {
				h = mixWord(h, arg.Name)
			}
		}
	}
	for _, e := range name.Indices {
		h = mixIndex(h, e, glance)
	}
	return h
}
