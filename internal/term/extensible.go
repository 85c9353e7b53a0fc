package term

import "github.com/sessioneq/sessioneq/internal/budget"

// Each binder in a chain of Wide nodes adds one argument to those before it. To copy
// the list each time would take quadratic time, so longer lists share the arrays of shorter ones.

// An extensible finds, by the address of its first item, the longest list so far in
// each array that a store has made for this. No other store writes to those arrays.
type extensible[T any] map[*T][]T

// with returns a list with one more item, and leaves all other lists as they are.
func (x *extensible[T]) with(m *budget.Meter, list []T, item T, equal func(a, b T) bool) []T {
	n := len(list)
	var longest []T
	if n > 0 {
		longest = (*x)[&list[0]]
	}
	m.Spend(2)
	switch {
	case len(longest) > n && equal(longest[n], item):
		return longest[: n+1 : n+1]
	case len(longest) != n || cap(longest) == n:
		m.Spend(n)
		longest = append(make([]T, 0, n+n/2+1), list...)
	}
	longest = append(longest, item)
	if *x == nil {
		*x = extensible[T]{}
	}
	(*x)[&longest[0]] = longest
	return longest[: n+1 : n+1]
}
