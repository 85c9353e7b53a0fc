package term

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
)

// A frame puts the arguments of a term in place of the parameters of its definition.
type frame struct {
	s *Store
	environment
	boundType *Term                // what the variable of a type quantifier stands for
	shared    map[*Arguments]*Term // the results for those that are Large
}

// open returns a frame for t, which goes on with the locals of l. It may be nil.
func (s *Store) open(t *Term, l *piecewise.Locals) frame {
	f := frame{s: s}
	f.of = t
	if l != nil {
		f.locals = *l
	}
	return f
}

// close gives l the locals that the frame has made.
func (f *frame) close(l *piecewise.Locals) {
	if !f.usedLocals {
		return
	}
	if l == nil {
		f.s.Exceed("min, max, if, div or mod where no variable can stand for it")
	}
	*l = f.locals
}

// use returns the type that u stands for.
func (f *frame) use(u Use) *Term {
	switch n := u.Node; {
	case len(u.With.Delays) > 0 || n != nil && n.Opening != nil:
		return f.s.Later(f.head(u), f.lead(u, 0))
	case n == nil || n == one.Node || u.With.Large || u.Dual:
		return f.head(u)
	}
	// This is the usual case of head, written out to save a call for each term.
	f.s.Spend(2)
	return f.apply(u)
}

// head is use without the delay that [frame.lead] adds up.
func (f *frame) head(u Use) *Term {
	f.s.Spend(2)
	var t *Term
	switch {
	case u.Node == nil:
		t = f.typeAt(int(u.Var))
	case u.Node == one.Node:
		t = one
	case u.Node.projects():
		t = f.head(u.Node.Opening.project(u))
	case u.With.Large:
		t = f.applyOnce(u)
	default:
		t = f.apply(u)
	}
	if u.Dual {
		return f.s.Dual(t)
	}
	return t
}

func (f *frame) applyOnce(u Use) *Term {
	t := f.shared[u.With]
	if t == nil {
		t = f.apply(u)
		if f.shared == nil {
			f.shared = map[*Arguments]*Term{}
		}
		f.shared[u.With] = t
	}
	return t
}

// apply returns the name of u with its arguments.
func (f *frame) apply(u Use) *Term {
	n := u.Node
	if n.Wide && f.passesAll(u) {
		return f.inherit(u)
	}
	f.s.Spend((len(n.Variance) + n.Params()) / 2)
	var indices []poly.Poly
	if n.Arity > 0 {
		indices = f.indices(u)
	}
	args := f.args(u)
	// This is Store.Apply, written out to save a call for each term.
	t := f.s.terms.New()
	t.apply(n, args, indices)
	return f.s.intern(t)
}

func (f *frame) passesAll(u Use) bool {
	from := f.of
	return from.Node.Wide && len(u.Node.Variance) >= len(from.Args) && u.Node.Params()-len(u.With.Indices) >= len(from.Indices)
}

// inherit is apply for a Wide node that takes all the arguments of the frame's, and
// perhaps more. Its time does not depend on how many they are.
func (f *frame) inherit(u Use) *Term {
	s, n := f.s, u.Node
	args, indices := f.of.Args, f.of.Indices
	if len(n.Variance) > len(args) {
		args = s.longArgs.with(s.Meter, args, f.boundType, func(a, b *Term) bool { return a == b })
	}
	if n.Params()-len(u.With.Indices) > len(indices) {
		indices = s.longIndices.with(s.Meter, indices, f.number, poly.Poly.Equal)
	}
	for _, e := range u.With.Indices {
		indices = s.longIndices.with(s.Meter, indices, f.expr(e), poly.Poly.Equal)
	}
	t := s.copyOf(f.of)
	t.delay = nil
	t.Shape += n.ID - t.Node.ID
	t.Node = n
	t.extend(args, indices)
	return s.intern(t)
}

func (f *frame) args(u Use) []*Term {
	count := len(u.Node.Variance)
	if u.With.Types == nil && count <= len(f.of.Args) {
		return f.of.Args[:count:count]
	}
	args := f.s.TermLists.Blank(count)
	for i := range args {
		if arg := u.Argument(i); arg.Node == nil && !arg.Dual && arg.With == NoArguments {
			args[i] = f.typeAt(int(arg.Var)) // the usual case, without two calls
		} else {
			args[i] = f.use(arg)
		}
	}
	return args
}

func (f *frame) indices(u Use) []poly.Poly {
	count, with := u.Node.Params(), u.With
	if with.Passed == nil && with.Indices == nil && count <= len(f.of.Indices) {
		return f.of.Indices[:count:count]
	}
	indices := f.s.IndexLists.Blank(count)
	passed := count - len(with.Indices)
	for i := range passed {
		position := i
		if with.Passed != nil {
			position = int(with.Passed[i])
		}
		indices[i] = f.indexAt(position)
	}
	for i, e := range with.Indices {
		indices[passed+i] = f.expr(e)
	}
	return indices
}

func (f *frame) typeAt(position int) *Term {
	if position == len(f.of.Args) {
		return f.boundType
	}
	return f.of.Args[position]
}

func (f *frame) indexAt(position int) poly.Poly {
	if position == len(f.of.Indices) {
		return f.number
	}
	return f.of.Indices[position]
}

// Dual is [Term.Dual], as a term of the store.
func (s *Store) Dual(t *Term) *Term { return s.entryOf(t.Dual(s.Meter)).term }

// Later returns t with more delay before it.
func (s *Store) Later(t *Term, delay poly.Poly) *Term {
	if delay.IsZero() {
		return t
	}
	s.Spend(2 + delay.Cost() + t.Delay().Cost())
	result := s.copyOf(t)
	// This is setDelay, with memory from the room.
	result.delay = nil
	if total := t.Delay().Add(delay); !total.IsZero() {
		result.delay = s.IndexLists.New()
		*result.delay = total
	}
	return s.intern(result)
}
