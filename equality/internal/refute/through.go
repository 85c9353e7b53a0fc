package refute

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A way leads from a claim to a pair, with variables for the numbers.
type way struct {
	kernel.Part
	facts *solver.Facts
	steps []kernel.Step // the Value of one that passes a delay is that delay
}

// Through proposes a trace from a claim to the pair with which another refutation
// starts. It looks no further than the next definitions, unless they take types.
func Through(m *budget.Meter, claim *kernel.Closure, vars []poly.Var, then *kernel.Refutation) (kernel.Trace, bool) {
	store := term.NewStore(m)
	defer store.Release()
	target := then.Start()
	queue := []way{{Part: kernel.Part{Pair: claim.Pair, Scope: claim.Scope}, facts: (*solver.Facts)(nil).And(m, claim.Constraint)}}
	for i := 0; i < len(queue); i++ {
		w := queue[i]
		if w.Left.Node == target.Left.Node && w.Right.Node == target.Right.Node && w.Left.SameDelay(target.Left) {
			same := logic.And(sameIndices(m, w.Left, target.Left), sameIndices(m, w.Right, target.Right))
			if status, model := solver.Smallest(m, w.facts.Formula(), same); status == solver.Sat {
				return w.trace(m, vars, model, then), true
			}
		} else if i == 0 || !isPlainName(w.Left) && !term.Identical(m, w.Left, w.Right) {
			queue = w.extend(store, queue)
		}
	}
	return kernel.Trace{}, false
}

func isPlainName(t *term.Term) bool {
	return t.Node == nil || t.Node.IsDefinition() && len(t.Args) == 0 && !t.Delayed()
}

func sameIndices(m *budget.Meter, a, b *term.Term) *logic.Formula {
	m.Spend(2 * len(a.Indices))
	same := make([]*logic.Formula, len(a.Indices))
	for i := range same {
		same[i] = logic.Eq(a.Indices[i], b.Indices[i])
	}
	return logic.And(same...)
}

// extend appends the ways that are one unfolding longer than w.
func (w way) extend(store *term.Store, ways []way) []way {
	m := store.Meter
	var d kernel.Demand
	d.Unfold(store, w.Pair, w.Scope, nil)
	if d.Agree == logic.False || d.Given == logic.False {
		return ways
	}
	for _, part := range d.Parts {
		if part.Turned {
			continue
		}
		m.Spend(16 + 4*len(w.steps))
		next := way{part, w.facts.And(m, logic.And(d.Agree, d.Given, part.When, part.Locals.Facts())), slices.Clip(w.steps)}
		switch {
		case d.Progress && part.Kind == kernel.StepContinue:
			next.steps = append(next.steps, kernel.Step{Kind: part.Kind, Value: poly.Int(1)})
		case d.Progress:
			next.steps = append(next.steps, kernel.Step{Kind: part.Kind, Label: part.Label, Value: part.Number()})
		case !w.Silent && !w.Splits():
			next.steps = append(next.steps, kernel.Step{Kind: part.Kind, Value: w.Left.Delay()})
		}
		ways = append(ways, next)
	}
	return ways
}

// trace puts in the values of a model.
func (w way) trace(m *budget.Meter, vars []poly.Var, model poly.Model, then *kernel.Refutation) kernel.Trace {
	trace := kernel.Trace{Values: make([]num.Int, len(vars)), Then: then}
	for i, v := range vars {
		trace.Values[i] = model.Value(v)
	}
	for _, s := range w.steps {
		s.Value = poly.Constant(s.Value.Eval(m, model.Value))
		if s.Kind == kernel.StepContinue {
			if s.Value.IsZero() {
				continue // a delay of 0 is none
			}
			s.Value = poly.Poly{}
		}
		trace.Steps = append(trace.Steps, s)
	}
	return trace
}
