package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A long list of values or ranges compares one sum with many constants. Clause
// learning takes a conflict for each, and each conflict visits them all.
// Bisection takes n log n: within half the range, half of the comparisons are constants.

const (
	// bisectFrom is the number of different constants from which bisection is tried.
	bisectFrom = 48
	// bisectDownTo is the number at which the quadratic cost of learning is below that of halving again.
	bisectDownTo = 12
)

// A ladder is a sum, with a positive first coefficient, and the constants that
// a formula compares it with, in rising order.
type ladder struct {
	sum   poly.Poly
	rungs []num.Int
}

// rung returns the constant that the comparison a compares its sum with.
func rung(a *logic.Formula) num.Int {
	if a.Poly.Terms[0].Coef.Sign() < 0 {
		return a.Poly.Const
	}
	return a.Poly.Const.Neg()
}

// longestLadder finds the sum of free variables that fs compare most often, if that is worth a bisection.
func longestLadder(m *budget.Meter, fs []*logic.Formula) (l ladder, ok bool) {
	counts, most := map[uint64]int{}, 0
	for _, f := range fs {
		m.Spend(f.Size())
		for a := range f.Atoms() {
			if isComparison(a) && a.IsLinear() && a.Poly.Terms[0].Mono.At(0) >= 0 {
				hash := a.Poly.ShapeHash()
				if counts[hash]++; counts[hash] > most {
					l.sum, most = poly.Poly{Terms: a.Poly.Terms}, counts[hash]
				}
			}
		}
	}
	if most < bisectFrom {
		return l, false
	}
	if l.sum.Terms[0].Coef.Sign() < 0 {
		l.sum = l.sum.Neg()
	}
	for _, f := range fs {
		m.Spend(2 * f.Size())
		for a := range f.Atoms() {
			if l.compares(a) {
				l.rungs = append(l.rungs, rung(a))
			}
		}
	}
	slices.SortFunc(l.rungs, num.Int.Cmp)
	l.rungs = slices.CompactFunc(l.rungs, num.Int.Equal)
	return l, len(l.rungs) >= bisectFrom
}

func (l ladder) compares(a *logic.Formula) bool {
	return isComparison(a) && (a.Poly.SameTerms(l.sum) || a.Poly.OppositeTerms(l.sum))
}

// bisect decides f where the sum is within the bounds low and high.
func (l ladder) bisect(m *budget.Meter, f, low, high *logic.Formula) (poly.Model, bool) {
	if f == logic.False {
		return poly.Model{}, false
	}
	if len(l.rungs) <= bisectDownTo {
		return solveLinear(m, low, high, f)
	}
	// Between the halves lies the gap from one rung to the next; the lower half takes it.
	half := len(l.rungs) / 2
	cut := l.rungs[half]
	upward := nonNegative(m, l.sum.AddConst(cut.Neg()))
	if model, ok := (ladder{l.sum, l.rungs[:half]}).bisect(m, l.within(m, f, cut.Sub(one), -1), low, negate(m, upward)); ok {
		return model, true
	}
	return ladder{l.sum, l.rungs[half:]}.bisect(m, l.within(m, f, cut, 1), upward, high)
}

// within folds the comparisons that have one truth value for all values of the
// sum from edge on, upward or downward as the sign says.
func (l ladder) within(m *budget.Meter, f *logic.Formula, edge num.Int, sign int) *logic.Formula {
	return f.MapAtoms(m, func(a *logic.Formula) *logic.Formula {
		if m.Spend(a.Size() / 4); !l.compares(a) || edge.Cmp(rung(a)) != sign {
			return a
		}
		return logic.Bool(a.Holds(num.Of(int64(sign * a.Poly.Terms[0].Coef.Sign()))))
	})
}
