package small

import "sync"

// A Spare saves allocating a large scratch value for each small query. What it
// hands out is always zero, so nothing passes from one query to the next.
type Spare[T any] struct{ pool sync.Pool }

// Get returns a zero T.
func (s *Spare[T]) Get() *T {
	if t, ok := s.pool.Get().(*T); ok {
		return t
	}
	return new(T)
}

// Put takes back a T to which nothing else points.
func (s *Spare[T]) Put(t *T) {
	var zero T
	*t = zero
	s.pool.Put(t)
}
