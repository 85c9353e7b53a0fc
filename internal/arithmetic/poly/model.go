package poly

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
)

// A Model gives each variable a value. It is immutable and sparse: the zero
// Model gives 0 to all. Setting a variable above all others of its sort takes
// constant time, and looking one up takes logarithmic time.
type Model struct {
	// Two lists, since a path numbers its variables of both sorts in one rising order.
	naturals, others *entry
}

// A Binding is a variable with its value.
type Binding struct {
	Var   Var
	Value num.Int
}

// An entry is a node of a list that falls by variable, with skew-binary shortcuts.
type entry struct {
	Binding
	depth      int32
	next, skip *entry
}

func (e *entry) link(b Binding, next *entry) *entry {
	e.Binding = b
	e.next = next
	e.skip = next
	if next != nil {
		e.depth = next.depth + 1
		if s := next.skip; s != nil && s.skip != nil && next.depth-s.depth == s.depth-s.skip.depth {
			e.skip = s.skip
		}
	}
	return e
}

// ModelOf returns the model with the given bindings, which name no variable
// twice. It reorders bindings but does not keep it.
func ModelOf(bindings []Binding) Model {
	bindings = slices.DeleteFunc(bindings, func(b Binding) bool { return b.Value.IsZero() })
	slices.SortFunc(bindings, func(a, b Binding) int { return cmp.Compare(a.Var, b.Var) })
	n := len(bindings)
	for n > 0 && bindings[n-1].Var >= signed {
		n--
	}
	return Model{extend(nil, bindings[:n]), extend(nil, bindings[n:])}
}

func extend(top *entry, rising []Binding) *entry {
	if len(rising) == 0 {
		return top
	}
	entries := make([]entry, len(rising))
	for i, b := range rising {
		top = entries[i].link(b, top)
	}
	return top
}

// from returns the first entry whose variable is at most v.
func (e *entry) from(v Var) *entry {
	for e != nil && e.Var > v {
		if e.skip != nil && e.skip.Var > v {
			e = e.skip
		} else {
			e = e.next
		}
	}
	return e
}

func (e *entry) len() int {
	if e == nil {
		return 0
	}
	return int(e.depth) + 1
}

// list returns the list in which v belongs.
func (m *Model) list(v Var) **entry {
	if v < signed {
		return &m.naturals
	}
	return &m.others
}

// Value returns the value of v.
func (m Model) Value(v Var) num.Int {
	if e := (*m.list(v)).from(v); e != nil && e.Var == v {
		return e.Value
	}
	return num.Int{}
}

// With returns m with v set to x, at the cost that [Model.WithCost] gives.
func (m Model) With(v Var, x num.Int) Model {
	changed := make([]Binding, 0, 8)
	list := m.list(v)
	e := *list
	for ; e != nil && e.Var >= v; e = e.next {
		if e.Var > v {
			changed = append(changed, e.Binding)
		}
	}
	if !x.IsZero() {
		changed = append(changed, Binding{v, x})
	}
	slices.Reverse(changed)
	*list = extend(e, changed)
	return m
}

// WithCost returns the number of entries that setting v copies.
func (m Model) WithCost(v Var) int {
	list := *m.list(v)
	return list.len() - list.from(v).len()
}

// UpTo returns m with every variable above v set to 0.
func (m Model) UpTo(v Var) Model { return Model{m.naturals.from(v), m.others.from(v)} }

// Within returns m with every variable set to 0 whose [Var.Index] is width or more.
func (m Model) Within(width int) Model {
	if width > MaxWidth {
		return m.UpTo(max(Var(width), temporary) - 1)
	}
	return Model{m.naturals.from(Var(width - 1)), m.others.from(Var(width - 1 + signed))}
}

// Len returns the number of variables that are not 0.
func (m Model) Len() int { return m.naturals.len() + m.others.len() }

// All yields the variables that are not 0, greatest first, with their values.
func (m Model) All() iter.Seq2[Var, num.Int] {
	return func(yield func(Var, num.Int) bool) {
		for _, e := range [...]*entry{m.others, m.naturals} {
			for ; e != nil; e = e.next {
				if !yield(e.Var, e.Value) {
					return
				}
			}
		}
	}
}

func (m Model) String() string {
	var parts []string
	for v, x := range m.All() {
		parts = append(parts, v.String()+" = "+x.String())
	}
	slices.Reverse(parts)
	return "{" + strings.Join(parts, ", ") + "}"
}
