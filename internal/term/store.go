package term

import (
	"slices"
	"sync"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Store makes and unfolds terms for one goroutine, and charges its meter. It keeps
// one copy of each term that it makes (hash-consing), and remembers the parts of
// those that it has unfolded.
//
// That saves time and decides nothing: terms outlive their store, any store takes any
// term, and two terms may be [Identical] without being ==. A store starts empty, so the
// steps of a query do not depend on earlier ones.
type Store struct {
	*budget.Meter
	Room
	Solver solver.Memo // so that the search and the kernel share their arithmetic too

	// Capacity, if it is above usualCapacity, is how many terms the store keeps.
	Capacity int

	era     int   // how often it has forgotten all
	latest  entry // whose cond was made last
	entries []entry
	slots   []int32 // a hash table with linear probing: 0, or one more than a position in entries
	parts   []*Term // those of the entries; nil where one is not known yet

	recycled bool // Recycle has left old terms past the ends of entries and parts

	reader      *reader
	longArgs    extensible[*Term]
	longIndices extensible[poly.Poly]
}

// An entry is a term, and what is known of its unfolding.
type entry struct {
	term      *Term
	cond      *logic.Formula
	hash      uint32
	firstPart int32 // one more than a position in parts, or 0
}

const (
	// fewSlots is room for the terms of a compiler's usual query.
	fewSlots = 128
	// usualCapacity is where a store forgets all and starts again. That bounds the memory
	// of a long search to a few megabytes, and a term seldom comes back after so many others.
	usualCapacity = 1 << 14
)

var spareStores = sync.Pool{New: func() any {
	s := &Store{slots: make([]int32, fewSlots)}
	s.reader = newReader(s)
	return s
}}

// NewStore returns an empty store.
func NewStore(m *budget.Meter) *Store {
	s := spareStores.Get().(*Store)
	s.Meter = m
	return s
}

// Release lets a later NewStore reuse the tables of s, which must not be used again.
// The nodes and terms of s stay good. A store need not be released.
func (s *Store) Release() {
	s.Room = Room{}
	if s.recycled {
		s.entries = s.entries[:cap(s.entries)]
		s.parts = s.parts[:cap(s.parts)]
	}
	s.dropTerms()
	s.Recycle()
	s.recycled = false
	spareStores.Put(s)
}

// Recycle makes s as good as new, but for its meter, and takes back the memory of its
// nodes and terms. Nothing that will ever be read again may point to one of them.
func (s *Store) Recycle() {
	s.rewind()
	s.recycled = true
	if cap(s.entries) > usualCapacity {
		s.entries = nil
		s.parts = nil
		s.slots = make([]int32, fewSlots)
	}
	s.forget()
	s.Capacity = 0
	s.Solver.Clear()
	s.Meter = nil
	s.reader.environment = environment{}
	s.longArgs = nil
	s.longIndices = nil
}

// dropTerms lets the terms in the tables be collected. Recycle saves itself that work, since
// the room that it rewinds keeps the terms alive anyway.
func (s *Store) dropTerms() {
	clear(s.entries)
	clear(s.parts)
}

func (s *Store) forget() {
	s.era++
	s.latest = entry{}
	s.entries = s.entries[:0]
	s.parts = s.parts[:0]
	s.slots = s.slots[:fewSlots]
	clear(s.slots)
}

// Apply returns node[args]{indices}. It keeps the lists, and the caller charges for them.
func (s *Store) Apply(node *Node, args []*Term, indices []poly.Poly) *Term {
	t := s.terms.New()
	t.apply(node, args, indices)
	return s.intern(t)
}

// intern returns the store's copy of t, which may be t itself. It must be the latest of s.terms.
func (s *Store) intern(t *Term) *Term {
	if t.depth > budget.MaxDepth {
		s.Exceed("nesting of type arguments")
	}
	e := s.find(t)
	if e.term == nil {
		e.term = t
		t.entry = int32(len(s.entries) - 1)
		return t
	}
	s.terms.Undo()
	return e.term
}

// copyOf returns a term for intern.
func (s *Store) copyOf(t *Term) *Term {
	result := s.terms.New()
	*result = *t
	return result
}

// own returns the entry of a term that s has made and still has, and otherwise nil.
func (s *Store) own(t *Term) *entry {
	if i := uint(t.entry); i < uint(len(s.entries)) && s.entries[i].term == t {
		return &s.entries[i]
	}
	return nil
}

// entryOf returns the entry of a term from anywhere. It is good until the store is next used.
func (s *Store) entryOf(t *Term) *entry {
	e := s.own(t)
	if e == nil {
		e = s.find(t)
	}
	if e.term == nil {
		e.term = t
	}
	return e
}

// find returns the entry of t, or a new one whose term the caller must set at once.
func (s *Store) find(t *Term) *entry {
	if 2*len(s.entries) >= len(s.slots) {
		s.makeRoom()
	}
	hash := uint32(num.Mix(t.fullHash(), 0))
	mask := uint32(len(s.slots) - 1)
	slot := hash & mask
	for ; s.slots[slot] != 0; slot = (slot + 1) & mask {
		e := &s.entries[s.slots[slot]-1]
		if e.term == t || e.hash == hash && s.same(e.term, t) {
			return e
		}
	}
	s.entries = append(s.entries, entry{hash: hash})
	s.slots[slot] = int32(len(s.entries))
	return &s.entries[len(s.entries)-1]
}

// same compares two terms one level deep, which is enough for those of one store.
func (s *Store) same(a, b *Term) bool {
	s.Spend(1)
	if !sameHead(a, b) {
		return false
	}
	if sameArray(a.Args, b.Args) && sameArray(a.Indices, b.Indices) {
		return true
	}
	s.Spend((len(a.Args) + len(a.Indices)) / 4)
	return slices.Equal(a.Args, b.Args) && slices.EqualFunc(a.Indices, b.Indices, poly.Poly.Equal)
}

// sameArray takes two lists of the same length.
func sameArray[T any](a, b []T) bool { return len(a) == 0 || &a[0] == &b[0] }

// makeRoom keeps the table at most half full.
func (s *Store) makeRoom() {
	if len(s.entries) >= max(usualCapacity, s.Capacity) {
		s.dropTerms()
		s.forget()
		return
	}
	// Left to itself, append would grow a long list by a quarter, and leave five times the garbage.
	// A store that is larger than usual grows fourfold, for less garbage still.
	size := 2 * len(s.slots)
	if len(s.entries) >= usualCapacity {
		size *= 2
	}
	s.entries = withCapacity(s.entries, size/2)
	s.parts = withCapacity(s.parts, len(s.parts)*(size/len(s.slots)))
	s.slots = withCapacity(s.slots[:0], size)[:size]
	clear(s.slots)
	mask := uint32(size - 1)
	for i, e := range s.entries {
		slot := e.hash & mask
		for s.slots[slot] != 0 {
			slot = (slot + 1) & mask
		}
		s.slots[slot] = int32(i + 1)
	}
}

func withCapacity[T any](list []T, capacity int) []T {
	if cap(list) >= capacity {
		return list
	}
	return append(make([]T, 0, capacity), list...)
}

// withParts returns the entry of t, which then has places for its parts.
func (s *Store) withParts(t *Term) *entry {
	e := s.entryOf(t)
	if e.firstPart == 0 {
		count := t.Node.Parts()
		s.Spend(count / 8)
		e.firstPart = int32(len(s.parts) + 1)
		for range count {
			s.parts = append(s.parts, nil)
		}
	}
	return e
}
