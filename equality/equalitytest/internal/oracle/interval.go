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

func (a interval) min(b interval) interval {
	least := func(x, y *big.Int) *big.Int {
		if x == nil || y != nil && y.Cmp(x) < 0 {
			return y
		}
		return x
	}
	if a.lo == nil || b.lo == nil {
		return interval{nil, least(a.hi, b.hi)}
	}
	return interval{least(a.lo, b.lo), least(a.hi, b.hi)}
}

// hull returns the least interval that holds both a and b.
func (a interval) hull(b interval) interval {
	return interval{a.min(b).lo, a.neg().min(b.neg()).neg().hi}
}

// div is Euclidean, as [big.Int.Div] is, but gives 0 for the divisor 0.
func (a interval) div(b interval) interval {
	switch {
	case !b.isPoint():
		return a.hull(a.neg())
	case b.lo.Sign() == 0:
		return point(zero)
	case b.lo.Sign() < 0:
		return a.div(b.neg()).neg()
	}
	return interval{lift((*big.Int).Div, a.lo, b.lo), lift((*big.Int).Div, a.hi, b.lo)}
}

// mod is what div leaves over, which is a itself for the divisor 0.
func (a interval) mod(b interval) interval {
	if quotient := a.div(b); quotient.isPoint() && b.isPoint() {
		return a.sub(b.mul(quotient))
	}
	remainders := point(zero).hull(interval{zero, b.hull(b.neg()).sub(point(one)).hi})
	if b.atLeast(1) || b.atMost(-1) {
		return remainders
	}
	return remainders.hull(a)
}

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
