package term

import (
	"slices"
	"sort"
	"sync/atomic"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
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
	// Conditional is if(p, A, B). It is no message, and its polarity means nothing.
	Conditional
	// Projection is an alias of one of its own type parameters. No term has such
	// a node, as it is replaced by the argument.
	Projection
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
// never changes once a term refers to it.
type Node struct {
	Constructor
	*Parameters

	// Body has the types below the constructor, as [Node.Parts] counts them.
	Body []Use
	// Written is the constructor as the user wrote it. Its condition, amount or
	// binder is read from here. It is nil for a base type.
	Written  types.Type
	BaseType *BaseType
	// Opening is set if the definition begins with a delay or with another name.
	Opening *Opening

	// Number counts the nodes that were made together, in the order of the text.
	Number int32
	// Builtin marks the nodes of [One], [Impossible] and [IfNatural].
	Builtin bool
	// Alias says that the constructor is that of the name which the Opening applies.
	// The node then has no Body.
	Alias bool
	// Join says that several places may lead here. Every cycle has such a node.
	Join bool

	// A mirror shares the fields above with its original, but for its polarity and variances.
	mirrored bool
	mirror   atomic.Pointer[Node]

	// ID is a hash that is the same on every run. It steers searches, and never decides a rule.
	ID uint64
	Origin
}

// An Origin says where in the text a node comes from. No rule depends on it.
type Origin struct {
	Decl   *validity.Decl   // nil in a query, and for a builtin node
	Parent *Node            // nil for a whole declaration or query
	Rec    *types.Recursive // set if the node is a rec
}

// InStatement reports whether the node is written in a query or an eqtype, or is the whole of one.
func (n *Node) InStatement() bool { return !n.Builtin && (n.Decl == nil || n.Decl.Equation) }

// IsDefinition reports whether the node is the whole of a definition or a base type.
func (o *Origin) IsDefinition() bool { return o.Parent == nil && o.Decl != nil && !o.Decl.Equation }

// A Use is a type within a definition, in terms of the definition's parameters:
// some delays, and then a name or a type variable, or the dual of one. The variable of a
// quantifier counts as one more parameter, after the others of its kind.
type Use struct {
	Node *Node      // nil for a type variable; never a mirror
	With *Arguments // never nil
	Var  int32      // the position of the type variable
	Dual bool
}

// Arguments are the delays and the arguments of a [Use].
//
// An internal name most often takes the first parameters of the definition around it,
// in order. They are then left out, so that a chain of n binders takes room for n, and not n².
type Arguments struct {
	Delays []arith.Expr
	Types  []Use // nil if they are left out
	// The indices are the parameters at the positions Passed, which is nil if they
	// are left out, and then the values of the expressions.
	Passed  []int32
	Indices []arith.Expr
	// Large says that the type arguments are worth instantiating only once, as a tree
	// that was built in Go may have them in many places.
	Large bool
}

// NoArguments serves every use that has nothing to list.
var NoArguments = &Arguments{}

// Argument returns type argument i of a use of a name.
func (u Use) Argument(i int) Use {
	if u.With.Types == nil {
		return Use{With: NoArguments, Var: int32(i)}
	}
	return u.With.Types[i]
}

// Branch returns the position of a label, which means nothing unless it is found.
// With slices.BinarySearch the label would escape to the heap.
func (n *Node) Branch(label string) (int, bool) {
	const fewLabels = 4 // up to this many, a scan beats a binary search
	if len(n.Labels) <= fewLabels {
		i := slices.Index(n.Labels, label)
		return i, i >= 0
	}
	i := sort.SearchStrings(n.Labels, label)
	return i, i < len(n.Labels) && n.Labels[i] == label
}

// Parts returns the number of types below the constructor: one for each label, the
// payload and the continuation, the two branches of a conditional, the continuation alone, or none.
func (n *Node) Parts() int {
	switch n.Form {
	case Choice:
		return len(n.Labels)
	case Channel, Conditional:
		return 2
	case Guard, IndexQuantifier, TypeQuantifier, Potential, Modal:
		return 1
	case Unit, Base, Projection:
	}
	return 0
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
	m.Spend(2 + len(n.Types)/16)
	if mirror := n.mirror.Load(); mirror != nil {
		return mirror
	}
	mirror := &Node{
		Constructor: n.Constructor, Parameters: n.turned(), Body: n.Body, Written: n.Written, BaseType: n.BaseType,
		Opening: n.Opening, Number: n.Number, Builtin: n.Builtin, Alias: n.Alias, Join: n.Join,
		mirrored: true, ID: num.Mix(n.ID, 1), Origin: n.Origin,
	}
	mirror.Polarity = n.Polarity.Opposite()
	mirror.mirror.Store(n)
	n.mirror.CompareAndSwap(nil, mirror) // if another goroutine was first, its node counts
	return n.mirror.Load()
}
