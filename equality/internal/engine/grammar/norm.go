package grammar

import (
	"container/heap"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
)

// An exit is a production that ends in the continuation.
type exit struct {
	of      *symbol
	part    int
	length  num.Int // one step, and the norms of its symbols as far as they are known
	unknown int     // how many are not
}

// findNorms gives each symbol that is not final its norm, and reports whether all
// have one. This is Knuth's generalization of Dijkstra's algorithm to grammars.
func (g *grammar) findNorms() bool {
	var ready exits
	waiting := make([][]*exit, len(g.symbols))
	for _, s := range g.symbols {
		for part, production := range s.productions {
			last := len(production) - 1
			if !g.isContinuation(production[last]) {
				continue
			}
			g.m.Spend(4 + last)
			e := &exit{of: s, part: part, length: num.Of(1), unknown: last}
			for _, needed := range production[:last] {
				waiting[needed.id] = append(waiting[needed.id], e)
			}
			if last == 0 {
				heap.Push(&ready, e)
			}
		}
	}
	for len(ready) > 0 {
		g.m.Spend(8)
		e := heap.Pop(&ready).(*exit)
		for _, s := range [...]*symbol{e.of, e.of.mirror} {
			if s == nil || !s.norm.IsZero() {
				continue
			}
			s.norm, s.shortest = e.length, e.part
			for _, user := range waiting[s.id] {
				g.m.Spend(1 + s.norm.Cost())
				user.length = user.length.Add(s.norm)
				if user.unknown--; user.unknown == 0 {
					heap.Push(&ready, user)
				}
			}
		}
	}
	for _, s := range g.symbols {
		s.opaque = s.opaque || s.mirror != nil && s.mirror.opaque
	}
	return !slices.ContainsFunc(g.symbols, func(s *symbol) bool { return !s.final && s.norm.IsZero() })
}

// exits is a heap, shortest first. Ties go to the first part, so that a symbol has
// the same shortest path in every query, and their certificates share closures.
type exits []*exit

func (h exits) Len() int { return len(h) }
func (h exits) Less(i, j int) bool {
	order := h[i].length.Cmp(h[j].length)
	return order < 0 || order == 0 && h[i].part < h[j].part
}
func (h exits) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *exits) Push(e any)   { *h = append(*h, e.(*exit)) }
func (h *exits) Pop() any {
	e := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return e
}
