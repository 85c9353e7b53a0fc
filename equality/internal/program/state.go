package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A State has a value for each variable of a point, by its number.
type State []num.Int

// StateOf reads the values of vars off a model.
func StateOf(model poly.Model, vars []poly.Var) State {
	s := make(State, len(vars))
	for i, v := range vars {
		s[i] = model.Value(v)
	}
	return s
}

// Value returns the value of v.
func (s State) Value(v poly.Var) num.Int { return s[v.Index()] }

// Pin is the substitution of s, which leaves further variables alone.
func (s State) Pin(v poly.Var) poly.Poly {
	if v.Index() >= len(s) {
		return poly.Of(v)
	}
	return poly.Constant(s.Value(v))
}

// With is [State.Value], but takes the values of further variables from a model.
func (s State) With(model poly.Model) func(poly.Var) num.Int {
	return func(v poly.Var) num.Int {
		if v.Index() >= len(s) {
			return model.Value(v)
		}
		return s.Value(v)
	}
}

// Formula says that vars have the values of s.
func (s State) Formula(vars []poly.Var) *logic.Formula {
	pins := make([]*logic.Formula, len(s))
	for i, value := range s {
		pins[i] = logic.Eq(poly.Of(vars[i]), poly.Constant(value))
	}
	return logic.And(pins...)
}

// Satisfies reports whether f is known to hold in s.
func (s State) Satisfies(m *budget.Meter, f *logic.Formula) bool {
	value, known := solver.Eval(m, f, s.Value)
	return value && known
}

func (s State) hash() (h uint64) {
	for _, value := range s {
		h = num.Mix(h, value.Hash())
	}
	return h
}

// A StateMap maps the states of one point to values. The zero value is empty.
// Of two states with the same 64-bit hash it remembers only the later.
type StateMap[V any] struct{ entries map[uint64]stateEntry[V] }

type stateEntry[V any] struct {
	state State
	value V
}

// Get returns the value for s, if there is one.
func (sm *StateMap[V]) Get(s State) (V, bool) {
	old, ok := sm.entries[s.hash()]
	return old.value, ok && slices.EqualFunc(s, old.state, num.Int.Equal)
}

// Add gives s a value unless it has one, and reports whether s is new.
func (sm *StateMap[V]) Add(s State, value V) bool {
	if _, found := sm.Get(s); found {
		return false
	}
	if sm.entries == nil {
		sm.entries = map[uint64]stateEntry[V]{}
	}
	sm.entries[s.hash()] = stateEntry[V]{s, value}
	return true
}
