package term_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
)

// define returns a store, and a function that gives each defined name applied to its parameters.
func define(t *testing.T, text string) (*term.Store, func(string) *term.Term) {
	src, s := termtest.Load(t, text), term.NewStore(budget.New(context.Background(), 10_000_000))
	return s, func(name string) *term.Term { return src.Generic(s, name) }
}

// show writes a term out in full, with ~ for a dual and # for the number of an internal name.
func show(t *term.Term) string {
	var text strings.Builder
	if t.Delayed() {
		fmt.Fprintf(&text, "(%v) ", t.Delay())
	}
	n, mirrored := t.Node, t.Mirrored
	if n != nil {
		n, mirrored = n.Original()
	}
	if mirrored {
		text.WriteString("~")
	}
	switch {
	case n == nil:
		fmt.Fprint(&text, "T", t.Var)
	case n == term.One().Node:
		text.WriteString("1")
	case n.IsDefinition():
		text.WriteString(n.Decl.Name)
	default:
		fmt.Fprint(&text, "#", n.Number)
	}
	for _, arg := range t.Args {
		fmt.Fprintf(&text, "[%s]", show(arg))
	}
	for _, index := range t.Indices {
		fmt.Fprintf(&text, "{%v}", index)
	}
	return text.String()
}

// A summary is what a term knows of itself without a look at its arguments.
type summary struct {
	width            int
	typeWidth        term.TypeVar
	size             int32
	indexed, generic bool
}

// summarize works it out from the arguments, and makes the term again from nothing but those.
func summarize(m *budget.Meter, t *term.Term) (summary, *term.Term) {
	sum := summary{width: t.Delay().Width(), size: 1}
	var again *term.Term
	if t.Node == nil {
		sum.generic = true
		sum.typeWidth = max(t.Var+1, 0)
		again = term.Variable(t.Var).After(t.Delay())
		if t.Mirrored {
			again = again.Dual(m)
		}
	} else {
		args := make([]*term.Term, len(t.Node.Variance))
		for i := range args {
			var inner summary
			inner, args[i] = summarize(m, t.Args[i])
			sum.width = max(sum.width, inner.width)
			sum.typeWidth = max(sum.typeWidth, inner.typeWidth)
			sum.generic = sum.generic || inner.generic
			if t.Node.Variance[i] != term.Unused {
				sum.size += inner.size
			}
		}
		for _, index := range t.Indices {
			sum.width = max(sum.width, index.Width())
		}
		again = term.NewTerm(t.Delay(), t.Node, args, t.Indices[:t.Node.Params()])
	}
	sum.indexed = sum.width > 0
	return sum, again
}

// checkSummary holds that what a term knows does not depend on how it was made.
func checkSummary(t *testing.T, m *budget.Meter, x *term.Term) {
	want, again := summarize(m, x)
	if got := (summary{x.Width(), x.TypeWidth(), x.Size, x.Indexed(), x.Generic()}); got != want {
		t.Fatalf("%s: got %+v, want %+v", show(x), got, want)
	}
	if x.Closed() != (!want.indexed && !want.generic) || x.Delayed() == x.Delay().IsZero() {
		t.Fatalf("%s: closed is %v, and delayed is %v", show(x), x.Closed(), x.Delayed())
	}
	if len(x.Args) != len(again.Args) || !term.Identical(m, x, again) {
		t.Fatalf("%s is not identical to the same term made afresh", show(x))
	}
}

// samples returns terms that all differ, each from some other in one respect only.
// Each call makes them anew, from the same nodes.
func samples(s *term.Store, named func(string) *term.Term) []*term.Term {
	x, a := poly.Of(2), term.Variable(0)
	pair := func(first, second *term.Term, i, j poly.Poly) *term.Term {
		return term.NewTerm(poly.Poly{}, named("pair").Node, []*term.Term{first, second}, []poly.Poly{i, j})
	}
	zero, one := poly.Int(0), poly.Int(1)
	terms := []*term.Term{
		term.One(), named("text"), term.Impossible(term.Send), term.Impossible(term.Receive),
		term.IfNatural(term.Send, x, a), term.IfNatural(term.Receive, x, a),
		a, term.Variable(1), term.Variable(-1), term.Variable(16), term.Variable(-17),
		pair(a, a, zero, zero), pair(a, a, zero, x), pair(a, a, x, zero), pair(a, a, one, zero),
	}
	for _, t := range terms {
		terms = append(terms, t.Dual(s.Meter), t.After(one), t.After(x), s.Later(s.Dual(t), poly.Of(5)))
	}
	for _, t := range terms {
		terms = append(terms, pair(t, named("text"), one, one), pair(named("pay"), t, one, one))
	}
	return terms
}

func TestOnlyTheSameTermsAreIdentical(t *testing.T) {
	s, named := define(t, names)
	terms, again := samples(s, named), samples(s, named)
	for i, a := range terms {
		checkSummary(t, s.Meter, a)
		for j, b := range again {
			if got := term.Identical(s.Meter, a, b); got != (i == j) {
				t.Fatalf("is %s identical to %s? got %v", show(a), show(b), got)
			}
		}
	}
}

func TestIdenticalDoesNotTrustTheShape(t *testing.T) {
	s, _ := define(t, "")
	a, b := &term.Node{Parameters: term.NoParameters, ID: 7}, &term.Node{Parameters: term.NoParameters, ID: 7}
	if term.Identical(s.Meter, a.Generic(), b.Generic()) {
		t.Error("two names with one ID are identical")
	}
}

func TestUnusedArgumentsCountOnlyForTheWidths(t *testing.T) {
	s, named := define(t, "type t[unused][a] = a * 1")
	with := func(unused *term.Term) *term.Term {
		return term.NewTerm(poly.Poly{}, named("t").Node, []*term.Term{unused, term.One()}, nil)
	}
	open, closed := with(term.Variable(4).After(poly.Of(2))), with(term.One())
	if !term.Identical(s.Meter, open, closed) || open.Width() != 3 || open.TypeWidth() != 5 || open.Size != 2 {
		t.Errorf("got %+v beside %+v", open, closed)
	}
}

// tower returns a term that is 2^60 leaves as a tree, and small as a graph.
func tower(pair *term.Node, leaf *term.Term) *term.Term {
	for range 60 {
		leaf = term.NewTerm(poly.Poly{}, pair, []*term.Term{leaf, leaf}, nil)
	}
	return leaf
}

func TestIdenticalKeepsToTheGraph(t *testing.T) {
	s, named := define(t, "type pair[a][b] = a * b")
	pair := named("pair").Node
	a, b, other := tower(pair, term.Variable(0)), tower(pair, term.Variable(0)), tower(pair, term.Variable(1))
	both := func(first, second *term.Term) *term.Term {
		return term.NewTerm(poly.Poly{}, pair, []*term.Term{first, second}, nil)
	}
	if !s.Try(5000, func() {
		if !term.Identical(s.Meter, a, b) || term.Identical(s.Meter, both(a, a), both(b, other)) {
			t.Error("only the towers on one leaf should be identical")
		}
	}) {
		t.Error("shared arguments are compared again")
	}
}

func TestDelays(t *testing.T) {
	s, _ := define(t, "")
	x := poly.Of(poly.Numbered(1, true))
	late := term.Variable(0).After(x)
	for _, tt := range []struct {
		got  *term.Term
		want string
	}{
		{late.After(poly.Int(2)), "(2) T0"}, {late.After(poly.Poly{}), "T0"}, {late.Head(), "T0"}, {late.Head().Head(), "T0"},
		{s.Later(late, poly.Int(2)), "(z1 + 2) T0"}, {s.Later(late, poly.Poly{}), "(z1) T0"}, {s.Later(late, x.Neg()), "T0"},
		{late, "(z1) T0"},
	} {
		if got := show(tt.got); got != tt.want {
			t.Errorf("got %s, want %s", got, tt.want)
		}
	}
	if one := term.One(); one.Head() != one || late.After(x) != late || s.Later(one, poly.Poly{}) != one {
		t.Error("a term is copied though its delay stays")
	}
}

func TestCloneSharesNoList(t *testing.T) {
	_, named := define(t, names)
	original := named("pair")
	clone := original.Clone(func(arg *term.Term) *term.Term { return arg.Clone(nil) })
	if show(clone) != show(original) || &clone.Args[0] == &original.Args[0] || clone.Args[1] == original.Args[1] || &clone.Indices[0] == &original.Indices[0] {
		t.Errorf("the clone of %+v is %+v", original, clone)
	}
}

func TestDual(t *testing.T) {
	s, named := define(t, "type t[a][b]{n} = a * ({n}) b")
	use := named("t")
	dual := use.Dual(s.Meter)
	if again := dual.Dual(s.Meter); again.Node != use.Node || !term.Identical(s.Meter, again, use) || term.Identical(s.Meter, dual, use) {
		t.Error("only the dual of the dual should be the type itself")
	}
	if rebuilt := term.NewTerm(poly.Poly{}, dual.Node, dual.Args, dual.Indices); !term.Identical(s.Meter, dual, rebuilt) {
		t.Error("the dual differs from its mirror node applied to the same arguments")
	}
	payload, next := s.Child(dual, nil, 0), s.Child(dual, nil, 1)
	if payload.Mirrored || !next.Mirrored || next.Delay().String() != "x0" || term.Identical(s.Meter, next, s.Child(use, nil, 1)) {
		t.Errorf("the parts of the dual are %+v and %+v", payload, next)
	}
	rewriter := term.Rewriter{Store: s, Var: func(term.TypeVar) *term.Term { return term.One() }}
	if end := rewriter.Rewrite(next); end.Node.Polarity != term.Receive || end.Delay().String() != "x0" {
		t.Errorf("({n}) dual(b) with 1 for b is %+v", end)
	}
}

func TestBelow(t *testing.T) {
	s, named := define(t, "type text  type number  type digits <= text, number  type zip <= digits  type late := () zip  type one = 1")
	for _, tt := range []struct {
		low, high string
		want      bool
	}{
		{"zip", "number", true}, {"number", "zip", false}, {"text", "number", false}, {"text", "text", true},
		{"late", "zip", true}, {"zip", "late", true}, {"one", "one", false}, {"one", "zip", false}, {"zip", "one", false},
	} {
		if got := named(tt.low).Node.Below(s.Meter, named(tt.high).Dual(s.Meter).Node); got != tt.want {
			t.Errorf("%s below %s: got %v", tt.low, tt.high, got)
		}
	}
}

func TestIfNaturalKeepsItsCondition(t *testing.T) {
	s, n := term.NewStore(budget.New(context.Background(), 1000)), poly.Of(poly.Numbered(4, true))
	guard := term.IfNatural(term.Receive, n, term.Variable(2))
	if got := s.Cond(guard, nil).String(); got != "z4 >= 0" || s.Child(guard, nil, 0) != term.Variable(2) || guard.Width() != 5 || guard.TypeWidth() != 3 {
		t.Errorf("got %s in %+v", got, guard)
	}
}

// Terms in a long chain of binders share their lists of indices, and must not see each other's.
func TestUnfoldingOneTermTwice(t *testing.T) {
	const count = 50
	var binders, sum strings.Builder
	for i := range count {
		fmt.Fprintf(&binders, "?x%d. ", i)
		fmt.Fprintf(&sum, "x%d+", i)
	}
	s, named := define(t, "type t = "+binders.String()+"|{"+sum.String()+"0}> 1")
	var locals piecewise.Locals
	last := named("t")
	for range count - 1 {
		last = s.UnderIndex(last, &locals, poly.Int(1))
	}
	first, second := s.UnderIndex(last, &locals, poly.Int(100)), s.UnderIndex(last, &locals, poly.Of(7))
	if got := fmt.Sprint(s.Amount(first, &locals), s.Amount(second, &locals), first.Width(), second.Width()); got != "149 x7 + 49 0 8" {
		t.Errorf("the amounts and widths are %s", got)
	}
}
