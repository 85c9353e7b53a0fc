package desugar

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/types"
)

// A kind is a name space of variables.
type kind uint8

const (
	typeKind kind = iota
	indexKind
	recKind
)

type name struct {
	text string
	kind kind
}

// maxListed is the most free names that are listed. A subtree with more takes every
// variable in scope, and so do those around it. That needs no list, and so n binders
// before a guard on all their variables do not cost n². Below this number, unused
// parameters would cost more in the search than the lists do here.
const maxListed = 32

// largeTree is the size from which a subtree that occurs twice is desugared only once.
// A smaller one is taken as if it were written out, just as its text would be.
const largeTree = 64

// A usage is what a subtree needs from around it.
type usage struct {
	free   []name
	many   bool // there are more than maxListed, and free is empty
	recurs bool // the subtree is a rec whose name may be used
	large  bool // it has at least largeTree nodes, written out

	copies []copied // what the subtree has become so far, if it is large
}

// A finder finds free names. It remembers those of each constructor and rec, which
// the next pass asks for, and of each large subtree, which it may meet again.
type finder struct {
	m          *budget.Meter
	arithmetic arithmeticWalk
	usages     []usage
	positions  small.Memo[types.Type, int] // in usages
	listed     []name                      // the lists of all usages
	anyLarge   bool
	visits     int // counts nodes, and a large subtree that is met again as largeTree

	names []name // a stack, with a stretch for each subtree that is being walked
	tally
}

// A tally is what has been found so far in the innermost subtree.
type tally struct {
	first  int // of its stretch of names
	many   bool
	inside bool // it is a subtree, and not the whole
	size   int  // counted up to largeTree
}

// usageOf returns the usage of a constructor or a rec, which is good until the next walk.
func (f *finder) usageOf(t types.Type) *usage {
	if i, ok := f.positions.Get(t); ok {
		return &f.usages[i]
	}
	return nil
}

// largeUsage returns the usage of t if it has been walked and is large, and otherwise nil.
func (f *finder) largeUsage(t types.Type) *usage {
	if !f.anyLarge {
		return nil
	}
	return f.ifLarge(t)
}

func (f *finder) ifLarge(t types.Type) *usage {
	if u := f.usageOf(t); u != nil && u.large {
		return u
	}
	return nil
}

// reset forgets all trees.
func (f *finder) reset() {
	clear(f.usages)
	f.usages = f.usages[:0]
	f.positions.Clear()
	f.listed = f.listed[:0]
	f.anyLarge = false
	f.names = f.names[:0]
	f.tally = tally{}
}

// definition forgets all trees, and walks the body of a definition. The free names of
// the whole are not needed, since a definition takes all its parameters.
func (f *finder) definition(body types.Type) {
	f.reset()
	f.many = true
	if body != types.One && isConstructor(body) {
		f.parts(body)
	} else {
		f.walk(body)
	}
}

// walk adds the free names of t to those of the subtree around it.
func (f *finder) walk(t types.Type) {
	f.m.Spend(1)
	f.size = min(f.size+1, largeTree)
	f.visits++
	switch t := t.(type) {
	case types.Unit:
		return
	case types.Var:
		f.add(name{string(t), typeKind})
		return
	case *types.Recur:
		f.add(name{string(t.Var), recKind})
		f.exprs(t.Indices...)
		return
	case *types.Named:
		if f.largeUsage(t) == nil && f.walkSmall(t) {
			return
		}
	case *types.Recursive:
		f.exprs(t.First...)
	}
	u := f.largeUsage(t)
	if u == nil {
		f.subtree(t)
		return
	}
	f.size = largeTree
	f.visits += largeTree
	f.many = f.many || u.many
	for _, x := range u.free {
		f.add(x)
	}
}

// walkSmall walks a name, and reports whether it is small, as nearly all are. It then needs no usage.
func (f *finder) walkSmall(t *types.Named) bool {
	before := f.visits
	f.exprs(t.Indices...)
	for _, arg := range t.TypeArgs {
		f.walk(arg)
	}
	return f.visits-before < largeTree-1
}

// subtree is walk for a tree with parts, which is met for the first time or is small.
func (f *finder) subtree(t types.Type) {
	outer := f.tally
	f.tally = tally{first: len(f.names), inside: true}
	recurs := f.parts(t)
	inner, own := f.tally, f.names[f.first:]
	if inner.many || len(own) > maxListed {
		inner.many = true
		own = nil
	}
	_, isRec := t.(*types.Recursive)
	if large := inner.size == largeTree; large || isRec || isConstructor(t) {
		f.listed = append(f.listed, own...)
		f.positions.Put(t, len(f.usages))
		f.usages = append(f.usages, usage{free: f.listed[len(f.listed)-len(own):], many: inner.many, recurs: recurs, large: large})
		f.anyLarge = f.anyLarge || large
	}
	// The names move down into the outer stretch, and never overtake the loop.
	f.names = f.names[:inner.first]
	f.tally = tally{outer.first, outer.many || inner.many, outer.inside, min(outer.size+inner.size, largeTree)}
	for _, x := range own {
		f.add(x)
	}
}

// parts walks what lies right below t. If t is a rec, it reports whether its name may be used.
func (f *finder) parts(t types.Type) (recurs bool) {
	switch t := t.(type) {
	case *types.Choice:
		for _, branch := range t.Branches {
			f.walk(branch.Next)
		}
	case *types.Channel:
		f.walk(t.Payload)
		f.walk(t.Next)
	case *types.Guard:
		f.prop(t.Cond)
		f.walk(t.Next)
	case *types.IndexQuantifier:
		f.walk(t.Next)
		f.remove(name{string(t.Var), indexKind})
	case *types.TypeQuantifier:
		f.walk(t.Next)
		f.remove(name{string(t.Var), typeKind})
	case *types.Potential:
		f.exprs(t.Amount)
		f.walk(t.Next)
	case *types.Modal:
		f.walk(t.Next)
	case *types.IfElse:
		f.prop(t.Cond)
		f.walk(t.Then)
		f.walk(t.Else)
	case *types.Delay:
		f.exprs(t.Amount)
		f.walk(t.Next)
	case *types.Mirror:
		f.walk(t.Of)
	case *types.Named:
		f.exprs(t.Indices...)
		for _, arg := range t.TypeArgs {
			f.walk(arg)
		}
	case *types.Recursive:
		return f.recursive(t)
	default:
		f.m.Exceed(unknownForm)
	}
	return false
}

// recursive finds the free names of a rec without its first values, which are read
// outside it and so belong to the subtree around it.
func (f *finder) recursive(t *types.Recursive) (recurs bool) {
	f.prop(t.Constraint)
	f.walk(t.Body)
	f.many = f.many || len(t.Vars) > maxListed
	for _, x := range t.Vars {
		f.remove(name{string(x), indexKind})
	}
	return f.remove(name{string(t.Var), recKind}) || f.many
}

// exprs does nothing outside all subtrees, where no node needs to know its index variables.
func (f *finder) exprs(es ...arith.Expr) {
	if !f.inside {
		return
	}
	if f.many {
		return
	}
	for _, e := range es {
		for _, x := range f.arithmetic.ofExpr(f.m, e) {
			f.add(name{string(x), indexKind})
		}
	}
}

func (f *finder) prop(p arith.Prop) {
	if f.many {
		return
	}
	for _, x := range f.arithmetic.ofProp(f.m, p) {
		f.add(name{string(x), indexKind})
	}
}

func (f *finder) find(x name) int {
	for i := f.first; i < len(f.names); i++ {
		if f.names[i].kind == x.kind && spelling.Equal(f.names[i].text, x.text) {
			return i
		}
	}
	return -1
}

// add has room for one name more than maxListed, as a quantifier may yet bind it.
func (f *finder) add(x name) {
	switch {
	case f.many || f.find(x) >= 0:
	case len(f.names)-f.first > maxListed:
		f.many = true
	default:
		f.names = append(f.names, x)
	}
}

// remove reports whether x was free.
func (f *finder) remove(x name) bool {
	i := f.find(x)
	if i >= 0 {
		f.names = slices.Delete(f.names, i, i+1)
	}
	return i >= 0
}
