package guess

import (
	"container/heap"

	"github.com/sessioneq/sessioneq/equality/internal/product"
)

// A task is an edge to follow from a region. A backward search starts from none.
type task struct {
	from     *region
	edge     *product.Edge
	distance int
	order    int
}

func (x *Explorer) schedule(from *region, edges []*product.Edge) {
	for _, e := range edges {
		t := task{from: from, edge: e, distance: len(e.Moves), order: x.added}
		if isLeap(e) {
			if from.via == e {
				continue
			}
			t.distance = 0 // a leap goes first, to cover what single rounds would find
		}
		if from != nil {
			t.distance += from.distance
		}
		x.added++
		heap.Push(&x.tasks, t)
	}
}

// tasks is a heap, nearest first.
type tasks []task

func (q tasks) Len() int      { return len(q) }
func (q tasks) Swap(i, j int) { q[i], q[j] = q[j], q[i] }

func (q tasks) Less(i, j int) bool {
	if q[i].distance != q[j].distance {
		return q[i].distance < q[j].distance
	}
	return q[i].order < q[j].order
}

func (q *tasks) Push(t any) { *q = append(*q, t.(task)) }

func (q *tasks) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
