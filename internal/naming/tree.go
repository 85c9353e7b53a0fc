package naming

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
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
	// extra index. If it is nil, they are written out.
	Internal func(*Node) (name string, padded bool)

	// Brief, if positive, is the number of parts after which the rest is [Elided].
	Brief int

	parts, depth int
	done         map[*Term]types.Type
}

// Expr writes a polynomial.
func (w *Writer) Expr(p poly.Poly) arith.Expr {
	w.Meter.Spend(p.Cost())
	if p.IsConst() {
		return lower.RaiseConst(p.Const)
	}
	return lower.RaiseExpr(p, w.Names.Of)
}

// Tree writes t.
func (w *Writer) Tree(t *Term) types.Type {
	if tree, ok := w.done[t]; ok {
		return tree
	}
	if w.parts++; w.Brief > 0 && w.parts > w.Brief {
		return Elided
	}
	w.Meter.Spend(8)
	if w.depth++; w.depth > budget.MaxDepth {
		w.Meter.Exceed("nesting of a type")
	}
	tree := w.delayed(t, w.head(t))
	w.depth--
	if len(t.Args) > 0 {
		if w.done == nil {
			w.done = map[*Term]types.Type{}
		}
		w.done[t] = tree
	}
	return tree
}

// Unfolded writes t so that its first constructor shows.
func (w *Writer) Unfolded(t *Term) types.Type {
	if t.Node == nil {
		return w.Tree(t)
	}
	return w.delayed(t, w.constructor(t))
}

func (w *Writer) delayed(t *Term, head types.Type) types.Type {
	if t.Delay.IsZero() {
		return head
	}
	return types.After(w.Expr(t.Delay), head)
}

func (w *Writer) head(t *Term) types.Type {
	if t.Node == nil {
		return w.Names.Type(t.Var, "a")
	}
	name, ok := t.Node.UserName()
	switch {
	case ok:
		return w.use(name, t)
	case w.Internal != nil:
		name, padded := w.Internal(t.Node)
		use := w.use(name, t)
		if padded {
			use.Indices = append(use.Indices, arith.Int(0))
		}
		return use
	case t.Node.Def != nil:
		return w.lateName(t)
	}
	return w.constructor(t)
}

func (w *Writer) use(name string, t *Term) *types.Named {
	args, indices := make([]types.Type, len(t.Args)), make([]arith.Expr, len(t.Indices))
	for i, arg := range t.Args {
		args[i] = w.Tree(arg)
	}
	for i, index := range t.Indices {
		indices[i] = w.Expr(index)
	}
	return types.Instance(name, args, indices...).(*types.Named)
}

// lateName writes what follows the leading delay of a definition. That has no
// name and may be recursive, so it is quoted from the source.
func (w *Writer) lateName(t *Term) types.Type {
	use := w.use("", t)
	return validity.Instantiate(t.Node.Source, t.Node.TypeVars, use.TypeArgs, t.Node.Vars, use.Indices)
}

func (w *Writer) constructor(t *Term) types.Type {
	n := t.Node
	child := func(i int) types.Type { return w.Tree(n.Next[i].Instantiate(w.Meter, t.Args, t.Indices)) }
	switch source := n.Source.(type) {
	case *types.Choice:
		branches := slices.Clone(source.Branches)
		for i := range branches {
			position, _ := n.Branch(branches[i].Label)
			branches[i].Next = child(position)
		}
		return &types.Choice{Polarity: n.Polarity, Branches: branches}
	case *types.Channel:
		return &types.Channel{Polarity: n.Polarity, Payload: child(0), Next: child(1)}
	case *types.Guard:
		indices := make([]arith.Expr, len(t.Indices))
		for i, index := range t.Indices {
			indices[i] = w.Expr(index)
		}
		guard := validity.Instantiate(types.Assert(source.Cond, types.One), nil, nil, n.Vars, indices).(*types.Guard)
		return &types.Guard{Polarity: n.Polarity, Cond: guard.Cond, Next: child(0)}
	case *types.IndexQuantifier:
		q := &types.IndexQuantifier{Polarity: n.Polarity}
		w.Names.indices.bind(n.Binder(), func(v poly.Var, name string) {
			q.Var, q.Next = arith.Var(name), w.Tree(t.UnderIndex(w.Meter, poly.Of(v)))
		})
		return q
	case *types.TypeQuantifier:
		q := &types.TypeQuantifier{Polarity: n.Polarity}
		w.Names.types.bind(n.Binder(), func(v TypeVar, name string) {
			q.Var, q.Next = types.Var(name), w.Tree(t.UnderType(w.Meter, Variable(v)))
		})
		return q
	case *types.Potential:
		return &types.Potential{Polarity: n.Polarity, Amount: w.Expr(t.Amount(w.Meter)), Next: child(0)}
	case *types.Modal:
		return &types.Modal{Polarity: n.Polarity, Next: child(0)}
	}
	return types.One
}
