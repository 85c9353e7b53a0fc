package bound

import (
	"reflect"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/scope"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/types"
)

// A place is what is in force at a point of the result.
type place struct {
	known    scope.Scope  // just what validity will know there
	values   suspend.Type // for the variables of the graph
	typeVars *small.List[typeBinder]
}

// A typeBinder gives a type variable of the graph its name in the result.
type typeBinder struct{ own, written types.Var }

func (at place) assume(p arith.Prop) place {
	if p != arith.True {
		at.known = at.known.Assume(p)
	}
	return at
}

// bind returns a new variable that is named like hint.
func (at place) bind(hint arith.Var, sort arith.Sort) (place, arith.Var) {
	x := suspend.Fresh(hint, func(x arith.Var) bool {
		_, bound := at.known.Sort(x)
		return bound
	})
	at.known = at.known.Bind(x, sort)
	return at, x
}

// write returns the type for a node. Its condition holds at that place.
func (w *writer) write(n *node, at place) types.Type {
	w.Meter.Spend(8)
	w.room--
	if w.room < 0 {
		return types.One
	}
	if side, ok := n.copied(); ok {
		for _, b := range slices.Backward(at.typeVars.Slice()) {
			at.values = at.values.WithType(b.own, suspend.Of(b.written))
		}
		return w.Tree(at.values.Apart(w.Tree(side)))
	}
	switch n.kind {
	case clashed:
		return w.absorbing(n.join)
	case jump:
		return w.jump(n, at)
	case either:
		return w.first(n.parts, at)
	case built, copied:
	}
	switch shell := n.shell.(type) {
	case *types.IfElse:
		part := func(i int) func(place) types.Type {
			return func(at place) types.Type { return w.write(n.parts[i], at) }
		}
		return w.conditional(shell.Cond, at, part(0), part(1))
	case *types.Guard:
		return w.guard(n, shell, at)
	case *types.Choice:
		return w.choice(n, nil, at)
	case *types.IndexQuantifier:
		at, x := at.bind(arith.Var(n.hint), shell.Sort)
		at.values = at.values.WithIndex(shell.Var, shell.Sort, x)
		return &types.IndexQuantifier{Polarity: shell.Polarity, Var: x, Sort: shell.Sort, Next: w.write(n.parts[0], at)}
	case *types.TypeQuantifier:
		a := suspend.Fresh(types.Var(n.hint), func(a types.Var) bool {
			return slices.Contains(w.freeTypeVars, a) || slices.ContainsFunc(at.typeVars.Slice(), func(b typeBinder) bool { return b.written == a })
		})
		at.typeVars = at.typeVars.Push(typeBinder{shell.Var, a})
		return &types.TypeQuantifier{Polarity: shell.Polarity, Var: a, Next: w.write(n.parts[0], at)}
	}
	parts := n.parts
	return types.Map(w.Arithmetic(at.values.Apart(n.shell)), func(types.Type) types.Type {
		part := parts[0]
		parts = parts[1:]
		return w.write(part, at)
	})
}

// absorbing returns the type that is above all others, or below, if promises are silent.
// Otherwise no conversation comes to a clash.
func (w *writer) absorbing(join bool) types.Type {
	switch {
	case !w.Silent:
		return types.One
	case join:
		return Anything
	}
	return Never
}

// With silent promises, Anything is above every type and Never below. They are for reading only.
var (
	Anything = types.Assume(arith.False, types.One)
	Never    = types.Assert(arith.False, types.One)
)

// condition returns a proposition of the graph as it reads at a place.
func (w *writer) condition(p arith.Prop, at place) arith.Prop {
	return w.Simplify(at.known, w.Prop(at.values, p))
}

func (w *writer) conditional(p arith.Prop, at place, then, otherwise func(place) types.Type) types.Type {
	switch cond := w.condition(p, at); cond {
	case arith.True:
		return then(at)
	case arith.False:
		return otherwise(at)
	default:
		a, b := then(at.assume(cond)), otherwise(at.assume(arith.Not(cond)))
		if sameLeaf(a, b) {
			return a
		}
		return types.If(cond, a, b)
	}
}

// sameLeaf reports whether two types are the same end, name or jump.
func sameLeaf(a, b types.Type) bool {
	return suspend.Shell(a) == a && reflect.DeepEqual(a, b)
}

// first writes the first of some nodes that has a bound. One of them has.
func (w *writer) first(nodes []*node, at place) types.Type {
	if len(nodes) == 1 {
		return w.write(nodes[0], at)
	}
	return w.conditional(w.exists(nodes[0]), at,
		func(at place) types.Type { return w.write(nodes[0], at) },
		func(at place) types.Type { return w.first(nodes[1:], at) })
}

func (w *writer) guard(n *node, shell *types.Guard, at place) types.Type {
	cond := shell.Cond
	if n.lenient {
		cond = suspend.And(cond, w.exists(n.parts[0]))
	}
	guard := &types.Guard{Polarity: shell.Polarity, Cond: w.condition(cond, at), Next: types.One}
	if guard.Cond != arith.False {
		guard.Next = w.write(n.parts[0], at.assume(guard.Cond))
	}
	if w.Silent && guard.Cond == arith.True {
		return guard.Next
	}
	return guard
}

// choice writes a choice of which it is settled for the first few labels whether they are kept.
func (w *writer) choice(n *node, kept []bool, at place) types.Type {
	for len(kept) < len(n.parts) {
		var needed arith.Prop = arith.True
		if n.lenient {
			needed = w.exists(n.parts[len(kept)])
		}
		if plain, ok := needed.(arith.Bool); ok {
			kept = append(kept, bool(plain))
			continue
		}
		with := func(keep bool) func(place) types.Type {
			return func(at place) types.Type { return w.choice(n, append(slices.Clip(kept), keep), at) }
		}
		return w.conditional(needed, at, with(true), with(false))
	}
	shell := n.shell.(*types.Choice)
	choice := &types.Choice{Polarity: shell.Polarity}
	for i, b := range shell.Branches {
		if kept[i] {
			choice.Branches = append(choice.Branches, types.On(b.Label, w.write(n.parts[i], at)))
		}
	}
	if len(choice.Branches) == 0 {
		return types.One // no conversation comes here
	}
	// With silent promises, a label that its sender cannot send is as good as none.
	unsent := [...]types.Type{types.Send: Never, types.Receive: Anything}[shell.Polarity]
	if sent := slices.DeleteFunc(slices.Clone(choice.Branches), func(b types.Branch) bool { return b.Next == unsent }); len(sent) > 0 {
		choice.Branches = sent
	}
	return choice
}
