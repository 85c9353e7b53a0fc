package grammar

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A visit is how far a depth-first search has got with a goal.
type visit uint8

const (
	unvisited visit = iota
	onPath
	visited
)

// closures returns the goals of the basis that the claim needs. Derived goals may
// need each other in a circle, which the kernel accepts only if it passes a
// constructor. One goal of each circle is then put into the basis, and the queue.
func (b *basis) closures() []*goal {
	type frame struct {
		*goal
		next int
	}
	stated, seen := []*goal{b.root}, []*goal{b.root}
	b.root.state = visited
	var circular []*goal
	for i := 0; i < len(stated); i++ {
		for path := []frame{{goal: stated[i]}}; len(path) > 0; {
			b.m.Spend(2)
			top := &path[len(path)-1]
			if top.next == len(top.needs) {
				top.state = visited
				path = path[:len(path)-1]
				continue
			}
			g := top.needs[top.next]
			switch top.next++; {
			case g.state == onPath:
				circular = append(circular, g)
			case g.state == visited:
			case g.role == derived:
				g.state, seen, path = onPath, append(seen, g), append(path, frame{goal: g})
			default:
				g.state, seen, stated = visited, append(seen, g), append(stated, g)
			}
		}
	}
	for _, g := range seen {
		g.state = unvisited
	}
	for _, g := range circular {
		b.state(g, loose)
	}
	return stated
}

// A guess is a basis, to be written as closures.
type guess struct {
	*grammar
	stated []*goal
	silent bool
}

func (g guess) Trimmed(m *budget.Meter) []*kernel.Closure { return g.Closures(m) }

func (g guess) Closures(m *budget.Meter) []*kernel.Closure {
	stated := slices.Clone(g.stated)
	slices.SortStableFunc(stated, func(a, b *goal) int { return cmp.Compare(a.role, b.role) })
	var closures []*kernel.Closure
	for _, s := range stated {
		if s.left == s.right {
			continue
		}
		m.Spend(16)
		c := &kernel.Closure{Pair: kernel.Pair{Silent: g.silent}, Constraint: logic.True, Scope: kernel.Scope{Types: g.scope.Types + 2}}
		c.Left, c.Right = g.term(m, c, s.left), g.term(m, c, s.right)
		closures = append(closures, c)
	}
	return closures
}

// term writes a word for a closure. What follows a cut becomes a variable, and a
// premise that says what it stands for.
func (g guess) term(m *budget.Meter, c *kernel.Closure, w *word) *term.Term {
	var patterns []*term.Term
	for ; !w.head.final && w.head != g.cut; w = w.tail {
		patterns = append(patterns, w.head.pattern)
	}
	t := w.head.pattern
	if w.head == g.cut {
		t = term.Variable(g.scope.Types + 1)
		c.Premises = append(c.Premises, c.With(t, g.term(m, c, w.tail)))
	}
	if len(patterns) > budget.MaxDepth {
		m.Exceed("nesting of type arguments")
	}
	for _, p := range slices.Backward(patterns) {
		m.Spend(4 + len(p.Args))
		t = term.NewTerm(p.Delay(), p.Node, append(slices.Clip(p.Args[:len(p.Args)-1]), t), nil)
	}
	return t
}
