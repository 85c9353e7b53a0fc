// Package gen draws valid definitions, and pairs of types whose relation is
// known from how they were made.
//
// Two types drawn apart differ at once and test little. So a pair starts as one
// family of definitions, of which a copy is rewritten in ways that keep its
// meaning. In every draw 0 is the plainest choice, which is what rapid shrinks to.
package gen

import "pgregory.net/rapid"

// A Language says what may be drawn. A choice that it rules out has the weight 0
// or is never put, so what the zero value draws does not depend on the others.
type Language struct {
	Extended bool // integers, piecewise arithmetic, base types, aliases, rec, dual and odd names
	Silent   bool // pairs need only be related with silent promises, and every type settles

	Conditionals bool // conditional types and, if Extended too, aliases of a parameter
}

type source struct {
	t *rapid.T
	Language
}

// below draws a number from 0 to n-1.
func (s source) below(n int) int {
	if n <= 1 {
		return 0
	}
	return rapid.IntRange(0, n-1).Draw(s.t, "choice")
}

func (s source) oneIn(n int) bool { return s.below(n) == n-1 }

// weighted draws an index of weights.
func (s source) weighted(weights ...int) int {
	total := 0
	for _, w := range weights {
		total += w
	}
	// rapid favours the ends of a range. A stride spreads them over the weights.
	const stride = 61
	at := s.below(1024) * stride % total
	for i, w := range weights {
		if at -= w; at < 0 {
			return i
		}
	}
	return 0
}

func pick[T any](s source, from ...T) T { return from[s.below(len(from))] }

// when is the weight if it applies, and else 0.
func when(applies bool, weight int) int {
	if applies {
		return weight
	}
	return 0
}

// shuffled returns an order for n things.
func (s source) shuffled(n int) []int {
	order := make([]int, n)
	for i := range order {
		j := i - s.below(i+1)
		order[i], order[j] = order[j], i
	}
	return order
}

func permute[T any](items []T, order []int) (result []T) {
	for _, i := range order {
		result = append(result, items[i])
	}
	return result
}
