package naming

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Location is a subtree of a declaration.
type Location struct {
	Decl *validity.Decl // a definition, a base type or an eqtype; nil for a query
	// Path is as in signature.Error. The types of a query count from 2, in the
	// order in which they were given to [Program.Name].
	Path []int
}

// A Locator finds locations. Those along one trace share the starts of their
// paths, which are for reading only, or they would take quadratic room. The zero
// value is ready for use.
type Locator struct {
	// Swapped says that the two types of a statement were named the other way round.
	Swapped bool

	paths map[*place][]int
}

// Locate returns where the constructor of n is written, which for an alias is
// where it leads, and for a base type its declaration. It reports false for a
// node that stands for no one place: the type 1, unless it is a whole definition,
// and a guard that package term made. [Locator.LocatePart] finds those from above.
func (l *Locator) Locate(m *budget.Meter, n *term.Node) (Location, bool) {
	p, exact := constructorPlace(m, n)
	if p == nil {
		return Location{}, false
	}
	if p.in.decl != nil && p.in.decl.Base {
		return Location{Decl: p.in.decl}, true
	}
	if !exact {
		return Location{p.in.decl, extend(m, l.path(m, p), p.pathToHead(nil))}, true
	}
	return Location{p.in.decl, extend(m, l.path(m, p), p.pathToConstructor(nil))}, true
}

// LocatePart returns where part i of the constructor of n is written, counted as by [term.Term.Child].
func (l *Locator) LocatePart(m *budget.Meter, n *term.Node, i int) (Location, bool) {
	p, exact := constructorPlace(m, n)
	if p == nil || !exact || i >= len(p.parts()) {
		return Location{}, false
	}
	return Location{p.in.decl, extend(m, l.path(m, p), append(p.pathToConstructor(nil), p.stepToPart(i)))}, true
}

// constructorPlace follows aliases. If one ends in the type 1, it returns that alias, and false.
func constructorPlace(m *budget.Meter, n *term.Node) (p *place, exact bool) {
	for p = placeOf(n); p != nil && p.node.Alias; {
		target, _ := p.Next(m, 0)
		next := placeOf(target.Node)
		if m.Spend(1); next == nil {
			return p, false
		}
		p = next
	}
	return p, true
}

// firstType is the first step of the path to a body, or to the first type of a statement.
const firstType = 2

// path returns the path to the start of p: to its constructor, its rec, or the body of its definition.
func (l *Locator) path(m *budget.Meter, p *place) []int {
	var chain []*place
	for ; p.parent != nil && l.paths[p] == nil; p = p.parent {
		m.Spend(4)
		chain = append(chain, p)
	}
	if l.paths == nil {
		l.paths = map[*place][]int{}
	}
	path := l.paths[p]
	if path == nil && !p.isStatement() {
		path = []int{firstType}
	}
	for _, q := range slices.Backward(chain) {
		path = extend(m, path, l.stepsTo(m, q))
		l.paths[q] = path
	}
	return path
}

// stepsTo returns the path to the start of p from that of its parent.
func (l *Locator) stepsTo(m *budget.Meter, p *place) []int {
	above, i := p.parent, 0
	m.Spend(len(above.parts()) / 8)
	for p.ref < above.parts()[i].firstRef || p.ref >= above.parts()[i].endRef {
		i++
	}
	search := pathSearch{m: m, refs: p.in.refs, cursor: above.parts()[i].firstRef, goal: p.ref}
	var tree types.Type
	switch {
	case above.isStatement() && l.Swapped:
		search.path, tree = []int{firstType + 1 - i}, above.in.sides[i]
	case above.isStatement():
		search.path, tree = []int{firstType + i}, above.in.sides[i]
	case above.node.Alias:
		search.path, tree = above.pathToBody(nil), above.body()
	default:
		search.path = append(above.pathToConstructor(nil), above.stepToPart(i))
		tree, _ = partOf(above.tree, int(above.parts()[i].written))
	}
	search.typ(tree)
	return search.path
}

// vacant marks the room after a path that no longer path has taken yet.
const vacant = -1

// extend is append for a path whose array others share. It stays in that array as
// long as what follows there is vacant, or is the same.
func extend(m *budget.Meter, path, steps []int) []int {
	for _, step := range steps {
		if room := path[len(path):cap(path)]; len(room) == 0 || room[0] != vacant && room[0] != step {
			m.Spend(2 + len(path)/2)
			path = append(slices.Repeat([]int{vacant}, 2*len(path)+4)[:0], path...)
		}
		path = append(path, step)
	}
	return path
}

// pathToBody extends the path to the start of a definition or a rec.
func (p *place) pathToBody(path []int) []int {
	if p.rec != nil {
		return append(path, stepToRecBody(p.rec))
	}
	return path
}

// pathToConstructor extends the path to the start of p, which is no alias.
func (p *place) pathToConstructor(path []int) []int {
	if p.rec == nil && p.parent != nil {
		return path
	}
	return p.pathToHead(path)
}

// pathToHead extends the path to the start of a definition or a rec past all delays, duals and rec binders.
func (p *place) pathToHead(path []int) []int {
	path = p.pathToBody(path)
	for tree := p.body(); ; {
		switch t := tree.(type) {
		case *types.Delay:
			tree, path = t.Next, append(path, 1)
		case *types.Mirror:
			tree, path = t.Of, append(path, 0)
		case *types.Recursive:
			tree, path = t.Body, append(path, stepToRecBody(t))
		default:
			return path
		}
	}
}

func (p *place) stepToPart(i int) int {
	if p.node.Form == term.Guard || p.node.Form == term.Potential {
		return 1 // past the condition or the amount
	}
	return int(p.parts()[i].written)
}

// stepToRecBody passes the first values and the constraint.
func stepToRecBody(t *types.Recursive) int {
	if t.Constraint == nil {
		return len(t.First)
	}
	return len(t.First) + 1
}

// A pathSearch looks within one part for the subtree that has a given reference.
type pathSearch struct {
	m            *budget.Meter
	refs         []reference
	cursor, goal int32
	path         []int
}

// typ reports whether the subtree is in t, and then has added the steps to it.
func (s *pathSearch) typ(t types.Type) bool {
	s.m.Spend(1)
	switch t := t.(type) {
	case types.Unit, types.Var:
		return false
	case *types.Delay:
		return s.below(1, t.Next)
	case *types.Mirror:
		return s.below(0, t.Of)
	}
	if s.cursor == s.goal {
		return true
	}
	r := s.refs[s.cursor]
	s.cursor = r.next
	switch t := t.(type) {
	case *types.Named:
		for i, arg := range t.TypeArgs {
			if s.below(i, arg) {
				return true
			}
		}
	case *types.Recursive:
		return r.place == nil && s.below(stepToRecBody(t), t.Body)
	}
	return false
}

func (s *pathSearch) below(step int, t types.Type) bool {
	if s.path = append(s.path, step); s.typ(t) {
		return true
	}
	s.path = s.path[:len(s.path)-1]
	return false
}
