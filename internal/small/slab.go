package small

// A Slab hands out many small lists from a few allocations. The zero value is ready
// for use. Unless it is rewound, the lists may live as long as they like.
type Slab[T any] struct {
	chunk []T // the latest allocation
	used  int
}

// Allocations start small, for a tiny job, and double up to a size at which
// one list that stays in use keeps little else from being collected.
const (
	firstChunk   = 8
	largestChunk = 256
)

// Take returns n zero values.
func (s *Slab[T]) Take(n int) []T {
	if s.used+n > len(s.chunk) {
		s.grow(n)
	}
	s.used += n
	return s.chunk[s.used-n : s.used : s.used]
}

// New returns a pointer to a zero value.
func (s *Slab[T]) New() *T {
	if s.used == len(s.chunk) {
		s.grow(1)
	}
	s.used++
	return &s.chunk[s.used-1]
}

// Undo takes back the value that New has just returned.
func (s *Slab[T]) Undo() {
	var zero T
	s.used--
	s.chunk[s.used] = zero
}

func (s *Slab[T]) grow(n int) {
	s.chunk = make([]T, max(n, min(max(2*len(s.chunk), firstChunk), largestChunk)))
	s.used = 0
}

// Rewind takes back what was handed out, to which nothing may point any more.
func (s *Slab[T]) Rewind() {
	if s.used > 0 {
		clear(s.chunk[:s.used])
		s.used = 0
	}
}
