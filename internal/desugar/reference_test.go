package desugar_test

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// This file is an interpreter of trees, against which terms are compared on all paths.
// Each binder gets a new symbolic variable, so two variables cannot be mixed up unseen.

type failer interface {
	Fatalf(format string, args ...any)
}

// A closure is a tree in a scope, or without a tree a type variable that stays open.
type closure struct {
	tree types.Type
	in   *scope
	dual bool
	open term.TypeVar
}

// A scope has the variables of one binder.
type scope struct {
	indices map[arith.Var]poly.Poly
	types   map[types.Var]closure
	rec     *types.Recursive
	outer   *scope
	site    int // the same for scopes that the same places in the text have made
}

func (s *scope) index(x arith.Var) poly.Poly {
	if value, ok := s.indices[x]; ok {
		return value
	}
	return s.outer.index(x)
}

func (s *scope) typeVar(a types.Var) closure {
	if value, ok := s.types[a]; ok {
		return value
	}
	return s.outer.typeVar(a)
}

// A place is a tree in the scopes of one site.
type place struct {
	tree types.Type
	site int
}

type pair struct {
	term *term.Term
	closure
}

type reference struct {
	failer
	s        *term.Store
	table    *validity.Table
	locals   piecewise.Locals
	typeVars term.TypeVar
	sites    map[place]int
	queue    []pair
}

// maxPairs ends the comparison where type arguments keep growing.
const maxPairs = 400

// compareAll compares the terms of a statement with its trees. An index must be given
// a variable that is an integer exactly if it is one itself, which is how its sort is checked.
func compareAll(t failer, s *term.Store, table *validity.Table, st desugar.Statement, context validity.Context, trees ...types.Type) {
	r := &reference{failer: t, s: s, table: table, locals: st.Locals, sites: map[place]int{}}
	whole := &scope{indices: map[arith.Var]poly.Poly{}, types: map[types.Var]closure{}}
	for i, x := range context.Vars {
		whole.indices[x] = poly.Of(poly.Numbered(i, validity.SortAt(context.Sorts, i) == arith.Integer))
	}
	free := types.FreeTypeVars(types.Instance("all", trees))
	slices.Sort(free)
	for i, a := range free {
		whole.types[a] = closure{open: term.TypeVar(-1 - i)}
	}
	if len(st.Root.Types) != len(free) {
		t.Fatalf("the type variables are %v, want %v", st.Root.Types, free)
	}
	for i, tree := range trees {
		r.queue = append(r.queue, pair{st.Terms[i], closure{tree: tree, in: whole}})
	}
	type visit struct {
		place
		shape uint64
	}
	seen := map[visit]bool{}
	for i := 0; i < len(r.queue); i++ { //nolint:intrange // the queue grows
		p := r.queue[i]
		head := r.head(p)
		if head.tree == nil {
			continue
		}
		if v := (visit{place{head.tree, head.in.site}, p.term.Shape}); !seen[v] && len(seen) < maxPairs {
			seen[v] = true
			r.constructor(p.term, head)
		}
	}
}

func (r *reference) value(e arith.Expr, in *scope) poly.Poly {
	return lower.ExprWith(r.s.Meter, e, in.index, r.locals.Apply)
}

// enter returns the scope that a tree opens.
func (r *reference) enter(tree types.Type, outer *scope) *scope {
	at := place{tree, outer.site}
	if r.sites[at] == 0 {
		r.sites[at] = len(r.sites) + 1
	}
	return &scope{indices: map[arith.Var]poly.Poly{}, types: map[types.Var]closure{}, outer: outer, site: r.sites[at]}
}

// call returns the scope of a definition or a rec, which c applies to some indices.
func (r *reference) call(c closure, outer *scope, vars []arith.Var, indices []arith.Expr) *scope {
	inner := r.enter(c.tree, outer)
	for i, x := range vars {
		inner.indices[x] = r.value(indices[i], c.in)
	}
	return inner
}

// head passes all that comes before a constructor or an open variable, and compares it.
func (r *reference) head(p pair) closure {
	t, c := p.term, p.closure
	var delay poly.Poly
	ownRec := t.Node != nil && t.Node.Rec != nil && t.Node.Rec.Constraint != nil
	unroll := func(rec *types.Recursive, outer *scope, indices []arith.Expr) {
		c.in = r.call(c, outer, rec.Vars, indices)
		c.in.rec = rec
		c.tree = rec.Body
		if ownRec && t.Node.Rec == rec {
			ownRec = false
			if got := r.s.Prop(t, &r.locals, rec.Constraint); !got.Equal(lower.PropWith(r.s.Meter, rec.Constraint, c.in.index, r.locals.Apply)) {
				r.Fatalf("%v has the constraint %v", rec, got)
			}
		}
	}
	for done := false; !done; {
		switch tree := c.tree.(type) {
		case types.Var:
			arg := c.in.typeVar(tree)
			arg.dual = arg.dual != c.dual
			c = arg
		case *types.Delay:
			delay = delay.Add(r.value(tree.Amount, c.in))
			c.tree = tree.Next
		case *types.Mirror:
			c.dual = !c.dual
			c.tree = tree.Of
		case *types.Recursive:
			unroll(tree, c.in, tree.First)
		case *types.Recur:
			binder := c.in
			for binder.rec == nil || binder.rec.Var != tree.Var {
				binder = binder.outer
			}
			unroll(binder.rec, binder.outer, tree.Indices)
		case *types.Named:
			def := r.table.Lookup(tree.Name)
			if done = def.Base; done {
				break
			}
			inner := r.call(c, &scope{}, def.Vars, tree.Indices)
			for i, a := range def.TypeVars {
				inner.types[a] = closure{tree: tree.TypeArgs[i], in: c.in}
			}
			c = closure{tree: def.Body(), in: inner, dual: c.dual}
		default:
			done = true
		}
	}
	if !delay.Equal(t.Delay()) {
		r.Fatalf("%v has the delay %v, want %v", p.tree, t.Delay(), delay)
	}
	if (c.tree == nil) != (t.Node == nil) || c.tree == nil && (t.Var != c.open || t.Mirrored != c.dual) {
		r.Fatalf("%v comes to %+v, but its term is %+v", p.tree, c, t)
	}
	for i, index := range t.Indices {
		if index.HasSigned() != t.Node.Signed(i) {
			r.Fatalf("index %d of %v has the wrong sort", i, p.tree)
		}
	}
	return c
}

// constructor compares that of t with that of c, and queues their parts.
func (r *reference) constructor(t *term.Term, c closure) {
	s, l, n := r.s, &r.locals, t.Node
	agree := func(ok bool, what string) {
		if !ok {
			r.Fatalf("the term of %v has another %s: %+v", c.tree, what, n.Constructor)
		}
	}
	form := func(f term.Form, p types.Polarity) {
		agree(n.Form == f && (n.Polarity == term.Send) == ((p == types.Send) != c.dual), "form")
	}
	condition := func(p arith.Prop) {
		agree(s.Cond(t, l).Equal(lower.PropWith(s.Meter, p, c.in.index, l.Apply)), "condition")
	}
	next := func(part *term.Term, tree types.Type, in *scope) {
		r.queue = append(r.queue, pair{part, closure{tree: tree, in: in, dual: c.dual}})
	}
	switch tree := c.tree.(type) {
	case types.Unit:
		form(term.Unit, types.Send)
	case *types.Named:
		form(term.Base, types.Send)
		agree(n.BaseType.Name == tree.Name, "base type")
	case *types.Choice:
		form(term.Choice, tree.Polarity)
		agree(len(n.Labels) == len(tree.Branches) && slices.IsSorted(n.Labels), "list of labels")
		for _, branch := range tree.Branches {
			i, ok := n.Branch(branch.Label)
			agree(ok, "label")
			next(s.Child(t, l, i), branch.Next, c.in)
		}
	case *types.Channel:
		form(term.Channel, tree.Polarity)
		r.queue = append(r.queue, pair{s.Child(t, l, 0), closure{tree: tree.Payload, in: c.in}})
		next(s.Child(t, l, 1), tree.Next, c.in)
	case *types.Guard:
		form(term.Guard, tree.Polarity)
		condition(tree.Cond)
		next(s.Child(t, l, 0), tree.Next, c.in)
	case *types.IfElse:
		agree(n.Form == term.Conditional, "form")
		condition(tree.Cond)
		next(s.Child(t, l, 0), tree.Then, c.in)
		next(s.Child(t, l, 1), tree.Else, c.in)
	case *types.IndexQuantifier:
		form(term.IndexQuantifier, tree.Polarity)
		agree(n.Integer == (tree.Sort == arith.Integer), "sort")
		inner := r.enter(tree, c.in)
		inner.indices[tree.Var] = l.Fresh(n.Integer)
		next(s.UnderIndex(t, l, inner.indices[tree.Var]), tree.Next, inner)
	case *types.TypeQuantifier:
		form(term.TypeQuantifier, tree.Polarity)
		r.typeVars++
		inner := r.enter(tree, c.in)
		inner.types[tree.Var] = closure{open: r.typeVars}
		next(s.UnderType(t, l, term.Variable(r.typeVars)), tree.Next, inner)
	case *types.Potential:
		form(term.Potential, tree.Polarity)
		agree(s.Amount(t, l).Equal(r.value(tree.Amount, c.in)), "amount")
		next(s.Child(t, l, 0), tree.Next, c.in)
	case *types.Modal:
		form(term.Modal, tree.Polarity)
		next(s.Child(t, l, 0), tree.Next, c.in)
	default:
		r.Fatalf("%v is no constructor", tree)
	}
}
