package naming_test

import (
	"context"
	"testing"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/naming"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// A source is a valid file with at least one query.
type source struct {
	naming.Program
	*syntax.File
}

func load(t testing.TB, text string) source {
	t.Helper()
	file, err := syntax.Parse("", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	sig, err := signature.New(file.Decls...)
	if err != nil {
		t.Fatalf("%.200s: %v", text, err)
	}
	for _, q := range file.Queries {
		if _, faults, _ := validity.TableOf(sig).Check(context.Background(), contextOf(q), q.Left, q.Right); len(faults) > 0 {
			t.Fatalf("%.200s: %s", text, faults[0].Message)
		}
	}
	return source{naming.Program{Table: validity.TableOf(sig)}, file}
}

func contextOf(q syntax.Query) validity.Context {
	return validity.Context{Vars: q.Vars, Sorts: q.Sorts, Constraint: q.Constraints}
}

// name runs the pass on the first query.
func (s source) name(m *budget.Meter) naming.Statement {
	q := s.Queries[0]
	return s.Name(m, contextOf(q), q.Left, q.Right)
}

// run calls f with a meter that is ample, and returns the steps.
func run(t testing.TB, f func(*budget.Meter)) int64 {
	t.Helper()
	m := budget.New(context.Background(), 100_000_000)
	if err := m.Run(func() { f(m) }); err != nil {
		t.Fatal(err)
	}
	return m.Used()
}
