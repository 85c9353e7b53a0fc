// Package term has the few core forms of types, on which the rules run. Names
// and constructors alternate, so that a loop shows as a repeated pair of names.
// The package knows no trees: package naming makes the nodes, and knows where
// each comes from.
package term

import (
	"slices"
	"sync/atomic"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Form is a type constructor, up to polarity. A delay is none: see [Term].
type Form uint8

// The forms.
const (
	Unit Form = iota
	Choice
	Channel
	Guard
	IndexQuantifier
	TypeQuantifier
	Potential
	Modal
	Base
)

// A Polarity says which way the next message goes, seen from the provider. The
// type 1 and base types have Send, and their duals Receive.
type Polarity uint8

// The polarities.
const (
	Send Polarity = iota
	Receive
)

// Opposite returns the other polarity.
func (p Polarity) Opposite() Polarity { return Send + Receive - p }

// A Constructor is what shows of a node without unfolding it.
type Constructor struct {
	Labels   []string // of a Choice, sorted
	Form     Form
	Polarity Polarity
	Integer  bool // an IndexQuantifier ranges over all integers
}

// A Node is a name, the user's or an internal one, with its one constructor. It
// never changes once a term refers to it, and may be shared between goroutines.
type Node struct {
	Constructor

	Variance []Variance // for each type parameter
	Integers []bool     // which index parameters are integers; those past its end are naturals
	Arity    int32      // the number of index parameters

	// Join says that several places may lead here. Every cycle has such a node.
	Join bool

	// Alias says that the constructor is that of another name. The Origin then
	// has just one template, which applies that name.
	Alias bool

	// Wide says that the node takes every variable in scope, used or not, and is
	// Invariant in each type parameter. See [Inherit].
	Wide bool

	mirrored bool
	mirror   atomic.Pointer[Node] // the dual node, once it has been asked for

	// ID is a hash that is the same on every run. It steers searches, and never decides a rule.
	ID uint64

	// Origin is shared by a node and its mirror.
	Origin Origin

	// Plan is where package conversation keeps what it has worked out about the node.
	Plan atomic.Value
}

// Params returns the number of index parameters.
func (n *Node) Params() int { return int(n.Arity) }

// Signed reports whether index parameter i ranges over all integers.
func (n *Node) Signed(i int) bool { return i < len(n.Integers) && n.Integers[i] }

// Param returns the variable that stands for index parameter i in templates.
func (n *Node) Param(i int) poly.Var { return poly.Numbered(i, n.Signed(i)) }

// Plain reports whether n has no parameters.
func (n *Node) Plain() bool { return n.Arity == 0 && len(n.Variance) == 0 }

// Branch returns the position of a label.
func (n *Node) Branch(label string) (int, bool) { return slices.BinarySearch(n.Labels, label) }

// Parts returns the number of types below the constructor: one for each label,
// the payload and the continuation, the continuation alone, or none.
func (n *Node) Parts() int {
	switch n.Form {
	case Choice:
		return len(n.Labels)
	case Channel:
		return 2
	case Guard, IndexQuantifier, TypeQuantifier, Potential, Modal:
		return 1
	case Unit, Base:
	}
	return 0
}

// Generic returns n applied to its own parameters.
func (n *Node) Generic() *Term {
	args, indices := make([]*Term, len(n.Variance)), make([]poly.Poly, n.Arity)
	for i := range args {
		args[i] = Variable(TypeVar(i))
	}
	for i := range indices {
		indices[i] = poly.Of(n.Param(i))
	}
	return NewTerm(poly.Poly{}, n, args, indices)
}

// Original returns the node that n is the mirror of, and true; or else n and false.
func (n *Node) Original() (*Node, bool) {
	if n.mirrored {
		return n.mirror.Load(), true
	}
	return n, false
}

// Mirror returns the node of the dual type. It takes the same arguments as n,
// and its own Mirror is n.
func (n *Node) Mirror(m *budget.Meter) *Node {
	// The charge is the same whether or not an earlier query has made the mirror.
	if m.Spend(2); !n.Wide {
		m.Spend(len(n.Variance) / 16)
	}
	if mirror := n.mirror.Load(); mirror != nil {
		return mirror
	}
	mirror := &Node{
		Constructor: n.Constructor, Variance: n.Variance, Integers: n.Integers, Arity: n.Arity,
		Join: n.Join, Alias: n.Alias, Wide: n.Wide, mirrored: true, ID: num.Mix(n.ID, 1), Origin: n.Origin,
	}
	mirror.Polarity = n.Polarity.Opposite()
	if !n.Wide {
		// A <= B exactly if dual(B) <= dual(A), so every parameter turns round.
		mirror.Variance = make([]Variance, len(n.Variance))
		for i, v := range n.Variance {
			mirror.Variance[i] = Contravariant.Times(v)
		}
	}
	mirror.mirror.Store(n)
	n.mirror.CompareAndSwap(nil, mirror) // if another goroutine was first, its node counts
	return n.mirror.Load()
}
