// Package refute has the kernel replay a trace whose repeats do not say how they
// are to be checked. It tries induction first, and round by round last. It also
// finds the way from a claim to one that is refuted already.
package refute

import (
	"errors"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// methods lists the ways to check a repeat, in the order in which they are tried.
// An index that is set from another moves evenly only after a round, and a chain of
// such after a few. A sum of one that moves evenly has degree 2.
// Unused arguments are skipped only if need be, so that a witness shows the very pair.
var methods = [...]method{{1, 0, false}, {1, 1, false}, {1, 2, false}, {1, 3, true}, {2, 0, false}, {2, 2, true}, roundByRound}

type method struct {
	degree, unroll int
	skipUnused     bool
}

var roundByRound method

func (m method) choose(s *kernel.Step) {
	s.Degree, s.Unroll, s.SkipUnused = m.degree, m.unroll, m.skipUnused
}

// fewRounds is the count up to which running every round costs no more than induction.
const fewRounds = 4

// Replay is [kernel.Replay], and sets how each repeat is checked.
func Replay(m *budget.Meter, claim *kernel.Closure, trace kernel.Trace) (kernel.Refutation, error) {
	next := map[*kernel.Step]int{}
	begin(m, trace.Steps)
	for {
		refutation, err := kernel.Replay(m, claim, trace)
		var failed *kernel.StepError
		// A count that is a variable may be too small for the rounds that were to be unrolled.
		if !errors.As(err, &failed) || !errors.Is(err, kernel.ErrInduction) && failed.Step.Unroll == 0 {
			return refutation, err
		}
		s := failed.Step
		next[s]++
		methods[next[s]].choose(s)
		if s.Degree == 0 && !s.Value.IsConst() {
			return refutation, err
		}
	}
}

func begin(m *budget.Meter, steps []kernel.Step) {
	m.Spend(len(steps) / 8)
	for i := range steps {
		s := &steps[i]
		methods[0].choose(s)
		if s.Value.IsConst() && s.Value.Const.Cmp(num.Of(fewRounds)) <= 0 {
			roundByRound.choose(s)
		}
		begin(m, s.Body)
	}
}

// Unrolled returns the most rounds that a repeat of a replayed trace needed before
// its indices moved evenly.
func Unrolled(steps []kernel.Step) (rounds int) {
	for _, s := range steps {
		if s.Degree == 1 {
			rounds = max(rounds, s.Unroll)
		}
		rounds = max(rounds, Unrolled(s.Body))
	}
	return rounds
}
