package guess

import (
	"math/bits"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
)

// Leaps are edges that go round a loop any number of times. Explorers learn them
// from the loops that they meet, and share them. A loop may contain leaps, which
// is how nested loops are passed.
type Leaps struct {
	at    map[*program.Point][]*program.Edge // the latest, and so the outermost, first
	tried map[uint64]*loopRecord
}

type loopRecord struct {
	misses int // meetings at which no leap was known to apply
	leaps  []*program.Edge
}

// NewLeaps returns no leaps.
func NewLeaps() *Leaps {
	return &Leaps{map[*program.Point][]*program.Edge{}, map[uint64]*loopRecord{}}
}

func isLeap(e *program.Edge) bool { return len(e.Moves) == 1 && e.Moves[0].Kind == kernel.StepRepeat }

const (
	lookBack        = 128 // edges of a search's path in which to look for loops
	maxLeapsAtPoint = 24
	maxLeapsOfLoop  = 4
)

// learn looks for a loop that ends at r: a simple one, or one that the path has
// just gone round twice.
func (l *Leaps) learn(x *Explorer, r *region) {
	var edges []*program.Edge // the latest first
	var loops []int
	reach := lookBack
	if seen := &x.seen[r.point.ID]; r.point.ID%lookBack == 1 && len(seen.sets)+len(seen.singles) > 0 {
		reach += len(x.graph.Points) // a few points look far enough for the longest ring
	}
	for at := r; at.parent != nil && len(edges) < reach; at = at.parent {
		if edges = append(edges, at.via); at.parent.point == r.point {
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
		if loop = slices.Clone(loop); l.idle(loop) || len(l.at[r.point]) >= maxLeapsAtPoint {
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

// idle reports whether a loop is just a leap, or a leap and one more of its rounds.
func (l *Leaps) idle(loop []*program.Edge) bool {
	plain := slices.DeleteFunc(slices.Clone(loop), isLeap)
	record := l.tried[loopKey(plain)]
	return len(loop) == 1 && len(plain) == 0 || record != nil && slices.ContainsFunc(loop, func(e *program.Edge) bool { return slices.Contains(record.leaps, e) })
}

// try reports whether a loop has a leap that applies at r, or at another of its points.
func (l *Leaps) try(x *Explorer, r *region, loop []*program.Edge) bool {
	record := l.tried[loopKey(loop)]
	if record == nil {
		record = &loopRecord{}
		l.tried[loopKey(loop)] = record
	}
	if len(record.leaps) >= maxLeapsOfLoop {
		return true
	}
	if slices.ContainsFunc(record.leaps, func(leap *program.Edge) bool { return leap.From != r.point || x.applies(leap, r) }) {
		return true
	}
	// A loop that resists is tried at ever longer intervals.
	if record.misses++; bits.OnesCount(uint(record.misses)) > 1 {
		return false
	}
	leap, ok := accelerate(x, r, compose(x.m, loop))
	if !ok {
		return false
	}
	e := x.graph.NewEdge(leap)
	record.leaps, l.at[r.point] = append(record.leaps, e), slices.Insert(l.at[r.point], 0, e)
	return true
}

// applies reports whether a search at r can take a round of a leap.
func (x *Explorer) applies(leap *program.Edge, r *region) bool {
	status, _ := solver.Check(x.m, leap.Guard, logic.Gt(leap.Moves[0].Value, poly.Poly{}), x.meets(r, leap.Update))
	return status == solver.Sat
}

// meets says that a loop which ends at the given values is of use to a search at r.
func (x *Explorer) meets(r *region, end []poly.Poly) *logic.Formula {
	if !x.backward {
		return r.formula()
	}
	return logic.And(x.Known.At(r.point), r.set.Subst(x.m, func(v poly.Var) poly.Poly { return end[v] }))
}

// compose returns one edge for several in a row.
func compose(m *budget.Meter, edges []*program.Edge) program.Edge {
	all := *edges[0]
	for _, e := range edges[1:] {
		next := *e
		next.Subst(m, func(v poly.Var) poly.Poly {
			if int(v) < e.From.Vars {
				return all.Update[v]
			}
			return poly.Of(v + poly.Var(all.Width()-e.From.Vars))
		})
		guards := []*logic.Formula{all.Guard, next.Guard}
		for _, update := range all.Update {
			guards = append(guards, logic.NonNegative(update))
		}
		all.Guard, all.Update, all.Moves = logic.And(guards...), next.Update, slices.Concat(all.Moves, next.Moves)
		all.To, all.Fresh = e.To, all.Fresh+e.Fresh
		m.Spend(all.Guard.Size() + len(all.Moves))
	}
	all.Tidy(m)
	return all
}
