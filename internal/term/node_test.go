package term_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
	"github.com/sessioneq/sessioneq/internal/validity"
)

func TestBranch(t *testing.T) {
	labels := []string{"b", "d", "f", "h", "j", "l"}
	for count := range len(labels) + 1 {
		n := &term.Node{Constructor: term.Constructor{Labels: labels[:count]}}
		for letter := 'a'; letter <= 'm'; letter++ {
			want := slices.Index(n.Labels, string(letter))
			if i, ok := n.Branch(string(letter)); ok != (want >= 0) || ok && i != want {
				t.Errorf("%c in %v: got %d, %v", letter, n.Labels, i, ok)
			}
		}
	}
}

func TestTimes(t *testing.T) {
	const unused, co, contra, in = term.Unused, term.Covariant, term.Contravariant, term.Invariant
	for v, row := range [4][4]term.Variance{
		unused: {unused, unused, unused, unused},
		co:     {unused, co, contra, in},
		contra: {unused, contra, co, in},
		in:     {unused, in, in, in},
	} {
		for w, want := range row {
			if got := term.Variance(v).Times(term.Variance(w)); got != want {
				t.Errorf("%d times %d: got %d, want %d", v, w, got, want)
			}
		}
	}
}

func TestMirrorTurnsTheVariances(t *testing.T) {
	s, named := define(t, "type t[a][b][c][d] = b * c -o d * d -o 1")
	n := named("t").Node
	mirror := n.Mirror(s.Meter)
	if !slices.Equal(n.Variance, []term.Variance{term.Unused, term.Covariant, term.Contravariant, term.Invariant}) ||
		!slices.Equal(mirror.Variance, []term.Variance{term.Unused, term.Contravariant, term.Covariant, term.Invariant}) {
		t.Errorf("the variances are %v, and those of the mirror %v", n.Variance, mirror.Variance)
	}
	for _, side := range []*term.Node{n, mirror} {
		if original, mirrored := side.Original(); original != n || mirrored != (side == mirror) {
			t.Errorf("the original of %p is %p, %v", side, original, mirrored)
		}
	}
}

func TestParameters(t *testing.T) {
	_, named := define(t, "type plain = <> 1  type generic[a] = <> a  type indexed{i}{j:int}{k} = <> 1")
	for name, want := range map[string]string{"plain": "plain", "generic": "generic[T0]", "indexed": "indexed{x0}{z1}{x2}"} {
		use := named(name)
		if show(use) != want || use.Node.Plain() != (name == "plain") {
			t.Errorf("got %s, want %s; plain is %v", show(use), want, use.Node.Plain())
		}
	}
}

func TestBuiltinGuards(t *testing.T) {
	s, _ := define(t, "")
	for _, p := range []term.Polarity{term.Send, term.Receive} {
		guard := term.Impossible(p)
		if guard.Node.Polarity != p || s.Cond(guard, nil).String() != "false" || s.Child(guard, nil, 0) != term.One() {
			t.Errorf("got %+v for the polarity %d", guard.Node, p)
		}
	}
}

func TestOrigins(t *testing.T) {
	s, _ := define(t, "")
	src := termtest.Load(t, "type t = <> <> 1  eqtype t = t  check q : <> 1 = t")
	query, definition := src.Query(s), src.Generic(s, "t")
	decls := src.Table.Group().Decls
	equation := desugar.Equation(s, decls[slices.IndexFunc(decls, func(d *validity.Decl) bool { return d.Equation })])
	for _, tt := range []struct {
		name                      string
		node                      *term.Node
		inStatement, isDefinition bool
	}{
		{"1", term.One().Node, false, false},
		{"a definition", definition.Node, false, true},
		{"a part of a definition", s.Child(definition, nil, 0).Node, false, false},
		{"a query", query.Root, true, false},
		{"a side of a query", query.Terms[0].Node, true, false},
		{"an eqtype", equation.Root, true, false},
	} {
		if tt.node.InStatement() != tt.inStatement || tt.node.IsDefinition() != tt.isDefinition {
			t.Errorf("%s: in a statement is %v, and a definition %v", tt.name, tt.node.InStatement(), tt.node.IsDefinition())
		}
	}
}

func TestCaptured(t *testing.T) {
	levels := func(levels ...int32) (list []term.Parameter) {
		for _, level := range levels {
			list = append(list, term.Parameter{Level: level})
		}
		return list
	}
	s, named := define(t, "type t = ?[a]. ?[b]. ?m. ?n. rec x{i = 0}. |{n+i}> b * x{i}"+
		"  type wide = ?[a]. "+termtest.Each(33, "?w#. ")+"rec x{i = 0}. |{"+termtest.Each(33, "w#+")+"i}> x{i}")
	rec := termtest.Follow(s, new(piecewise.Locals), named("t"), 0, 0, 0, 0).Node
	wideRec := termtest.Follow(s, new(piecewise.Locals), named("wide"), make([]int, 34)...).Node
	for _, tt := range []struct {
		inside *term.Parameters
		rec    *term.Node
		want   string
	}{
		{&term.Parameters{Types: levels(1), Indices: levels(0, 1, 2)}, rec, "[0] [1]"},
		{&term.Parameters{Types: levels(0, 1), Indices: levels(1, 3)}, rec, "[1] [0]"},
		{&term.Parameters{Wide: true}, rec, "[1] [1]"},
		{&term.Parameters{Wide: true}, wideRec, "[0] [" + termtest.Each(32, "# ") + "32]"},
	} {
		if got := fmt.Sprint(tt.inside.Captured(tt.rec)); got != tt.want {
			t.Errorf("%+v: got %s, want %s", tt.inside, got, tt.want)
		}
	}
}
