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

	// Shape hashes the names and variables, and Size counts them. Both leave
	// out unused arguments. They steer searches, and never decide a rule.
	Shape uint64
	Size  int32

	Var TypeVar
	// Mirrored says that a variable stands for its dual. A name has a mirror Node instead.
	Mirrored bool

	// The rest sums up the arguments, or the variable. Each argument adds to it
	// on its own, so a term with one more is summed up in constant time.
	generic   bool    // a type variable occurs
	width     int32   // one more than the greatest Index of an index variable
	typeWidth TypeVar // one more than the greatest type variable, and at least 0
	depth     int32   // of nesting
	hash      uint32

	// entry is where the store that made the term keeps it, which saves that store a search.
	entry int32
}

// maxSize keeps the sum of two sizes within 32 bits.
const maxSize = 1 << 29

// NewTerm returns ({delay}) node[args]{indices}. The caller charges for the arguments.
func NewTerm(delay poly.Poly, node *Node, args []*Term, indices []poly.Poly) *Term {
	t := new(Term)
	t.apply(node, args, indices)
	t.setDelay(delay)
	return t
}

// apply makes the zero term t a name with its arguments.
func (t *Term) apply(node *Node, args []*Term, indices []poly.Poly) {
	t.Node = node
	t.Shape = node.ID
	t.Size = 1
	t.extend(args, indices)
}

// extend gives t lists of arguments that begin with those that it has.
func (t *Term) extend(args []*Term, indices []poly.Poly) {
	variance := t.Node.Variance[:len(args)]
	for i := len(t.Args); i < len(args); i++ {
		arg := args[i]
		t.generic = t.generic || arg.generic
		t.width = max(t.width, arg.width)
		t.typeWidth = max(t.typeWidth, arg.typeWidth)
		t.depth = max(t.depth, arg.depth+1)
		t.hash += (arg.hash + uint32(arg.Shape)) * uint32(2*i+3)
		if arg.delay != nil {
			t.width = max(t.width, int32(arg.delay.Width()))
			t.hash += uint32(num.Mix(arg.delay.Hash(), uint64(i)))
		}
		if variance[i] != Unused {
			t.Size = min(t.Size+arg.Size, maxSize)
			t.Shape += num.Mix(arg.Shape, uint64(i))
		}
	}
	for i := len(t.Indices); i < len(indices); i++ {
		t.width = max(t.width, int32(indices[i].Width()))
		t.hash += uint32(num.Mix(indices[i].Hash(), uint64(i)))
	}
	t.Args = args
	t.Indices = indices
}

// fullHash covers all of t: its indices, delay and unused arguments too.
func (t *Term) fullHash() uint64 {
	h := t.Shape + uint64(t.hash)
	if t.delay != nil {
		h += t.delay.Hash()
	}
	return h
}

// Generic returns n applied to its own parameters. The caller charges for them.
func (n *Node) Generic() *Term {
	args := make([]*Term, len(n.Variance))
	for i := range args {
		args[i] = Variable(TypeVar(i))
	}
	indices := make([]poly.Poly, n.Arity)
	for i := range indices {
		indices[i] = poly.Of(n.Param(i))
	}
	return NewTerm(poly.Poly{}, n, args, indices)
}

// Variable returns the type variable v.
func Variable(v TypeVar) *Term {
	if i := int(v) + len(variables)/2; 0 <= i && i < len(variables) {
		return variables[i]
	}
	return newVariable(v)
}

// variables holds the type variables nearest to 0, which saves most an allocation.
var variables = func() (terms [32]*Term) {
	for i := range terms {
		terms[i] = newVariable(TypeVar(i - len(terms)/2))
	}
	return terms
}()

func newVariable(v TypeVar) *Term {
	const shapeOfVariable = 2 // the same for all, and the ID of no node
	return &Term{Var: v, Shape: shapeOfVariable, Size: 1, generic: true, typeWidth: max(v+1, 0), hash: uint32(v)}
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
	t.delay = nil
	if !delay.IsZero() {
		kept := delay
		t.delay = &kept
	}
}

// SameDelay reports whether t and other have the same delay.
func (t *Term) SameDelay(other *Term) bool {
	return t.delay == other.delay || equalDelays(t, other)
}

// equalDelays is apart so that the usual case takes no call.
func equalDelays(a, b *Term) bool { return a.Delay().Equal(b.Delay()) }

// Indexed reports whether an index variable occurs in t.
func (t *Term) Indexed() bool { return t.width > 0 || t.delay != nil && !t.delay.IsConst() }

// Generic reports whether a type variable occurs in t.
func (t *Term) Generic() bool { return t.generic }

// Closed reports whether no variable occurs in t.
func (t *Term) Closed() bool { return !t.Indexed() && !t.Generic() }

// Width returns one more than the greatest Index of an index variable in t, or 0.
func (t *Term) Width() int {
	if t.delay == nil {
		return int(t.width)
	}
	return max(int(t.width), t.delay.Width())
}

// TypeWidth returns one more than the greatest type variable in t, and at least 0.
func (t *Term) TypeWidth() TypeVar { return t.typeWidth }

// After returns t with another delay in place of its own.
func (t *Term) After(delay poly.Poly) *Term {
	if delay.Equal(t.Delay()) {
		return t
	}
	result := *t
	result.setDelay(delay)
	return &result
}

// Clone returns a term with lists of its own, in which each argument is replaced by its copy.
func (t *Term) Clone(copyOf func(*Term) *Term) *Term {
	result := *t
	result.Indices = slices.Clone(t.Indices)
	result.Args = slices.Clone(t.Args)
	for i, arg := range t.Args {
		result.Args[i] = copyOf(arg)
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
	return a == b || a.Shape == b.Shape && identical(m, a, b, nil)
}

// identical remembers in same the pairs below a large term that were found the
// same, since a large term may be small as a graph.
func identical(m *budget.Meter, a, b *Term, same map[[2]*Term]bool) bool {
	const large = 32 // a smaller term is as quickly compared again
	if a == b || same != nil && same[[2]*Term{a, b}] {
		return true
	}
	m.Spend(1 + (len(a.Indices)+len(a.Args))/4)
	if a.Shape != b.Shape || !sameHead(a, b) || !slices.EqualFunc(a.Indices, b.Indices, poly.Poly.Equal) {
		return false
	}
	if same == nil && a.Size > large {
		same = map[[2]*Term]bool{}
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

// sameHead compares all but the arguments.
func sameHead(a, b *Term) bool {
	return a.Node == b.Node && a.Var == b.Var && a.Mirrored == b.Mirrored && a.SameDelay(b)
}
