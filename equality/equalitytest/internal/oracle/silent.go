package oracle

import (
	"fmt"
	"math/big"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// broken holds never and anything, by the polarity of the promise that fails.
var broken = [...]types.Type{
	types.Send:    types.Assert(arith.False, types.One),
	types.Receive: types.Assume(arith.False, types.One),
}

// settle passes over delays and the promises that hold. A side that is still a
// guard is never if it sends, and anything if it receives.
func (m *machine) settle(c *closure) (side, error) {
	delay := zero
	for {
		more, head, err := m.head(c)
		if err != nil {
			return side{}, err
		}
		delay = new(big.Int).Add(delay, more)
		s, err := m.observe(head)
		switch {
		case err != nil:
			return s, err
		case s.form != "guard":
			s.delay = delay
			return s, nil
		case s.guard == no:
			return s, nil
		case s.guard == maybe:
			return s, fmt.Errorf("a guard has no clear value: %w", ErrUndecided)
		}
		m.fuel--
		if m.fuel < 0 {
			return s, fmt.Errorf("too many promises in a row: %w", ErrUndecided)
		}
		c = m.after(s, Step{}, nil)
	}
}

func (s side) never() bool    { return s.form == "guard" && s.polarity == types.Send }
func (s side) anything() bool { return s.form == "guard" && s.polarity == types.Receive }

// extreme reports whether a settled side of r is never or anything.
func (r row) extreme() bool { return r.left.form == "guard" || r.right.form == "guard" }

// extremes completes a row with such a side. Nothing follows it.
func (m *machine) extremes(r row) row {
	low, high := r.left, r.right
	if r.turned {
		low, high = high, low
	}
	below := func(a, b side) bool { return a.never() || b.anything() }
	r.blocked = true
	if !below(low, high) || !m.Subtype && !below(high, low) {
		r.mismatch = "guard"
	}
	return r
}

// refuses reports whether, in a row of two choices, label leads to a side that is
// never or anything where the other side does not allow that.
func (m *machine) refuses(r row, label string) bool {
	p := m.move(r, Step{Kind: "label", Label: label})
	next, err := m.sides(p)
	return err == nil && next.extreme() && m.extremes(next).mismatch != ""
}
