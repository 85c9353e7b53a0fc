package small

import "slices"

// A Set lists its members in the order in which they were first added.
type Set[V comparable] struct {
	List  []V
	index map[V]bool // nil while a search of List is quicker
}

// Has reports whether v is a member.
func (s *Set[V]) Has(v V) bool {
	if s.index != nil {
		return s.index[v]
	}
	return slices.Contains(s.List, v)
}

// Add makes members of vs.
func (s *Set[V]) Add(vs ...V) {
	for _, v := range vs {
		if s.Has(v) {
			continue
		}
		s.List = append(s.List, v)
		switch {
		case s.index != nil:
			s.index[v] = true
		case len(s.List) > 16:
			s.index = map[V]bool{}
			for _, member := range s.List {
				s.index[member] = true
			}
		}
	}
}
