package when

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/equality/internal/refute"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A region is a set of values at each of which the kernel has refuted the claim.
type region struct {
	set        *logic.Formula // without a quantifier
	refutation *kernel.Refutation
}

const (
	// questionEffort is for questions whose answers only save work.
	questionEffort = 5000
	// maxInstances bounds the regions that are tried for one path: two extremes for each of four numbers.
	maxInstances = 16
)

// addPoint adds the region that has just the values of a counterexample, and then a
// wider one, without the bounds that its very steps can do without.
func (f *finder) addPoint(trace kernel.Trace) {
	var bounds []*logic.Formula
	for i, v := range f.problem.Vars {
		f.m.Spend(16)
		value := poly.Constant(trace.Values[i])
		bounds = append(bounds, logic.Le(poly.Of(v), value), logic.Ge(poly.Of(v), value))
	}
	within := func(bounds []*logic.Formula) kernel.Trace {
		f.m.Spend(4 * len(bounds))
		return kernel.Trace{Region: logic.And(bounds...), Steps: trace.Steps}
	}
	f.add(within(bounds), nil)
	for i := len(bounds) - 1; i >= 0; i-- {
		fewer := slices.Concat(bounds[:i], bounds[i+1:])
		if _, err := refute.Replay(f.m, f.problem.Claim, within(fewer)); err == nil {
			bounds = fewer
		}
	}
	f.add(within(bounds), nil)
}

// addPath adds values for which a path from the claim to an error can be taken, if
// some of them are wanted.
func (f *finder) addPath(path program.Edge, wanted *logic.Formula) {
	left := maxInstances
	var visit func(path program.Edge)
	visit = func(path program.Edge) {
		if left == 0 {
			return
		}
		defer f.forgetIdleLocals(f.Locals, f.added)
		path = f.withWitnesses(f.widened(path))
		switch {
		case !f.mayMeet(f.known(), wanted, f.unrefuted, path.Guard):
		case slices.ContainsFunc(path.Fresh, func(v poly.Var) bool { return inProduct(path.Guard, v) }):
			f.instances(path, visit)
		default:
			left--
			f.add(kernel.Trace{Region: path.Guard, Steps: stepsOf(f.m, path)}, path.Fresh)
		}
	}
	visit(path)
}

// forgetIdleLocals goes back to earlier locals, if no region has been added since.
func (f *finder) forgetIdleLocals(earlier piecewise.Locals, added int) {
	if f.added == added {
		f.Locals = earlier
	}
}

// mayMeet reports false if it is easy to see that the formulas have no common model.
func (f *finder) mayMeet(fs ...*logic.Formula) bool { return f.glance(fs...) != solver.Unsat }

// glance decides a conjunction, if that is easy.
func (f *finder) glance(fs ...*logic.Formula) (status solver.Status) {
	f.m.Try(questionEffort, func() { status, _ = solver.Check(f.m, fs...) })
	return status
}

// add has the kernel replay a trace whose region has further variables of its own.
func (f *finder) add(trace kernel.Trace, own []poly.Var) {
	m, locals, set := f.m, f.Locals, trace.Region
	for _, v := range slices.Backward(own) {
		set = logic.Exists(m, v, set)
	}
	set, eliminated := solver.EliminateWith(m, set, &locals)
	m.Spend(f.problem.Claim.Constraint.Size() + f.unrefuted.Size())
	known := logic.And(f.known(), locals.FactsSince(f.Locals))
	if !eliminated || !f.mayMeet(known, f.unrefuted, set) {
		return
	}
	trace.Region = logic.And(f.Locals.FactsSince(f.given), trace.Region)
	trace.Shared = f.Locals.Next - f.given.Next
	refutation, err := refute.Replay(m, f.problem.Claim, trace)
	if err != nil {
		return
	}
	regions, outside := []region{{set, refutation}}, []*logic.Formula{logic.Not(set)}
	for _, old := range f.regions {
		if f.mayMeet(known, old.set, outside[0]) {
			regions, outside = append(regions, old), append(outside, logic.Not(old.set))
		}
	}
	f.regions, f.unrefuted, f.Locals, f.added = regions, logic.And(outside...), locals, f.added+1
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
