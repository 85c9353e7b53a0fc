package desugar_test

import (
	"context"
	"testing"

	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
	"github.com/sessioneq/sessioneq/internal/validity"
)

func TestUnsettled(t *testing.T) {
	const g = "type g[a] = ?{true}. a  type h[a] = +{ l : a }  "
	for _, tt := range []struct{ defs, mentioned, want, why string }{
		{"type t = ?{false}. t", "t", "type t", "every promise is taken to hold"},
		{"type t = ?{false}. t", "1", "", "it is not mentioned"},
		{"type t = ?{true}. () dual(t)  type u = +{ a : v }  type v = !{true}. t", "u", "type t", "the cycle is named, not the way to it"},
		{"type t = ?{true}. |> t", "t", "", "a potential is a message"},
		{g + "type u := g[u]", "u", "type u", "through a type argument"},
		{g + "type u := h[u]", "u", "", "the argument lies behind a message"},
		{g + "type u := g[g[g[1]]]", "u", "", "a definition that was left may be met again"},
		{g + "type u[a] := g[u[h[a]]]", "u[1]", "type u", "with arguments that grow"},
		{g + "type p[a][b] = ?{true}. b  type u := p[u][1]", "u", "", "only the argument that it goes on in counts"},
		{g, "+{ a : rec x. g[x] }", "rec x", "a rec in the query"},
		{g + "type u = +{ a : rec x. ?{true}. rec y. g[x] }", "u", "rec x in type u", "through another rec"},
		{g, "rec x. +{ a : rec y. ?{true}. x }", "", "it ends at the message of the outer rec"},
		{g + "type t = ?{true}. t  type drop[a] = +{ l : 1 }", "drop[t]", "type t", "an unused argument is mentioned too"},
		{"type t = rec x. () dual(?{true}. x)", "t", "rec x in type t", "a rec at the start of a definition"},
		{g, "<> rec x. () dual(g[x])", "rec x", "delays and duals are passed"},
		{g + "type t = ?{true}. t  type u := h[t]", "u", "type t", "an alias mentions it"},
		{"type id[a] := a  type t = ?{true}. id[t]", "t", "type t", "through an alias of a parameter"},
		{"type t = if(true, 1, ?{true}. t)", "t", "type t", "either branch may be taken"},
		{"type t = ?{true}. u  type u = ?{true}. t", "t", "type t", "a cycle is named where it is entered"},
		{g + "type t = ?{true}. t", "h[LARGE t]", "type t", "a large argument mentions it"},
		{g + "type u := g[if(true, u, LARGE 1)]", "u", "type u", "through a large argument"},
		{"type text", "?{true}. text", "", "a base type"},
	} {
		src := termtest.Load(t, shorthand.Replace(tt.defs+"\ncheck q : "+tt.mentioned+" = 1"))
		for range 2 { // the second time with what was remembered
			if got, err := desugar.Unsettled(context.Background(), src.Table, validity.Context{}, src.Queries[0].Left); got != tt.want || err != nil {
				t.Errorf("%s in %s: got %q, %v, want %q (%s)", tt.mentioned, tt.defs, got, err, tt.want, tt.why)
			}
		}
	}
}
