package desugar

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/term"
)

// The variances are the least solution of some inclusions between vertices. A vertex
// stands for a type parameter or a type argument, and its value is the set of polarities
// at which that is observed.
//
// A Wide node is declared Invariant in all. So that this does not spoil the variances of
// its definition, it has one vertex for itself, and its body counts as part of the definition's.

// An inclusion says that value[to] ⊇ value[from] × factor × value[gate].
type inclusion struct {
	from, gate, to int32
	factor         term.Variance
	// Each vertex has a linked list of the inclusions that read it. A link is 2i+1 for
	// the from of inclusion i, 2i+2 for its gate, or 0 at the end.
	next [2]int32
}

// whole is the vertex whose value is Covariant: a body, seen from its own node.
const whole = 0

// flows are the inclusions between the nodes of a lifter.
type flows struct {
	first      []int32 // the first vertex of each node, by Number
	readers    []int32 // the first link of each vertex
	inclusions []inclusion
	grown      []int32

	owner  *term.Node // the node whose parameters the type variables are
	shared map[*term.Arguments]int32
}

func (f *flows) empty() {
	*f = flows{first: f.first[:0], readers: f.readers[:0], inclusions: f.inclusions[:0], grown: f.grown[:0]}
}

func (f *flows) vertex() int32 {
	f.readers = append(f.readers, 0)
	return int32(len(f.readers) - 1)
}

func (f *flows) include(to, from int32, factor term.Variance, gate int32) {
	link := int32(2*len(f.inclusions) + 1)
	in := inclusion{from: from, gate: gate, to: to, factor: factor}
	in.next[0] = f.readers[from]
	f.readers[from] = link
	if gate != whole {
		in.next[1] = f.readers[gate]
		f.readers[gate] = link + 1
	}
	f.inclusions = append(f.inclusions, in)
}

// needsVariances reports whether n may be compared with itself at other arguments. That
// takes a declaration, a rec or a quantifier. Without them, Invariant serves as well as any.
func needsVariances(n *term.Node) bool {
	return n.Decl != nil && len(n.Types) > 0 || n.Decl == nil && (n.Rec != nil || n.Form == term.TypeQuantifier)
}

func (l *lifter) allInvariant(count int) []term.Variance {
	if len(l.invariant) < count {
		l.invariant = slices.Repeat([]term.Variance{term.Invariant}, 2*count)
	}
	return l.invariant[:count:count]
}

func (l *lifter) findVariances() {
	if !slices.ContainsFunc(l.nodes, needsVariances) {
		for _, n := range l.nodes {
			if len(n.Types) > 0 {
				n.Variance = l.allInvariant(len(n.Types))
			}
		}
		return
	}
	f := &l.flows
	f.vertex() // whole
	for _, n := range l.nodes {
		f.first = append(f.first, int32(len(f.readers)))
		for range n.Types {
			f.vertex()
		}
		if n.Wide {
			f.vertex()
		}
	}
	for _, n := range l.nodes {
		l.addFlows(n)
	}
	if len(f.readers) == 1 {
		return
	}
	values := l.leastSolution()
	for _, n := range l.nodes {
		if count := len(n.Types); count > 0 {
			n.Variance = values[f.first[n.Number]:][:count:count]
		}
	}
}

// addFlows adds the inclusions for the body of n.
func (l *lifter) addFlows(n *term.Node) {
	f := &l.flows
	f.owner = n
	f.shared = nil
	from := int32(whole)
	if (n.Wide || n.Parent == nil) && n.InStatement() {
		return // nothing applies a whole statement, so its variances do not matter
	}
	if n.Wide {
		f.owner = l.definition(n.Decl).node
		from = f.first[n.Number]
	}
	if len(f.owner.Types) == 0 {
		return
	}
	if n.Alias {
		l.flow(n.Opening.Use, from, term.Covariant, whole)
	}
	for i, part := range n.Body {
		factor := term.Covariant
		if n.Form == term.Channel && n.Polarity == term.Receive && i == 0 {
			factor = term.Contravariant
		}
		l.flow(part, from, factor, whole)
	}
}

// flow adds the inclusions for a use that is observed at value[from] × factor × value[gate].
func (l *lifter) flow(u term.Use, from int32, factor term.Variance, gate int32) {
	f := &l.flows
	l.m.Spend(2)
	if u.Dual {
		factor = term.Contravariant.Times(factor)
	}
	switch n := u.Node; {
	case n == nil:
		if int(u.Var) < len(f.owner.Types) { // and is not bound by a quantifier
			f.include(f.first[f.owner.Number]+u.Var, from, factor, gate)
		}
	case n.Wide:
		f.include(f.first[n.Number], from, factor, gate)
	case len(n.Types) == 0:
	case gate == whole && !u.With.Large:
		l.flowIntoArguments(u, from, factor)
	default:
		own, met := f.shared[u.With]
		if !met {
			own = l.argumentVertex(u)
		}
		f.include(own, from, factor, gate)
	}
}

// argumentVertex returns a new vertex for a use of a name.
func (l *lifter) argumentVertex(u term.Use) int32 {
	f := &l.flows
	own := f.vertex()
	if u.With.Large {
		if f.shared == nil {
			f.shared = map[*term.Arguments]int32{}
		}
		f.shared[u.With] = own
	}
	l.flowIntoArguments(u, own, term.Covariant)
	return own
}

func (l *lifter) flowIntoArguments(u term.Use, from int32, factor term.Variance) {
	n := u.Node
	beingMade := int(n.Number) < len(l.nodes) && l.nodes[n.Number] == n
	for i := range n.Types {
		if beingMade {
			l.flow(u.Argument(i), from, factor, l.flows.first[n.Number]+int32(i))
		} else {
			l.flow(u.Argument(i), from, factor.Times(n.Variance[i]), whole)
		}
	}
}

// leastSolution takes linear time, since a value can grow only twice.
func (l *lifter) leastSolution() []term.Variance {
	f := &l.flows
	values := make([]term.Variance, len(f.readers))
	values[whole] = term.Covariant
	f.grown = append(f.grown, whole)
	for len(f.grown) > 0 {
		last := len(f.grown) - 1
		link := f.readers[f.grown[last]]
		f.grown = f.grown[:last]
		for link != 0 {
			l.m.Spend(1)
			in := &f.inclusions[(link-1)/2]
			seen := values[in.from].Times(in.factor).Times(values[in.gate])
			if seen&^values[in.to] != 0 {
				values[in.to] |= seen
				f.grown = append(f.grown, in.to)
			}
			link = in.next[(link-1)%2]
		}
	}
	return values
}
