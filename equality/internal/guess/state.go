package guess

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
)

// A state has a value for each variable of a point.
type state []num.Int

func stateOf(model poly.Model, vars int) state {
	s := make(state, vars)
	for v := range s {
		s[v] = model.Value(poly.Var(v))
	}
	return s
}

func (s state) value(v poly.Var) num.Int { return s[v] }

// pin is the substitution of s, which leaves further variables alone.
func (s state) pin(v poly.Var) poly.Poly {
	if int(v) >= len(s) {
		return poly.Of(v)
	}
	return poly.Constant(s[v])
}

// with takes the values of further variables from a model.
func (s state) with(model poly.Model) func(poly.Var) num.Int {
	return func(v poly.Var) num.Int {
		if int(v) >= len(s) {
			return model.Value(v)
		}
		return s[v]
	}
}

// formula holds of s alone.
func (s state) formula() *logic.Formula {
	pins := make([]*logic.Formula, len(s))
	for v, value := range s {
		pins[v] = logic.Eq(poly.Of(poly.Var(v)), poly.Constant(value))
	}
	return logic.And(pins...)
}

// onlyState reports whether f plainly fixes that many variables.
func onlyState(f *logic.Formula, vars int) bool {
	fixed := 0
	for _, c := range f.Conjuncts() {
		if c.Op == logic.OpEq && len(c.Poly.Terms) == 1 && c.IsLinear() {
			fixed++
		}
	}
	return fixed == vars
}

func (s state) hash() (h uint64) {
	for _, value := range s {
		h = num.Mix(h, value.Hash())
	}
	return h
}

// A stateSet finds the region that consists of a state.
type stateSet struct{ members map[uint64]member }

type member struct {
	state  state
	region *region
}

func (set *stateSet) find(s state) (*region, bool) {
	old, ok := set.members[s.hash()]
	return old.region, ok && slices.EqualFunc(s, old.state, num.Int.Equal)
}

// add reports whether s is new.
func (set *stateSet) add(s state, r *region) bool {
	if _, found := set.find(s); found {
		return false
	}
	if set.members == nil {
		set.members = map[uint64]member{}
	}
	set.members[s.hash()] = member{s, r}
	return true
}
