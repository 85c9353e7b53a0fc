package search

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
)

// An option is a message that a party may send.
type option struct {
	async.Step
	edge *async.Edge
}

// options returns every label and payload that is allowed, and a few of the numbers.
func (s *search) options(party async.Party, at async.Position) (options []option) {
	for _, e := range at.State.Edges {
		step := async.Step{Sender: party, Message: e.Message}
		if e.Kind == async.KindNumber {
			for _, step.Value = range s.numbers(e.Guard, at.Values) {
				options = append(options, option{step, e})
			}
		} else if async.Holds(s.m, e.Guard, at.Values, num.Int{}) {
			options = append(options, option{step, e})
		}
	}
	return options
}

func (s *search) after(at async.Position, e *async.Edge, number num.Int) async.Position {
	return async.Position{State: e.To, Values: e.Apply(s.m, at.Values, number)}
}

// numbers returns some that a guard allows, in rising order: small ones, and those at the edges of its comparisons.
func (s *search) numbers(guard arith.Prop, values []num.Int) []num.Int {
	x := poly.Numbered(0, true)
	f := lower.Prop(s.m, guard, async.Lookup(poly.Of(x), func(i int) poly.Poly { return poly.Constant(values[i]) }))
	candidates := []num.Int{num.Of(-1), num.Of(0), num.Of(1)}
	for atom := range f.Atoms() {
		if slope := atom.Poly.Coef(x); !slope.IsZero() {
			root := atom.Poly.Const.Neg().FloorDiv(slope)
			candidates = append(candidates, root, root.Add(num.Of(1)))
		}
	}
	slices.SortFunc(candidates, num.Int.Cmp)
	candidates = slices.DeleteFunc(slices.CompactFunc(candidates, num.Int.Equal), func(n num.Int) bool {
		holds, _ := solver.Eval(s.m, f, func(poly.Var) num.Int { return n })
		return !holds
	})
	if len(candidates) > 0 {
		return candidates
	}
	if status, model := solver.Smallest(s.m, f); status == solver.Sat {
		return []num.Int{model.Value(x)}
	}
	return nil
}

// startBounds are lower bounds for the variables of a query. Most faults show at one of these sizes.
var startBounds = [...]int64{0, 1, 2, 4}

// startValues returns a few small values that the query admits.
func (s *search) startValues() (starts [][]num.Int) {
	value := func(i int) poly.Poly { return poly.Of(variable(s.pair.Sorts, i)) }
	constraint := lower.Prop(s.m, s.pair.Constraint, async.Lookup(poly.Poly{}, value))
	for _, bound := range startBounds {
		facts := []*logic.Formula{constraint}
		for i := range s.pair.Sorts {
			if bound > 0 {
				facts = append(facts, logic.Ge(value(i), poly.Int(bound)))
			}
		}
		status, model := solver.Smallest(s.m, facts...)
		if status != solver.Sat {
			continue
		}
		values := make([]num.Int, len(s.pair.Sorts))
		for i := range values {
			values[i] = model.Value(variable(s.pair.Sorts, i))
		}
		if !slices.ContainsFunc(starts, func(known []num.Int) bool { return slices.EqualFunc(known, values, num.Int.Equal) }) {
			starts = append(starts, values)
		}
	}
	return starts
}
