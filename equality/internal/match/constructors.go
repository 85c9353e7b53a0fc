package match

import (
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/types"
)

// constructors passes a message that both sides begin with.
func (w *walk) constructors(g goal) {
	switch left := g.left.Tree.(type) {
	case *types.Choice:
		w.choices(g, left, g.right.Tree.(*types.Choice))
	case *types.Channel:
		right := g.right.Tree.(*types.Channel)
		payloads := g.past(g.left.Apart(left.Payload), g.right.Apart(right.Payload))
		if g.left.Sender() == types.Receive {
			payloads = g.with(payloads.right, payloads.left)
		}
		w.push(payloads)
		w.push(g.next(left.Next, right.Next))
	case *types.Guard:
		right := g.right.Tree.(*types.Guard)
		a, b := w.Prop(g.left, left.Cond), w.Prop(g.right, right.Cond)
		w.alignProps(g.path, a, b)
		w.push(w.assume(w.assume(g.next(left.Next, right.Next), a), b))
	case *types.IndexQuantifier:
		w.numbers(g, left, g.right.Tree.(*types.IndexQuantifier))
	case *types.TypeQuantifier:
		right, sent := g.right.Tree.(*types.TypeQuantifier), suspend.Of(sentType)
		w.push(g.with(g.left.WithType(left.Var, sent), g.right.WithType(right.Var, sent)).next(left.Next, right.Next))
	case *types.Potential:
		right := g.right.Tree.(*types.Potential)
		w.equate(g.path, w.Expr(g.left, left.Amount), w.Expr(g.right, right.Amount))
		w.push(g.next(left.Next, right.Next))
	case *types.Modal:
		w.push(g.next(left.Next, g.right.Tree.(*types.Modal).Next))
	}
}

func (w *walk) choices(g goal, left, right *types.Choice) {
	unmatched, sender := suspend.Branches(right), g.left.Sender()
	w.Meter.Spend(2 * (len(right.Branches) + len(left.Branches)))
	// With silent promises, a label that is one too many does no harm if its sender cannot send it.
	unsendable := suspend.Of(&types.Guard{Polarity: sender, Cond: arith.False, Next: types.One})
	for _, b := range left.Branches {
		if other, shared := unmatched[b.Label]; shared {
			w.push(g.next(b.Next, other))
			delete(unmatched, b.Label)
		} else if w.Silent && (!g.subtype || sender == types.Send) {
			w.push(g.past(g.left.Next(b.Next), unsendable))
		}
	}
	for _, b := range right.Branches {
		if unmatched[b.Label] != nil && w.Silent && (!g.subtype || sender == types.Receive) {
			w.push(g.past(unsendable, g.right.Next(b.Next)))
		}
	}
}

// sentType stands for any type that was sent. No solution may mention one.
const sentType = types.Var("#sent")

func (w *walk) numbers(g goal, left, right *types.IndexQuantifier) {
	w.binders++
	x := local{arith.Var(fmt.Sprint("#", w.binders)), min(left.Sort, right.Sort)}
	g.known = g.known.Bind(x.name, x.sort)
	g.locals = g.locals.Push(x)
	w.push(g.with(g.left.WithIndex(left.Var, x.sort, x.name), g.right.WithIndex(right.Var, x.sort, x.name)).next(left.Next, right.Next))
}
