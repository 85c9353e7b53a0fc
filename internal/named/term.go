package named

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/limits"
	"github.com/sessioneq/sessioneq/internal/num"
	"github.com/sessioneq/sessioneq/internal/poly"
	"github.com/sessioneq/sessioneq/internal/walk"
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

// Instantiate puts arguments in place of the parameters in t, a child of a Node.
func (t *Term) Instantiate(m *budget.Meter, args []*Term, indices []poly.Poly) *Term {
	if t.closed {
		return t
	}
	m.Spend(2)
	index := func(v poly.Var) poly.Poly { return indices[v] }
	delay := t.Delay
	if !delay.IsConst() {
		delay = delay.Subst(m, index)
	}
	switch {
	case t.Node == nil:
		return args[t.Var].After(args[t.Var].Delay.Add(delay))
	case t.forward:
		return NewTerm(delay, t.Node, args[:len(t.Args)], indices[:len(t.Indices)])
	}
	return t.rebuild(m, delay,
		func(arg *Term) *Term { return arg.Instantiate(m, args, indices) },
		func(p poly.Poly) poly.Poly { return p.Subst(m, index) })
}

func (t *Term) rebuild(m *budget.Meter, delay poly.Poly, arg func(*Term) *Term, index func(poly.Poly) poly.Poly) *Term {
	args, indices := make([]*Term, len(t.Args)), make([]poly.Poly, len(t.Indices))
	for i := range args {
		args[i] = arg(t.Args[i])
	}
	for i := range indices {
		indices[i] = index(t.Indices[i])
	}
	result := NewTerm(delay, t.Node, args, indices)
	if result.depth > limits.MaxDepth {
		m.Exceed("nesting of type arguments")
	}
	return result
}

// A Rewriter maps the type variables and the polynomials of terms, and keeps
// their sharing. A nil function changes nothing.
type Rewriter struct {
	Meter *budget.Meter
	Var   func(TypeVar) *Term
	Poly  func(poly.Poly) poly.Poly // keeps constants as they are
	done  map[*Term]*Term
}

// Rewrite returns the image of t.
func (r *Rewriter) Rewrite(t *Term) *Term {
	if (r.Var == nil || !t.generic) && (r.Poly == nil || !t.indexed) {
		return t
	}
	if result, ok := r.done[t]; ok {
		return result
	}
	r.Meter.Spend(4)
	index := r.Poly
	if index == nil {
		index = func(p poly.Poly) poly.Poly { return p }
	}
	switch {
	case t.Node == nil && r.Var == nil:
		return t.After(index(t.Delay))
	case t.Node == nil:
		image := r.Var(t.Var)
		return image.After(image.Delay.Add(index(t.Delay)))
	}
	result := t.rebuild(r.Meter, index(t.Delay), r.Rewrite, index)
	if len(t.Args) > 0 {
		if r.done == nil {
			r.done = map[*Term]*Term{}
		}
		r.done[t] = result
	}
	return result
}

// Inspect calls index on each polynomial of the terms that may have a variable,
// and typeVar on each type variable, from left to right.
func Inspect(m *budget.Meter, index func(poly.Poly), typeVar func(TypeVar), terms ...*Term) {
	var seen walk.Memo[*Term, bool]
	var visit func(t *Term)
	visit = func(t *Term) {
		if _, again := seen.Get(t); again || t.closed {
			return
		}
		seen.Put(t, true)
		m.Spend(2 + len(t.Indices))
		if index(t.Delay); t.Node == nil {
			typeVar(t.Var)
		}
		for _, arg := range t.Args {
			visit(arg)
		}
		for _, p := range t.Indices {
			index(p)
		}
	}
	for _, t := range terms {
		visit(t)
	}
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
