package prove

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// twins lists, for the node of a definition, the nodes of a query that unfold in just the same way.
//
// A certificate keeps its queries as they were written, and speaks of their parts
// by the definitions of a [resugar.Catalog]. A rec or a type argument in a query never leads to those, so
// what is said of them must be said again of their twins, and proved again.
type twins map[*term.Node][]*term.Node

// loopsOf returns those nodes of a statement that may be met again:
// its recs and its type arguments. If it has a rec, and silent promises or a conditional,
// that may be any node, as those pass over the start of a rec.
func loopsOf(m *budget.Meter, silent bool, nodes []*term.Node) (loops []*term.Node) {
	m.Spend(len(nodes) / 4)
	every := slices.ContainsFunc(nodes, func(n *term.Node) bool { return n.Form == term.Conditional || silent && n.Rec != nil })
	for _, n := range nodes {
		if (every || n.Join) && n.Parent != nil && n.Form != term.Projection {
			loops = append(loops, n, n.Mirror(m))
		}
	}
	return loops
}

// findEmbeddings compares each of the loops with each of the nodes, and returns those that match.
func findEmbeddings(m *budget.Meter, loops, nodes []*term.Node) (all []*embedding) {
	store := term.NewStore(m)
	defer store.Release()
	known := map[[2]*term.Node]bool{} // the pairs within an embedding
	match := func(loop *term.Node, strict bool) (found bool) {
		for _, n := range nodes {
			m.Spend(1)
			if n == loop || !alike(m, loop, n) {
				continue
			}
			if known[[2]*term.Node{loop, n}] {
				found = true
				continue
			}
			e := &embedding{s: store, m: m, strict: strict, image: map[*term.Node]*term.Node{}}
			if !e.add(loop, n) || !e.holds() {
				continue
			}
			found = true
			all = append(all, e)
			for own, def := range e.image {
				known[[2]*term.Node{own, def}] = true
				known[[2]*term.Node{own.Mirror(m), def.Mirror(m)}] = true
			}
		}
		return found
	}
	// Strict first: if t and u have the same shape, matching t with u as well would
	// multiply the twins. That finds nothing where the certificate has a copy in place
	// of a name that the query uses, as it may for an alias or a name that starts with a delay.
	for _, loop := range loops {
		if !match(loop, true) {
			match(loop, false)
		}
	}
	return all
}

// outermost leaves out each embedding that starts, on either side, within a larger one. A
// query may have many copies of a small part, and each is a twin of the definitions of all.
// But within a rec that matches as a whole, each part has its own.
func outermost(m *budget.Meter, all []*embedding) (kept []*embedding) {
	bySize := slices.Clone(all)
	slices.SortStableFunc(bySize, func(a, b *embedding) int { return len(b.queue) - len(a.queue) })
	within := map[*term.Node]int{} // the size of the largest embedding that has the node
	original := func(n *term.Node) *term.Node {
		n, _ = n.Original()
		return n
	}
	for _, e := range bySize {
		size := len(e.queue)
		m.Spend(4 * size)
		if max(within[original(e.queue[0])], within[original(e.image[e.queue[0]])]) > size {
			continue
		}
		kept = append(kept, e)
		for own, def := range e.image {
			within[original(own)] = max(within[original(own)], size)
			within[original(def)] = max(within[original(def)], size)
		}
	}
	return kept
}

// twinsOf gathers the twins within some embeddings.
func twinsOf(m *budget.Meter, embeddings []*embedding) twins {
	twins := twins{}
	add := func(def, own *term.Node) {
		m.Spend(2 + len(twins[def]))
		if !slices.Contains(twins[def], own) {
			twins[def] = append(twins[def], own)
		}
	}
	for _, e := range embeddings {
		for _, own := range e.queue {
			add(e.image[own], own)
			add(e.image[own].Mirror(m), own.Mirror(m))
		}
	}
	return twins
}

// alike compares what shows without unfolding. The definition may have an extra
// index, just to carry its constraint.
func alike(m *budget.Meter, own, def *term.Node) bool {
	if own.Form != def.Form || len(own.Variance) != len(def.Variance) || own.Params() != def.Params() && (own.Params() != 0 || def.Params() != 1) {
		return false
	}
	m.Spend(len(own.Labels) + own.Params())
	for i := range def.Params() {
		if own.Signed(i) != def.Signed(i) {
			return false
		}
	}
	return sameConstructor(own, def)
}

func sameConstructor(a, b *term.Node) bool {
	return a.Form == b.Form && a.Polarity == b.Polarity && a.Integer == b.Integer && slices.Equal(a.Labels, b.Labels)
}

// An embedding maps nodes of a query to those of definitions. Each has a definition
// of its own, but for an alias, which may have been written as a synonym.
type embedding struct {
	s       *term.Store
	m       *budget.Meter
	strict  bool // a defined name matches only itself
	image   map[*term.Node]*term.Node
	queue   []*term.Node // the keys of image, in order
	taken   small.Set[*term.Node]
	passing []*term.Node // see [embedding.passes]
}

func (e *embedding) add(own, def *term.Node) bool {
	if !own.Alias {
		if e.taken.Has(def) {
			return false
		}
		e.taken.Add(def)
	}
	e.image[own] = def
	e.queue = append(e.queue, own)
	return true
}

// holds extends the embedding to all that its nodes lead to, if it can.
func (e *embedding) holds() bool {
	for i := 0; i < len(e.queue); i++ { //nolint:intrange // the queue grows
		if !e.sameParts(e.queue[i].Generic(), e.image[e.queue[i]].Generic()) {
			return false
		}
	}
	return true
}

func (e *embedding) sameParts(own, def *term.Term) bool {
	s, m, n := e.s, e.m, own.Node
	m.Spend(16 + 2*(len(def.Args)+len(def.Indices)))
	// With the same locals on both sides, the same operator gives the same variable.
	l := &piecewise.Locals{Next: max(own.Width(), def.Width())}
	switch n.Form {
	case term.IndexQuantifier:
		number := l.Fresh(n.Integer)
		return e.same(s.UnderIndex(own, l, number), s.UnderIndex(def, l, number))
	case term.TypeQuantifier:
		a := term.Variable(max(own.TypeWidth(), def.TypeWidth()))
		return e.same(s.UnderType(own, l, a), s.UnderType(def, l, a))
	case term.Base:
		return n.BaseType == def.Node.BaseType
	case term.Guard, term.Conditional:
		if !s.Cond(own, l).Equal(s.Cond(def, l)) {
			return false
		}
	case term.Potential:
		if !s.Amount(own, l).Equal(s.Amount(def, l)) {
			return false
		}
	case term.Unit, term.Choice, term.Channel, term.Modal, term.Projection:
	}
	for i := range n.Parts() {
		if !e.same(s.Child(own, l, i), s.Child(def, l, i)) {
			return false
		}
	}
	return true
}

// passes compares a rec that is never jumped to with a definition that has fewer indices. A
// certificate of release 2 has such a one, as it leaves out those that the body does not use.
func (e *embedding) passes(own, def *term.Term) bool {
	a, b := own.Node, def.Node
	if a.Rec == nil || slices.Contains(e.passing, a) || !sameConstructor(a, b) {
		return false
	}
	e.m.Spend(len(a.Labels) + len(e.passing))
	e.passing = append(e.passing, a)
	same := e.sameParts(own, def)
	e.passing = e.passing[:len(e.passing)-1]
	return same
}

func (e *embedding) same(own, def *term.Term) bool {
	e.m.Spend(2 + len(own.Indices))
	if !own.Delay().Equal(def.Delay()) || (own.Node == nil) != (def.Node == nil) {
		return false
	}
	switch image, known := e.image[own.Node]; {
	case own.Node == nil:
		return own.Var == def.Var && own.Mirrored == def.Mirrored
	case own.Node == def.Node || image == def.Node:
	case !alike(e.m, own.Node, def.Node):
		return e.passes(own, def)
	case own.Node.Form == term.Unit:
		return true
	case known || e.strict && !own.Node.InStatement() || !e.add(own.Node, def.Node):
		return false
	}
	for i, index := range own.Indices {
		if !index.Equal(def.Indices[i]) {
			return false
		}
	}
	for i, arg := range own.Args {
		if !e.same(arg, def.Args[i]) {
			return false
		}
	}
	return true
}
