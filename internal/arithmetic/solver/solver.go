// Package solver decides formulas of arithmetic over the naturals and the integers.
//
// It is complete for linear formulas, with divisibility and any nesting of
// quantifiers, given budget. With products of variables it is sound, and
// answers [Unknown] after a bounded effort. Every function charges its meter,
// and unwinds when that runs out.
package solver

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Status says whether a formula has a model.
type Status uint8

// The answers of [Check].
const (
	Unknown Status = iota // only for a nonlinear formula
	Sat
	Unsat
)

func (s Status) String() string { return [...]string{"unknown", "sat", "unsat"}[s] }

// Check decides the conjunction of fs. With Sat it returns a model, which it
// has confirmed by evaluation and which tends to have small values.
func Check(m *budget.Meter, fs ...*logic.Formula) (Status, poly.Model) {
	if allHoldAtZero(m, fs) {
		return Sat, poly.Model{}
	}
	status, model := solve(m, fs...)
	if status == Sat && !confirms(m, model, fs...) {
		return Unknown, poly.Model{}
	}
	return status, model
}

// solve is Check without the confirmation.
func solve(m *budget.Meter, fs ...*logic.Formula) (Status, poly.Model) {
	if slices.ContainsFunc(fs, (*logic.Formula).HasQuantifier) {
		fs = inlineAll(m, orient(m, conjoin(m, fs...), logic.OpExists), logic.OpForall).Conjuncts()
	}
	linear := true
	for _, f := range fs {
		if f == logic.False {
			return Unsat, poly.Model{}
		}
		linear = linear && f.IsLinear()
	}
	if !linear {
		return solveNonlinear(m, conjoin(m, fs...))
	}
	decide := solveLinear
	if slices.ContainsFunc(fs, alternates) {
		decide = solveAlternating
	}
	if model, ok := decide(m, fs...); ok {
		return Sat, model
	}
	return Unsat, poly.Model{}
}

// Smallest is [Check] with a modest extra effort to make the values of the
// model least in magnitude, the first variable before the second.
func Smallest(m *budget.Meter, fs ...*logic.Formula) (Status, poly.Model) {
	before := m.Used()
	status, model := Check(m, fs...)
	if status != Sat || model.Len() == 0 {
		return status, model
	}
	// Half of what is left stays with the caller, who has an answer already.
	m.Try(min(50_000+4*(m.Used()-before), m.Left()/2), func() {
		f := conjoin(m, fs...)
		vars := freeVars(m, f)
		slices.SortStableFunc(vars, func(v, w poly.Var) int { return cmp.Compare(v.Index(), w.Index()) })
		for _, v := range vars {
			size := func() num.Int { return model.Value(v).Abs() }
			atMost := func(c num.Int) bool {
				s, smaller := Check(m, f, logic.Le(poly.Of(v), poly.Constant(c)), logic.Ge(poly.Of(v), poly.Constant(c.Neg())))
				if s == Sat {
					model = smaller
				}
				return s == Sat
			}
			// Most values are forced, or else can be 0; bisection finds the rest.
			if x := size(); !x.IsZero() && !atMost(num.Int{}) && atMost(x.Sub(num.Of(1))) {
				for low := num.Of(1); low.Cmp(size()) < 0; {
					if mid := low.Add(size()).FloorDiv(num.Of(2)); !atMost(mid) {
						low = mid.Add(num.Of(1))
					}
				}
			}
			f = conjoin(m, f, logic.Eq(poly.Of(v), poly.Constant(model.Value(v))))
		}
	})
	return Sat, model
}
