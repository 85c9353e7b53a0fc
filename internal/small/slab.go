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
	list := s.Blank(n)
	for i := 0; i < n; i++ { //nolint:intrange // for so few, a loop is quicker than clear
		list[i] = *new(T)
	}
	return list
}

// Blank returns n values for the caller to overwrite.
func (s *Slab[T]) Blank(n int) []T {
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
	value := &s.chunk[s.used]
	s.used++
	*value = *new(T)
	return value
}

// Undo takes back the value that New has just returned.
func (s *Slab[T]) Undo() { s.used-- }

func (s *Slab[T]) grow(n int) {
	s.chunk = make([]T, max(n, min(max(2*len(s.chunk), firstChunk), largestChunk)))
	s.used = 0
}

// Rewind takes back what was handed out, to which nothing may point any more. What
// that points to in turn is not collected until it is overwritten.
func (s *Slab[T]) Rewind() { s.used = 0 }
