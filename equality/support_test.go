package equality_test

import (
	"context"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

var ctx = context.Background()

func load(t *testing.T, text string) (*signature.Signature, []syntax.Query) {
	t.Helper()
	file, err := syntax.Parse("", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	sig, err := signature.New(file.Decls...)
	if err != nil {
		t.Fatal(err)
	}
	return sig, file.Queries
}

func checker(t *testing.T, sig *signature.Signature, opts ...equality.Option) *equality.Checker {
	t.Helper()
	c, err := equality.New(sig, opts...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func query(q syntax.Query) equality.Query {
	return equality.Query{Vars: q.Vars, Sorts: q.Sorts, Constraints: q.Constraints, Left: q.Left, Right: q.Right, Subtype: q.Subtype}
}

func check(t *testing.T, c *equality.Checker, q syntax.Query) equality.Result {
	t.Helper()
	r, err := c.Check(ctx, query(q))
	if err != nil {
		t.Fatalf("%v: %v", q, err)
	}
	return r
}

// ask answers the first query of a text.
func ask(t *testing.T, text string, opts ...equality.Option) equality.Result {
	t.Helper()
	sig, queries := load(t, text)
	return check(t, checker(t, sig, opts...), queries[0])
}
