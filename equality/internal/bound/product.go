package bound

import (
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/scope"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/small"
)

// A product is the graph of the pairs that a problem leads to.
type product struct {
	Problem
	method method

	states  map[string]*state
	list    []*state
	pending []*state // new, or reached with numbers that their values did not cover
	current *state
	path    scope.Scope // what the conditionals so far say in the current state

	exact        bool
	merged       bool // some state stands for several constants
	hasArguments bool // some pair is two uses of one name with type arguments

	trials  int
	bases   baseOrder
	exposed map[exposure]bool
}

// A pair is two types, and which bound of them is wanted.
type pair struct {
	sides [2]suspend.Type
	join  bool
}

// A state stands for the pairs of one shape.
type state struct {
	pair
	id    int
	slots []suspend.Slot

	// values has for each slot what all visits agree on: an expression in the variables
	// of the scope, perhaps plus the variable of an earlier slot, or else its own variable.
	values []poly.Poly
	params []int // the slots that have their own variable

	body    *node
	callers small.Set[*state]
	waiting bool

	condition arith.Prop // under which it has a bound
	domain    arith.Prop // under which its sides are valid; nil until it is needed
	copies    [2]bool    // the bound equals that side
}

// variable returns the name of the variable of a slot. Like all that hold a #, it is
// replaced before it gets into a result.
func (s *state) variable(slot int) arith.Var { return arith.Var(fmt.Sprintf("#%d.%d", s.id, slot)) }

// explore makes the graph, and returns the way into it.
func (g *product) explore() *node {
	root := g.reach(pair{[2]suspend.Type{suspend.Of(g.Left), suspend.Of(g.Right)}, g.Join})
	for ; len(g.pending) > 0; g.pending = g.pending[1:] {
		g.current = g.pending[0]
		g.current.waiting = false
		g.path = g.withParams(g.current)
		g.current.body = g.expand(g.generic(g.current))
	}
	return root
}

// generic returns the pair of a state, with its values.
func (g *product) generic(s *state) pair {
	values := make([]arith.Expr, len(s.values))
	for i, value := range s.values {
		values[i] = g.Raise(value)
	}
	p := s.pair
	left := len(g.Shape(p.sides[0]).Slots)
	p.sides[0] = g.Filled(p.sides[0], values[:left])
	p.sides[1] = g.Filled(p.sides[1], values[left:])
	return p
}

// reach returns the node for a pair that follows a message.
func (g *product) reach(p pair) *node {
	heads := pair{[2]suspend.Type{g.Head(p.sides[0]), g.Head(p.sides[1])}, p.join}
	left, right := g.Shape(heads.sides[0]), g.Shape(heads.sides[1])
	slots := slices.Concat(left.Slots, right.Slots)
	args := make([]poly.Poly, len(slots))
	for i, slot := range slots {
		args[i] = g.Poly(slot.Value)
	}
	if left.Key == right.Key && slices.EqualFunc(args[:len(left.Slots)], args[len(left.Slots):], poly.Poly.Equal) {
		return &node{kind: copied, sides: p.sides, copies: both}
	}
	if n := g.ordered(p); n != nil {
		return n
	}
	if n := g.arguments(p); n != nil {
		return n
	}
	if left.Grown || right.Grown {
		g.exact = false
		return clash(p)
	}
	key := fmt.Sprint(p.join, left.Key, right.Key)
	for i, arg := range args {
		if g.method == byConstants && arg.IsConst() {
			key += fmt.Sprint(" ", i, "=", arg.Const)
		}
	}
	s := g.states[key]
	if s == nil {
		g.Meter.Spend(stateSteps)
		s = &state{pair: heads, id: len(g.list), slots: slots, condition: arith.True, copies: both}
		g.states[key] = s
		g.list = append(g.list, s)
	}
	if g.widen(s, args) && !s.waiting {
		s.waiting = true
		g.pending = append(g.pending, s)
	}
	if g.current != nil {
		s.callers.Add(g.current)
	}
	return &node{kind: jump, to: s, args: args, sides: p.sides, copies: both}
}

// stateSteps is the charge for a state, which bounds their memory to some tens of megabytes.
const stateSteps = 200

// widen makes the values of s cover some arguments, and reports whether they have changed.
func (g *product) widen(s *state, args []poly.Poly) bool {
	old, first := s.values, s.values == nil
	if first {
		old = args
	}
	values, params := make([]poly.Poly, len(args)), []int(nil)
	for i := range args {
		g.Meter.Spend(4 + 4*len(params))
		if old[i].Equal(args[i]) && g.fixed(args[i]) {
			values[i] = args[i]
			continue
		}
		g.merged = g.merged || args[i].IsConst() || old[i].IsConst()
		earlier := slices.IndexFunc(params, func(j int) bool {
			distance := args[i].Sub(args[j])
			return distance.Equal(old[i].Sub(old[j])) && g.fixed(distance)
		})
		if earlier >= 0 {
			values[i] = values[params[earlier]].Add(args[i].Sub(args[params[earlier]]))
		} else {
			values[i] = poly.Of(g.Var(s.variable(i)))
			params = append(params, i)
		}
	}
	s.values = values
	s.params = params
	return first || !slices.EqualFunc(values, old, poly.Poly.Equal)
}

// fixed reports whether p mentions only variables of the scope.
func (g *product) fixed(p poly.Poly) bool {
	return p.IsConst() || g.allBound(arith.FreeVars(g.Raise(p)))
}

func (g *product) allBound(vars []arith.Var) bool {
	return !slices.ContainsFunc(vars, func(x arith.Var) bool {
		_, bound := g.Known.Sort(x)
		return !bound
	})
}

func (g *product) withParams(s *state) scope.Scope {
	known := g.Known
	for _, i := range s.params {
		known = known.Bind(s.variable(i), s.slots[i].Sort)
	}
	return known
}

// scopeOf returns what is known in a state.
func (g *product) scopeOf(s *state) scope.Scope {
	known := g.withParams(s)
	if s.domain == nil {
		s.domain = arith.True
		if len(s.params) > 0 {
			p := g.generic(s)
			s.domain = g.Simplify(known, suspend.And(g.Domain(p.sides[0]), g.Domain(p.sides[1])))
		}
	}
	return known.Assume(s.domain)
}
