package reachability

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/automaton"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/route"
)

// survey has the kernel replay the routes that the planner finds, and reports whether
// that settled some of the goals. Without those, another survey may see further.
func (d *decision) survey(goals []int) (found bool) {
	if len(goals) == 0 {
		return false
	}
	wanted := make([]route.Goal, len(goals))
	for i, goal := range goals {
		wanted[i] = d.goals[goal]
	}
	var ways []*route.Leg
	m := budget.New(d.ctx, d.steps)
	_ = m.Run(func() { ways = route.New(m, d.graph, wanted).Survey(m, m.Left()-1, d.root()) }) // the engines see to the rest
	r := d.newReplay(ways)
	for i, way := range ways {
		if way == nil || r == nil || !slices.Contains(wanted[i], markOf(way.Steps)) {
			continue
		}
		if checked := r.check(way); checked != nil {
			d.answers[goals[i]] = Answer{Verdict: Reached, Way: checked}
			found = true
		}
	}
	return found
}

// A replay checks routes leg by leg. A leg that is not the last ends with a mark for
// being exactly at its end, so the next may be replayed from there.
type replay struct {
	*decision
	claim   *claim
	ends    map[*route.Leg]*automaton.Edge
	checked map[*route.Leg]*route.Leg // without rules; nil if the kernel refused it
}

// newReplay returns nil if there is no route, or the claim cannot be stated.
func (d *decision) newReplay(ways []*route.Leg) *replay {
	r := &replay{decision: d, ends: map[*route.Leg]*automaton.Edge{}, checked: map[*route.Leg]*route.Leg{}}
	var marks []*automaton.Edge
	var starts []*automaton.State
	for _, way := range ways {
		if way == nil {
			continue
		}
		marks = append(marks, markOf(way.Steps))
		for leg := way.Before; leg != nil && r.ends[leg] == nil; leg = leg.Before {
			r.ends[leg] = markAt(leg.End)
			marks = append(marks, r.ends[leg])
			starts = append(starts, leg.End.State)
		}
	}
	if marks == nil {
		return nil
	}
	var err error
	if r.claim, err = newClaim(d.ctx, d.graph, marks, starts, false); err != nil {
		return nil
	}
	return r
}

func markAt(at automaton.Position) *automaton.Edge {
	pins := make([]*logic.Formula, len(at.Values))
	for i, value := range at.Values {
		pins[i] = logic.Eq(poly.Of(at.State.Vars[i]), poly.Constant(value))
	}
	return at.State.Mark(automaton.Condition{Formula: logic.And(pins...)})
}

// check returns a leg without its rules, if the kernel accepts it and all before it. Otherwise it returns nil.
func (r *replay) check(leg *route.Leg) *route.Leg {
	if checked, known := r.checked[leg]; known {
		return checked
	}
	r.checked[leg] = nil
	fixed := &route.Leg{End: leg.End}
	from := r.root()
	if leg.Before != nil {
		from = leg.Before.End
		fixed.Before = r.check(leg.Before)
		if fixed.Before == nil {
			return nil
		}
	}
	m := budget.New(r.ctx, r.steps)
	_ = m.Run(func() { fixed.Steps = leg.Steps.Fixed(&automaton.Evaluator{Meter: m}, from.Values) })
	trace := fixed.Steps
	last := markOf(leg.Steps)
	if end := r.ends[leg]; end != nil {
		trace = append(slices.Clip(trace), route.Step{Edge: end})
		last = end
	}
	if markOf(trace) == last && r.claim.checker.Verify(r.ctx, r.claim.from(from), r.claim.refutation(trace)) == nil {
		r.checked[leg] = fixed
	}
	return r.checked[leg]
}
