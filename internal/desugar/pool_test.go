package desugar

import (
	"context"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// What is left on a stack would seldom show in the next query, so this test looks at the stacks.
func TestAReleasedLifterIsEmpty(t *testing.T) {
	tree := types.Tensor(types.Var("a"), types.Again("x"))
	for range largeTree {
		tree = types.Always(tree)
	}
	tree = types.Rec("x", types.Exists("n", types.Assert(arith.Exists("k", arith.Gt(arith.Var("k"), arith.Var("n"))), tree)))
	for limit, finished := int64(0), false; !finished; limit += 11 {
		m := budget.New(context.Background(), limit)
		finished = m.Run(func() { liftStatement(m, new(term.Room), nil, nil, validity.Context{}, []types.Type{tree, tree}) }) == nil

		l := spareLifters.Get().(*lifter)
		f := &l.free
		if len(f.usages)+len(f.listed)+len(f.names)+f.arithmetic.bound.Len() > 0 || f.anyLarge || f.tally != (tally{}) || f.usageOf(tree) != nil {
			t.Fatalf("after %d steps the finder is left as %+v", limit, f)
		}
		if len(l.integers)+len(l.recs)+len(l.bindings)+l.innermost > 0 {
			t.Fatalf("after %d steps the scope is left as %+v", limit, &l.scope)
		}
		spareLifters.Put(l)
	}
}
