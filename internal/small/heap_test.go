package small_test

import (
	"slices"
	"testing"

	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"pgregory.net/rapid"
)

type rank int

func (r rank) Before(other rank) bool { return r < other }

func TestHeapPopsTheLeast(t *testing.T) {
	testenv.Check(t, 100, func(t *rapid.T) {
		var heap small.Heap[rank]
		var sorted []rank
		for _, batch := range rapid.SliceOf(rapid.SliceOf(rapid.IntRange(0, 20))).Draw(t, "batches") {
			for _, n := range batch {
				heap.Push(rank(n))
				sorted = append(sorted, rank(n))
			}
			slices.Sort(sorted)
			for range (len(sorted) + 1) / 2 {
				if got := heap.Pop(); got != sorted[0] {
					t.Fatalf("got %d from %v", got, sorted)
				}
				sorted = sorted[1:]
			}
		}
	})
}
