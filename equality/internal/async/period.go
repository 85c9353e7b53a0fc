package async

import (
	"iter"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// The functions here choose where to leap and how far. A bad choice costs time, and leap.go checks it.

const (
	// firstLook is the number of events at which loops are first looked for. It then doubles.
	firstLook = 8
	// maxRecent bounds the memory for events.
	maxRecent = 1 << 15
	// shortestLeap is in events. A shorter loop is played out, so that one around it can be seen.
	shortestLeap = 2000
	// A flood must show within floodRounds rounds and floodEvents more events. That allows for
	// an index that goes round in a cycle of its own, such as a number of eight bits.
	floodRounds, floodEvents = 8, 1024
)

// leap takes many periods of a loop at once, if the recent events suggest one.
func (pl *player) leap() {
	for period := range pl.periods() {
		count, ends := firstFailure(pl.m, pl.repeats(period))
		if ends && worthLeaping(count, period) && pl.skip(period, count) {
			return
		}
	}
}

func worthLeaping(count num.Int, period int) bool {
	return count.Cmp(num.Of(int64(max(shortestLeap/period, 2)))) > 0
}

// periods yields lengths of which the recent events end with three periods.
func (pl *player) periods() iter.Seq[int] {
	return func(yield func(int) bool) {
		n := len(pl.recent)
		if n < firstLook || n&(n-1) != 0 {
			return
		}
		// In a flood, indices on which nothing depends may move as they like.
		for _, evenIndices := range [...]bool{true, false} {
			for period := 1; 3*period <= n; period++ {
				regular := pl.regular(period, evenIndices)
				if regular >= 3*period && !yield(period) {
					return
				}
				// Within those events, a longer period would only be several of this one.
				period = max(period, regular/3)
			}
			if !pl.own.endless() {
				break
			}
		}
		if n >= maxRecent {
			pl.recent = nil
		}
	}
}

// regular returns how many of the last events recur with that period.
func (pl *player) regular(period int, evenIndices bool) int {
	i := len(pl.recent) - 1
	for ; i >= 2*period; i-- {
		a, b, c := &pl.recent[i-2*period], &pl.recent[i-period], &pl.recent[i]
		pl.m.Spend(2 + len(a.before.Values))
		same := alike(a, b) && alike(b, c) && allEvenly(a.message.rounds, b.message.rounds, c.message.rounds)
		if !same || evenIndices && !allEvenly(a.before.Values, b.before.Values, c.before.Values) {
			break
		}
	}
	return len(pl.recent) - 1 - i + 2*period
}

func allEvenly(a, b, c []num.Int) bool {
	for i := range a {
		if !evenly(a[i], b[i], c[i]) {
			return false
		}
	}
	return true
}

// firstFailure looks for the first period in which a condition fails, and reports false if it finds none.
func firstFailure(m *budget.Meter, holds *logic.Formula) (num.Int, bool) {
	fails := logic.Not(holds)
	status, model := solver.Check(m, fails)
	if status != solver.Sat {
		return num.Int{}, false
	}
	low, high := num.Int{}, model.Value(0)
	// The first model is often the least, so the first cut is just below it.
	for cut := high; low.Cmp(high) < 0; cut = low.Add(high).FloorDiv(num.Of(2)).Add(num.Of(1)) {
		status, model = solver.Check(m, fails, logic.Lt(round, poly.Constant(cut)))
		if status == solver.Sat {
			high = model.Value(0)
		} else {
			low = cut
		}
	}
	return high, true
}
