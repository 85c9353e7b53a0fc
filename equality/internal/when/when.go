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
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// An Answer is a condition with its evidence. All formulas are meant under the
// constraint of the claim.
type Answer struct {
	// Locals has those of the claim, and then the quotients that the formulas mention.
	Locals piecewise.Locals

	Condition *logic.Formula
	Claim     *kernel.Closure // with the condition, and the definitions of the quotients
	Proof     *decide.Proof   // of Claim; nil if the condition is false

	// Open has all values that are neither proved nor refuted, and Refutations
	// cover all that are in neither Condition nor Open.
	Open        *logic.Formula
	Refutations []*kernel.Refutation
}

type finder struct {
	Answer
	m       *budget.Meter
	problem decide.Problem
	given   piecewise.Locals // those of the claim
	search  *symbolic.Search // nil if the program is too large

	regions   []region
	added     int            // how many there have been
	unrefuted *logic.Formula // where none of them holds
}

// Find returns the best answer that the meter allows for. The locals define those
// variables of the claim that stand for a min, mod and so on.
func Find(m *budget.Meter, problem decide.Problem, locals piecewise.Locals) Answer {
	locals.Next = problem.Claim.Vars
	f := &finder{m: m, problem: problem, given: locals, unrefuted: logic.True}
	f.Answer = Answer{Locals: locals, Condition: logic.False, Open: logic.True}
	_ = m.Run(func() { // the answer is right wherever this stops
		if len(problem.Vars) == 0 {
			f.closed()
			return
		}
		// A fifth is kept for settling for less, and half of that for saying what is open.
		m.Try(m.Left()/5*4, f.weakest)
		if f.Open != logic.False {
			m.Try(m.Left()/2, f.sufficient)
			f.leaveOpen()
		}
	})
	for _, r := range f.regions {
		f.Refutations = append(f.Refutations, r.refutation)
	}
	return f.Answer
}

// closed answers for a claim without variables.
func (f *finder) closed() {
	if outcome := f.prove(logic.True, f.m.Left()); outcome.Refutation != nil {
		f.addPoint(outcome.Refutation.Trace())
	}
	if f.Proof != nil || f.unrefuted == logic.False {
		f.Open = logic.False
	}
}

// known returns what goes without saying.
func (f *finder) known() *logic.Formula {
	if f.Locals.Next == f.given.Next {
		return f.problem.Claim.Constraint
	}
	f.m.Spend(f.problem.Claim.Constraint.Size())
	return logic.And(f.problem.Claim.Constraint, f.Locals.FactsSince(f.given))
}

// polish makes a formula fit to read, and frees it of quotients if that leaves it short.
func (f *finder) polish(g *logic.Formula) *logic.Formula {
	m, claim := f.m, f.problem.Claim
	g = solver.Polish(m, f.known(), g)
	if product := f.byProducts(g); product != g && product.Width() <= claim.Vars {
		g = solver.Polish(m, claim.Constraint, product)
	}
	if g.Width() > claim.Vars {
		m.Try(firstSlice, func() {
			plain, ok := program.Project(m, logic.And(f.Locals.FactsSince(f.given), g), f.quotients())
			plain = solver.Polish(m, claim.Constraint, plain)
			if ok && plain.Size() <= 2*g.Size() {
				g = plain
			}
		})
	}
	// Of what is never negative, one says n = 0 and not n <= 0.
	return g.MapAtoms(m, func(atom *logic.Formula) *logic.Formula {
		if _, plain := atom.Poly.Neg().AsVar(); atom.Op == logic.OpGe && (atom.Poly.Neg().NonNegative() || plain && !f.mayMeet(f.known(), logic.Gt(atom.Poly, poly.Poly{}))) {
			return logic.Zero(atom.Poly)
		}
		return atom
	})
}

func (f *finder) quotients() (vars []poly.Var) {
	for v := range f.Locals.All() {
		if v.Index() >= f.given.Next {
			vars = append(vars, v)
		}
	}
	return vars
}

const (
	// firstSlice is two milliseconds of search, which finds the regions of most claims.
	firstSlice = 40_000
	// proofSlices is how many slices a try at a proof may take. It runs a dozen engines.
	proofSlices = 8
	// searchSlices is how many the search may take, as long as each brings a region.
	searchSlices = 6
)

// weakest takes turns at proving the claim outside the regions, and at finding more.
// Their slices grow quickly if a proof runs out of steps, and slowly otherwise.
func (f *finder) weakest() {
	hopeless := -1 // the count of regions at which all engines gave up
	for slice := int64(firstSlice); ; slice += slice / 8 {
		var outcome decide.Outcome
		if f.added != hopeless {
			f.unrefuted = f.polish(f.unrefuted)
			outcome = f.prove(f.unrefuted, proofSlices*slice)
		}
		switch {
		case outcome.Proof != nil || f.unrefuted == logic.False:
			f.Open = logic.False
			return
		case outcome.Stopped != nil:
			slice *= 2
		case outcome.Refutation == nil:
			hopeless = f.added
		}
		if exhausted := f.explore(slice); outcome.Refutation != nil {
			f.generalise(outcome.Refutation.Trace(), searchSlices*slice)
		} else if exhausted && f.added == hopeless {
			return
		}
	}
}

// prove decides the claim under a condition, and keeps a proof as the answer.
func (f *finder) prove(condition *logic.Formula, steps int64) (outcome decide.Outcome) {
	if condition == logic.False {
		return outcome
	}
	problem, claim := f.problem, *f.problem.Claim
	f.m.Spend(claim.Constraint.Size() + condition.Size())
	if condition.Width() > claim.Vars {
		problem.Vars = slices.Concat(problem.Vars, f.quotients())
		claim.Vars, claim.Constraint = f.Locals.Next, f.known()
	}
	problem.Claim, claim.Constraint = &claim, logic.And(claim.Constraint, condition)
	if left := f.m.Left(); steps > left/3 {
		steps = left - left/16 // a next and larger try would not fit
	}
	f.m.Try(steps, func() {
		outcome = decide.Decide(f.m, problem)
		if outcome.Proof != nil {
			f.Condition = condition
			f.Claim = &claim
			f.Proof = outcome.Proof
		}
	})
	return outcome
}

// explore gives the search a turn, and reports whether it has nothing left to do.
func (f *finder) explore(slice int64) (exhausted bool) {
	m, claim := f.m, f.problem.Claim
	if f.search == nil && !m.Try(proofSlices*slice, func() {
		f.search = symbolic.NewSearch(m, program.Permissive(m, claim, f.problem.Vars, claim.Size()+program.Slack))
	}) {
		return false
	}
	for i, before := 0, -1; i < searchSlices && f.added > before && !exhausted; i++ {
		before = f.added
		exhausted = m.Try(slice, func() {
			f.search.Run(func(path *program.Edge) bool {
				f.addPath(*path, logic.True)
				// A product would slow down every question of the search.
				f.search.Within = conjunctsWhere(f.plainlyUnrefuted(), (*logic.Formula).IsLinear)
				return f.unrefuted == logic.False
			})
		})
	}
	return exhausted
}

// plainlyUnrefuted leaves out what speaks of quotients, whose numbers a path gives to other variables.
func (f *finder) plainlyUnrefuted() *logic.Formula {
	return conjunctsWhere(f.unrefuted, func(c *logic.Formula) bool { return c.Width() <= len(f.problem.Vars) })
}

func conjunctsWhere(f *logic.Formula, keep func(*logic.Formula) bool) *logic.Formula {
	return logic.And(slices.DeleteFunc(slices.Clone(f.Conjuncts()), func(c *logic.Formula) bool { return !keep(c) })...)
}

// generalise adds a region that has the values of a counterexample, unless one has already.
func (f *finder) generalise(trace kernel.Trace, steps int64) {
	m, values := f.m, program.State(trace.Values[:len(f.problem.Vars)])
	point := values.Formula(f.problem.Vars)
	covered := func() bool { return !f.mayMeet(f.known(), f.unrefuted, point) }
	if f.search != nil && !covered() {
		m.Try(steps, func() {
			f.search.Along(trace.Steps, point).Run(func(path *program.Edge) bool {
				f.addPath(*path, point)
				if !covered() {
					f.addPath(withFactorsAt(m, *path, values), point)
				}
				return covered()
			})
		})
	}
	if !covered() {
		m.Try(steps, func() { f.addPoint(trace) })
	}
}
