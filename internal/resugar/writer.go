package resugar

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// Elided stands for a type that is too large to write out.
const Elided = types.Var("…")

// A Writer turns terms back into trees, which share nothing with the signature.
type Writer struct {
	Meter *budget.Meter
	Names *Names
	// Internal names the nodes that the user has not, and says if one takes an
	// extra index. If it is nil, they are written as the user wrote them.
	Internal func(*term.Node) (name string, padded bool)

	// Brief, if positive, is the number of parts after which the rest is [Elided].
	Brief int

	// sides says that each tree must begin with a name, as a side of an eqtype
	// does. A mirror then needs an internal name too.
	sides bool
	// inline, if set, picks the nodes that are written out although there is an Internal.
	inline func(*term.Node) bool

	parts, depth int
	done         map[*term.Term]types.Type

	terms     *term.Store
	raiser    *lower.Raiser
	raiserFor piecewise.Locals
}

func (w *Writer) store() *term.Store {
	if w.terms == nil {
		w.terms = term.NewStore(w.Meter)
	}
	return w.terms
}

// Release ends the use of w. It is optional, and saves the next writer some allocations.
func (w *Writer) Release() {
	if w.terms != nil {
		w.terms.Release()
		w.terms = nil
	}
}

// Expr writes a polynomial.
func (w *Writer) Expr(p poly.Poly) arith.Expr {
	w.Meter.Spend(p.Cost())
	if p.IsConst() {
		return lower.RaiseConst(p.Const)
	}
	return w.raise().Expr(p)
}

// Constraint writes a formula, as nil if it is true.
func (w *Writer) Constraint(f *logic.Formula) arith.Prop {
	if f == logic.True {
		return nil
	}
	w.Meter.Spend(f.Size())
	return w.raise().Prop(f)
}

func (w *Writer) raise() *lower.Raiser {
	if w.raiser == nil || w.raiserFor != w.Names.Locals {
		for range w.Names.Locals.All() {
			w.Meter.Spend(2)
		}
		w.raiser = lower.NewRaiser(w.Names.Locals, w.Names.Of)
		w.raiserFor = w.Names.Locals
	}
	return w.raiser
}

// withLocals calls write with locals that it may add to, and then forgets what it added.
func (w *Writer) withLocals(write func(*piecewise.Locals) types.Type) types.Type {
	before := w.Names.Locals
	w.Names.Locals.Next = max(before.Next, firstLocal)
	defer func() { w.Names.Locals = before }()
	return write(&w.Names.Locals)
}

// part counts and charges for one more part of a tree, which write returns.
func (w *Writer) part(write func() types.Type) types.Type {
	w.parts++
	if w.Brief > 0 && w.parts > w.Brief {
		return Elided
	}
	w.Meter.Spend(8)
	w.depth++
	if w.depth > budget.MaxDepth {
		w.Meter.Exceed("nesting of a type")
	}
	tree := write()
	w.depth--
	return tree
}

// Tree writes t.
func (w *Writer) Tree(t *term.Term) types.Type {
	if w.sides && w.depth == 0 && t.Node != nil {
		if _, mirrored := t.Node.Original(); mirrored {
			return w.part(func() types.Type { return w.delayed(t.Delay(), w.internal(t)) })
		}
	}
	if tree, ok := w.done[t]; ok {
		return tree
	}
	tree := w.part(func() types.Type { return w.folded(t) })
	if len(t.Args) > 0 {
		if w.done == nil {
			w.done = map[*term.Term]types.Type{}
		}
		w.done[t] = tree
	}
	return tree
}

// folded writes t by its name, if it has one.
func (w *Writer) folded(t *term.Term) types.Type {
	if t.Node == nil {
		var tree types.Type = w.Names.Type(t.Var, "a")
		if t.Mirrored {
			tree = types.Dual(tree)
		}
		return w.delayed(t.Delay(), tree)
	}
	if _, mirrored := t.Node.Original(); mirrored {
		return types.Dual(w.folded(t.Dual(w.Meter)))
	}
	if name, ok := UserName(t.Node); ok {
		return w.delayed(t.Delay(), w.use(name, t))
	}
	if w.inline != nil && w.inline(t.Node) {
		return w.Unfolded(t)
	}
	if w.Internal != nil {
		return w.delayed(t.Delay(), w.internal(t))
	}
	n := t.Node
	if n.Rec == nil && !n.IsDefinition() {
		return w.Unfolded(t)
	}
	// A name or a rec brings its own leading delay, so it serves only if that much is left.
	return w.withLocals(func(locals *piecewise.Locals) types.Type {
		rest := t.Delay().Sub(w.store().Lead(t, locals))
		switch {
		case beginsWithDelay(n) && !rest.NonNegative():
			return w.Unfolded(t)
		case n.Rec == nil:
			return w.delayed(rest, w.use(n.Decl.Name, t))
		default:
			own := t.Indices[len(t.Indices)-len(n.Rec.Vars):]
			return w.delayed(rest, w.quoter(n, t.Args, t.Indices).recursive(n.Rec, w.exprs(own)))
		}
	})
}

// Unfolded writes t so that its first constructor shows.
func (w *Writer) Unfolded(t *term.Term) types.Type {
	if t.Node == nil {
		return w.Tree(t)
	}
	return w.delayed(t.Delay(), w.withLocals(func(locals *piecewise.Locals) types.Type {
		resolved := w.store().Resolve(t, locals)
		if _, mirrored := resolved.Node.Original(); !mirrored {
			return w.constructor(resolved)
		}
		tree := types.Dual(w.constructor(resolved.Dual(w.Meter)))
		if resolved.Node.Form == term.Base {
			return tree
		}
		return new(validity.Table).Unfold(tree)
	}))
}

func (w *Writer) delayed(delay poly.Poly, head types.Type) types.Type {
	if delay.IsZero() {
		return head
	}
	return types.After(w.Expr(delay), head)
}

func (w *Writer) internal(t *term.Term) types.Type {
	name, padded := w.Internal(t.Node)
	use := w.use(name, t)
	if padded {
		use.Indices = append(use.Indices, arith.Int(0))
	}
	return use
}

func (w *Writer) use(name string, t *term.Term) *types.Named {
	args := make([]types.Type, len(t.Args))
	for i, arg := range t.Args {
		args[i] = w.Tree(arg)
	}
	return types.Instance(name, args, w.exprs(t.Indices)...).(*types.Named)
}

func (w *Writer) exprs(ps []poly.Poly) []arith.Expr {
	var es []arith.Expr
	for _, p := range ps {
		es = append(es, w.Expr(p))
	}
	return es
}

// constructor writes that of t, which is neither an alias nor a mirror.
func (w *Writer) constructor(t *term.Term) types.Type {
	s, n := w.store(), t.Node
	switch {
	case n.Form == term.Unit:
		return types.One
	case n.Form == term.Base:
		return types.Name(n.BaseType.Name)
	case n.Builtin && n.Polarity == term.Send:
		return types.Assert(w.Constraint(s.Cond(t, nil)), w.Tree(s.Child(t, nil, 0)))
	case n.Builtin:
		return types.Assume(w.Constraint(s.Cond(t, nil)), w.Tree(s.Child(t, nil, 0)))
	}
	q := w.quoter(n, t.Args, t.Indices)
	if w.Internal == nil {
		return q.constructor(n.Written, func(part types.Type, _ int) types.Type { return q.typ(part) })
	}
	return q.constructor(n.Written, func(_ types.Type, written int) types.Type {
		return w.withLocals(func(locals *piecewise.Locals) types.Type { return w.Tree(q.unfold(t, locals, written)) })
	})
}
