package suspend

import (
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// Tree returns t with its values put in. The result may share parts with the signature.
func (s *Space) Tree(t Type) types.Type {
	w := writer{Space: s, taken: map[name]int{}, open: map[*binding]bool{}}
	indices, typeVars := s.Variables(t)
	for _, x := range indices {
		w.taken[name{indexKind, string(x)}]++
	}
	for _, a := range typeVars {
		w.taken[name{typeKind, string(a)}]++
	}
	return w.whole(t)
}

// Fresh returns a word like hint that is not taken.
func Fresh[W ~string](hint W, taken func(W) bool) W {
	if hint == validity.Anonymous {
		hint = "i"
	}
	word := hint
	for i := 1; taken(word); i++ {
		word = hint + W(strconv.Itoa(i))
	}
	return word
}

type writer struct {
	*Space
	taken map[name]int      // the free variables, and the binders in force
	open  map[*binding]bool // the recs that the tree is within
}

func (w *writer) whole(t Type) types.Type {
	tree := w.part(t)
	if t.Mirrored {
		if mirror, ok := tree.(*types.Mirror); ok {
			tree = mirror.Of
		} else {
			tree = types.Dual(tree)
		}
	}
	if t.Delay != nil {
		tree = types.After(t.Delay, tree)
	}
	return tree
}

// part writes the tree of t, without its delay and its dual.
func (w *writer) part(t Type) types.Type {
	w.Meter.Spend(8)
	if t.env == nil || len(w.freeIn(t.Tree)) == 0 {
		return t.Tree
	}
	below := func(part types.Type) types.Type { return w.part(t.Apart(part)) }
	switch tree := t.Tree.(type) {
	case types.Var:
		if b := w.lookup(t.env, name{typeKind, string(tree)}); b != nil {
			return w.whole(b.typ)
		}
		return tree
	case *types.IndexQuantifier:
		x := arith.Var(w.bind(indexKind, string(tree.Var)))
		defer w.unbind(indexKind, string(x))
		next := w.part(t.WithIndex(tree.Var, tree.Sort, x).Apart(tree.Next))
		return &types.IndexQuantifier{Polarity: tree.Polarity, Var: x, Sort: tree.Sort, Next: next}
	case *types.TypeQuantifier:
		a := types.Var(w.bind(typeKind, string(tree.Var)))
		defer w.unbind(typeKind, string(a))
		return &types.TypeQuantifier{Polarity: tree.Polarity, Var: a, Next: w.part(t.WithType(tree.Var, Of(a)).Apart(tree.Next))}
	case *types.Recursive:
		return w.rec(t.withRec(tree).env, w.Exprs(t, tree.First))
	case *types.Recur:
		b := w.lookup(t.env, name{recKind, string(tree.Var)})
		if w.open[b] {
			return types.Again(tree.Var, w.Exprs(t, tree.Indices)...)
		}
		return w.rec(b, w.Exprs(t, tree.Indices))
	default:
		return types.Map(w.Arithmetic(t), below)
	}
}

// Arithmetic returns the node of t with its values put in its own expressions and
// propositions. The node binds nothing.
func (s *Space) Arithmetic(t Type) types.Type {
	switch tree := t.Tree.(type) {
	case *types.Guard:
		return &types.Guard{Polarity: tree.Polarity, Cond: s.Prop(t, tree.Cond), Next: tree.Next}
	case *types.Potential:
		return &types.Potential{Polarity: tree.Polarity, Amount: s.Expr(t, tree.Amount), Next: tree.Next}
	case *types.Delay:
		return types.After(s.Expr(t, tree.Amount), tree.Next)
	case *types.IfElse:
		return types.If(s.Prop(t, tree.Cond), tree.Then, tree.Else)
	case *types.Named:
		return types.Instance(tree.Name, tree.TypeArgs, s.Exprs(t, tree.Indices)...)
	default:
		return tree
	}
}

// Exprs is [Space.Expr] for a list.
func (s *Space) Exprs(t Type, es []arith.Expr) (values []arith.Expr) {
	for _, e := range es {
		values = append(values, s.Expr(t, e))
	}
	return values
}

// rec writes a whole rec. A rec around it that is not being written comes whole as well.
func (w *writer) rec(b *binding, first []arith.Expr) types.Type {
	own := *b // a copy, so that what was bound before is not taken to be within it
	w.open[&own] = true
	inside := Type{Tree: b.rec.Body, env: &own}
	r := &types.Recursive{Var: b.rec.Var, Sorts: slices.Clone(b.rec.Sorts), First: first}
	for i, x := range b.rec.Vars {
		r.Vars = append(r.Vars, arith.Var(w.bind(indexKind, string(x))))
		inside = inside.WithIndex(x, validity.SortAt(r.Sorts, i), r.Vars[i])
	}
	if b.rec.Constraint != nil {
		r.Constraint = w.Prop(inside, b.rec.Constraint)
	}
	r.Body = w.part(inside)
	for _, x := range r.Vars {
		w.unbind(indexKind, string(x))
	}
	return r
}

func (w *writer) bind(k kind, hint string) string {
	word := Fresh(hint, func(word string) bool {
		w.Meter.Spend(1)
		return w.taken[name{k, word}] > 0
	})
	w.taken[name{k, word}]++
	return word
}

func (w *writer) unbind(k kind, word string) { w.taken[name{k, word}]-- }
