package grammar

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/small"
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
	var ready small.Heap[*exit]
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
				ready.Push(e)
			}
		}
	}
	for len(ready) > 0 {
		g.m.Spend(8)
		e := ready.Pop()
		for _, s := range [...]*symbol{e.of, e.of.mirror} {
			if s == nil || !s.norm.IsZero() {
				continue
			}
			s.norm = e.length
			s.shortest = e.part
			for _, user := range waiting[s.id] {
				g.m.Spend(1 + s.norm.Cost())
				user.length = user.length.Add(s.norm)
				user.unknown--
				if user.unknown == 0 {
					ready.Push(user)
				}
			}
		}
	}
	for _, s := range g.symbols {
		s.opaque = s.opaque || s.mirror != nil && s.mirror.opaque
	}
	return !slices.ContainsFunc(g.symbols, func(s *symbol) bool { return !s.final && s.norm.IsZero() })
}

// Before puts the shortest exit first. Ties go to the first part, so that a symbol has
// the same shortest path in every query, and their certificates share closures.
func (e *exit) Before(other *exit) bool {
	order := e.length.Cmp(other.length)
	return order < 0 || order == 0 && e.part < other.part
}
