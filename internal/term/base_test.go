package term_test

import (
	"context"
	"testing"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"pgregory.net/rapid"
)

func TestBelowIsTheTransitiveClosure(t *testing.T) {
	testenv.Check(t, 100, func(t *rapid.T) {
		m := budget.New(context.Background(), 1<<30)
		numbers := rapid.SliceOfNDistinct(rapid.IntRange(0, 3000), 2, 40, rapid.ID).Draw(t, "numbers")
		var nodes []*term.Node
		var upper []uint64 // for each node, a bit for the position of each one at or above it
		for i, number := range numbers {
			var above []*term.BaseType
			upper = append(upper, 1<<i)
			for _, j := range rapid.SliceOfN(rapid.IntRange(0, max(i-1, 0)), 0, min(i, 3)).Draw(t, "above") {
				above = append(above, nodes[j].BaseType)
				upper[i] |= upper[j]
			}
			nodes = append(nodes, &term.Node{Constructor: term.Constructor{Form: term.Base}, BaseType: term.NewBaseType(m, "b", number, above)})
		}
		for i, low := range nodes {
			for j, high := range nodes {
				if got := low.Below(m, high); got != (upper[i]>>j&1 == 1) {
					t.Fatalf("is %d below %d? got %v", i, j, got)
				}
			}
		}
	})
}
