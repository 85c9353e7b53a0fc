package reach

import (
	"math/bits"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/small"
)

// An accelerator makes meta-transitions (Boigelot and Wolper, CAV 1994): edges
// that go round a loop any number of times. The searches of one program share it,
// and it learns from the loops that they meet. A loop may contain
// meta-transitions, which is how nested loops are passed.
type accelerator struct {
	at    map[*program.Point][]*program.Edge // the latest, and so the outermost, first
	tried map[uint64]*loopRecord
}

func newAccelerator() *accelerator {
	return &accelerator{map[*program.Point][]*program.Edge{}, map[uint64]*loopRecord{}}
}

type loopRecord struct {
	misses int // meetings at which no meta-transition was known to apply
	edges  []*program.Edge
}

func isAccelerated(e *program.Edge) bool {
	return len(e.Moves) == 1 && e.Moves[0].Kind == kernel.StepRepeat
}

const (
	lookBack    = 128 // edges of a search's path in which to look for loops
	maxPerPoint = 24
	maxPerLoop  = 4
)

// learn looks for a loop that ends at r: a simple one, or one that the path has
// just gone round twice.
func (l *accelerator) learn(x *explorer, r *region) {
	var edges []*program.Edge // the latest first
	var loops []int
	reach := lookBack
	if seen := &x.seen[r.point.ID]; r.point.ID%lookBack == 1 && len(seen.sets)+len(seen.singles) > 0 {
		reach += len(x.graph.Points) // a few points look far enough for the longest ring
	}
	for at := r; at.parent != nil && len(edges) < reach; at = at.parent {
		edges = append(edges, at.via)
		if at.parent.point == r.point {
			loops = append(loops, len(edges))
		}
	}
	x.m.Spend(len(edges))
	for i, length := range loops {
		loop := edges[:length]
		twice := 2*length <= len(edges) && slices.Equal(loop, edges[length:2*length])
		if !twice && (i > 0 || !simple(loop)) {
			continue
		}
		loop = slices.Clone(loop)
		if l.idle(loop) || len(l.at[r.point]) >= maxPerPoint {
			continue
		}
		if !x.backward {
			slices.Reverse(loop)
		}
		// Several rounds of a short loop may move evenly where one does not, as
		// when it permutes its variables.
		if l.try(x, r, loop) || i > 0 && length > 6 {
			return
		}
	}
}

// simple reports whether a loop passes no point twice.
func simple(loop []*program.Edge) bool {
	var points small.Set[*program.Point]
	for _, e := range loop {
		if points.Has(e.From) {
			return false
		}
		points.Add(e.From)
	}
	return true
}

// loopKey is the same wherever a loop is entered.
func loopKey(loop []*program.Edge) (key uint64) {
	for _, e := range loop {
		key += num.Mix(uint64(e.ID)+1, 0)
	}
	return key
}

// idle reports whether a loop is just a meta-transition, or a meta-transition and one more of its rounds.
func (l *accelerator) idle(loop []*program.Edge) bool {
	plain := slices.DeleteFunc(slices.Clone(loop), isAccelerated)
	record := l.tried[loopKey(plain)]
	return len(loop) == 1 && len(plain) == 0 || record != nil && slices.ContainsFunc(loop, func(e *program.Edge) bool { return slices.Contains(record.edges, e) })
}

// try reports whether a loop has a meta-transition that applies at r, or at another of its points.
func (l *accelerator) try(x *explorer, r *region, loop []*program.Edge) bool {
	record := l.tried[loopKey(loop)]
	if record == nil {
		record = &loopRecord{}
		l.tried[loopKey(loop)] = record
	}
	if len(record.edges) >= maxPerLoop {
		return true
	}
	if slices.ContainsFunc(record.edges, func(meta *program.Edge) bool { return meta.From != r.point || x.applies(meta, r) }) {
		return true
	}
	// A loop that resists is tried at ever longer intervals.
	record.misses++
	if bits.OnesCount(uint(record.misses)) > 1 {
		return false
	}
	meta, ok := accelerate(x, r, program.Compose(x.m, loop))
	if !ok {
		return false
	}
	e := x.graph.NewEdge(meta)
	record.edges, l.at[r.point] = append(record.edges, e), slices.Insert(l.at[r.point], 0, e)
	return true
}

// applies reports whether a search at r can take a round of a meta-transition.
func (x *explorer) applies(meta *program.Edge, r *region) bool {
	status, _ := solver.Check(x.m, meta.Guard, logic.Gt(meta.Moves[0].Value, poly.Poly{}), x.meets(r, meta.Update))
	return status == solver.Sat
}

// meets says that a loop which ends at the given values is of use to a search at r.
func (x *explorer) meets(r *region, end []poly.Poly) *logic.Formula {
	if !x.backward {
		return r.formula()
	}
	return logic.And(x.known.At(r.point), r.set.Subst(x.m, func(v poly.Var) poly.Poly { return end[v.Index()] }))
}
