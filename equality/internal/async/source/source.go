// Package source leads from the states of package async back to the user's text. It only
// words results, and is not trusted.
package source

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/types"
)

// Elided stands for a type that is too large to write.
const Elided = types.Var("…")

// maxUnrollings bounds the work on one type. Each takes a pass over a tree that it may multiply.
const maxUnrollings = 64

// Path returns that of a place within its declaration or query, as signature.Error has it.
func Path(p *async.Place) (path []int) {
	for ; p != nil; p = p.Parent {
		path = append(path, p.Child)
	}
	slices.Reverse(path)
	return path
}

// Type returns the type at which a party is, with its values put in.
func Type(at async.Position) types.Type {
	w := writer{values: at.Values}
	if t := w.closure(at.State.Type); t != nil {
		return t
	}
	return Elided
}

type writer struct {
	values     []num.Int
	unrollings int
}

// closure goes down from the top of the declaration, since each rec on the way must be unrolled.
// It returns nil if the type is too large.
func (w *writer) closure(c async.Closure) types.Type {
	var way []*async.Place
	for p := c.Place; p != nil; p = p.Parent {
		way = append(way, p)
	}
	slices.Reverse(way)
	with := types.Substitution{Types: map[types.Var]types.Type{}, Indices: map[arith.Var]arith.Expr{}}
	w.bind(with, c, nil)
	t := way[0].Tree
	for i, p := range way[:len(way)-1] {
		switch node := t.(type) {
		case *types.Recursive:
			t = w.unroll(node, with, c, p)
		case *types.IndexQuantifier:
			delete(with.Indices, node.Var)
			w.bind(with, c, p)
			t = node.Next
		default:
			t = child(t, way[i+1].Child)
		}
	}
	if t == nil {
		return nil
	}
	t = types.Subst(t, with)
	if c.Dual && t != nil {
		return types.Dual(t)
	}
	return t
}

// bind adds the values that c has for the variables which a place binds, or for the parameters.
func (w *writer) bind(with types.Substitution, c async.Closure, at *async.Place) {
	for b := c.Env; b != nil; b = b.Outer {
		if b.At != at {
			continue
		}
		if x, isIndex := b.Index.(arith.Var); isIndex {
			with.Indices[arith.Var(b.Name)] = lower.RaiseConst(w.values[async.Index(x)])
		} else if arg := w.closure(b.Type); arg != nil {
			with.Types[types.Var(b.Name)] = arg
		} else {
			with.Types[types.Var(b.Name)] = Elided
		}
	}
}

// unroll puts in all that is pending, and enters the rec with the values that its indices now have.
func (w *writer) unroll(rec *types.Recursive, pending types.Substitution, c async.Closure, at *async.Place) types.Type {
	w.unrollings++
	if w.unrollings > maxUnrollings {
		return nil
	}
	closed, ok := types.Subst(rec, pending).(*types.Recursive)
	if !ok {
		return nil
	}
	clear(pending.Types)
	clear(pending.Indices)
	w.bind(pending, c, at)
	entered := *closed
	entered.First = slices.Clone(closed.First)
	for i, x := range rec.Vars {
		if value, needed := pending.Indices[x]; needed {
			entered.First[i] = value
		}
	}
	clear(pending.Indices)
	return entered.Unroll()
}

func child(t types.Type, i int) types.Type {
	switch t := t.(type) {
	case *types.Choice:
		return t.Branches[i].Next
	case *types.Channel:
		return [...]types.Type{t.Payload, t.Next}[i]
	case *types.Guard:
		return t.Next
	case *types.IfElse:
		return [...]types.Type{1: t.Then, 2: t.Else}[i]
	case *types.Mirror:
		return t.Of
	case *types.Named:
		return t.TypeArgs[i]
	default:
		return nil
	}
}
