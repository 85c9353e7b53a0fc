package suspend

import (
	"encoding/binary"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/types"
)

// A Shape is all of a type but for its numbers. Unless type arguments keep growing, unfolding
// leads to finitely many shapes.
type Shape struct {
	Key   string
	Slots []Slot
	// Grown says that type arguments are nested deeper than they could be without growing.
	Grown bool
}

// A Slot is a number that a type depends on.
type Slot struct {
	Name  arith.Var
	Sort  arith.Sort
	Value arith.Expr
}

// spareNesting is how much deeper arguments may be nested than there are definitions to wrap them.
const spareNesting = 3

// Shape returns that of t.
func (s *Space) Shape(t Type) Shape {
	var slots []Slot
	w := shaper{Space: s, fill: func(slot Slot) arith.Expr {
		slots = append(slots, slot)
		return slot.Value
	}}
	w.typ(t, 0)
	return Shape{string(w.key), slots, w.grown}
}

// Filled returns t with other values in the slots of its shape.
func (s *Space) Filled(t Type, values []arith.Expr) Type {
	w := shaper{Space: s, fill: func(Slot) arith.Expr {
		value := values[0]
		values = values[1:]
		return value
	}}
	return w.typ(t, 0)
}

// Variables returns the index and the type variables that stand for themselves in t.
func (s *Space) Variables(t Type) ([]arith.Var, []types.Var) {
	var indices small.Set[arith.Var]
	var typeVars small.Set[types.Var]
	w := shaper{Space: s}
	w.fill = func(slot Slot) arith.Expr {
		indices.Add(arith.FreeVars(slot.Value)...)
		return slot.Value
	}
	w.unbound = func(n name) {
		if n.kind == indexKind {
			indices.Add(arith.Var(n.word))
		} else {
			typeVars.Add(types.Var(n.word))
		}
	}
	w.typ(t, 0)
	return indices.List, typeVars.List
}

// A shaper copies a type without the bindings that it does not use.
type shaper struct {
	*Space
	fill    func(Slot) arith.Expr
	unbound func(name) // may be nil
	key     []byte
	grown   bool
}

func (w *shaper) typ(t Type, depth int) Type {
	w.Meter.Spend(8)
	w.grown = w.grown || depth > len(w.unfolded)+spareNesting
	w.write(t.Tree)
	if t.Mirrored {
		w.key = append(w.key, mirrorMark)
	}
	if t.Delay != nil {
		w.key = append(w.key, delayMark)
		t.Delay = w.fill(Slot{"d", arith.Natural, t.Delay})
	}
	used := w.used(t)
	t.env = nil
	for _, b := range slices.Backward(used) {
		own := *b
		own.outer = t.env
		w.key = append(w.key, byte(b.kind))
		w.write(b.word)
		switch b.kind {
		case indexKind:
			own.index = w.fill(Slot{arith.Var(b.word), b.sort, b.index})
		case typeKind:
			own.typ = w.typ(b.typ, depth+1)
		case recKind:
			w.write(b.rec)
		}
		t.env = &own
	}
	w.key = append(w.key, endMark)
	return t
}

// These bytes of a key differ from the kinds of binding.
const (
	mirrorMark = byte(recKind) + 1 + iota
	delayMark
	endMark
)

// write adds a tree or a word to the key. Uses of a name that has no parameters count as the same.
func (w *shaper) write(thing any) {
	if use, ok := thing.(*types.Named); ok && len(use.TypeArgs)+len(use.Indices) == 0 {
		thing = w.Table.Lookup(use.Name)
	}
	if w.ids[thing] == 0 {
		w.ids[thing] = uint64(len(w.ids) + 1)
	}
	w.key = binary.AppendUvarint(w.key, w.ids[thing])
}

// used returns the bindings that t needs, innermost first.
func (w *shaper) used(t Type) (used []*binding) {
	wanted := slices.Clone(w.freeIn(t.Tree))
	for b := t.env; b != nil && len(wanted) > 0; b = b.outer {
		w.Meter.Spend(1 + len(wanted))
		if i := slices.Index(wanted, b.name); i >= 0 {
			used = append(used, b)
			wanted = slices.Delete(wanted, i, i+1)
			if b.rec != nil {
				wanted = w.union(wanted, w.freeInLoop(b.rec))
			}
		}
	}
	if w.unbound != nil {
		for _, n := range wanted {
			w.unbound(n)
		}
	}
	return used
}
