package resugar

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Location is a subtree of a declaration.
type Location struct {
	Decl *validity.Decl // a definition, a base type or an eqtype; nil for a query
	// Path is as in signature.Error. The types of a query count from 2, in the
	// order in which they were desugared.
	Path []int
}

// firstType is the first step of the path to a body, or to the first type of a statement.
const firstType = 2

// A Locator finds locations. Those along one trace share the starts of their
// paths, which are for reading only, or they would take quadratic room. The zero
// value is ready for use.
type Locator struct {
	// Swapped says that the two types of a statement were desugared the other way round.
	Swapped bool

	places small.Memo[*term.Node, *place]
	room   small.Slab[place]
	routes small.Slab[route]
}

// A place is what has been found out about a node.
type place struct {
	path   []int         // to the start of the node
	steps  *route        // to there, from the start of its parent
	routed bool          // steps has been found; nil is then the empty route
	parts  []writtenPart // as [term.Store.Child] counts
}

func (l *Locator) placeOf(n *term.Node) *place {
	p, ok := l.places.Get(n)
	if !ok {
		p = l.room.New()
		l.places.Put(n, p)
	}
	return p
}

// Locate returns where the constructor of n is written, which for an alias is
// where it leads, and for a base type its declaration. It reports false for a
// node that stands for no one place: the type 1, unless it is a whole definition,
// and a guard that package term made. [Locator.LocatePart] finds those from above.
func (l *Locator) Locate(m *budget.Meter, n *term.Node) (Location, bool) {
	n = owner(m, n)
	switch {
	case n.Builtin:
		return Location{}, false
	case n.Decl != nil && n.Decl.Base:
		return Location{Decl: n.Decl}, true
	}
	return Location{n.Decl, extend(m, l.path(m, n), stepsToHead(n))}, true
}

// LocatePart returns where part i of the constructor of n is written, counted as by
// [term.Store.Child], and the tree that stands there.
func (l *Locator) LocatePart(m *budget.Meter, n *term.Node, i int) (Location, types.Type, bool) {
	n = owner(m, n)
	if n.Builtin || i >= len(n.Body) {
		return Location{}, nil, false
	}
	part := l.partsOf(m, n)[i]
	return Location{n.Decl, extend(m, l.path(m, n), append(stepsToHead(n), part.step))}, part.tree, true
}

// owner follows aliases to the node that has the constructor of n. If they end in the
// type 1, it returns the last alias.
func owner(m *budget.Meter, n *term.Node) *term.Node {
	n, _ = n.Original()
	for n.Alias && n.Form != term.Projection {
		m.Spend(1)
		u := n.Opening.Use
		for u.Node.Form == term.Projection {
			m.Spend(1)
			u = u.Argument(int(u.Node.Opening.Param))
		}
		if u.Node.Builtin {
			break
		}
		n = u.Node
	}
	return n
}

func (l *Locator) partsOf(m *budget.Meter, n *term.Node) []writtenPart {
	p := l.placeOf(n)
	if p.parts == nil {
		m.Spend(2 + len(n.Body))
		p.parts = make([]writtenPart, len(n.Body))
		for _, part := range writtenParts(n) {
			p.parts[part.part] = part
		}
	}
	return p.parts
}

// path returns the path to the start of n: to its constructor, its rec, or the body of its definition.
func (l *Locator) path(m *budget.Meter, n *term.Node) []int {
	var chain []*term.Node
	for ; n.Parent != nil && l.placeOf(n).path == nil; n = n.Parent {
		m.Spend(4)
		chain = append(chain, n)
	}
	path := l.placeOf(n).path
	if n.IsDefinition() {
		path = []int{firstType}
	}
	for _, next := range slices.Backward(chain) {
		p := l.placeOf(next)
		if !p.routed {
			l.findChildren(m, next.Parent)
		}
		path = extend(m, path, p.steps.list(m))
		p.path = path
	}
	return path
}

// A route is a path that shares its start with others. Nil is empty.
type route struct {
	before *route
	step   int
}

// then returns r followed by more steps.
func (l *Locator) then(r *route, steps ...int) *route {
	for _, step := range steps {
		longer := l.routes.New()
		*longer = route{r, step}
		r = longer
	}
	return r
}

func (r *route) list(m *budget.Meter) (steps []int) {
	for ; r != nil; r = r.before {
		m.Spend(1)
		steps = append(steps, r.step)
	}
	slices.Reverse(steps)
	return steps
}

// findChildren finds the steps to all the nodes whose parent is n. It walks the text of
// n beside the uses that it has become.
func (l *Locator) findChildren(m *budget.Meter, n *term.Node) {
	seen := map[*term.Arguments]bool{}
	var walk func(at *route, t types.Type, u term.Use)
	walk = func(at *route, t types.Type, u term.Use) {
		m.Spend(2)
		switch t := t.(type) {
		case *types.Delay:
			walk(l.then(at, 1), t.Next, u)
			return
		case *types.Mirror:
			walk(l.then(at, 0), t.Of, u)
			return
		case *types.Recursive:
			if u.Node == nil || u.Node.Rec != t { // its name is not used, so it is just its body
				walk(l.then(at, stepToRecBody(t)), t.Body, u)
				return
			}
		case *types.Named:
			if !seen[u.With] {
				if u.With.Large {
					seen[u.With] = true
				}
				for i, arg := range t.TypeArgs {
					walk(l.then(at, i), arg, u.Argument(i))
				}
			}
			return
		}
		if u.Node == nil || u.Node.Parent != n {
			return
		}
		if p := l.placeOf(u.Node); !p.routed {
			p.steps = at
			p.routed = true
		}
	}
	if n.Alias {
		walk(l.then(nil, stepsToBody(n)...), body(n), n.Opening.Use)
		return
	}
	start := l.then(nil, stepsToHead(n)...)
	for _, part := range writtenParts(n) {
		if l.Swapped && n.Parent == nil && n.InStatement() {
			part.step = firstType + 1 - part.part
		}
		walk(l.then(start, part.step), part.tree, n.Body[part.part])
	}
}

// vacant marks the room after a path that no longer path has taken yet.
const vacant = -1

// extend is append for a path whose array others share. It stays in that array as
// long as what follows there is vacant, or is the same.
func extend(m *budget.Meter, path, steps []int) []int {
	for _, step := range steps {
		room := path[len(path):cap(path)]
		if len(room) == 0 || room[0] != vacant && room[0] != step {
			m.Spend(2 + len(path)/2)
			path = append(slices.Repeat([]int{vacant}, 2*len(path)+4)[:0], path...)
		}
		path = append(path, step)
	}
	return path
}

// stepsToBody leads from the start of a definition or a rec to its body.
func stepsToBody(n *term.Node) []int {
	if n.Rec != nil {
		return []int{stepToRecBody(n.Rec)}
	}
	return nil
}

// stepsToHead leads from the start of n past all delays, duals and rec binders.
func stepsToHead(n *term.Node) []int {
	if n.Rec == nil && !n.IsDefinition() {
		return nil
	}
	steps := stepsToBody(n)
	for tree := body(n); ; {
		switch t := tree.(type) {
		case *types.Delay:
			tree = t.Next
			steps = append(steps, 1)
		case *types.Mirror:
			tree = t.Of
			steps = append(steps, 0)
		case *types.Recursive:
			tree, steps = t.Body, append(steps, stepToRecBody(t))
		default:
			return steps
		}
	}
}

// stepToRecBody passes the first values and the constraint.
func stepToRecBody(t *types.Recursive) int {
	if t.Constraint == nil {
		return len(t.First)
	}
	return len(t.First) + 1
}
