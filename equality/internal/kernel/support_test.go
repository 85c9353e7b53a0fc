package kernel_test

import (
	"context"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// A world is some definitions, about which a test writes closures as text.
type world struct {
	t     *testing.T
	m     *budget.Meter
	s     *term.Store
	table *validity.Table
}

func define(t *testing.T, text string) world {
	t.Helper()
	file, err := syntax.Parse("", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	sig, err := signature.New(file.Decls...)
	if err != nil {
		t.Fatal(err)
	}
	m := budget.New(context.Background(), 20_000_000)
	return world{t, m, term.NewStore(m), validity.TableOf(sig)}
}

// closure reads "params : A = B", then perhaps " if " before each premise. If it
// starts with "silent", so are its promises. Type variable i of the text is -1-i,
// in the order of their first use.
func (w world) closure(text string) *kernel.Closure {
	w.t.Helper()
	text, silent := strings.CutPrefix(text, "silent")
	params, pairs, _ := strings.Cut(text, " : ")
	var queries []syntax.Query
	var sides []types.Type
	for pair := range strings.SplitSeq(pairs, " if ") {
		defined := func(name string) bool { return w.table.Lookup(name) != nil }
		file, err := syntax.Config{Defined: defined}.Parse("", []byte("check q"+params+" : "+pair))
		if err != nil {
			w.t.Fatal(err)
		}
		q := file.Queries[0]
		queries, sides = append(queries, q), append(sides, q.Left, q.Right)
	}
	scope := validity.Context{Vars: queries[0].Vars, Sorts: queries[0].Sorts, Constraint: queries[0].Constraints}
	if _, faults, _ := w.table.Check(context.Background(), scope, sides...); len(faults) > 0 {
		w.t.Fatalf("%s: %s", text, faults[0].Message)
	}
	s := desugar.Query(w.s, w.table, scope, sides...)
	c := &kernel.Closure{Constraint: s.Constraint, Scope: kernel.Scope{Vars: len(s.Variables)}}
	for i, q := range queries {
		c.Premises = append(c.Premises, kernel.Pair{Left: s.Terms[2*i], Right: s.Terms[2*i+1], Subtype: q.Subtype, Silent: silent})
	}
	c.Pair, c.Premises = c.Premises[0], c.Premises[1:]
	return c
}
