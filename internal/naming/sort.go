package naming

import (
	"math/bits"
	"slices"

	"github.com/sessioneq/sessioneq/internal/budget"
)

// sortSteps is what to charge for sorting n items.
func sortSteps(n int) int { return n * bits.Len(uint(n)) / 2 }

// sortPolling sorts a list that has been charged for, and stops if the context ends.
func sortPolling[T any](m *budget.Meter, list []T, compare func(a, b T) int) {
	const long = 10_000 // a shorter list takes a millisecond or so
	if len(list) < long {
		slices.SortFunc(list, compare)
		return
	}
	count := 0
	slices.SortFunc(list, func(a, b T) int {
		if count++; count%long == 0 {
			m.Poll()
		}
		return compare(a, b)
	})
}
