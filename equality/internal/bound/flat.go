package bound

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/types"
)

// A flatRec is one rec for many states. Its first index is the number of the state, and the
// states share the others.
type flatRec struct {
	name    types.Var
	open    bool // the writer is within it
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

// number gives a number to the first state, and to each that would otherwise be written several times.
func (w *writer) number(root *node) *flatRec {
	f := &flatRec{name: "state", numbers: map[*state]int{}, sorts: []arith.Sort{arith.Natural}, places: map[*state][]int{}}
	// A rec is a cycle of silent promises if any of its states can go round without a message.
	quiet := func(s *state) bool { return w.Silent && w.jumpsQuietly(s.body) }
	for _, s := range w.needed {
		shared := s == root.to || w.jumps[s] > 1 || slices.ContainsFunc(s.callers.List, quiet)
		if shared && !quiet(s) && !w.underTypeBinder(s) {
			f.add(s)
		}
	}
	return f
}

// jumpsQuietly reports whether a node may lead to a state past promises, delays and conditionals alone.
func (w *writer) jumpsQuietly(n *node) bool {
	w.Meter.Spend(2)
	switch n.shell.(type) {
	case nil, *types.Guard, *types.Delay, *types.IfElse:
		_, isCopy := n.copied()
		return n.kind == jump && !isCopy || slices.ContainsFunc(n.parts, w.jumpsQuietly)
	}
	return false
}

// flatten writes the numbered states as one rec, which a jump enters.
func (w *writer) flatten(entry *node, at place) types.Type {
	f, around := w.flat, w.open
	f.open = true
	w.open = map[*state]*loop{}
	defer func() {
		f.open = false
		w.open = around
	}()
	r := &types.Recursive{Var: f.name, Sorts: f.sorts, First: f.indices(entry.to, w.arguments(entry, at))}
	at.values = suspend.Type{}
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
