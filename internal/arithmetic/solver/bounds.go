package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// An interval gathers the comparisons of one sum with constants. The sum is
// the terms of first, signed so that the first coefficient is positive.
type interval struct {
	first    *logic.Formula
	hash     uint64
	members  int // 0 if first is no comparison
	low, top limit
	holes    []num.Int
}

type limit struct {
	value num.Int
	set   bool
}

func (l *limit) tighten(c num.Int, direction int) {
	if !l.set || c.Cmp(l.value) == direction {
		*l = limit{c, true}
	}
}

func isComparison(f *logic.Formula) bool { return logic.OpGe <= f.Op && f.Op <= logic.OpNe }

// mergeBounds returns the conjuncts fs with those that compare the same sum
// with constants merged: opposite bounds that meet become an equation. If
// they contradict each other, the result is just False.
func mergeBounds(m *budget.Meter, fs []*logic.Formula) []*logic.Formula {
	intervals := make([]interval, 0, 8)
	var index map[uint64]int
	if len(fs) > 32 {
		index = make(map[uint64]int, len(fs))
	}
	for _, f := range fs {
		m.Spend(3 + f.Poly.Cost())
		hash := f.Hash()
		if isComparison(f) {
			hash = f.Poly.ShapeHash()
		}
		at, found := index[hash]
		if index == nil {
			for at = 0; at < len(intervals) && intervals[at].hash != hash; {
				at++
			}
			found = at < len(intervals)
		}
		if !found || !intervals[at].takes(f) {
			at = len(intervals)
			intervals = append(intervals, interval{first: f, hash: hash})
			if index != nil {
				m.Spend(4)
				index[hash] = at
			}
		}
		intervals[at].add(f)
	}
	merged := make([]*logic.Formula, 0, len(fs))
	for i := range intervals {
		merged = intervals[i].appendTo(m, merged)
	}
	if slices.Contains(merged, logic.False) {
		return append(merged[:0], logic.False)
	}
	return slices.DeleteFunc(merged, func(f *logic.Formula) bool { return f == logic.True })
}

func (in *interval) takes(f *logic.Formula) bool {
	if !isComparison(f) {
		return in.first.Equal(f)
	}
	return in.members > 0 && (f.Poly.SameTerms(in.first.Poly) || f.Poly.OppositeTerms(in.first.Poly))
}

func (in *interval) add(f *logic.Formula) {
	if !isComparison(f) {
		return
	}
	in.members++
	switch c := f.Poly.Const; {
	case f.Op == logic.OpNe:
		in.holes = append(in.holes, c.Neg())
	case f.Op == logic.OpEq:
		in.low.tighten(c.Neg(), 1)
		in.top.tighten(c.Neg(), -1)
	case f.Poly.Terms[0].Coef.Sign() > 0:
		in.low.tighten(c.Neg(), 1)
	default:
		in.top.tighten(c, -1)
	}
}

func (in *interval) appendTo(m *budget.Meter, fs []*logic.Formula) []*logic.Formula {
	// A lone comparison changes only if the naturals bound it too: x <= 0 is x = 0.
	if in.members == 0 || in.members == 1 && (in.first.Op == logic.OpEq || !in.first.Poly.Const.IsZero()) {
		return append(fs, in.first)
	}
	sum := poly.Poly{Terms: in.first.Poly.Terms}
	if sum.Terms[0].Coef.Sign() < 0 {
		m.Spend(sum.Cost())
		sum = sum.Neg()
	}
	if sum.NonNegative() {
		in.low.tighten(num.Int{}, 1)
	} else if in.members == 1 {
		return append(fs, in.first)
	}
	m.Spend(4 * len(in.holes))
	slices.SortFunc(in.holes, num.Int.Cmp)
	holes := slices.CompactFunc(in.holes, num.Int.Equal)
	for ; in.low.set && len(holes) > 0 && holes[0].Cmp(in.low.value) <= 0; holes = holes[1:] {
		in.low.tighten(holes[0].Add(one), 1)
	}
	for ; in.top.set && len(holes) > 0 && holes[len(holes)-1].Cmp(in.top.value) >= 0; holes = holes[:len(holes)-1] {
		in.top.tighten(holes[len(holes)-1].Sub(one), -1)
	}
	if in.low.set && in.top.set {
		switch in.low.value.Cmp(in.top.value) {
		case 1:
			return append(fs, logic.False)
		case 0:
			return append(fs, zero(m, sum.AddConst(in.low.value.Neg())))
		}
	}
	if in.low.set {
		fs = append(fs, nonNegative(m, sum.AddConst(in.low.value.Neg())))
	}
	if in.top.set {
		fs = append(fs, nonNegative(m, sum.Neg().AddConst(in.top.value)))
	}
	for _, c := range holes {
		fs = append(fs, logic.Charged(m, logic.OpNe, num.Int{}, sum.AddConst(c.Neg())))
	}
	return fs
}
