package prove

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A forest explains to the kernel why two names are in one class. It spans the
// graph whose edges are equalities, and derives for a name that it equals the root
// of its tree. Each takes one step from its parent's, so all take linear time.
type forest struct {
	names       []*term.Node
	vertices    map[*term.Node]*vertex
	corollaries []kernel.Derived // each after those that it uses
}

type vertex struct {
	edges  []*kernel.Closure
	seen   bool
	parent *vertex         // nil at a root
	up     *kernel.Closure // the edge to the parent
	self   *term.Term
	toRoot *kernel.Closure
}

func (f *forest) vertex(t *term.Term) *vertex {
	v := f.vertices[t.Node]
	if v == nil {
		v = &vertex{self: t.Head()}
		f.names = append(f.names, t.Node)
		put(&f.vertices, t.Node, v)
	}
	return v
}

// connect adds an equality between two names without parameters.
func (f *forest) connect(c *kernel.Closure) {
	for _, side := range [...]*term.Term{c.Left, c.Right} {
		v := f.vertex(side)
		v.edges = append(v.edges, c)
	}
}

// span grows a tree from root, breadth first.
func (f *forest) span(m *budget.Meter, root *vertex) {
	root.seen = true
	for queue := []*vertex{root}; len(queue) > 0; queue = queue[1:] {
		for _, edge := range queue[0].edges {
			m.Spend(4)
			other := f.vertices[edge.Left.Node]
			if other == queue[0] {
				other = f.vertices[edge.Right.Node]
			}
			if !other.seen {
				other.seen, other.parent, other.up, queue = true, queue[0], edge, append(queue, other)
			}
		}
	}
}

// toRoot returns the closure n = root, or nil if n is a root. It tells uses, if
// that is not nil, of each edge that it needs.
func (f *forest) toRoot(m *budget.Meter, n *term.Node, uses func(*kernel.Closure)) *kernel.Closure {
	start := f.vertices[n]
	if !start.seen {
		f.span(m, start)
	}
	var path []*vertex
	for v := start; v.parent != nil && v.toRoot == nil; v = v.parent {
		path = append(path, v)
	}
	for _, v := range slices.Backward(path) {
		m.Spend(8)
		if uses != nil {
			uses(v.up)
		}
		root, step := v.parent.self, kernel.Use{Closure: v.up, Link: kernel.Link{Swapped: v.up.Left.Node != v.self.Node}}
		if rest := v.parent.toRoot; rest != nil {
			root, step.Right = rest.Right, by(kernel.Use{Closure: rest})
		}
		v.toRoot = &kernel.Closure{Pair: v.up.With(v.self, root), Constraint: logic.True}
		f.corollaries = append(f.corollaries, kernel.Derived{Closure: v.toRoot, Proof: by(step)})
	}
	return start.toRoot
}

// explain proves a pair of names that lie in one tree.
func (f *forest) explain(m *budget.Meter, p kernel.Pair, uses func(*kernel.Closure)) (proof kernel.Proof) {
	left, right := f.toRoot(m, p.Left.Node, uses), f.toRoot(m, p.Right.Node, uses)
	if right != nil {
		proof = by(kernel.Use{Closure: right, Link: kernel.Link{Swapped: true}})
	}
	if left != nil {
		proof = by(kernel.Use{Closure: left, Link: kernel.Link{Right: proof}})
	}
	return proof
}

func by(use kernel.Use) kernel.Proof { return &kernel.Def{Uses: []kernel.Use{use}} }
