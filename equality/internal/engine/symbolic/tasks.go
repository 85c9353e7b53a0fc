package symbolic

import (
	"cmp"
	"container/heap"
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
		heap.Push(&s.tasks, t)
	}
}

// tasks is a heap, the cheapest first.
type tasks []task

func (q tasks) Len() int      { return len(q) }
func (q tasks) Swap(i, j int) { q[i], q[j] = q[j], q[i] }

func (q tasks) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(q[i].cost, q[j].cost), cmp.Compare(q[i].order, q[j].order)) < 0
}

func (q *tasks) Push(t any) { *q = append(*q, t.(task)) }

func (q *tasks) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
