package bound

import (
	"iter"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/types"
)

// A graph is written with a rec for each loop, which reads best. But such a tree repeats a state
// for each way to it, and may be exponential. If it is over nestedGrowth times the size of the
// graph, one rec with the number of the state as an index comes first.
const (
	nestedGrowth = 4
	nestedSpare  = 40      // so that a small result is always nested
	maxNodes     = 200_000 // past this, a result would take too long to prove
)

// unrollSteps is the charge for substituting in one node.
const unrollSteps = 16

// A writer writes a graph as one type.
type writer struct {
	*product
	*layout
	room         int // the nodes that may yet be written
	freeTypeVars []types.Var

	open map[*state]*loop // the recs that the writer is within
	flat *flatRec         // nil unless states are numbered
}

type loop struct {
	name types.Var
	used bool
}

// A layout says how the states that the result needs lead to one another.
type layout struct {
	size   int
	needed []*state
	jumps  map[*state]int  // that lead to a state
	heads  map[*state]bool // every cycle has one
}

// lay visits the states below n, depth first.
func (g *product) lay(l *layout, n *node, onPath map[*state]bool) {
	g.Meter.Spend(2)
	l.size++
	if _, isCopy := n.copied(); isCopy {
		return
	}
	for _, part := range n.parts {
		g.lay(l, part, onPath)
	}
	if n.kind != jump || n.to.condition == arith.False {
		return
	}
	l.heads[n.to] = l.heads[n.to] || onPath[n.to]
	l.jumps[n.to]++
	if l.jumps[n.to] == 1 {
		l.needed = append(l.needed, n.to)
		onPath[n.to] = true
		g.lay(l, n.to.body, onPath)
		onPath[n.to] = false
	}
}

// writings yields the ways to write the graph, best first.
func (g *product) writings(root *node) iter.Seq[types.Type] {
	l := &layout{jumps: map[*state]int{}, heads: map[*state]bool{}}
	g.lay(l, root, map[*state]bool{})
	free := types.FreeTypeVars(types.Tensor(g.Left, g.Right))
	return func(yield func(types.Type) bool) {
		writerFor := func(room int) *writer {
			return &writer{product: g, layout: l, room: room, freeTypeVars: free, open: map[*state]*loop{}}
		}
		start := place{known: g.Known}
		w := writerFor(nestedGrowth*l.size + nestedSpare)
		if nested := w.write(root, start); w.room >= 0 {
			yield(nested)
			return
		}
		w = writerFor(maxNodes)
		w.flat = w.number(root)
		if flat := w.write(root, start); w.room >= 0 && !yield(flat) {
			return
		}
		w = writerFor(maxNodes)
		if nested := w.write(root, start); w.room >= 0 {
			yield(nested)
		}
	}
}

// arguments returns the numbers that a jump passes, as they read at a place.
func (w *writer) arguments(jump *node, at place) (args []arith.Expr) {
	for _, i := range jump.to.params {
		args = append(args, w.Expr(at.values, w.Raise(jump.args[i])))
	}
	return args
}

func (w *writer) jump(n *node, at place) types.Type {
	s := n.to
	switch {
	case s.condition == arith.False:
		return types.One // no conversation comes here
	case w.flat != nil && w.flat.has(s) && w.flat.open:
		return types.Again(w.flat.name, w.flat.indices(s, w.arguments(n, at))...)
	case w.flat != nil && w.flat.has(s):
		return w.flatten(n, at)
	case w.open[s] != nil:
		w.open[s].used = true
		return types.Again(w.open[s].name, w.arguments(n, at)...)
	case w.heads[s]:
		return w.rec(n, at)
	}
	at.values = w.entry(n, at.values)
	return w.write(s.body, at)
}

func (w *writer) rec(n *node, at place) types.Type {
	s := n.to
	r := &types.Recursive{Var: recName(len(w.open)), First: w.arguments(n, at)}
	at.values = suspend.Type{}
	for _, i := range s.params {
		var x arith.Var
		at, x = at.bind(s.slots[i].Name, s.slots[i].Sort)
		at.values = at.values.WithIndex(s.variable(i), s.slots[i].Sort, x)
		r.Vars = append(r.Vars, x)
		r.Sorts = append(r.Sorts, s.slots[i].Sort)
	}
	if constraint := w.constraint(s, at); constraint != arith.True && len(s.params) > 0 {
		r.Constraint = constraint
		at = at.assume(constraint)
	}
	own, room := &loop{name: r.Var}, w.room
	w.open[s] = own
	r.Body = w.write(s.body, at)
	delete(w.open, s)
	switch {
	case own.used || w.room < 0:
		return r
	case len(r.Vars) == 0:
		return r.Body
	}
	w.Meter.Spend(unrollSteps * (room - w.room))
	return r.Unroll()
}

// constraint returns what holds whenever a state is entered.
func (w *writer) constraint(s *state, at place) arith.Prop {
	w.scopeOf(s)
	return w.condition(suspend.And(s.domain, s.condition), at)
}

func recName(depth int) types.Var {
	names := [...]types.Var{"x", "y", "z"}
	if depth < len(names) {
		return names[depth]
	}
	return types.Var("x" + arith.Int(int64(depth)).String())
}
