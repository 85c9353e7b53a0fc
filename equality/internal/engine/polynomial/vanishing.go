package polynomial

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

const (
	maxPolynomialDegree = 3
	spareSamples        = 6 // an equality must hold of this many more states than it could fit
)

// vanishing returns polynomials that are zero in every state, none a multiple of
// another's leading term. This is Buchberger and Möller's algorithm: monomials
// are taken in rising order, and each is either independent of the earlier ones
// or gives an equality. It computes modulo a prime, to keep numbers small.
func vanishing(m *budget.Meter, vars []poly.Var, states []program.State) []poly.Poly {
	type row struct {
		values []residue // in each state, and then the combination of monomials
		pivot  int
	}
	var zeros []poly.Poly
	var rows []row
	var leading []poly.Mono
	var independent [][]poly.Var
	for queue := [][]poly.Var{nil}; len(queue) > 0 && len(rows)+spareSamples < len(states); queue = queue[1:] {
		monomial := queue[0]
		if slices.ContainsFunc(leading, func(lead poly.Mono) bool { _, ok := poly.MonoOf(monomial...).Quotient(lead); return ok }) {
			continue
		}
		values := make([]residue, 2*len(states))
		m.Spend(len(states) * (4 + len(rows)/4))
		for i, s := range states {
			values[i] = 1
			for _, v := range monomial {
				values[i] = values[i].times(residueOf(s.Value(v)))
			}
		}
		values[len(states)+len(rows)] = 1
		for _, r := range rows {
			if k := values[r.pivot]; k != 0 {
				for i, x := range r.values {
					values[i] = (values[i] + prime - k.times(x)) % prime
				}
			}
		}
		pivot := slices.IndexFunc(values[:len(states)], func(x residue) bool { return x != 0 })
		if pivot < 0 {
			leading = append(leading, poly.MonoOf(monomial...))
			if zero, ok := lift(values[len(states):], append(slices.Clip(independent), monomial)); ok {
				zeros = append(zeros, zero)
			}
			continue
		}
		inverse := values[pivot].inverse()
		for i := range values {
			values[i] = values[i].times(inverse)
		}
		rows = append(rows, row{values, pivot})
		independent = append(independent, monomial)
		for _, v := range vars {
			if len(monomial) < maxPolynomialDegree && (len(monomial) == 0 || v >= monomial[len(monomial)-1]) {
				queue = append(queue, append(slices.Clip(monomial), v))
			}
		}
	}
	return zeros
}

// lift recovers integer coefficients from residues, if they are small fractions.
func lift(coefficients []residue, monomials [][]poly.Var) (poly.Poly, bool) {
	var sum poly.Poly
	scale := num.Of(1)
	for i, monomial := range monomials {
		top, bottom, ok := coefficients[i].fraction()
		if !ok {
			return sum, false
		}
		common := num.LCM(scale, num.Of(bottom))
		sum = sum.Scale(common.FloorDiv(scale)).Add(poly.Product(common.FloorDiv(num.Of(bottom)).Mul(num.Of(top)), monomial...))
		scale = common
	}
	return sum, true
}

// A residue is a number modulo prime.
type residue uint64

const prime = 1<<61 - 1

func residueOf(n num.Int) residue {
	r, _ := n.Mod(num.Of(prime)).Int64()
	return residue(r)
}

func (a residue) times(b residue) residue {
	high, low := bits.Mul64(uint64(a), uint64(b))
	return residue((high<<3|low>>61)+low&prime) % prime
}

func (a residue) inverse() residue {
	return residue(new(big.Int).ModInverse(big.NewInt(int64(a)), big.NewInt(prime)).Int64())
}

// fraction finds top/bottom = a with both small, by Euclid's algorithm.
func (a residue) fraction() (top, bottom int64, ok bool) {
	const maxTop, maxBottom = 1 << 40, 1 << 14
	previous, top, previousBottom, bottom := int64(prime), int64(a), int64(0), int64(1)
	for top > maxTop {
		q := previous / top
		previous, top, previousBottom, bottom = top, previous-q*top, bottom, previousBottom-q*bottom
	}
	if bottom < 0 {
		top = -top
		bottom = -bottom
	}
	return top, bottom, bottom <= maxBottom
}
