package term

import (
	"slices"
	"sync/atomic"

	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// An argumentList holds the arguments of a Wide node, with their summary, so
// that one more can be added in constant time. It never changes.
type argumentList struct {
	args    growing[*Term]
	indices growing[poly.Poly]
	summary summary
}

func newArgumentList(m *budget.Meter, args []*Term, indices []poly.Poly) *argumentList {
	m.Spend(2 + (len(args)+len(indices))/4)
	list := &argumentList{args: growing[*Term]{items: args}, indices: growing[poly.Poly]{items: indices}}
	for _, arg := range args {
		list.summary.addArg(arg, Invariant)
	}
	for i := range indices {
		list.summary.addPoly(&indices[i])
	}
	return list
}

func (list argumentList) withArg(m *budget.Meter, arg *Term) *argumentList {
	list.args = list.args.with(m, arg)
	list.summary.addArg(arg, Invariant)
	return &list
}

func (list argumentList) withIndex(m *budget.Meter, index poly.Poly) *argumentList {
	list.indices = list.indices.with(m, index)
	list.summary.addPoly(&index)
	return &list
}

// apply returns ({delay}) node with these arguments.
func (list *argumentList) apply(delay poly.Poly, node *Node) *Term {
	t := &Term{Node: node, Args: slices.Clip(list.args.items), Indices: slices.Clip(list.indices.items), inherited: list}
	t.setDelay(delay)
	t.summarize()
	return t
}

// A growing is an immutable list that shares its array with longer ones. The
// first to add an item to it takes the free place behind it; any other copies.
type growing[T any] struct {
	items []T
	taken *atomic.Int64 // how much of the array is in use; nil if the array is not ours
}

func (g growing[T]) with(m *budget.Meter, item T) growing[T] {
	n := len(g.items)
	if g.taken == nil || n == cap(g.items) || !g.taken.CompareAndSwap(int64(n), int64(n+1)) {
		m.Spend(2 + n)
		g = growing[T]{items: append(make([]T, 0, n+n/2+1), g.items...), taken: new(atomic.Int64)}
		g.taken.Store(int64(n + 1))
	}
	g.items = append(g.items, item)
	return g
}
