package naming

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Twins lists, for the node of a definition, the nodes of a query that unfold in just the same way.
//
// A certificate keeps its queries as they were written, and speaks of their parts
// by the definitions of a [Catalog]. A rec or a type argument in a query never leads to those, so
// what is said of them must be said again of their twins, and proved again.
type Twins map[*term.Node][]*term.Node

// Loops returns the nodes that one statement writes out and that may be met again:
// its recs and its type arguments. With silent promises and a rec that may be any
// node, as settling passes over the start of a rec.
func Loops(m *budget.Meter, silent bool, terms ...*term.Term) []*term.Node {
	in := statementOf(m, terms)
	if in == nil {
		return nil
	}
	m.Spend(len(in.refs) / 4)
	every := silent && slices.ContainsFunc(in.refs, func(r reference) bool { return r.place != nil && r.place.rec != nil })
	var joins small.Set[*term.Node]
	for _, r := range in.refs {
		if r.place != nil && (every || r.place.node.Join) {
			joins.Add(&r.place.node, r.place.node.Mirror(m))
		}
	}
	return joins.List
}

func statementOf(m *budget.Meter, terms []*term.Term) *declaration {
	for _, t := range terms {
		if m.Spend(1); t.Node == nil {
			continue
		}
		if in := statementAround(t.Node); in != nil {
			return in
		}
		if in := statementOf(m, t.Args); in != nil {
			return in
		}
	}
	return nil
}

// statementAround returns the query or eqtype that writes out n, or nil.
func statementAround(n *term.Node) *declaration {
	if p := placeOf(n); p != nil && p.inStatement() {
		return p.in
	}
	return nil
}

// FindTwins compares each of the loops with each of the nodes, and gathers all the twins below those that match.
func FindTwins(m *budget.Meter, loops, nodes []*term.Node) Twins {
	twins := Twins{}
	add := func(def, own *term.Node) {
		if m.Spend(2 + len(twins[def])); !slices.Contains(twins[def], own) {
			twins[def] = append(twins[def], own)
		}
	}
	match := func(loop *term.Node, strict bool) (found bool) {
		for _, n := range nodes {
			if m.Spend(1); n == loop || !alike(m, loop, n) {
				continue
			}
			if slices.Contains(twins[n], loop) {
				found = true
				continue
			}
			e := embedding{m: m, strict: strict, image: map[*term.Node]*term.Node{}}
			if !e.add(loop, n) || !e.holds() {
				continue
			}
			found = true
			for _, own := range e.queue {
				add(e.image[own], own)
				add(e.image[own].Mirror(m), own.Mirror(m))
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
	return twins
}

// alike compares what shows without unfolding. The definition may have an extra
// index, just to carry its constraint.
func alike(m *budget.Meter, own, def *term.Node) bool {
	if own.Form != def.Form || own.Polarity != def.Polarity || own.Integer != def.Integer ||
		len(own.Variance) != len(def.Variance) || own.Params() != def.Params() && (own.Params() != 0 || def.Params() != 1) {
		return false
	}
	m.Spend(len(own.Labels) + own.Params())
	return slices.Equal(own.Labels, def.Labels) && slices.Equal(own.Integers, def.Integers)
}

// An embedding maps nodes of a query to those of definitions. Each has a definition
// of its own, but for an alias, which may have been written as a synonym.
type embedding struct {
	m      *budget.Meter
	strict bool // a defined name matches only itself
	image  map[*term.Node]*term.Node
	queue  []*term.Node // the keys of image, in order
	taken  small.Set[*term.Node]
}

func (e *embedding) add(own, def *term.Node) bool {
	if !own.Alias {
		if e.taken.Has(def) {
			return false
		}
		e.taken.Add(def)
	}
	e.image[own], e.queue = def, append(e.queue, own)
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
	m, n := e.m, own.Node
	m.Spend(16 + 2*(len(def.Args)+len(def.Indices)))
	// With the same locals on both sides, the same operator gives the same variable.
	l := &piecewise.Locals{Next: len(def.Indices)}
	switch n.Form {
	case term.IndexQuantifier:
		number := l.Fresh(n.Integer)
		return e.same(own.UnderIndex(m, l, number), def.UnderIndex(m, l, number))
	case term.TypeQuantifier:
		a := term.Variable(term.TypeVar(len(own.Args)))
		return e.same(own.UnderType(m, l, a), def.UnderType(m, l, a))
	case term.Base:
		return n.Origin.Base() == def.Node.Origin.Base()
	case term.Guard:
		if !own.Cond(m, l).Equal(def.Cond(m, l)) {
			return false
		}
	case term.Potential:
		if !own.Amount(m, l).Equal(def.Amount(m, l)) {
			return false
		}
	case term.Unit, term.Choice, term.Channel, term.Modal:
	}
	for i := range n.Parts() {
		if !e.same(own.Child(m, l, i), def.Child(m, l, i)) {
			return false
		}
	}
	return true
}

func (e *embedding) same(own, def *term.Term) bool {
	if e.m.Spend(2 + len(own.Indices)); !own.Delay().Equal(def.Delay()) || (own.Node == nil) != (def.Node == nil) {
		return false
	}
	switch image, known := e.image[own.Node]; {
	case own.Node == nil:
		return own.Var == def.Var && own.Mirrored == def.Mirrored
	case own.Node == def.Node || image == def.Node:
	case !alike(e.m, own.Node, def.Node):
		return false
	case own.Node.Form == term.Unit:
		return true
	case known || e.strict && statementAround(own.Node) == nil || !e.add(own.Node, def.Node):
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
