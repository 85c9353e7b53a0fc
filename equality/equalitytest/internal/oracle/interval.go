package oracle

import "math/big"

var (
	zero = big.NewInt(0)
	one  = big.NewInt(1)
)

// An interval holds the integers from lo to hi. A nil end is infinite. The
// numbers are shared, and so never changed.
type interval struct{ lo, hi *big.Int }

func point(n *big.Int) interval { return interval{n, n} }

func (a interval) isPoint() bool {
	return a.lo != nil && a.hi != nil && (a.lo == a.hi || a.lo.Cmp(a.hi) == 0)
}

// lift applies op to two ends, of which nil absorbs.
func lift(op func(z, x, y *big.Int) *big.Int, x, y *big.Int) *big.Int {
	if x == nil || y == nil {
		return nil
	}
	return op(new(big.Int), x, y)
}

func (a interval) add(b interval) interval {
	if a.isPoint() && b.isPoint() {
		return point(lift((*big.Int).Add, a.lo, b.lo))
	}
	return interval{lift((*big.Int).Add, a.lo, b.lo), lift((*big.Int).Add, a.hi, b.hi)}
}

func (a interval) sub(b interval) interval {
	if a.isPoint() && b.isPoint() {
		return point(lift((*big.Int).Sub, a.lo, b.lo))
	}
	return interval{lift((*big.Int).Sub, a.lo, b.hi), lift((*big.Int).Sub, a.hi, b.lo)}
}

func (a interval) mul(b interval) interval {
	switch {
	case a.isPoint() && b.isPoint():
		return point(lift((*big.Int).Mul, a.lo, b.lo))
	case a.isPoint() && a.lo.Sign() == 0, b.isPoint() && b.lo.Sign() == 0:
		return point(zero)
	case a.atLeast(0) && b.atLeast(0):
		return interval{lift((*big.Int).Mul, a.lo, b.lo), lift((*big.Int).Mul, a.hi, b.hi)}
	case a.atMost(0):
		return a.neg().mul(b).neg()
	case b.atMost(0):
		return a.mul(b.neg()).neg()
	case a.isPoint():
		return interval{lift((*big.Int).Mul, a.lo, b.lo), lift((*big.Int).Mul, a.lo, b.hi)}
	case b.isPoint():
		return b.mul(a)
	}
	return interval{}
}

func (a interval) neg() interval { return point(zero).sub(a) }

// atLeast reports whether every member has that sign or a greater one.
func (a interval) atLeast(sign int) bool { return a.lo != nil && a.lo.Sign() >= sign }

// atMost reports whether every member has that sign or a smaller one.
func (a interval) atMost(sign int) bool { return a.hi != nil && a.hi.Sign() <= sign }

// halves splits an interval of natural numbers that is not a point.
func (a interval) halves() (low, high interval) {
	middle := new(big.Int)
	if a.hi == nil {
		middle.Lsh(a.lo, 1)
	} else {
		middle.Rsh(middle.Add(a.lo, a.hi), 1)
	}
	return interval{a.lo, middle}, interval{new(big.Int).Add(middle, one), a.hi}
}
