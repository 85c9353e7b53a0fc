package term_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/naming"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// define returns a meter, and a function that gives each defined name applied to its parameters.
func define(t *testing.T, text string) (*budget.Meter, func(string) *term.Term) {
	file, err := syntax.Parse("", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	sig, err := signature.New(file.Decls...)
	if err != nil {
		t.Fatal(err)
	}
	m := budget.New(context.Background(), 1_000_000)
	return m, func(name string) *term.Term {
		return naming.Program{Table: validity.TableOf(sig)}.Node(m, name).Generic()
	}
}

func TestDual(t *testing.T) {
	m, named := define(t, "type t[a][b]{n} = a * ({n}) b")
	use := named("t")
	dual := use.Dual(m)
	if again := dual.Dual(m); again.Node != use.Node || !term.Identical(m, again, use) || term.Identical(m, dual, use) {
		t.Error("only the dual of the dual should be the type itself")
	}
	if rebuilt := term.NewTerm(poly.Poly{}, dual.Node, dual.Args, dual.Indices); !term.Identical(m, dual, rebuilt) {
		t.Error("the dual differs from its mirror node applied to the same arguments")
	}
	payload, next := dual.Child(m, nil, 0), dual.Child(m, nil, 1)
	if payload.Mirrored || !next.Mirrored || next.Delay().String() != "x0" || term.Identical(m, next, use.Child(m, nil, 1)) {
		t.Errorf("the parts of the dual are %+v and %+v", payload, next)
	}
	rewriter := term.Rewriter{Meter: m, Var: func(term.TypeVar) *term.Term { return term.One() }}
	for _, end := range []*term.Term{rewriter.Rewrite(next), next.Instantiate(m, []*term.Term{nil, term.One()}, use.Indices)} {
		if end.Node.Polarity != term.Receive || end.Delay().String() != "x0" {
			t.Errorf("({n}) dual(b) with 1 for b is %+v", end)
		}
	}
}

func TestBelow(t *testing.T) {
	m, named := define(t, "type text  type number  type digits <= text, number  type zip <= digits  type late := () zip  type one = 1")
	for _, tt := range []struct {
		low, high string
		want      bool
	}{
		{"zip", "number", true}, {"number", "zip", false}, {"text", "number", false}, {"text", "text", true},
		{"late", "zip", true}, {"zip", "late", true}, {"one", "one", false},
	} {
		if got := named(tt.low).Node.Below(m, named(tt.high).Dual(m).Node); got != tt.want {
			t.Errorf("%s below %s: got %v", tt.low, tt.high, got)
		}
	}
}

func TestIfNaturalKeepsItsCondition(t *testing.T) {
	m, n := budget.New(context.Background(), 1000), poly.Of(poly.Numbered(4, true))
	guard := term.IfNatural(term.Receive, n, term.Variable(2))
	if got := guard.Cond(m, nil).String(); got != "z4 >= 0" || guard.Child(m, nil, 0) != term.Variable(2) || guard.Width() != 5 || guard.TypeWidth() != 3 {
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
	m, named := define(t, "type t = "+binders.String()+"|{"+sum.String()+"0}> 1")
	var locals piecewise.Locals
	last := named("t")
	for range count - 1 {
		last = last.UnderIndex(m, &locals, poly.Int(1))
	}
	first, second := last.UnderIndex(m, &locals, poly.Int(100)), last.UnderIndex(m, &locals, poly.Of(7))
	if got := fmt.Sprint(first.Amount(m, &locals), second.Amount(m, &locals), first.Width(), second.Width()); got != "149 x7 + 49 0 8" {
		t.Errorf("the amounts and widths are %s", got)
	}
}
