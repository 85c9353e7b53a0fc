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
	// maxGoalCases is the longest disjunction that is split ahead of several ladders.
	maxGoalCases = 4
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

// longLadders finds the sums of free variables that fs compare with at least
// that many constants, the longest ladder first.
func longLadders(m *budget.Meter, fs []*logic.Formula, rungs int) []ladder {
	var ladders []ladder
	index := map[uint64]int{}
	for _, f := range fs {
		m.Spend(2 * f.Size())
		for a := range f.Atoms() {
			if !isComparison(a) || !a.IsLinear() || a.Poly.Terms[0].Mono.At(0) < 0 {
				continue
			}
			hash := a.Poly.ShapeHash()
			at, ok := index[hash]
			if !ok {
				at = len(ladders)
				index[hash] = len(ladders)
				sum := poly.Poly{Terms: a.Poly.Terms}
				ladders = append(ladders, ladder{sum: sum.Scale(num.Of(int64(sum.Terms[0].Coef.Sign())))})
			}
			if l := &ladders[at]; l.compares(a) {
				l.rungs = append(l.rungs, rung(a))
			}
		}
	}
	for i, l := range ladders {
		slices.SortFunc(l.rungs, num.Int.Cmp)
		ladders[i].rungs = slices.CompactFunc(l.rungs, num.Int.Equal)
	}
	ladders = slices.DeleteFunc(ladders, func(l ladder) bool { return len(l.rungs) < rungs })
	slices.SortStableFunc(ladders, func(a, b ladder) int { return len(b.rungs) - len(a.rungs) })
	return ladders
}

func (l ladder) compares(a *logic.Formula) bool {
	return isComparison(a) && (a.Poly.SameTerms(l.sum) || a.Poly.OppositeTerms(l.sum))
}

// solveLadders decides f, which has these long ladders.
//
// Bisecting one of several repeats the others in every piece. So it first asks
// whether each alone is contradictory, in each case of the last short
// disjunction, which is usually the negated goal.
func solveLadders(m *budget.Meter, f *logic.Formula, ladders []ladder) (poly.Model, bool) {
	if len(ladders) == 1 {
		return ladders[0].bisect(m, f)
	}
	cases, rest := []*logic.Formula{logic.True}, f.Conjuncts()
	for i, g := range slices.Backward(rest) {
		if g.Op == logic.OpOr && len(g.Args) <= maxGoalCases {
			cases, rest = g.Args, slices.Concat(rest[:i], rest[i+1:])
			break
		}
	}
	for _, c := range cases {
		g := conjoin(m, c, conjoin(m, rest...))
		refutes := func(l ladder) bool {
			_, ok := solvePiece(m, l.alone(m, g, ladders))
			return !ok
		}
		if !slices.ContainsFunc(ladders, refutes) {
			if model, ok := solvePiece(m, g); ok {
				return model, true
			}
		}
	}
	return poly.Model{}, false
}

// alone weakens f by taking the comparisons of the other ladders for true.
func (l ladder) alone(m *budget.Meter, f *logic.Formula, all []ladder) *logic.Formula {
	return f.MapAtoms(m, func(a *logic.Formula) *logic.Formula {
		m.Spend(len(all))
		if !l.compares(a) && slices.ContainsFunc(all, func(other ladder) bool { return other.compares(a) }) {
			return logic.True
		}
		return a
	})
}

// solvePiece decides f by bisection.
func solvePiece(m *budget.Meter, f *logic.Formula) (poly.Model, bool) {
	finish := func(m *budget.Meter, fs []*logic.Formula) (poly.Model, bool) {
		if ladders := longLadders(m, fs, bisectDownTo); len(ladders) > 0 {
			return ladders[0].bisect(m, conjoin(m, fs...))
		}
		return search(m, fs)
	}
	// Where a chain of ifs is decided, it leaves a chain of equations.
	equations := 0
	for _, g := range f.Conjuncts() {
		if g.Op == logic.OpEq {
			equations++
		}
	}
	if equations >= bisectDownTo/2 && f.IsLinear() {
		return presolve(m, f.Conjuncts(), finish)
	}
	return finish(m, f.Conjuncts())
}

// bisect decides f below the middle rung, and then from there on.
func (l ladder) bisect(m *budget.Meter, f *logic.Formula) (poly.Model, bool) {
	cut := l.rungs[len(l.rungs)/2]
	upward := nonNegative(m, l.sum.AddConst(cut.Neg()))
	if model, ok := solvePiece(m, conjoin(m, negate(m, upward), l.within(m, f, cut.Sub(one), -1))); ok {
		return model, true
	}
	return solvePiece(m, conjoin(m, upward, l.within(m, f, cut, 1)))
}

// within folds the comparisons that have one truth value for all values of the
// sum from edge on, upward or downward as the sign says.
func (l ladder) within(m *budget.Meter, f *logic.Formula, edge num.Int, sign int) *logic.Formula {
	return f.MapAtoms(m, func(a *logic.Formula) *logic.Formula {
		m.Spend(a.Size() / 4)
		if !l.compares(a) || edge.Cmp(rung(a)) != sign {
			return a
		}
		return logic.Bool(a.Holds(num.Of(int64(sign * a.Poly.Terms[0].Coef.Sign()))))
	})
}
