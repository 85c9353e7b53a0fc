package term

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// An Opening is how a definition begins, if not with its own constructor at once.
//
// Delays in a row add up, also across names. So the delay at the start of a
// definition is no part of its node: it is added to each term that applies the node.
//
// An alias keeps its own node, and is followed only when it is unfolded. To replace
// it at once would expand its type arguments, and a1[k] := a0[a0[k]], a2[k] := a1[a1[k]]
// and so on would take exponential room.
type Opening struct {
	// Use is the whole body of an alias. For any other node it is the delays and then 1.
	Use
	// Delayed says that a delay comes before the constructor, here or in the names that follow.
	Delayed bool

	// A Projection stands for this type parameter, or if Turned is set for its dual.
	Param  int32
	Turned bool

	// These are set by [Store.Abridge], in terms of the parameters as [Node.Generic] has them.
	total  *poly.Poly // the sum of the delays
	target *Term      // a name further along the chain of aliases
}

// These two take nil, as a use of a type variable has it.

func (n *Node) delayed() bool  { return n != nil && n.Opening != nil && n.Opening.Delayed }
func (n *Node) projects() bool { return n != nil && n.Form == Projection }

// project returns what a use of a Projection stands for, but for its own delays and dual.
func (o *Opening) project(u Use) Use {
	arg := u.Argument(int(o.Param))
	arg.Dual = arg.Dual != o.Turned
	return arg
}

// lead adds up the delays with which u begins, also those in the definitions that
// it begins with. It leaves out that of an argument which a type variable stands for.
func (f *frame) lead(u Use, depth int) poly.Poly {
	var sum poly.Poly
	var terms []poly.Term // sorted only once, at the end
	add := func(delay poly.Poly) {
		f.s.Spend(delay.Cost() + sum.Cost())
		sum = sum.AddConst(delay.Const)
		terms = append(terms, delay.Terms...)
	}
	for {
		f.s.Spend(1)
		for _, delay := range u.With.Delays {
			add(f.expr(delay))
		}
		if u.Node.delayed() {
			f.s.Spend(u.Node.Params() / 2)
			add(f.leadOf(u.Node, f.indices(u), depth+1))
		}
		if !u.Node.projects() {
			return poly.Sum(f.s.Meter, sum.Const, terms)
		}
		u = u.Node.Opening.project(u)
	}
}

// leadOf returns the delay before the constructor of n, for the given indices.
func (f *frame) leadOf(n *Node, indices []poly.Poly, depth int) poly.Poly {
	if total := n.Opening.total; total != nil {
		return total.Subst(f.s.Meter, func(v poly.Var) poly.Poly { return indices[v.Index()] })
	}
	if depth > budget.MaxDepth {
		f.s.Exceed("length of a chain of aliases with delays")
	}
	inner := f.s.open(&Term{Node: n, Indices: indices}, &f.locals)
	delay := inner.lead(n.Opening.Use, depth)
	f.locals = inner.locals
	f.usedLocals = f.usedLocals || inner.usedLocals
	return delay
}

// Lead returns the part of the delay of t that its definition or its rec brings.
func (s *Store) Lead(t *Term, l *piecewise.Locals) poly.Poly {
	if !t.Node.delayed() {
		return poly.Poly{}
	}
	f := s.open(t, l)
	delay := f.leadOf(t.Node, t.Indices, 0)
	f.close(l)
	return delay
}

// Target returns the name that t, an Alias, is written to stand for, without any delay.
func (s *Store) Target(t *Term, l *piecewise.Locals) *Term {
	f := s.open(t, l)
	target := f.target()
	f.close(l)
	return target
}

func (f *frame) target() *Term {
	u := f.of.Node.Opening.Use
	u.Dual = u.Dual != f.of.Node.mirrored
	return f.head(u)
}

// Resolve follows aliases to the name whose constructor t has. It ignores delays.
func (s *Store) Resolve(t *Term, l *piecewise.Locals) *Term {
	f := s.open(t, l)
	f.resolve()
	f.close(l)
	return f.of
}

// resolve makes f the frame of the name whose constructor its term has.
func (f *frame) resolve() {
	for f.of.Node.Alias {
		f.of = f.skip()
		f.shared = nil
	}
}

// skip follows one alias, or several if they were abridged.
func (f *frame) skip() *Term {
	t := f.of
	far := t.Node.Opening.target
	if far == nil {
		return f.target()
	}
	s := f.s
	arguments := Rewriter{
		Store: s,
		Var:   func(a TypeVar) *Term { return t.Args[a] },
		Poly: func(p poly.Poly) poly.Poly {
			return p.Subst(s.Meter, func(v poly.Var) poly.Poly { return t.Indices[v.Index()] })
		},
	}
	far = arguments.Rewrite(far)
	if t.Node.mirrored {
		return f.s.Dual(far)
	}
	return far
}

// maxAbridged is the most names in an abridged target. Where each alias of a chain makes
// a type argument larger, the targets would otherwise take quadratic room.
const maxAbridged = 32

// Abridge works out once what each use of n would: the sum of its delays, and where its
// chain of aliases leads. It is for whoever makes n, after the node that n begins with.
// What takes a min, max, if, div or mod is left as it is. If the meter stops it, n is as good as before.
func (s *Store) Abridge(n *Node) {
	s.Spend(n.Params() + len(n.Variance))
	generic := n.Generic()
	locals := piecewise.Locals{Next: n.Params()}
	if n.delayed() {
		f := s.open(generic, &locals)
		total := f.lead(n.Opening.Use, 0)
		if !f.usedLocals {
			n.Opening.total = &total
		}
	}
	if !n.Alias || n.projects() || !n.Opening.Node.Alias {
		return
	}
	f := s.open(generic, &locals)
	f.of = f.target()
	f.shared = nil
	if !f.of.Node.Alias {
		return
	}
	far := f.skip()
	if !f.usedLocals && far.Size <= maxAbridged && far.depth <= maxAbridged {
		n.Opening.target = far
	}
}
