package small

// A Slab hands out many small lists from a few allocations. The zero value is ready
// for use. Nothing is ever handed out twice, so the lists may live as long as they like.
type Slab[T any] struct {
	free []T
	size int // of the latest allocation
}

// Allocations start small, for a tiny job, and double up to a size at which
// one list that stays in use keeps little else from being collected.
const (
	firstSlab   = 8
	largestSlab = 256
)

// Take returns n zero values.
func (s *Slab[T]) Take(n int) []T {
	if n > len(s.free) {
		s.Reserve(max(n, min(max(2*s.size, firstSlab), largestSlab)))
	}
	list := s.free[:n:n]
	s.free = s.free[n:]
	return list
}

// New returns a pointer to a zero value.
func (s *Slab[T]) New() *T { return &s.Take(1)[0] }

// Reserve allocates room for exactly n values, for a caller that knows how many it needs.
func (s *Slab[T]) Reserve(n int) {
	s.free = make([]T, n)
	s.size = n
}
