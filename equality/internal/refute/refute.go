// Package refute plans how the kernel is to check the repeats of a trace, and has it
// replay the trace. It tries induction first, and round by round last. It also finds
// the way from a claim to one that is refuted already. Nothing here is trusted.
package refute

import (
	"errors"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// A Method is a way to plan a repeat.
type Method struct {
	Degree, Unroll int
	SkipUnused     bool
}

// methods lists them in the order in which they are tried, the last being round by round.
// An index that is set from another moves evenly only after a round, and a chain of
// such after a few. A sum of one that moves evenly has degree 2.
// Unused arguments are skipped only if need be, so that a witness shows the very pair.
var methods = []Method{{1, 0, false}, {1, 1, false}, {1, 2, false}, {1, 3, true}, {2, 0, false}, {2, 2, true}, {}}

// fewRounds is the count up to which running every round costs no more than induction.
const fewRounds = 4

// Replay is [kernel.Replay] for a trace without plans.
func Replay(m *budget.Meter, claim *kernel.Closure, trace kernel.Trace) (*kernel.Refutation, error) {
	s := term.NewStore(m)
	defer s.Release()
	return ReplayIn(s, claim, trace)
}

// ReplayIn is Replay with a store that may know the types already.
func ReplayIn(s *term.Store, claim *kernel.Closure, trace kernel.Trace) (*kernel.Refutation, error) {
	var err error
	trace.Plans = nil
	if last := lastToPlan(s.Meter, trace.Steps); last >= 0 {
		start := trace
		start.Steps = trace.Steps[:last+1]
		trace.Plans, err = Plan(s, claim, start, methodsFor)
	}
	if err != nil {
		return nil, err
	}
	return kernel.Replay(s, claim, trace)
}

func methodsFor(repeat *kernel.Step) []Method {
	switch last := len(methods) - 1; {
	case isShort(repeat):
		return methods[last:]
	case repeat.Value.IsConst():
		return methods
	default:
		return methods[:last]
	}
}

// Plan returns plans for a trace, each by the first of the methods for its repeat that works.
// With an error, it returns the plans up to the one that failed.
func Plan(s *term.Store, claim *kernel.Closure, trace kernel.Trace, methods func(repeat *kernel.Step) []Method) ([]kernel.Plan, error) {
	c, err := kernel.Start(s, claim, trace)
	if err != nil {
		return nil, err
	}
	r := rehearsal{s: s, methods: methods, failed: map[*kernel.Step]int{}}
	for i := range trace.Steps {
		if err := r.follow(&c, trace.Steps[i:i+1]); err != nil {
			return r.plans, &kernel.StepError{Index: i, Err: err}
		}
	}
	return r.plans, nil
}

// lastToPlan returns the position of the last step that is a long repeat or has one, or -1.
func lastToPlan(m *budget.Meter, steps []kernel.Step) int {
	m.Spend(len(steps) / 8)
	for i := len(steps) - 1; i >= 0; i-- {
		if s := &steps[i]; s.Kind == kernel.StepRepeat && (!isShort(s) || lastToPlan(m, s.Body) >= 0) {
			return i
		}
	}
	return -1
}

func isShort(s *kernel.Step) bool {
	return s.Value.IsConst() && s.Value.Const.Cmp(num.Of(fewRounds)) <= 0
}

// A rehearsal goes the way that the kernel will, and writes down the plans that work.
type rehearsal struct {
	s       *term.Store
	methods func(*kernel.Step) []Method
	plans   []kernel.Plan
	failed  map[*kernel.Step]int // how many of the methods have failed on each repeat
}

func (r *rehearsal) follow(c *kernel.Cursor, steps []kernel.Step) (err error) {
	for i := 0; i < len(steps) && err == nil; i++ {
		if steps[i].Kind == kernel.StepRepeat {
			err = r.repeat(c, &steps[i])
		} else {
			step := steps[i] // the caller's steps stay as they are
			err = c.Step(&step)
		}
	}
	return err
}

func (r *rehearsal) repeat(c *kernel.Cursor, s *kernel.Step) error {
	start := *c
	planned := len(r.plans)
	// Within an induction, it is most likely the plan of the outer repeat that is wrong.
	supposed := slices.ContainsFunc(c.Rounds, func(round poly.Poly) bool { return !round.IsConst() })
	for methods := r.methods(s); ; r.failed[s]++ {
		plan := r.plan(start, s, methods[r.failed[s]])
		r.plans = append(r.plans[:planned], plan)
		*c = start
		err := c.Repeat(s, plan, r.follow)
		if !errors.Is(err, kernel.ErrPlan) || r.failed[s] == len(methods)-1 || supposed {
			return err
		}
	}
}

// plan extrapolates from the first rounds of a repeat. If those fail, it leaves it to
// the kernel to say so, round by round.
func (r *rehearsal) plan(c kernel.Cursor, s *kernel.Step, method Method) kernel.Plan {
	count, err := c.Number(s)
	if method.Degree == 0 || err != nil {
		return kernel.Plan{}
	}
	var samples []kernel.Pair
	var first int
	for i := 0; ; i++ {
		if i == method.Unroll {
			first = c.Vars
		}
		if i >= method.Unroll {
			samples = append(samples, resolved(r.s, &c))
		}
		if len(samples) > method.Degree {
			break
		}
		round := poly.Int(int64(i))
		c.Assume(logic.Lt(round, count))
		if c.Round(s, round, r.follow) != nil {
			return kernel.Plan{}
		}
	}
	pair := extrapolate(r.s.Meter, samples, first)
	return kernel.Plan{Degree: method.Degree, Unroll: method.Unroll, Left: pair.Left, Right: pair.Right, SkipUnused: method.SkipUnused}
}

// Unrolled returns the most rounds that a repeat of a replayed trace needed before
// its indices moved evenly.
func Unrolled(trace kernel.Trace) (rounds int) {
	for _, plan := range trace.Plans {
		if plan.Degree == 1 {
			rounds = max(rounds, plan.Unroll)
		}
	}
	return rounds
}
