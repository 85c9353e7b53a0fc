package term_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
)

func TestRewrite(t *testing.T) {
	s, named := define(t, names)
	image := named("text").After(poly.Int(10))
	onVar := func(term.TypeVar) *term.Term { return image }
	onPoly := func(p poly.Poly) poly.Poly { return p.Replace(s.Meter, 0, poly.Of(7)) }
	for _, tt := range []struct{ text, neither, vars, polys, both string }{
		{"pay{1}", "pay{1}", "pay{1}", "pay{1}", "pay{1}"},
		{"pay{n}", "pay{x0}", "pay{x0}", "pay{x7}", "pay{x7}"},
		{"a", "T-1", "(10) text", "T-1", "(10) text"},
		{"({n}) dual(a)", "(x0) ~T-1", "(x0 + 10) ~text", "(x7) ~T-1", "(x7 + 10) ~text"},
		{
			"() dual(pair[a][({n}) 1]{2}{n})", "(1) ~pair[T-1][(x0) 1]{2}{x0}", "(1) ~pair[(10) text][(x0) 1]{2}{x0}",
			"(1) ~pair[T-1][(x7) 1]{2}{x7}", "(1) ~pair[(10) text][(x7) 1]{2}{x7}",
		},
	} {
		original := termtest.Load(t, names+"check q[a]{n} : "+tt.text+" = 1").Query(s).Terms[0]
		original = original.Clone(func(arg *term.Term) *term.Term { return arg }) // so that the store has another copy
		var got []string
		for _, r := range []term.Rewriter{{}, {Var: onVar}, {Poly: onPoly}, {Var: onVar, Poly: onPoly}} {
			r.Store = s
			result := r.Rewrite(original)
			checkSummary(t, s.Meter, result)
			got = append(got, show(result))
			if show(result) == show(original) && result != original {
				t.Errorf("%s is copied though nothing changes", tt.text)
			}
		}
		if want := []string{tt.neither, tt.vars, tt.polys, tt.both}; !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", tt.text, got, want)
		}
	}
}

func TestRewriteAndInspectKeepToTheGraph(t *testing.T) {
	s, named := define(t, "type pair[a][b] = a * b")
	pair := named("pair").Node
	if !s.Try(5000, func() {
		r := term.Rewriter{Store: s, Var: func(a term.TypeVar) *term.Term { return term.Variable(a + 1) }}
		result := r.Rewrite(tower(pair, term.Variable(0)))
		if !term.Identical(s.Meter, result, tower(pair, term.Variable(1))) {
			t.Error("the tower does not stand on the new leaf")
		}
		var found []term.TypeVar
		term.Inspect(s.Meter, func(poly.Poly) {}, func(a term.TypeVar) { found = append(found, a) }, result)
		if !slices.Equal(found, []term.TypeVar{1}) {
			t.Errorf("the tower has the variables %v", found)
		}
	}) {
		t.Error("shared arguments are visited again")
	}
}

func TestInspect(t *testing.T) {
	s, _ := define(t, "")
	st := termtest.Load(t, names+"check q[a][b]{n}{m} : ({m}) pair[({n+1}) b][pay{n+2}]{n+3}{m+4} = dual(a)").Query(s)
	var found []string
	index := func(p poly.Poly) {
		if !p.IsConst() {
			found = append(found, p.String())
		}
	}
	term.Inspect(s.Meter, index, func(a term.TypeVar) { found = append(found, fmt.Sprint("T", a)) }, st.Terms...)
	if got := strings.Join(found, ", "); got != "x1, x0 + 1, T-2, x0 + 2, x0 + 3, x1 + 4, T-1" {
		t.Errorf("got %s", got)
	}
	term.Inspect(s.Meter, func(p poly.Poly) { t.Errorf("%v is reported of a closed term", p) }, nil, term.One().After(poly.Int(1)))
}
