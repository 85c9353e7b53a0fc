package decide

import (
	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/breadth"
	"github.com/sessioneq/sessioneq/equality/internal/engine/grammar"
	"github.com/sessioneq/sessioneq/equality/internal/engine/karr"
	"github.com/sessioneq/sessioneq/equality/internal/engine/modular"
	"github.com/sessioneq/sessioneq/equality/internal/engine/parametric"
	"github.com/sessioneq/sessioneq/equality/internal/engine/partition"
	"github.com/sessioneq/sessioneq/equality/internal/engine/polyhedra"
	"github.com/sessioneq/sessioneq/equality/internal/engine/polynomial"
	"github.com/sessioneq/sessioneq/equality/internal/engine/product"
	"github.com/sessioneq/sessioneq/equality/internal/engine/reach"
	"github.com/sessioneq/sessioneq/equality/internal/engine/symbolic"
	"github.com/sessioneq/sessioneq/equality/internal/engine/template"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A row of the schedule says when an engine works.
type row struct {
	name  string // for people: it shows in events, and in the reason for an unknown
	start func() engine.Engine
	on    engine.Kind // it is started for each statement of the problem that has one of these kinds

	// when, if set, must hold for the engine to have a turn.
	when func(*engine.Knowledge) bool

	round   int   // of its first turn, counted from when the statement was made
	rest    int   // the rounds that it sits out after a turn that it finished
	resumes bool  // it goes on where it was, so that even a slice no larger than the last is of use
	glance  int64 // if set, it has a single turn, with one part in so many of a slice
	sparing bool  // after its first turn, its slices lag one round behind
	whole   bool  // it has a single turn, with half of the budget that is left
}

const (
	complete = engine.Exact | engine.Reduced | engine.Parametric // programs that lack no edge
	programs = complete | engine.Truncated
)

func growing(known *engine.Knowledge) bool  { return known.Growing }
func provable(known *engine.Knowledge) bool { return !known.Unprovable }

func nonlinear(known *engine.Knowledge) bool { return provable(known) && known.Nonlinear != nil }

// schedule lists the engines in the order of their turns within a round.
func (d *decision) schedule() []row {
	return []row{
		// It decides context-free types outright, and gives up at once on most others.
		{name: "simple grammars", start: grammar.New, on: engine.Claim, whole: true},
		// A truncated program gets two rounds, before one twice as large takes over.
		{name: "listing the pairs of names", start: product.New, on: engine.Claim, rest: 1},
		{name: "parametric subtyping", start: parametric.New, on: engine.Claim, when: growing},
		// Round 1: where there is a small program, the glance of the forward search comes sooner.
		{name: "breadth-first search", start: breadth.New, on: engine.Claim, round: 1, resumes: true},
		// Round 2: the rules gave up early at first, and seldom succeed where cheap inference fails.
		// The paper's have fewer closures to try, and the default must not be weaker than they are.
		{name: "the paper's rules", start: byRules(func() { d.rules(prove.Paper) }), on: engine.Claim, round: 2},

		// It settles two ways of counting one thing, or else leaves fewer variables for all the others.
		{name: "equalities and congruences", start: karr.New, on: engine.Exact, when: provable},
		// Most false queries fail within a few messages, and an eighth of a slice delays true ones little.
		{name: "forward search", start: reach.Forward, on: programs, glance: 8},
		// Most true queries that are left need a few linear inequalities, and this asks the solver least.
		{name: "convex polyhedra", start: polyhedra.Convex, on: complete, when: provable},
		// Where few states lead to an error, it ends at once, with a trace or an invariant.
		{name: "backward search", start: reach.Backward, on: programs, glance: 5},
		// These two give up at once unless the program has a variable rate, or a variable divisor.
		{name: "polynomial inequalities", start: polyhedra.Polynomial, on: complete, when: provable},
		{name: "congruences modulo a variable", start: modular.New, on: complete, when: provable},
		{name: "polyhedra by phases", start: polyhedra.Phased, on: complete, when: provable},
		// Most false queries that are left take a loop or two to their limits, which is a short path.
		// What it does not find at once, the searches mostly find sooner.
		{name: "symbolic execution", start: symbolic.New, on: programs &^ engine.Parametric, resumes: true, sparing: true},
		// It settles long counterexamples, which would otherwise wait for all the costly rows below.
		{name: "forward search", start: reach.Forward, on: programs, resumes: true},
		// Round 1: bounds need what the searches saw in round 0, and sampling alone takes a first slice.
		{name: "bounds", start: template.Bounds, on: complete, when: provable, round: 1},
		{name: "polynomial equalities", start: polynomial.New, on: complete, when: provable, round: 1},
		// Round 3: phases together with products are rare, and the most costly of all.
		{name: "polynomial inequalities by phases", start: polyhedra.PhasedPolynomial, on: complete, when: provable, round: 3},
		{name: "bounds by phases", start: partition.New, on: complete, when: nonlinear, round: 3},
		// It goes last, because it uses up every slice that does not end in a verdict.
		{name: "backward search", start: reach.Backward, on: programs, resumes: true},
	}
}

// How the budget is sliced. Each engine has one slice in a round.
const (
	// firstSlice is two milliseconds, in which the engines of round 0 settle most small programs.
	firstSlice = 40_000
	// A large problem starts with a slice that allows for building its program,
	// and then for some ten questions to the solver about each point and edge.
	slicePerNode, slicePerEdge = 40, 500
	// sliceGrowth makes the turns that an engine loses by starting afresh cost, in
	// all, half of the one that it finishes.
	sliceGrowth = 3
)

// byRules makes an engine of a method that runs the rules itself.
func byRules(method func()) func() engine.Engine {
	return func() engine.Engine {
		return engine.Func(func(*budget.Meter, *engine.Knowledge) engine.Proposal {
			method()
			return engine.Proposal{}
		})
	}
}
