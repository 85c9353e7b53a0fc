package async

import (
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// LimitSize lowers the limit on the arithmetic of an edge, until the test ends.
func LimitSize(t *testing.T, nodes int) {
	old := maxSize
	maxSize = nodes
	t.Cleanup(func() { maxSize = old })
}

// A Landing is where a leap would take a party, after that many events.
type Landing struct {
	Position
	Events int
	Recent int // events that are still remembered, though they do not lead here
}

// AllLeaps plays a party's part of a run without leaps. It returns the position before each event and
// after the last, and where a leap lands with every period and a few counts at every moment, whether or not it is a likely one.
func (p *Pair) AllLeaps(m *budget.Meter, run Run, party Party, longestPeriod int) (real []Position, landings []Landing) {
	players, _ := p.players(m, run)
	pl := players[party]
	for real = []Position{pl.Position}; pl.advance(); real = append(real, pl.Position) {
		for period := 1; period <= longestPeriod && 2*period <= len(pl.recent); period++ {
			for _, count := range []int{3, 4, 6} {
				if leaper := *pl; leaper.skip(period, num.Of(int64(count))) {
					landings = append(landings, Landing{leaper.Position, len(pl.recent) + (count-2)*period, len(leaper.recent)})
				}
			}
		}
	}
	return real, landings
}
