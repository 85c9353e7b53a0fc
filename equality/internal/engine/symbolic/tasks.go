package symbolic

import (
	"cmp"
)

// A task is a leg to add to a path.
type task struct {
	from         *node
	leg          *leg
	cost, guided int // of the node that it leads to
	order        int
	delayed      int // how often it has been put off
}

func (s *Search) add(next []task) {
	for _, t := range next {
		t.order = s.added
		s.added++
		s.tasks.Push(t)
	}
}

// Before puts the cheapest task first, and of equally cheap ones the oldest.
func (t task) Before(other task) bool {
	return cmp.Or(cmp.Compare(t.cost, other.cost), cmp.Compare(t.order, other.order)) < 0
}
