package bound

import (
	"iter"
	"slices"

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
		if flat := w.flatten(root, start); w.room >= 0 && !yield(flat) {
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
	case w.flat != nil && w.flat.has(s):
		return types.Again(w.flat.name, w.flat.indices(s, w.arguments(n, at))...)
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
	own := &loop{name: r.Var}
	w.open[s] = own
	r.Body = w.write(s.body, at)
	delete(w.open, s)
	if own.used {
		return r
	}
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

// A flatRec is one rec for many states. Its first index is the number of the state, and the
// states share the others.
type flatRec struct {
	name    types.Var
	states  []*state
	numbers map[*state]int
	sorts   []arith.Sort     // of the indices
	places  map[*state][]int // among the indices, of the parameters of a state
}

func (f *flatRec) has(s *state) bool {
	_, numbered := f.numbers[s]
	return numbered
}

func (f *flatRec) add(s *state) {
	f.numbers[s] = len(f.states)
	f.states = append(f.states, s)
	for _, i := range s.params {
		place := 1
		for place < len(f.sorts) && (f.sorts[place] != s.slots[i].Sort || slices.Contains(f.places[s], place)) {
			place++
		}
		if place == len(f.sorts) {
			f.sorts = append(f.sorts, s.slots[i].Sort)
		}
		f.places[s] = append(f.places[s], place)
	}
}

func (f *flatRec) indices(s *state, args []arith.Expr) []arith.Expr {
	indices := slices.Repeat([]arith.Expr{arith.Int(0)}, len(f.sorts))
	indices[0] = arith.Int(int64(f.numbers[s]))
	for i, place := range f.places[s] {
		indices[place] = args[i]
	}
	return indices
}

// flatten writes the graph as one rec, with a number for each state that several jumps lead to.
func (w *writer) flatten(root *node, at place) types.Type {
	f := &flatRec{name: "state", numbers: map[*state]int{}, sorts: []arith.Sort{arith.Natural}, places: map[*state][]int{}}
	for _, s := range w.needed {
		if s == root.to || w.jumps[s] > 1 && !w.underTypeBinder(s) {
			f.add(s)
		}
	}
	w.flat = f
	r := &types.Recursive{Var: f.name, Sorts: f.sorts, First: f.indices(root.to, w.arguments(root, at))}
	for _, sort := range f.sorts {
		var x arith.Var
		at, x = at.bind("s", sort)
		r.Vars = append(r.Vars, x)
	}
	constraints := []arith.Prop{arith.Lt(r.Vars[0], arith.Int(int64(len(f.states))))}
	bodies := make([]types.Type, len(f.states))
	for number, s := range f.states {
		inside := at
		for i, slot := range s.params {
			inside.values = inside.values.WithIndex(s.variable(slot), s.slots[slot].Sort, r.Vars[f.places[s][i]])
		}
		constraint := w.constraint(s, inside)
		if constraint != arith.True {
			constraints = append(constraints, arith.Implies(arith.Eq(r.Vars[0], arith.Int(int64(number))), constraint))
		}
		bodies[number] = w.write(s.body, inside.assume(constraint))
	}
	r.Constraint = arith.And(constraints...)
	r.Body = dispatch(r.Vars[0], 0, bodies)
	return r
}

// underTypeBinder reports whether a state mentions a type that was sent, for which a rec has no parameter.
func (w *writer) underTypeBinder(s *state) bool {
	return slices.ContainsFunc(s.sides[:], func(side suspend.Type) bool {
		_, typeVars := w.Variables(side)
		return slices.ContainsFunc(typeVars, func(a types.Var) bool { return !slices.Contains(w.freeTypeVars, a) })
	})
}

// dispatch picks one of some bodies by a binary search for its number.
func dispatch(number arith.Var, first int, bodies []types.Type) types.Type {
	if len(bodies) == 1 {
		return bodies[0]
	}
	half := len(bodies) / 2
	return types.If(arith.Lt(number, arith.Int(int64(first+half))), dispatch(number, first, bodies[:half]), dispatch(number, first+half, bodies[half:]))
}
