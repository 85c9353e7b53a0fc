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
		{"late", "zip", true}, {"zip", "late", true}, {"one", "one", false},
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
