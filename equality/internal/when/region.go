package when

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/equality/internal/refute"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A region is a set of values at each of which the kernel has refuted the claim.
type region struct {
	set        *logic.Formula // without a quantifier
	refutation kernel.Refutation
}

const (
	// regionEffort bounds the work on one region, to some ten milliseconds.
	regionEffort = 200_000
	// questionEffort is for questions whose answers only save work.
	questionEffort = 20_000
	// maxInstances bounds the regions that are tried for one path: two extremes for each of four numbers.
	maxInstances = 16
)

// addPoint adds the region that has just the values of a counterexample.
func (f *finder) addPoint(trace kernel.Trace) {
	point := program.State(trace.Values).Formula(f.Vars)
	f.add(point, kernel.Trace{Region: point, Steps: trace.Steps})
}

// addPath adds the values for which a path from the claim to an error can be taken.
func (f *finder) addPath(path program.Edge) {
	m, left := f.m, maxInstances
	var visit func(path program.Edge)
	visit = func(path program.Edge) {
		if left <= 0 || !f.mayBeNew(path.Guard) {
			return
		}
		if slices.ContainsFunc(path.Fresh, func(v poly.Var) bool { return inProduct(path.Guard, v) }) {
			for _, instance := range instances(m, path) {
				visit(instance)
			}
			return
		}
		left--
		m.Try(regionEffort, func() {
			if set, ok := program.Project(m, path.Guard, path.Fresh); ok {
				f.add(set, kernel.Trace{Region: path.Guard, Steps: stepsOf(m, path)})
			}
		})
	}
	m.Try(maxInstances*regionEffort, func() { visit(path) })
}

func (f *finder) mayBeNew(set *logic.Formula) bool {
	status := solver.Unknown
	f.m.Try(questionEffort, func() { status, _ = solver.Check(f.m, f.Problem.Claim.Constraint, f.unrefuted, set) })
	return status != solver.Unsat
}

// add has the kernel replay a trace whose region has the given values of the claim's variables.
func (f *finder) add(set *logic.Formula, trace kernel.Trace) {
	m, claim := f.m, f.Problem.Claim
	refutation, err := refute.Replay(m, claim, trace)
	if err != nil {
		return
	}
	set = solver.Simplify(m, claim.Constraint, set)
	regions, outside := []region{{set, refutation}}, []*logic.Formula{logic.Not(set)}
	for _, old := range f.regions {
		status := solver.Unknown
		if m.Try(questionEffort, func() { status, _ = solver.Check(m, claim.Constraint, old.set, outside[0]) }); status != solver.Unsat {
			regions, outside = append(regions, old), append(outside, logic.Not(old.set))
		}
	}
	f.regions, f.unrefuted = regions, solver.Simplify(m, claim.Constraint, logic.And(outside...))
}

// stepsOf returns the moves of a path as steps. A number that the guard does not
// mention is no variable of the region, and may as well be 0.
func stepsOf(m *budget.Meter, path program.Edge) []kernel.Step {
	path.Subst(m, func(v poly.Var) poly.Poly {
		if v.Index() >= len(path.From.Vars) && !path.Guard.Has(v) {
			return poly.Poly{}
		}
		return poly.Of(v)
	})
	var convert func(moves []program.Move) []kernel.Step
	convert = func(moves []program.Move) []kernel.Step {
		steps := make([]kernel.Step, len(moves))
		for i, move := range moves {
			steps[i] = kernel.Step{Kind: move.Kind, Label: move.Label, Value: move.Value, Strides: move.Strides, Body: convert(move.Body)}
		}
		return steps
	}
	return convert(path.Moves)
}
