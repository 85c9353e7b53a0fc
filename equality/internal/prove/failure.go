package prove

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Failure is a goal that the rules did not close.
type Failure struct {
	Goal      *Goal
	Undecided bool           // the solver could not tell
	broken    *logic.Formula // where the goal has a mismatch; nil if it is stuck

	model poly.Model // of broken, and of the facts that the goal kept
	steps int64      // what it took to find
}

// Refutes reports whether the failure is a mismatch that the claim leads to.
func (f *Failure) Refutes() bool { return f.broken != nil && f.Goal.fromClaim }

// Trace finds values for the path of a failure that [Failure.Refutes].
func (f *Failure) Trace(m *budget.Meter) (kernel.Trace, bool) {
	var path []*Goal
	for g := f.Goal; g != nil; g = g.Parent {
		path = append(path, g)
	}
	m.Spend(len(path))
	values, ok := f.values(m, path)
	if !ok {
		return kernel.Trace{}, false
	}
	value := func(v poly.Var) num.Int { return values[v.Index()] }
	slices.Reverse(path)
	trace := kernel.Trace{Values: values[:path[0].Vars]}
	for _, g := range path[1:] {
		switch from := g.Parent; {
		case from.Unspoken() || from.Silent && from.Delayed():
		case from.Delayed() && from.Left.Delay().Eval(m, value).IsZero():
		default:
			trace.Steps = append(trace.Steps, kernel.Step{Kind: g.Kind, Label: g.Label, Value: poly.Constant(g.Number().Eval(m, value))})
		}
	}
	return trace, true
}

const (
	// shortPath is the length past which a trace with small numbers is not worth the time.
	shortPath = 200
	// smallValuesEffort bounds the steps spent on making the numbers small.
	smallValuesEffort = 200_000
)

// values solves the facts of a path, given from its end. Where a goal dropped
// its facts, those before and after it have no variable in common.
func (f *Failure) values(m *budget.Meter, path []*Goal) ([]num.Int, bool) {
	values := make([]num.Int, f.Goal.Vars)
	solve := func(facts *solver.Facts, extra *logic.Formula, solved bool) bool {
		status, model := solver.Sat, f.model
		if !solved {
			status, model = facts.Check(m, extra)
		}
		if status == solver.Sat && model.Len() > 0 && len(path) <= shortPath && f.steps < smallValuesEffort {
			m.Try(smallValuesEffort, func() {
				if status, smaller := solver.Smallest(m, facts.Formula(), extra); status == solver.Sat {
					model = smaller
				}
			})
		}
		for v, value := range model.All() {
			if v >= 0 && v.Index() < len(values) {
				values[v.Index()] = value
			}
		}
		return status == solver.Sat
	}
	if !solve(f.Goal.Facts, f.broken, !f.Goal.dropFacts) {
		return nil, false
	}
	for _, g := range path[1:] {
		if g.dropFacts && g.Facts != nil && !solve(g.Facts, logic.True, false) {
			return nil, false
		}
	}
	return values, true
}
