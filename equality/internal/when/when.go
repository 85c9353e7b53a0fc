// Package when finds the weakest condition on the variables of a claim under which
// it holds. It collects regions in which the kernel has refuted the claim, and
// tries to prove it everywhere else. A counterexample to that shows where to look
// for the next region. Nothing here is trusted.
package when

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/engine/symbolic"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// An Answer is a condition with its evidence. All formulas are meant under the
// constraint of the claim.
type Answer struct {
	Condition *logic.Formula
	Claim     *kernel.Closure // what [Under] makes of the condition
	Proof     *decide.Proof   // of Claim; nil if the condition is false

	// Open has the values that are neither proved nor refuted, and Refutations
	// cover all that are in neither Condition nor Open.
	Open        *logic.Formula
	Refutations []kernel.Refutation
}

// Under returns a claim with a condition added to its constraint.
func Under(claim *kernel.Closure, condition *logic.Formula) *kernel.Closure {
	narrowed := *claim
	narrowed.Constraint = logic.And(claim.Constraint, condition)
	return &narrowed
}

type finder struct {
	decide.Problem
	Answer
	m       *budget.Meter
	search  *symbolic.Search // nil if the program is too large
	regions []region

	// unrefuted is where the constraint holds and no region does.
	unrefuted *logic.Formula
}

// Find returns the best answer that the meter allows for.
func Find(m *budget.Meter, problem decide.Problem) Answer {
	f := &finder{Problem: problem, Answer: Answer{Condition: logic.False, Open: logic.True}, m: m, unrefuted: logic.True}
	_ = m.Run(func() { // the answer is right wherever this stops
		// A fifth is kept for settling for less, and half of that for saying what is open.
		m.Try(m.Left()/5*4, f.weakest)
		if f.Open != logic.False {
			m.Try(m.Left()/2, f.sufficient)
			f.Open = solver.Polish(m, problem.Claim.Constraint, logic.And(f.unrefuted, logic.Not(f.Condition)))
		}
	})
	for _, r := range f.regions {
		f.Refutations = append(f.Refutations, r.refutation)
	}
	return f.Answer
}

const (
	// firstSlice is a millisecond of search, which finds the regions of most claims.
	firstSlice = 20_000
	// proofSlices is how many slices a try at a proof may take. It runs a dozen engines.
	proofSlices = 8
	// slack is how many names larger than the claim a pair may be, if type arguments grow.
	slack = 14
)

// weakest takes turns at finding regions and at proving the claim outside them.
func (f *finder) weakest() {
	m := f.m
	if len(f.Vars) == 0 {
		if outcome := f.prove(logic.True, m.Left()); outcome.Refutation != nil {
			f.addPoint(outcome.Refutation.Trace)
		}
		if f.Proof != nil || f.unrefuted == logic.False {
			f.Open = logic.False
		}
		return
	}
	var hopeless *logic.Formula // a condition on which all engines have given up
	for slice := int64(firstSlice); ; slice += slice / 2 {
		condition, outcome := solver.Polish(m, f.Problem.Claim.Constraint, f.unrefuted), decide.Outcome{}
		if f.unrefuted = condition; hopeless == nil || !condition.Equal(hopeless) {
			outcome = f.prove(condition, proofSlices*slice)
		}
		switch {
		case outcome.Proof != nil || condition == logic.False:
			f.Open = logic.False
			return
		case outcome.Stopped != nil:
			slice *= 2
		case outcome.Refutation == nil:
			hopeless = condition
		}
		if exhausted := f.explore(slice); outcome.Refutation != nil {
			f.generalise(outcome.Refutation.Trace, proofSlices*slice)
		} else if exhausted && hopeless != nil && f.unrefuted.Equal(hopeless) {
			return
		}
	}
}

// prove decides the claim under a condition, and keeps a proof as the answer.
func (f *finder) prove(condition *logic.Formula, steps int64) (outcome decide.Outcome) {
	if condition == logic.False {
		return outcome
	}
	problem := f.Problem
	problem.Claim = Under(problem.Claim, condition)
	if left := f.m.Left(); steps > left/3 {
		steps = left - left/16 // a next and larger try would not fit
	}
	f.m.Try(steps, func() {
		if outcome = decide.Decide(f.m, problem); outcome.Proof != nil {
			f.Condition, f.Answer.Claim, f.Proof = condition, problem.Claim, outcome.Proof
		}
	})
	return outcome
}

// explore gives the search a turn, and reports whether it has nothing left to do.
func (f *finder) explore(steps int64) (exhausted bool) {
	if f.search == nil {
		f.m.Try(proofSlices*steps, func() {
			f.search = symbolic.NewSearch(f.m, program.Permissive(f.m, f.Problem.Claim, f.Vars, f.Problem.Claim.Size()+slack))
		})
	}
	return f.search != nil && f.m.Try(steps, func() { f.collect(f.search, func() bool { return f.unrefuted == logic.False }) })
}

// collect adds the regions of the paths of a search, until there are enough.
func (f *finder) collect(search *symbolic.Search, enough func() bool) {
	search.Run(func(path *program.Edge) bool {
		f.addPath(*path)
		// A product would slow down every question of the search.
		search.Within = logic.And(slices.DeleteFunc(slices.Clone(f.unrefuted.Conjuncts()), func(c *logic.Formula) bool { return !c.IsLinear() })...)
		return enough()
	})
}

// generalise adds regions until one has the values of a counterexample.
func (f *finder) generalise(trace kernel.Trace, steps int64) {
	covered := func() bool { return !program.State(trace.Values).Satisfies(f.m, f.unrefuted) }
	if !covered() && f.search != nil {
		f.m.Try(steps, func() { f.collect(f.search.Along(trace.Steps), covered) })
	}
	if !covered() {
		f.addPoint(trace)
	}
}
