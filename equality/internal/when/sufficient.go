package when

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
)

// sufficient settles for a part of the values that are not refuted. It tries some
// that are easier to prove, and keeps the union of those that are.
func (f *finder) sufficient() {
	m, parts := f.m, f.easyParts()
	for i, part := range parts {
		part = logic.And(f.unrefuted, part)
		m.Try(m.Left()/int64(min(len(parts)-i, fairShares)), func() {
			if status, _ := solver.Check(m, f.known(), part, logic.Not(f.Condition)); status == solver.Sat {
				f.prove(f.polish(logic.Or(f.Condition, part)), m.Left())
			}
		})
	}
}

const (
	// fairShares keeps one hard part from taking what the others need.
	fairShares = 4
	// smallValue bounds the values that are few enough for a search to go through.
	smallValue = 8
)

// easyParts lists conditions under which a proof tends to be easy: that the sides
// have the same indices, each case of what is not refuted, and small values.
func (f *finder) easyParts() (parts []*logic.Formula) {
	if left, right := f.problem.Claim.Left, f.problem.Claim.Right; left.Node == right.Node {
		same := make([]*logic.Formula, len(left.Indices))
		for i := range same {
			same[i] = logic.Eq(left.Indices[i], right.Indices[i])
		}
		parts = append(parts, logic.And(same...))
	}
	if cases := f.unrefuted.Disjuncts(); len(cases) > 1 {
		parts = append(parts, cases...)
	}
	for _, bound := range [...]int64{0, smallValue} {
		each := make([]*logic.Formula, len(f.problem.Vars))
		for i, v := range f.problem.Vars {
			f.m.Spend(16)
			each[i] = logic.And(logic.Le(poly.Of(v), poly.Int(bound)), logic.Ge(poly.Of(v), poly.Int(-bound)))
		}
		if parts = append(parts, logic.And(each...)); len(each) > 1 {
			parts = append(parts, each...)
		}
	}
	return parts
}
