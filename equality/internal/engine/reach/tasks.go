package reach

import (
	"github.com/sessioneq/sessioneq/equality/internal/program"
)

// A task is an edge to follow from a region. A backward search starts from none.
type task struct {
	from     *region
	edge     *program.Edge
	distance int
	order    int
}

// obsolete reports whether a larger region will do the task. Meta-transitions that follow a
// meta-transition are done all the same, or two could take turns and shut out a third.
func (t task) obsolete() bool {
	return t.from != nil && t.from.absorbed && (!isAccelerated(t.edge) || !t.from.accelerated())
}

func (r *region) accelerated() bool { return r.via != nil && isAccelerated(r.via) }

func (x *explorer) schedule(from *region, edges []*program.Edge) {
	for _, e := range edges {
		t := task{from: from, edge: e, distance: len(e.Moves), order: x.added}
		if isAccelerated(e) {
			if from.via == e {
				continue
			}
			// A meta-transition goes first, to cover what single rounds would find. But
			// several in a row must not keep all else waiting.
			t.distance = 0
			if from.accelerated() {
				t.distance = 1
			}
		}
		if from != nil {
			t.distance += from.distance
		}
		x.added++
		x.tasks.Push(t)
	}
}

// Before puts the nearest task first, and of equally near ones the oldest.
func (t task) Before(other task) bool {
	return t.distance < other.distance || t.distance == other.distance && t.order < other.order
}
