package lattice

import (
	"math"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
)

// reduce makes the first n columns short and nearly orthogonal, each row
// measured against its width, by the algorithm of Lenstra, Lenstra and Lovász.
//
// Floating point only chooses the column operations. They are exact and
// unimodular, so a rounding error costs time and never an answer. Every
// product is rounded by a conversion, which forbids the fused operations that
// would make step counts differ between machines.
func (s *System) reduce(n int) {
	height := len(s.rows)
	if n < 2 {
		return
	}
	s.m.Spend(2 + n*(height+n)/4)
	size := n*height + n*n + n
	s.floats = slices.Grow(s.floats[:0], size)[:size]
	b := basis{s, n, s.floats[:n*height], s.floats[n*height : size-n], s.floats[size-n:]}
	for k, rounds := 0, 0; k < n && rounds < 64*n*n+256; rounds++ {
		if !b.orthogonalize(k) {
			return
		}
		switch {
		case b.shorten(k): // look at column k again
		case k > 0 && b.norms[k] < float64((0.75-float64(b.mu[k*n+k-1]*b.mu[k*n+k-1]))*b.norms[k-1]):
			s.swapColumns(k, k-1)
			k--
		default:
			k++
		}
	}
}

// A basis holds the Gram–Schmidt decomposition of n columns.
type basis struct {
	s          *System
	n          int
	orthogonal []float64 // column after column
	mu         []float64 // mu[k*n+j] is the part of orthogonal column j in column k
	norms      []float64 // squared
}

func (b *basis) column(k int) []float64 {
	height := len(b.s.rows)
	return b.orthogonal[k*height : (k+1)*height]
}

// orthogonalize decomposes column k afresh. It returns false if floating point is not up to that.
func (b *basis) orthogonalize(k int) bool {
	v := b.column(k)
	b.s.m.Spend(2 + len(v)*(k+4)/12)
	for i := range v {
		v[i] = 0
		if r := &b.s.rows[i]; r.width >= 0 && !r.coefs[k].IsZero() {
			b.s.m.Spend(r.coefs[k].Cost())
			v[i] = r.coefs[k].Float64() / (r.width + 1)
		}
	}
	for j := range k {
		u := b.column(j)
		if !(b.norms[j] > 0) {
			return false
		}
		mu := dot(u, v) / b.norms[j]
		if math.IsNaN(mu) || math.IsInf(mu, 0) {
			return false
		}
		b.mu[k*b.n+j] = mu
		for i := range v {
			v[i] -= float64(mu * u[i])
		}
	}
	b.norms[k] = dot(v, v)
	return b.norms[k] < math.MaxFloat64
}

// shorten subtracts earlier columns from column k. It returns true if it took
// multiples so large that the decomposition can no longer be trusted.
func (b *basis) shorten(k int) (imprecise bool) {
	mu := b.mu[k*b.n:]
	for j := k - 1; j >= 0; j-- {
		if size := math.Abs(mu[j]); !(0.51 < size && size < math.MaxFloat64) {
			continue
		}
		q := math.Round(mu[j])
		imprecise = imprecise || math.Abs(q) > 1<<16
		b.s.addColumn(k, num.FromFloat64(-q), j)
		for i := range j {
			mu[i] -= float64(q * b.mu[j*b.n+i])
		}
		mu[j] -= q
	}
	return imprecise
}

func dot(u, v []float64) (sum float64) {
	for i, x := range u {
		sum += float64(x * v[i])
	}
	return sum
}
