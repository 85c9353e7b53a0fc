package route

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A gauge is a polynomial near whose zero something changes, such as 100 - n for the
// promise n <= 100. If it has a period, that is so near each multiple of the period.
type gauge struct {
	level  poly.Poly
	period poly.Poly // zero for none
}

func (g gauge) isPeriodic() bool { return !g.period.IsZero() }

func (g gauge) equal(other gauge) bool {
	return g.level.Equal(other.level) && g.period.Equal(other.period)
}

// normal returns the one form of all gauges that have the same zeros as g.
func (g gauge) normal() gauge {
	if len(g.level.Terms) > 0 && g.level.Terms[0].Coef.Sign() < 0 {
		g.level = g.level.Neg()
	}
	if common := num.GCD(g.level.Content(), g.level.Const); !g.isPeriodic() && !common.IsZero() {
		g.level = g.level.Divide(common)
	}
	return g
}

func (g gauge) subst(m *budget.Meter, image func(poly.Var) poly.Poly) gauge {
	return gauge{g.level.Subst(m, image), g.period.Subst(m, image)}
}

func evaluate(m *budget.Meter, p poly.Poly, values []num.Int) num.Int {
	if p.IsConst() {
		return p.Const
	}
	return p.Eval(m, func(v poly.Var) num.Int { return values[v.Index()] })
}

// distinctPeriods is how many multiples of a period count as different. A test wants
// the first and a later one, and a loop over whole periods needs two that are alike.
const distinctPeriods = 2

// reading returns a small number that is the same for values which the gauge does not tell apart.
func (g gauge) reading(m *budget.Meter, values []num.Int) int {
	level := evaluate(m, g.level, values)
	if !g.isPeriodic() {
		return 1 + level.Sign()
	}
	period := evaluate(m, g.period, values).Abs()
	if period.IsZero() {
		return 0
	}
	periods, fits := level.FloorDiv(period).Int64()
	if !fits {
		periods = distinctPeriods
	}
	return 2*int(1+max(-1, min(periods, distinctPeriods))) + level.Mod(period).Sign()
}

// steadyRounds returns how many times the values can move by a step before the reading
// changes, taking the gauge to be linear. It reports false if it never does.
func (g gauge) steadyRounds(m *budget.Meter, values, next []num.Int) (num.Int, bool) {
	level := evaluate(m, g.level, values)
	slope := evaluate(m, g.level, next).Sub(level)
	if slope.Sign() < 0 {
		level = level.Neg()
		slope = slope.Neg()
	}
	if period := evaluate(m, g.period, values).Abs(); !period.IsZero() {
		level = level.Mod(period).Sub(period)
		slope = slope.Mod(period)
	}
	if slope.IsZero() || level.Sign() >= 0 {
		return num.Int{}, false
	}
	return level.Neg().CeilDiv(slope).Sub(num.Of(1)), true
}

// A Rule picks a number for an edge: one at or next to that which brings a gauge to zero.
// Unlike a fixed number, it still makes sense when the values are not those planned for.
type Rule struct {
	rest        poly.Poly // the gauge where the number is 0
	coefficient poly.Poly // of the number in it
	period      poly.Poly

	periods int64 // as for Root
	offset  int64
}

// Number returns the number for the values of the state.
func (r *Rule) Number(m *budget.Meter, values []num.Int) num.Int {
	return r.Root(m, values, r.periods).Add(num.Of(r.offset))
}

// Root returns the greatest number that does not take the gauge past zero. For one with
// a period, it is the first that is not negative, and then so many periods further on.
func (r *Rule) Root(m *budget.Meter, values []num.Int, periods int64) num.Int {
	coefficient := evaluate(m, r.coefficient, values)
	if coefficient.IsZero() {
		return num.Int{}
	}
	gap := evaluate(m, r.rest, values)
	if coefficient.Sign() > 0 {
		gap = gap.Neg()
	}
	if period := evaluate(m, r.period, values).Abs(); !period.IsZero() {
		gap = gap.Mod(period).AddMul(period, num.Of(periods))
	}
	return gap.FloorDiv(coefficient.Abs())
}

// IsPeriodic reports whether the rule has a root in each period.
func (r *Rule) IsPeriodic() bool { return !r.period.IsZero() }

// isConstant reports whether the number is the same at all values.
func (r *Rule) isConstant() bool {
	return r.rest.IsConst() && r.coefficient.IsConst() && r.period.IsConst()
}

func (r *Rule) equal(other Rule) bool {
	return r.rest.Equal(other.rest) && r.coefficient.Equal(other.coefficient) && r.period.Equal(other.period)
}

// at returns the gauge of r where the number is the root of another rule.
func (r *Rule) at(m *budget.Meter, other Rule) gauge {
	level := r.rest.Mul(m, other.coefficient).Sub(other.rest.Mul(m, r.coefficient))
	return gauge{level, r.period.Mul(m, other.coefficient)}
}

// ruleOf returns the rule that brings g to zero by the choice of x, if g is linear in x.
func ruleOf(m *budget.Meter, g gauge, x poly.Var) (Rule, bool) {
	rest := g.level.Replace(m, x, poly.Poly{})
	coefficient := g.level.Replace(m, x, poly.Int(1)).Sub(rest)
	linear := coefficient.Mul(m, poly.Of(x)).Add(rest).Equal(g.level)
	return Rule{rest: rest, coefficient: coefficient, period: g.period}, linear && !coefficient.IsZero() && !g.period.Has(x)
}
