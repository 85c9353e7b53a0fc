package naming

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A TypeVar numbers a type variable. Those that a query leaves free are negative.
type TypeVar int32

// A Term is a type: a total delay, then a name with its arguments, or else a
// type variable. Terms never change, and share their arguments.
type Term struct {
	Delay   poly.Poly
	Node    *Node // nil for the variable Var
	Args    []*Term
	Indices []poly.Poly
	Var     TypeVar

	// Size counts names and variables, and Shape hashes the names. Both leave
	// out unused arguments. They steer searches, and never decide a rule.
	Size  int32
	Shape uint64

	depth   int32
	indexed bool // an index variable occurs
	generic bool // a type variable occurs
	closed  bool // neither does
	shared  bool // the naming pass must not change it
	forward bool // as a child: its arguments are the first parameters, in order
}

// NewTerm returns ({delay}) node[args]{indices}.
func NewTerm(delay poly.Poly, node *Node, args []*Term, indices []poly.Poly) *Term {
	t := &Term{Delay: delay, Node: node, Args: args, Indices: indices}
	t.summarize()
	return t
}

// Variable returns the type variable v.
func Variable(v TypeVar) *Term {
	if i := int(v) + len(variables)/2; 0 <= i && i < len(variables) {
		return variables[i]
	}
	t := &Term{Var: v}
	t.summarize()
	return t
}

// variables and parameters are the first few type and index variables. Both are
// read-only, and save most terms an allocation.
var variables, parameters = func() (terms [32]*Term, polys [16]poly.Poly) {
	for i := range terms {
		terms[i] = &Term{Var: TypeVar(i - len(terms)/2), shared: true}
		terms[i].summarize()
	}
	for i := range polys {
		polys[i] = poly.Of(poly.Var(i))
	}
	return terms, polys
}()

func (t *Term) summarize() {
	const maxSize = 1 << 29
	t.depth, t.Size, t.Shape, t.indexed, t.generic = 0, 1, 2, !t.Delay.IsConst(), t.Node == nil
	if t.Node != nil {
		t.Shape = t.Node.id
	}
	for i := range t.Indices {
		t.indexed = t.indexed || !t.Indices[i].IsConst()
	}
	for i, arg := range t.Args {
		t.depth, t.indexed, t.generic = max(t.depth, arg.depth+1), t.indexed || arg.indexed, t.generic || arg.generic
		if t.Node.Variance[i] != Unused {
			t.Size, t.Shape = min(t.Size+arg.Size, maxSize), num.Mix(t.Shape, arg.Shape)
		}
	}
	t.closed = !t.indexed && !t.generic
}

// Indexed reports whether an index variable occurs in t.
func (t *Term) Indexed() bool { return t.indexed }

// Generic reports whether a type variable occurs in t.
func (t *Term) Generic() bool { return t.generic }

// After returns t with another delay in place of its own.
func (t *Term) After(delay poly.Poly) *Term {
	if delay.Equal(t.Delay) {
		return t
	}
	result := *t
	result.Delay, result.shared = delay, false
	result.summarize()
	return &result
}

// Head returns t without its delay.
func (t *Term) Head() *Term {
	if t.Delay.IsZero() {
		return t
	}
	return t.After(poly.Poly{})
}

// Identical reports whether a and b are the same but for unused arguments.
func Identical(m *budget.Meter, a, b *Term) bool {
	var same map[[2]*Term]bool
	if a != b && a.Size > 32 && a.Shape == b.Shape {
		same = map[[2]*Term]bool{}
	}
	return identical(m, a, b, same)
}

func identical(m *budget.Meter, a, b *Term, same map[[2]*Term]bool) bool {
	if a == b || same != nil && same[[2]*Term{a, b}] {
		return true
	}
	m.Spend(1)
	if a.Shape != b.Shape || a.Node != b.Node || a.Var != b.Var || !a.Delay.Equal(b.Delay) ||
		!slices.EqualFunc(a.Indices, b.Indices, poly.Poly.Equal) {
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

// UserNamed reports whether t consists of type variables and names that the user gave.
func (t *Term) UserNamed() bool {
	if t.Node == nil {
		return true
	}
	_, ok := t.Node.UserName()
	return ok && !slices.ContainsFunc(t.Args, func(arg *Term) bool { return !arg.UserNamed() })
}
