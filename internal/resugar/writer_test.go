package resugar_test

import (
	"fmt"
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
)

func TestWriterShowsWhatTheUserWrote(t *testing.T) {
	const defs = `
		type seq{n | n < 65536} = +{ data : ?k. ?{k = n}. seq{(n+1) mod 65536} }
		type server{n} = &{ get : text * server{n+1}, "250 OK" : 1 }
		type client{n} = dual(server{n})
		type start := server{3}
		type text  type id := text
		type late{n} = ({n}) +{ a : late{n+1} }
	`
	for _, tt := range []struct {
		left             string
		path             []int
		folded, unfolded string
	}{
		{"seq{n mod 7}", nil, "seq{n mod 7}", "+{ data : ?k. ?{k = n mod 7}. seq{((n mod 7)+1) mod 65536} }"},
		{"start", nil, "start", `&{ get : text * server{4}, "250 OK" : 1 }`},
		{"client{3}", nil, "dual(server{3})", `+{ get : dual(text * server{4}), "250 OK" : dual(1) }`},
		{"+{ a : id, b : client{n} }", nil, "+{ a : id, b : client{n} }", "+{ a : id, b : client{n} }"},
		{"dual(id)", nil, "dual(text)", "dual(text)"},
		{"() late{2}", []int{0}, "late{3}", "({3}) +{ a : late{4} }"},
		{"rec x{i = n}. |{i}> x{i+1}", []int{0}, "rec x{i = n+1}. |{i}> x{i+1}", "|{n+1}> rec x{i = n+2}. |{i}> x{i+1}"},
		{"rec x. |{n}> ?n. |{n}> x", []int{0, 0}, "|{k}> rec x. |{n}> ?n'. |{n'}> x", "|{k}> rec x. |{n}> ?n'. |{n'}> x"},
		{"rec x{i = n+1}. |{i}> 1", nil, "rec x{i = n+1}. |{i}> 1", "|{n+1}> 1"},
	} {
		src := termtest.Load(t, defs+"check q{n} : "+tt.left+" = 1")
		termtest.Run(t, func(s *term.Store) {
			named := src.Query(s)
			names := resugar.NamesOf(&named)
			end := termtest.Follow(s, &names.Locals, named.Terms[0], tt.path...)
			w := resugar.Writer{Meter: s.Meter, Names: names}
			if folded, unfolded := w.Tree(end).String(), w.Unfolded(end).String(); folded != tt.folded || unfolded != tt.unfolded {
				t.Errorf("%s at %v:\n got %s and %s\nwant %s and %s", tt.left, tt.path, folded, unfolded, tt.folded, tt.unfolded)
			}
		})
	}
}

func TestOperatorsOfAStatementBecomeVariables(t *testing.T) {
	src := termtest.Load(t, `type t{a : int}{b} = 1  check q{m : int}{n | n mod 3 <> 1} : t{m div n}{if(?k. n = 2*k, 7, 8)} = ({max(m, 0)}) 1`)
	termtest.Run(t, func(s *term.Store) {
		named := src.Query(s)
		values := named.Values(s.Meter, []num.Int{num.Of(-7), num.Of(2)})
		if got, want := fmt.Sprint(named.Variables, values), "[z0 x1 x2 z3 z4 x5 x6] [-7 2 2 -4 1 7 0]"; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	})
}

func TestLocate(t *testing.T) {
	const text = `
		type list[a] = +{ nil : 1, cons : a * list[a] }
		type t{n} = () &{ z : list[() dual(<> 1)], a : ?{n > 0}. rec y{j = 1}. rec x{i = n | i > 0}. () |{i}> [] x{i} }
		type start := t{3}
		type other = dual(start)
		type end = dual(1)
		type two[a][b] = a * b
		type loop = rec x. two[list[x]][dual(rec y. <> y)]
		type text  type id{n} := text`
	for _, tt := range []struct {
		name       string
		path       []int
		decl, want string
	}{
		{"other", nil, "t", "&{ z : list["},
		{"other", []int{0}, "t", "?{n > 0}. rec y"},
		{"other", []int{0, 0}, "t", "|{i}> [] x{i}"},
		{"other", []int{0, 0, 0}, "t", "[] x{i}"},
		{"start", []int{1, 0}, "list", "a * list[a]"},
		{"start", []int{1, 0, 0}, "t", "<> 1"},
		{"loop", []int{1}, "loop", "<> y"},
		{"end", nil, "end", "1"},
		{"id", nil, "text", "text"},
	} {
		src := termtest.Load(t, text)
		termtest.Run(t, func(s *term.Store) {
			at, ok := new(resugar.Locator).Locate(s.Meter, termtest.Follow(s, nil, src.Generic(s, tt.name), tt.path...).Node)
			if !ok {
				t.Fatalf("%s at %v has no location", tt.name, tt.path)
			}
			got := src.Source.Text(src.SpanAt(at.Decl.Given, at.Path))
			if at.Decl.Name != tt.decl || len(got) < len(tt.want) || got[:len(tt.want)] != tt.want {
				t.Errorf("%s at %v: got %q in %s, want %q in %s", tt.name, tt.path, got, at.Decl.Name, tt.want, tt.decl)
			}
		})
	}

	src := termtest.Load(t, "check q : 1 = +{ b : 1, a : ?{true}. 1 }")
	termtest.Run(t, func(s *term.Store) {
		guard := termtest.Follow(s, nil, src.Query(s).Terms[1], 0)
		if at, _, ok := new(resugar.Locator).LocatePart(s.Meter, guard.Node, 0); !ok || at.Decl != nil || fmt.Sprint(at.Path) != "[3 1 1]" {
			t.Errorf("the last 1 of a query is at %v, %v", at, ok)
		}
	})
}
