package search

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A transition is an edge on polynomials. The variables of its state come first.
type transition struct {
	*async.Edge
	guard  *logic.Formula
	update []poly.Poly
}

func variable(sorts []arith.Sort, i int) poly.Var { return poly.Numbered(i, sorts[i] == arith.Integer) }

// lowered takes an edge from variables of those sorts, of which something may be known.
func lowered(m *budget.Meter, e *async.Edge, sorts []arith.Sort, known arith.Prop) *transition {
	locals := piecewise.Locals{Next: len(sorts)}
	lookup := async.Lookup(locals.Fresh(true), func(i int) poly.Poly { return poly.Of(variable(sorts, i)) })
	t := &transition{Edge: e, guard: lower.PropWith(m, arith.And(known, e.Guard), lookup, locals.Apply)}
	for _, index := range e.Update {
		t.update = append(t.update, lower.ExprWith(m, index, lookup, locals.Apply))
	}
	t.guard = logic.And(t.guard, locals.Facts())
	return t
}

// before returns the value that a polynomial will have after t.
func (t *transition) before(m *budget.Meter, after poly.Poly) poly.Poly {
	return after.Subst(m, func(v poly.Var) poly.Poly { return t.update[v.Index()] })
}

// bounds are, for each state that a party may reach, polynomials that are never negative there.
type bounds map[*async.State][]poly.Poly

// boundsOf finds which variables are positive, and which are below others. Like Houdini,
// it starts from all such guesses, and strikes out those that an edge does not keep.
func boundsOf(m *budget.Meter, pair *async.Pair, machine *async.Machine) bounds {
	b := bounds{}
	var open []*async.State
	follow := func(t *transition) {
		if b.weaken(m, t) && !slices.Contains(open, t.To) {
			open = append(open, t.To)
		}
	}
	for _, e := range machine.Start {
		follow(lowered(m, e, pair.Sorts, pair.Constraint))
	}
	for len(open) > 0 {
		s := open[0]
		open = open[1:]
		for _, e := range s.Edges {
			m.Spend(len(open) / 8)
			if t := b.restrict(m, lowered(m, e, s.Sorts, nil)); t != nil {
				follow(t)
			}
		}
	}
	return b
}

// weaken makes the bounds at the end of t hold after it, and reports whether they changed.
func (b bounds) weaken(m *budget.Meter, t *transition) bool {
	guesses, reached := b[t.To]
	if !reached {
		guesses = allBounds(m, t.To.Sorts)
	}
	facts := (*solver.Facts)(nil).And(m, t.guard)
	b[t.To] = slices.DeleteFunc(guesses, func(p poly.Poly) bool { return !facts.Entails(m, logic.NonNegative(t.before(m, p))) })
	return !reached || len(b[t.To]) < len(guesses)
}

func allBounds(m *budget.Meter, sorts []arith.Sort) (all []poly.Poly) {
	m.Spend(8 * len(sorts) * len(sorts))
	for i := range sorts {
		x := poly.Of(variable(sorts, i))
		for j := range sorts {
			gap := x
			if j != i {
				gap = x.Sub(poly.Of(variable(sorts, j)))
			}
			all = append(all, gap, gap.Sub(poly.Int(1)))
		}
	}
	return all
}

// restrict returns t with the bounds of its state in its guard, or nil if it is then never taken.
func (b bounds) restrict(m *budget.Meter, t *transition) *transition {
	known, reached := b[t.From]
	all := []*logic.Formula{t.guard}
	for _, p := range known {
		all = append(all, logic.NonNegative(p))
	}
	guard := logic.And(all...)
	if status, _ := solver.Check(m, guard); !reached || status == solver.Unsat {
		return nil
	}
	return &transition{t.Edge, guard, t.update}
}
