package parametric

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// routes proposes traces to the nearest errors of a parametric graph. Its edges
// skip what happens inside a call, so each route is run again on the types.
func routes(m *budget.Meter, g *program.Graph, inv program.Invariant, yield func(kernel.Trace) bool) {
	const maxRoutes = 8
	via := make([]*program.Edge, len(g.Points))
	tried := 0
	for queue := []*program.Point{g.Root()}; len(queue) > 0; queue = queue[1:] {
		for _, e := range slices.Concat(queue[0].Errors, queue[0].Out) {
			switch {
			case e.To != nil && via[e.To.ID] != nil || !inv.Allows(m, e):
			case e.To != nil:
				via[e.To.ID] = e
				queue = append(queue, e.To)
			default:
				var legs [][]program.Move
				for ; e != nil; e = via[e.From.ID] {
					legs = append(legs, e.Route(m))
				}
				slices.Reverse(legs)
				trace, ok := follow(m, g.Root(), slices.Concat(legs...))
				tried++
				if ok && !yield(trace) || tried == maxRoutes {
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
			trace = kernel.Trace{Values: program.StateOf(model, root.Vars), Steps: program.Steps(m, nil, moves, model.Value)}
		}
		return status == solver.Sat
	}
	route = slices.DeleteFunc(route, func(move program.Move) bool { return move.Delay })
	var d kernel.Demand
	store := term.NewStore(m)
	defer store.Release()
	for at := (kernel.Part{Pair: root.Pair, Scope: kernel.Scope{Vars: len(root.Vars), Types: root.Types}}); ; {
		d.Unfold(store, at.Pair, at.Scope, nil)
		facts = facts.And(m, d.Locals.Facts())
		if breaks(d.Agree) {
			break
		}
		j := slices.IndexFunc(d.Parts, func(p kernel.Part) bool {
			return !d.Progress || len(route) > 0 && p.Kind == route[0].Kind && p.Label == route[0].Label
		})
		if j < 0 {
			return trace, false
		}
		part := d.Parts[j]
		if d.Progress {
			moves = append(moves, program.Move{Kind: part.Kind, Label: part.Label, Value: part.Number()})
			route = route[1:]
		} else if !at.Silent && !at.Splits() {
			moves = append(moves, program.Move{Kind: part.Kind, Value: at.Left.Delay(), Delay: true})
		}
		facts = facts.And(m, d.Given).And(m, part.When).And(m, part.Locals.Facts())
		at = part
	}
	return trace, true
}
