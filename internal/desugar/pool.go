package desugar

import (
	"sync"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// A lifter has a dozen stacks, and to allocate them would take a small query longer
// than all else. So lifters are used again. Nothing in one bears on a later query.
var spareLifters = sync.Pool{New: func() any { return new(lifter) }}

// maxSpareNodes keeps the stacks of a large job from staying around.
const maxSpareNodes = 1000

func newLifter(m *budget.Meter, room *term.Room, table *validity.Table) *lifter {
	l := spareLifters.Get().(*lifter)
	l.m = m
	l.room = room
	l.free.m = m
	l.table = table
	l.start = m.Used()
	return l
}

// release empties l, also if the meter has stopped it halfway.
func (l *lifter) release() {
	if len(l.nodes) > maxSpareNodes {
		return
	}
	l.empty()
	l.free.reset()
	l.free.arithmetic.bound.Clear()
	clear(l.nodes)
	l.nodes = l.nodes[:0]
	l.flows.empty()
	l.job = job{}
	spareLifters.Put(l)
}
