package num

import (
	"math"
	"math/big"
	"math/bits"
)

// GCD returns the greatest common divisor of x and y, which is never negative.
func GCD(x, y Int) Int {
	switch {
	case x.IsUnit() || y.IsUnit():
		return Of(1)
	case x.IsZero():
		return y.Abs()
	case y.IsZero():
		return x.Abs()
	case x.large == nil && y.large == nil:
		if g := gcd64(magnitude(x.small), magnitude(y.small)); g <= math.MaxInt64 {
			return Of(int64(g))
		}
	case x.large == nil:
		return GCD(x, y.Mod(x))
	case y.large == nil:
		return GCD(x.Mod(y), y)
	}
	return apply(func(z, x, y *big.Int) *big.Int { return z.GCD(nil, nil, x, y) }, x, y)
}

// gcd64 takes positive numbers. One division settles the common case that one divides the other.
func gcd64(a, b uint64) uint64 {
	a, b = min(a, b), max(a, b)
	b %= a
	if b == 0 {
		return a
	}
	shift := bits.TrailingZeros64(a | b)
	a >>= bits.TrailingZeros64(a)
	for b != 0 {
		b >>= bits.TrailingZeros64(b)
		a, b = min(a, b), max(a, b)-min(a, b)
	}
	return a << shift
}

// LCM returns the least common multiple of x and y, which is never negative.
func LCM(x, y Int) Int {
	if x.IsZero() || y.IsZero() {
		return Int{}
	}
	return x.FloorDiv(GCD(x, y)).Mul(y).Abs()
}

// Bezout returns g = GCD(x, y) and numbers with a*x + b*y = g.
func Bezout(x, y Int) (g, a, b Int) {
	if x.BitLen() > 62 || y.BitLen() > 62 {
		p, q := new(big.Int), new(big.Int)
		g = own(new(big.Int).GCD(p, q, x.Big(), y.Big()))
		return g, own(p), own(q)
	}
	r0, a0, b0 := x.small, int64(1), int64(0)
	r1, a1, b1 := y.small, int64(0), int64(1)
	for r1 != 0 {
		q := r0 / r1
		r0, a0, b0, r1, a1, b1 = r1, a1, b1, r0-q*r1, a0-q*a1, b0-q*b1
	}
	if r0 < 0 {
		r0 = -r0
		a0 = -a0
		b0 = -b0
	}
	return Of(r0), Of(a0), Of(b0)
}
