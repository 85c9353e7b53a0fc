package cdcl

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver/simplex"
)

// integral reports whether the assignment of the tableau is all integers.
func (e *Engine) integral() bool {
	e.m.Spend(1 + len(e.columns)/4)
	for i := range e.columns {
		if k := e.columns[i].kind; k == unknown || k == quotient {
			if _, ok := e.lp.Floor(simplex.Var(i)); !ok {
				return false
			}
		}
	}
	return true
}

// constrained reports whether the sum or remainder x has a bound that not every point meets.
func (e *Engine) constrained(x simplex.Var) bool {
	lo, hi := e.lp.Bound(x, simplex.Lower), e.lp.Bound(x, simplex.Upper)
	if c := &e.columns[x]; c.kind == remainder {
		return !hi.Value.Sub(lo.Value).Add(num.Of(1)).Equal(c.divisor)
	}
	return lo.Set || hi.Set
}

func (e *Engine) entriesOf(x simplex.Var) []simplex.Entry {
	form := e.columns[x].form
	return e.entries[form.start:form.end]
}

// makeIntegral moves the tableau to an integer point within its bounds. If
// there is none, it sets e.conflict and returns false.
func (e *Engine) makeIntegral() bool {
	e.buildSystem()
	if !e.system.Solve() {
		e.conflict = e.conflict[:0]
		for i, x := range e.rows {
			for _, side := range [...]simplex.Side{simplex.Lower, simplex.Upper} {
				if b := e.lp.Bound(x, side); b.Set && e.system.Core().Has(i) {
					e.conflict = append(e.conflict, lit(b.Reason).not())
				}
			}
		}
		return false
	}
	e.point = slices.Grow(e.point[:0], len(e.columns))[:len(e.columns)]
	for i := range e.columns {
		c, x := &e.columns[i], simplex.Var(i)
		switch {
		case c.row >= 0:
			e.point[x] = e.system.Value(int(c.row))
		case c.kind == unknown || c.kind == quotient:
			e.point[x] = e.nearestZero(x)
		default:
			var total num.Int
			for _, t := range e.entriesOf(x) {
				total = total.AddMul(t.Coef, e.point[t.Var])
				e.m.Spend(1 + 2*total.Cost())
			}
			if c.kind == remainder {
				e.point[x-1], total = total.FloorDiv(c.divisor), total.Mod(c.divisor)
			}
			e.point[x] = total
		}
	}
	e.lp.Assign(e.point)
	return true
}

// nearestZero returns the value of least magnitude within the bounds of x.
func (e *Engine) nearestZero(x simplex.Var) num.Int {
	if lo := e.lp.Bound(x, simplex.Lower); lo.Set && lo.Value.Sign() > 0 {
		return lo.Value
	}
	if hi := e.lp.Bound(x, simplex.Upper); hi.Set && hi.Value.Sign() < 0 {
		return hi.Value
	}
	return num.Int{}
}

// buildSystem states the constrained forms, and the columns in them, as an integer system.
func (e *Engine) buildSystem() {
	e.m.Spend(2*len(e.columns) + len(e.entries)/2)
	e.rows = e.rows[:0]
	addRow := func(x simplex.Var) {
		e.columns[x].row = int32(len(e.rows))
		e.rows = append(e.rows, x)
	}
	for i := range e.columns {
		e.columns[i].row = -1
	}
	isRow := func(x simplex.Var) bool { return len(e.columns[x].terms) > 0 && e.constrained(x) }
	for x := range simplex.Var(len(e.columns)) {
		if isRow(x) {
			for _, t := range e.entriesOf(x) {
				if e.columns[t.Var].row < 0 {
					addRow(t.Var)
				}
			}
		}
	}
	unknowns := len(e.rows)
	for x := range simplex.Var(len(e.columns)) {
		if isRow(x) {
			addRow(x)
		}
	}
	e.system.Reset(e.m, unknowns, len(e.rows))
	for i, x := range e.rows {
		e.system.SetBounds(i, e.lp.Bound(x, simplex.Lower), e.lp.Bound(x, simplex.Upper))
		for _, t := range e.entriesOf(x) {
			e.system.SetCoef(i, int(e.columns[t.Var].row), t.Coef)
		}
	}
}
