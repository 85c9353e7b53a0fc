package guess

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// trace finds numbers for the path that a task has completed. Regions are exact,
// so one small question for each edge is enough.
func (x *Explorer) trace(t task, found []*region) (kernel.Trace, bool) {
	if x.backward {
		return x.traceOnwards(found[0])
	}
	type leg struct {
		edge  *program.Edge
		value func(poly.Var) num.Int
	}
	var legs []leg
	var next state
	for r, e := t.from, t.edge; r != nil; r, e = r.parent, r.via {
		conditions := []*logic.Formula{e.Guard}
		for i, value := range next {
			conditions = append(conditions, logic.Eq(e.Update[i], poly.Constant(value)))
		}
		value := r.only.value
		if !r.single || e.Fresh > 0 {
			model, ok := smallModel(x.m, len(legs), append(conditions, r.formula())...)
			if !ok {
				return kernel.Trace{}, false
			}
			next, value = stateOf(model, r.point.Vars), model.Value
		} else {
			next = r.only
		}
		legs = append(legs, leg{e, value})
	}
	trace := kernel.Trace{Values: next}
	for _, leg := range slices.Backward(legs) {
		trace.Steps = program.Steps(x.m, trace.Steps, leg.edge.Moves, leg.value)
	}
	return trace, true
}

// traceOnwards follows a backward search from the claim to its fault.
func (x *Explorer) traceOnwards(root *region) (kernel.Trace, bool) {
	model, ok := smallModel(x.m, 0, root.point.Domain, root.set)
	at := stateOf(model, root.point.Vars)
	trace := kernel.Trace{Values: at}
	for r := root; r != nil && ok; r = r.parent {
		condition := r.via.Guard
		if r.parent != nil {
			condition = logic.And(condition, r.via.After(x.m, r.parent.set))
		}
		model, ok = smallModel(x.m, len(trace.Steps), condition.Subst(x.m, at.pin))
		trace.Steps = program.Steps(x.m, trace.Steps, r.via.Moves, at.with(model))
		at = image(x.m, r.via, at.with(model))
	}
	return trace, ok
}

// smallModel looks for small values, unless the trace is long already.
func smallModel(m *budget.Meter, length int, fs ...*logic.Formula) (poly.Model, bool) {
	solve := solver.Smallest
	if length > 100 {
		solve = solver.Check
	}
	status, model := solve(m, fs...)
	return model, status == solver.Sat
}

// Routes proposes traces to the nearest faults of a parametric graph. Its edges
// skip what happens inside a call, so each route is run again on the types.
func Routes(m *budget.Meter, g *program.Graph, inv Invariant, yield func(kernel.Trace) bool) {
	const maxRoutes = 8
	via := make([]*program.Edge, len(g.Points))
	routes := 0
	for queue := []*program.Point{g.Root()}; len(queue) > 0; queue = queue[1:] {
		for _, e := range slices.Concat(queue[0].Faults, queue[0].Out) {
			switch {
			case e.To != nil && via[e.To.ID] != nil || !inv.Allows(m, e):
			case e.To != nil:
				via[e.To.ID], queue = e, append(queue, e.To)
			default:
				var legs [][]program.Move
				for ; e != nil; e = via[e.From.ID] {
					legs = append(legs, e.Route(m))
				}
				slices.Reverse(legs)
				trace, ok := follow(m, g.Root(), slices.Concat(legs...))
				if routes++; ok && !yield(trace) || routes == maxRoutes {
					return
				}
			}
		}
	}
}

// follow runs the claim along a route, up to the first mismatch that it can have.
func follow(m *budget.Meter, root *program.Point, route []program.Move) (kernel.Trace, bool) {
	facts := (*solver.Facts)(nil).And(m, root.Domain)
	var moves []program.Move
	var trace kernel.Trace
	breaks := func(condition *logic.Formula) bool {
		if condition == logic.True {
			return false
		}
		status, model := facts.Check(m, logic.Not(condition))
		if status == solver.Sat {
			trace = kernel.Trace{Values: stateOf(model, root.Vars), Steps: program.Steps(m, nil, moves, model.Value)}
		}
		return status == solver.Sat
	}
	route = slices.DeleteFunc(route, func(move program.Move) bool { return move.Delay })
	var d kernel.Demand
	for i, pair := 0, root.Pair; !breaks(pair.SameDelay()); i++ {
		number := poly.Of(poly.Var(root.Vars + i))
		moves = append(moves, program.Move{Kind: kernel.StepContinue, Value: pair.Left.Delay, Delay: true})
		if d.Unfold(m, pair, kernel.Fresh{Number: number, Type: term.TypeVar(i)}); breaks(d.Agree) {
			break
		}
		j := slices.IndexFunc(d.Parts, func(p kernel.Part) bool {
			return i < len(route) && p.Kind == route[i].Kind && p.Label == route[i].Label
		})
		if j < 0 {
			return trace, false
		}
		move := program.Move{Kind: route[i].Kind, Label: route[i].Label}
		if move.Kind == kernel.StepNumber {
			move.Value = number
		}
		moves, facts, pair = append(moves, move), facts.And(m, d.Given), d.Parts[j].Pair
	}
	return trace, true
}
