package reach

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// trace finds numbers for the path that a task has completed. Regions are exact,
// so one small question for each edge is enough.
func (x *explorer) trace(t task, found []*region) (kernel.Trace, bool) {
	if x.backward {
		return x.traceOnwards(found[0])
	}
	type leg struct {
		edge  *program.Edge
		value func(poly.Var) num.Int
	}
	var legs []leg
	var next program.State
	for r, e := t.from, t.edge; r != nil; r, e = r.parent, r.via {
		conditions := []*logic.Formula{e.Guard}
		for i, value := range next {
			conditions = append(conditions, logic.Eq(e.Update[i], poly.Constant(value)))
		}
		value := r.only.Value
		if !r.single || len(e.Fresh) > 0 {
			model, ok := smallModel(x.m, len(legs), append(conditions, r.formula())...)
			if !ok {
				return kernel.Trace{}, false
			}
			next = program.StateOf(model, r.point.Vars)
			value = model.Value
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

// traceOnwards follows a backward search from the claim to its error.
func (x *explorer) traceOnwards(root *region) (kernel.Trace, bool) {
	model, ok := smallModel(x.m, 0, root.point.Domain, root.set)
	at := program.StateOf(model, root.point.Vars)
	trace := kernel.Trace{Values: at}
	for r := root; r != nil && ok; r = r.parent {
		condition := r.via.Guard
		if r.parent != nil {
			condition = logic.And(condition, r.via.After(x.m, r.parent.set))
		}
		model, ok = smallModel(x.m, len(trace.Steps), condition.Subst(x.m, at.Pin))
		trace.Steps = program.Steps(x.m, trace.Steps, r.via.Moves, at.With(model))
		at = r.via.Apply(x.m, at.With(model))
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
