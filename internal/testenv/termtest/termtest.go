// Package termtest lets a test write its terms as text.
package termtest

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// A Source is a valid file.
type Source struct {
	*syntax.File
	Table *validity.Table
}

// Load fails the test unless the declarations and the queries of a text are valid.
func Load(t testing.TB, text string) Source {
	t.Helper()
	file, err := syntax.Parse("", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	sig, err := signature.New(file.Decls...)
	if err != nil {
		t.Fatalf("%.200s: %v", text, err)
	}
	table := validity.TableOf(sig)
	for _, q := range file.Queries {
		if _, faults, _ := table.Check(context.Background(), ContextOf(q), q.Left, q.Right); len(faults) > 0 {
			t.Fatalf("%.200s: %s", text, faults[0].Message)
		}
	}
	return Source{file, table}
}

// ContextOf returns the variables and the constraint of a query.
func ContextOf(q syntax.Query) validity.Context {
	return validity.Context{Vars: q.Vars, Sorts: q.Sorts, Constraint: q.Constraints}
}

// Query desugars the first query.
func (src Source) Query(s *term.Store) desugar.Statement {
	q := src.Queries[0]
	return desugar.Query(s, src.Table, ContextOf(q), q.Left, q.Right)
}

// Generic returns a defined name, applied to its own parameters.
func (src Source) Generic(s *term.Store, name string) *term.Term {
	return desugar.Node(s.Meter, src.Table.Lookup(name)).Generic()
}

// Run calls f with a store whose meter is ample, and returns the steps.
func Run(t testing.TB, f func(*term.Store)) int64 {
	t.Helper()
	s := term.NewStore(budget.New(context.Background(), 100_000_000))
	defer s.Release()
	if err := s.Run(func() { f(s) }); err != nil {
		t.Fatal(err)
	}
	return s.Used()
}

// Follow takes the parts of t by position, with a new variable for each quantifier.
func Follow(s *term.Store, locals *piecewise.Locals, t *term.Term, path ...int) *term.Term {
	for _, i := range path {
		switch t.Node.Form {
		case term.IndexQuantifier:
			t = s.UnderIndex(t, locals, locals.Fresh(t.Node.Integer))
		case term.TypeQuantifier:
			t = s.UnderType(t, locals, term.Variable(t.TypeWidth()))
		default:
			t = s.Child(t, locals, i)
		}
	}
	return t
}

// Each joins format for every i below n, where # stands for i and @ for i+1.
func Each(n int, format string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(format))
	}
	return text.String()
}
