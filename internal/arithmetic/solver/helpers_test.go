package solver_test

import (
	"context"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/syntax"
)

func meter() *budget.Meter { return budget.New(context.Background(), 1<<60) }

// parse reads a proposition whose free variables are single letters, numbered from a.
func parse(tb testing.TB, text string) *logic.Formula {
	tb.Helper()
	source, err := syntax.NewSource("test", []byte(text))
	if err != nil {
		tb.Fatal(err)
	}
	parser := syntax.Config{}.Parser(source, source.Span())
	p := parser.Prop()
	if err := parser.Err(); err != nil || parser.Peek().Text != "" {
		tb.Fatalf("cannot parse %s: %v", text, err)
	}
	return lower.Prop(meter(), p, func(v arith.Var) poly.Poly { return poly.Of(poly.Var(v[0] - 'a')) })
}

func show(f *logic.Formula) string {
	return lower.RaiseProp(f, func(v poly.Var) arith.Var { return arith.Var(rune('a' + v)) }).String()
}
