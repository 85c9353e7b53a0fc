// Package num has exact integers that cost no allocation while they fit in 64 bits.
package num

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// An Int is an immutable integer of any size. The zero value is 0.
// Compare Ints with [Int.Equal], not with ==.
type Int struct {
	small int64    // the value, or its sign if large is set
	large *big.Int // set only if the value does not fit in an int64
}

// Of returns n as an Int.
func Of(n int64) Int { return Int{small: n} }

// FromBig returns the value of b, which it does not keep.
func FromBig(b *big.Int) Int {
	if b.IsInt64() {
		return Int{small: b.Int64()}
	}
	return own(new(big.Int).Set(b))
}

// own wraps a number that nobody else will change.
func own(b *big.Int) Int {
	if b.IsInt64() {
		return Int{small: b.Int64()}
	}
	return Int{small: int64(b.Sign()), large: b}
}

// Big returns x as a new big.Int.
func (x Int) Big() *big.Int {
	if x.large == nil {
		return big.NewInt(x.small)
	}
	return new(big.Int).Set(x.large)
}

// A view lends an Int the form of a big.Int without allocating.
type view struct {
	n     big.Int
	words [64 / bits.UintSize]big.Word
}

// of returns x for reading only.
func (v *view) of(x Int) *big.Int {
	if x.large != nil {
		return x.large
	}
	u := magnitude(x.small)
	for i := range v.words {
		v.words[i] = big.Word(u >> (i * bits.UintSize))
	}
	v.n.SetBits(v.words[:])
	if x.small < 0 {
		v.n.Neg(&v.n)
	}
	return &v.n
}

// A cell holds the operands and, if it is short, the result of one operation
// on large numbers, so that the operation allocates once.
type cell struct {
	x, y  view
	n     big.Int
	words [6]big.Word
}

func apply(op func(z, x, y *big.Int) *big.Int, x, y Int) Int {
	c := new(cell)
	return own(op(c.n.SetBits(c.words[:0]), c.x.of(x), c.y.of(y)))
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

// Int64 returns x and true if x fits in an int64.
func (x Int) Int64() (int64, bool) {
	if x.large != nil {
		return 0, false
	}
	return x.small, true
}

// Float64 returns x rounded to a float64, which may be infinite.
func (x Int) Float64() float64 {
	if x.large == nil {
		return float64(x.small)
	}
	f, _ := x.large.Float64()
	return f
}

// FromFloat64 returns the integer part of f, which must be finite.
func FromFloat64(f float64) Int {
	if math.Abs(f) < 1<<62 {
		return Int{small: int64(f)}
	}
	b, _ := big.NewFloat(f).Int(nil)
	return own(b)
}

// Add returns x + y.
func (x Int) Add(y Int) Int {
	if s := x.small + y.small; x.large == nil && y.large == nil && (s^x.small)&(s^y.small) >= 0 {
		return Int{small: s}
	}
	return apply((*big.Int).Add, x, y)
}

// Sub returns x - y.
func (x Int) Sub(y Int) Int {
	if d := x.small - y.small; x.large == nil && y.large == nil && (x.small^y.small)&(x.small^d) >= 0 {
		return Int{small: d}
	}
	return apply((*big.Int).Sub, x, y)
}

// Mul returns x * y.
func (x Int) Mul(y Int) Int {
	if x.short() && y.short() {
		return Int{small: x.small * y.small}
	}
	if x.large == nil && y.large == nil {
		hi, lo := bits.Mul64(magnitude(x.small), magnitude(y.small))
		if hi == 0 && lo <= math.MaxInt64 {
			return Int{small: x.small * y.small}
		}
	}
	return apply((*big.Int).Mul, x, y)
}

// QuickMul returns x * y and true if both are so small that this cannot overflow. Unlike Mul, it is inlined.
func (x Int) QuickMul(y Int) (Int, bool) {
	return Int{small: x.small * y.small}, x.short() && y.short()
}

// short reports whether x is below 2³¹ in size, so that two products of such add up safely.
func (x Int) short() bool { return x.large == nil && uint64(x.small+math.MaxInt32) <= 2*math.MaxInt32 }

// Dot returns a*x + b*y.
func Dot(a, x, b, y Int) Int {
	if a.short() && x.short() && b.short() && y.short() {
		return Int{small: a.small*x.small + b.small*y.small}
	}
	return a.Mul(x).Add(b.Mul(y))
}

// Inner returns the sum of the products a[i]*b[i]. The lists are equally long.
func Inner(a, b []Int) Int {
	const roomy = 1 << 62 // to a sum below this, the product of two short numbers can be added
	b = b[:len(a)]
	var sum int64
	for i, x := range a {
		if x.IsZero() {
			continue
		}
		if !x.short() || !b[i].short() || magnitude(sum) >= roomy {
			return innerLarge(Of(sum), a[i:], b[i:])
		}
		sum += x.small * b[i].small
	}
	return Of(sum)
}

func innerLarge(sum Int, a, b []Int) Int {
	for i, x := range a {
		sum = sum.AddMul(x, b[i])
	}
	return sum
}

// AddMul returns x + a*b.
func (x Int) AddMul(a, b Int) Int {
	if x.short() && a.short() && b.short() {
		return Int{small: x.small + a.small*b.small}
	}
	return x.Add(a.Mul(b))
}

// Neg returns -x.
func (x Int) Neg() Int {
	if x.large == nil && x.small != math.MinInt64 {
		return Int{small: -x.small}
	}
	return x.negLarge()
}

//go:noinline
func (x Int) negLarge() Int { return Int{}.Sub(x) }

// Abs returns the size of x.
func (x Int) Abs() Int {
	if x.small < 0 {
		return x.Neg()
	}
	return x
}

// FloorDiv returns x / y rounded down. y must not be 0.
func (x Int) FloorDiv(y Int) Int {
	if x.large == nil && y.large == nil && x.small != math.MinInt64 {
		q, r := x.small/y.small, x.small%y.small
		if r != 0 && (r < 0) != (y.small < 0) {
			q--
		}
		return Int{small: q}
	}
	if y.small < 0 {
		x, y = x.Neg(), y.Neg()
	}
	return apply((*big.Int).Div, x, y)
}

// CeilDiv returns x / y rounded up. y must not be 0.
func (x Int) CeilDiv(y Int) Int { return x.Neg().FloorDiv(y).Neg() }

// RoundDiv returns an integer nearest to x / y. y must not be 0.
func (x Int) RoundDiv(y Int) Int { return x.Add(x).Add(y).FloorDiv(y.Add(y)) }

// Mod returns the remainder of x by y that lies in [0, |y|). y must not be 0.
func (x Int) Mod(y Int) Int {
	if x.large == nil && y.large == nil {
		r := x.small % y.small
		if r < 0 {
			r = int64(uint64(r) + magnitude(y.small))
		}
		return Int{small: r}
	}
	return apply((*big.Int).Mod, x, y)
}

// Cmp returns -1, 0 or 1 as x is below, equal to or above y.
func (x Int) Cmp(y Int) int {
	switch {
	case x.large == nil && y.large == nil:
		return cmp.Compare(x.small, y.small)
	case y.large == nil:
		return int(x.small)
	case x.large == nil:
		return -int(y.small)
	}
	return x.large.Cmp(y.large)
}

// Equal reports whether x = y.
func (x Int) Equal(y Int) bool {
	return x.small == y.small && (x.large == y.large || x.Cmp(y) == 0)
}

// Sign returns -1, 0 or 1.
func (x Int) Sign() int { return int(x.small>>63) | int(uint64(-x.small)>>63) }

// IsZero reports whether x = 0.
func (x Int) IsZero() bool { return x.small == 0 }

// Is reports whether x = n.
func (x Int) Is(n int64) bool { return x.small == n && x.large == nil }

// IsUnit reports whether x is 1 or -1.
func (x Int) IsUnit() bool { return x.large == nil && (x.small == 1 || x.small == -1) }

// BitLen returns the length of |x| in bits.
func (x Int) BitLen() int {
	if x.large == nil {
		return bits.Len64(magnitude(x.small))
	}
	return x.large.BitLen()
}

// Cost returns the steps to charge, beyond those for a machine word, for one
// product, quotient or greatest common divisor of numbers as large as x.
func (x Int) Cost() int {
	if x.large == nil {
		return 0
	}
	return x.largeCost()
}

func (x Int) largeCost() int {
	words := min(x.large.BitLen()/64+1, 1<<13)
	return 6 + 2*words + words*words/64
}

// Hash returns a hash of x that is the same on every machine.
func (x Int) Hash() uint64 {
	if x.large == nil {
		return uint64(x.small)
	}
	return x.largeHash()
}

func (x Int) largeHash() uint64 {
	h := uint64(x.small)
	for _, w := range x.large.Bits() {
		for u := uint64(w); u != 0; u >>= 32 {
			if half := u & math.MaxUint32; half != 0 {
				h = Mix(h, half)
			}
		}
	}
	return h
}

// Mix folds x into the hash h.
func Mix(h, x uint64) uint64 {
	h = (h ^ x) * 0x9e3779b97f4a7c15
	return h ^ h>>29 + 1
}

// String returns x in decimal.
func (x Int) String() string {
	if x.large == nil {
		return strconv.FormatInt(x.small, 10)
	}
	return x.large.String()
}
