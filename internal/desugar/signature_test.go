package desugar_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// extend returns a table in which each text extends the one before.
func extend(t *testing.T, texts ...string) *validity.Table {
	t.Helper()
	table := termtest.Load(t, texts[0]).Table
	for _, text := range texts[1:] {
		file, err := syntax.Parse("", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		sig, err := signature.Build(context.Background(), file.Decls, signature.Extending(validity.Wrap[signature.Signature](table)))
		if err != nil {
			t.Fatal(err)
		}
		table = validity.TableOf(sig)
	}
	return table
}

func TestSynonyms(t *testing.T) {
	table := extend(t, `
		type same[a][b]{n}{m} := turned[a][b]{n}{m}
		type turned[a][b]{n}{m} := dual(t[a][b]{n}{m})
		type twice[a][b]{n}{m} := dual(dual(t[a][b]{n}{m}))
		type back[a][b]{n}{m} := dual(same[a][b]{n}{m})
		type t[a][b]{n}{m} = a * b -o |{n}> |{m}> 1
		type signed[a][b]{n}{m : int} = ?{m > n}. a
		type narrow[a]{n} = a * |{n}> 1
		eqtype t[a][b]{n}{m} = t[a][b]{n}{m}`, `
		type later[a][b]{n}{m} := dual(turned[a][b]{n}{m})
		type types[a][b]{n}{m} := t[b][a]{n}{m}
		type indices[a][b]{n}{m} := t[a][b]{m}{n}
		type sorts[a][b]{n}{m} := signed[a][b]{n}{m}
		type fewer[a][b]{n}{m} := few[a]{n}{m}
		type few[a]{n}{m} := t[a][1]{n}{m}
		type shorter[a][b]{n}{m} := short[a][b]{n}
		type short[a][b]{n} := t[a][b]{n}{0}`, `
		type last[a][b]{n}{m} := later[a][b]{n}{m}
		type mixed[a][b]{n}{m} = later[a][b]{n}{m} * narrow[a]{n} * types[a][b]{n}{m}`)
	scope := validity.Context{Vars: []arith.Var{"n", "m"}}
	termtest.Run(t, func(s *term.Store) {
		plain := desugar.Node(s.Meter, table.Lookup("t"))
		mirror := plain.Mirror(s.Meter)
		for _, tt := range []struct {
			name string
			want *term.Node // nil for a node of its own
		}{
			{"last", plain}, {"same", mirror}, {"turned", mirror}, {"back", plain}, {"later", plain}, {"twice", plain},
			{"types", nil}, {"indices", nil}, {"sorts", nil}, {"fewer", nil}, {"shorter", nil}, {"mixed", nil},
		} {
			decl := table.Lookup(tt.name)
			got := desugar.Node(s.Meter, decl)
			if got != tt.want && (tt.want != nil || got.Decl != decl) {
				t.Errorf("%s has the node of %s, with polarity %v", tt.name, got.Decl.Name, got.Polarity)
			}
			if got.Opening != nil && (!got.Alias || got.Opening.Delayed) {
				t.Errorf("%s begins with no delay, but has the opening %+v", tt.name, got.Opening)
			}
			checkQuery(t, s, table, scope, types.Instance(tt.name, []types.Type{types.Var("a"), types.Var("b")}, arith.Var("n"), arith.Var("m")))
		}
	})
}

func TestOrderOfBaseTypes(t *testing.T) {
	table := extend(t, "type low <= left, right  type left <= top  type right <= top  type top  type apart", "type lowest <= low")
	above := map[string]string{"lowest": "low left right top", "low": "left right top", "left": "top", "right": "top", "top": "", "apart": ""}
	termtest.Run(t, func(s *term.Store) {
		for a, others := range above {
			for b := range above {
				got := desugar.Node(s.Meter, table.Lookup(a)).Below(s.Meter, desugar.Node(s.Meter, table.Lookup(b)))
				if want := a == b || slices.Contains(strings.Fields(others), b); got != want {
					t.Errorf("%s <= %s is %v", a, b, got)
				}
			}
		}
	})
}

func TestSignatureIsDesugaredOnce(t *testing.T) {
	table := extend(t, library, "type t = <> text")
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	if err := desugar.Signature(ended, table); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after the context has ended", err)
	}
	if err := desugar.Signature(context.Background(), table); err != nil || table.Group().Desugared.Load() == nil || table.Group().Earlier.Desugared.Load() == nil {
		t.Errorf("got %v, or a group was left out", err)
	}
	for _, done := range []*validity.Table{table, termtest.Load(t, "").Table} {
		if err := desugar.Signature(ended, done); err != nil {
			t.Errorf("got %v with nothing to do", err)
		}
	}
}

// Validity lets no such tree through. If it did, there must be no term that means something else.
func TestFaultyTreesExceedALimit(t *testing.T) {
	type unknownType struct{ types.Type }
	type unknownExpr struct{ arith.Expr }
	type unknownProp struct{ arith.Prop }
	const unknown = "a form of type that desugaring does not know"
	exceeds := func(want string, f func(*term.Store)) {
		t.Helper()
		s := term.NewStore(budget.New(context.Background(), 100_000))
		var limit *budget.LimitError
		if err := s.Run(func() { f(s) }); !errors.As(err, &limit) || limit.What != want {
			t.Errorf("got %v, want the limit %q", err, want)
		}
	}
	for _, tt := range []struct {
		tree types.Type
		want string
	}{
		{unknownType{}, unknown},
		{types.Pay(unknownExpr{}, types.One), unknown},
		{types.Assert(unknownProp{}, types.One), unknown},
		{types.Pay(arith.Var("n"), types.One), "a variable that is not in scope"},
		{types.Name("missing"), "a name without a definition"},
		{types.Rec("x", types.Again("x")), "a cycle of names without a constructor"},
	} {
		table := termtest.Load(t, "type t = <> 1").Table
		exceeds(tt.want, func(s *term.Store) { desugar.Query(s, table, validity.Context{}, tt.tree) })

		// A group that was stopped halfway gives out none of its nodes.
		table.Lookup("t").Parts[0] = types.Always(types.Always(tt.tree))
		exceeds("ways in which a signature shares its parts", func(s *term.Store) { desugar.Node(s.Meter, table.Lookup("t")) })
	}
}

// Validity copies each definition apart, but the nodes must not depend on that.
func TestDefinitionsShareNoNode(t *testing.T) {
	table := termtest.Load(t, shorthand.Replace("type t = <> (LARGE 1)  type u = 1")).Table
	table.Lookup("u").Parts[0] = table.Lookup("t").Body()
	termtest.Run(t, func(s *term.Store) { checkQuery(t, s, table, validity.Context{}, types.Name("t"), types.Name("u")) })
}
