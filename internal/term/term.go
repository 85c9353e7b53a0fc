package term

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A TypeVar numbers a type variable. Those that a query leaves free are negative.
type TypeVar int32

// A Term is a type: a total delay, then a name with its arguments, or else a
// type variable. Terms never change, and share their arguments. Only the
// functions of this package make them.
type Term struct {
	delay *poly.Poly // nil for 0, as nearly all are, which keeps a term small

	Node    *Node // nil for the variable Var
	Args    []*Term
	Indices []poly.Poly
	Var     TypeVar

	// Mirrored says that a variable stands for its dual. A name has a mirror Node instead.
	Mirrored bool

	passing passing // in a template, how the arguments come about

	// Size counts names and variables, and Shape hashes the names. Both leave
	// out unused arguments. They steer searches, and never decide a rule.
	Size  int32
	Shape uint64

	occurring occurring
	inherited *argumentList // set if the arguments came about by [Inherit]
}

// An occurring sums up the variables and the nesting of a term, or of a list of arguments.
type occurring struct {
	width     int32   // one more than the greatest Index of an index variable
	typeWidth TypeVar // one more than the greatest type variable, at least 0
	depth     int32
	generic   bool // a type variable occurs
}

func (o *occurring) addPoly(p *poly.Poly) {
	if len(p.Terms) > 0 {
		o.width = max(o.width, int32(p.Width()))
	}
}

// A summary is what a term needs to know of its arguments.
type summary struct {
	occurring
	size  int32
	shape uint64
}

// maxSize keeps the sum of two sizes within 32 bits.
const maxSize = 1 << 29

func (s *summary) addArg(arg *Term, v Variance) {
	o := &arg.occurring
	s.width, s.typeWidth = max(s.width, o.width), max(s.typeWidth, o.typeWidth)
	s.depth, s.generic = max(s.depth, o.depth+1), s.generic || o.generic
	if v != Unused {
		s.size, s.shape = min(s.size+arg.Size, maxSize), num.Mix(s.shape, arg.Shape)
	}
}

// NewTerm returns ({delay}) node[args]{indices}. The caller charges for the arguments.
func NewTerm(delay poly.Poly, node *Node, args []*Term, indices []poly.Poly) *Term {
	t := &Term{Node: node, Args: args, Indices: indices}
	t.setDelay(delay)
	t.summarize()
	return t
}

// Delay returns the time that passes before the name or the variable.
func (t *Term) Delay() poly.Poly {
	if t.delay == nil {
		return poly.Poly{}
	}
	return *t.delay
}

// Delayed reports whether the delay is other than 0.
func (t *Term) Delayed() bool { return t.delay != nil }

func (t *Term) setDelay(delay poly.Poly) {
	if t.delay = nil; !delay.IsZero() {
		kept := delay
		t.delay = &kept
	}
}

// blank returns a use of node whose arguments are still to be filled in. The most
// common kinds take one allocation.
func blank(node *Node) *Term {
	args, indices := len(node.Variance), node.Params()
	switch {
	case args <= 2 && indices == 0:
		both := &struct {
			Term
			args [2]*Term
		}{}
		both.Node, both.Args = node, both.args[:args:args]
		return &both.Term
	case args <= 1 && indices == 1:
		both := &struct {
			Term
			args    [1]*Term
			indices [1]poly.Poly
		}{}
		both.Node, both.Args, both.Indices = node, both.args[:args:args], both.indices[:]
		return &both.Term
	case args == 0 && indices == 2:
		both := &struct {
			Term
			indices [2]poly.Poly
		}{}
		both.Node, both.Indices = node, both.indices[:]
		return &both.Term
	default:
		return &Term{Node: node, Args: make([]*Term, args), Indices: make([]poly.Poly, indices)}
	}
}

// Variable returns the type variable v.
func Variable(v TypeVar) *Term {
	if i := int(v) + len(variables)/2; 0 <= i && i < len(variables) {
		return &variables[i]
	}
	t := &Term{Var: v}
	t.summarize()
	return t
}

// variables holds the type variables nearest to 0, which saves most an allocation. It is read-only.
var variables = func() (terms [32]Term) {
	for i := range terms {
		terms[i].Var = TypeVar(i - len(terms)/2)
		terms[i].summarize()
	}
	return terms
}()

func (t *Term) summarize() {
	var s summary
	switch {
	case t.Node == nil:
		const shapeOfVariable = 2
		s.shape, s.generic, s.typeWidth = shapeOfVariable, true, max(t.Var+1, 0)
	case t.passing == inherited:
		s.generic = true // so that it, and any term around it, is never taken as closed
	case t.inherited != nil:
		s = t.inherited.summary
	default:
		for i := range t.Indices {
			s.addPoly(&t.Indices[i])
		}
		for i, arg := range t.Args {
			s.addArg(arg, t.Node.Variance[i])
		}
	}
	if t.delay != nil {
		s.addPoly(t.delay)
	}
	t.occurring, t.Size, t.Shape = s.occurring, s.size+1, s.shape
	if t.Node != nil {
		t.Shape += t.Node.ID
	}
}

// Indexed reports whether an index variable occurs in t.
func (t *Term) Indexed() bool { return t.occurring.width > 0 }

// Generic reports whether a type variable occurs in t.
func (t *Term) Generic() bool { return t.occurring.generic }

// Closed reports whether no variable occurs in t.
func (t *Term) Closed() bool { return !t.Indexed() && !t.Generic() }

// Width returns one more than the greatest Index of an index variable in t, or 0.
func (t *Term) Width() int { return int(t.occurring.width) }

// TypeWidth returns one more than the greatest type variable in t, and at least 0.
func (t *Term) TypeWidth() TypeVar { return t.occurring.typeWidth }

// After returns t with another delay in place of its own.
func (t *Term) After(delay poly.Poly) *Term {
	if delay.Equal(t.Delay()) {
		return t
	}
	result := *t
	if result.setDelay(delay); !delay.SameTerms(t.Delay()) {
		result.summarize()
	}
	return &result
}

// Head returns t without its delay.
func (t *Term) Head() *Term {
	if !t.Delayed() {
		return t
	}
	return t.After(poly.Poly{})
}

// Dual returns the channel as its other end sees it. The delay and the
// arguments stay as they are.
func (t *Term) Dual(m *budget.Meter) *Term {
	m.Spend(2)
	result := *t
	if t.Node == nil {
		result.Mirrored = !t.Mirrored
		return &result
	}
	result.Node = t.Node.Mirror(m)
	result.Shape += result.Node.ID - t.Node.ID
	return &result
}

// Identical reports whether a and b are the same but for unused arguments.
func Identical(m *budget.Meter, a, b *Term) bool {
	// A large term may be small as a graph, so pairs that were found the same are remembered.
	const large = 32
	var same map[[2]*Term]bool
	if a != b && a.Size > large && a.Shape == b.Shape {
		same = map[[2]*Term]bool{}
	}
	return identical(m, a, b, same)
}

func identical(m *budget.Meter, a, b *Term, same map[[2]*Term]bool) bool {
	if a == b || same != nil && same[[2]*Term{a, b}] {
		return true
	}
	m.Spend(1)
	if a.Shape != b.Shape || a.Node != b.Node || a.Var != b.Var || a.Mirrored != b.Mirrored ||
		a.delay != b.delay && !a.Delay().Equal(b.Delay()) {
		return false
	}
	if m.Spend((len(a.Indices) + len(a.Args)) / 4); !slices.EqualFunc(a.Indices, b.Indices, poly.Poly.Equal) {
		return false
	}
	for i := range a.Args {
		if a.Node.Variance[i] != Unused && !identical(m, a.Args[i], b.Args[i], same) {
			return false
		}
	}
	if same != nil {
		m.Spend(4)
		same[[2]*Term{a, b}] = true
	}
	return true
}
