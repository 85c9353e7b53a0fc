package decide

import (
	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/reach"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/refute"
)

// A trace of up to shortTrace steps is read step by step, so it is worth
// shorteningEffort, about a millisecond, to look for a shorter one.
const (
	shortTrace       = 24
	shorteningEffort = 30_000
)

// report has a trace replayed, and reports whether it refutes the claim. If so,
// it looks for one that is easier to read and to check.
func (d *decision) report(known *engine.Knowledge, trace kernel.Trace) bool {
	trace.Steps = reach.Roll(d.m, trace.Steps)
	if !d.refute(trace) {
		return false
	}
	if rounds := refute.Unrolled(d.Refutation.Trace()); rounds > 0 {
		d.refute(kernel.Trace{Values: trace.Values, Steps: reach.Peel(d.m, trace.Steps, int64(rounds))})
	}
	if length, ok := lengthUpTo(trace.Steps, shortTrace); ok && length > 2 && known.Program != nil {
		d.m.Try(min(shorteningEffort, d.m.Left()/2), func() {
			if shorter, found := reach.Shorter(d.m, known.Program, length); found {
				d.refute(shorter)
			}
		})
	}
	return true
}

// lengthUpTo returns the number of steps with repeats written out, if that is at most limit.
func lengthUpTo(steps []kernel.Step, limit int) (int, bool) {
	length := 0
	for _, s := range steps {
		if s.Kind != kernel.StepRepeat {
			length++
			continue
		}
		body, ok := lengthUpTo(s.Body, limit)
		times, fits := s.Value.Const.Int64()
		if !ok || !fits || times > int64(limit) {
			return 0, false
		}
		length += body * int(times)
	}
	return length, length <= limit
}
