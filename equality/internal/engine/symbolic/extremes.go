package symbolic

import (
	"iter"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// maxChoices bounds the ways in which the numbers of one loop are fixed.
const maxChoices = 24

// updates returns a test for the variables on which the next state depends.
func updates(e program.Edge) func(poly.Var) bool {
	return func(v poly.Var) bool {
		return slices.ContainsFunc(e.Update, func(p poly.Poly) bool { return p.Has(v) })
	}
}

// extremes yields the body of a loop with its fresh variables fixed in several
// ways, the most promising first. Some may be left, to be the same in every round.
func extremes(m *budget.Meter, body program.Edge) iter.Seq[program.Edge] {
	return func(yield func(program.Edge) bool) {
		left := maxChoices
		var choose func(e program.Edge, open int) bool
		choose = func(e program.Edge, open int) bool {
			open = min(open, len(e.Fresh))
			if e.Guard == logic.False || open == 0 {
				left--
				return (e.Guard == logic.False || yield(e)) && left > 0
			}
			v := e.Fresh[open-1]
			for _, value := range candidates(m, e, v) {
				fixed := e
				if !value.Has(v) {
					fixed.Fix(m, v, value)
				}
				if !choose(fixed, open-1) {
					return false
				}
			}
			return true
		}
		for _, e := range append(optima(m, body), body) {
			if !choose(e, len(e.Fresh)) {
				return
			}
		}
	}
}

// candidates returns the values to try for v. That of v itself leaves it open.
func candidates(m *budget.Meter, e program.Edge, v poly.Var) []poly.Poly {
	lower, upper := Bounds(e.Guard, v)
	var counts, moves, wraps bool
	program.EachMove(e.Moves, func(move *program.Move) { counts = counts || move.Kind == kernel.StepRepeat && move.Value.Has(v) })
	var values []poly.Poly
	for _, c := range e.Guard.Conjuncts() {
		m.Spend(1)
		if !c.Has(v) {
			continue
		}
		for w := range c.Vars() {
			moves = moves || w.Index() < len(e.Update) && !e.Update[w.Index()].Equal(poly.Of(w))
		}
		if c.Op == logic.OpDiv {
			unwrapped := remainders(c, v)
			values = append(values, unwrapped...)
			wraps = wraps || len(unwrapped) > 0
		}
	}
	open := poly.Of(v)
	switch {
	case !moves && !updates(e)(v):
		return []poly.Poly{open}
	case counts && len(upper) > 0:
		return upper
	case counts:
		return []poly.Poly{open}
	case wraps && moves:
		return values
	}
	// Steps of 1 reach every value on the way, and leave the arithmetic linear.
	values = slices.Concat(upper, lower, []poly.Poly{poly.Int(1)})
	if v.Signed() {
		values = append(values, poly.Int(-1))
	}
	if len(upper) == 0 && e.Guard.Has(v) || !updates(e)(v) {
		values = append(values, open)
	}
	return values
}

// remainders returns, for a divisibility that makes v the remainder of a value, that
// value, and what it is after wrapping round once in either direction.
func remainders(divides *logic.Formula, v poly.Var) []poly.Poly {
	d, k := divides.Divisor, divides.Poly.Coef(v).Mod(divides.Divisor)
	if divides.Poly.InProduct(v) || !k.Is(1) && !k.Add(num.Of(1)).Equal(d) {
		return nil
	}
	// Coefficients are known only modulo d, so take those nearest to 0.
	nearest := func(c num.Int) num.Int { return c.Sub(c.RoundDiv(d).Mul(d)) }
	rest := divides.Poly.Without(v)
	if k.Is(1) {
		rest = rest.Neg()
	}
	value := poly.Constant(nearest(rest.Const))
	for _, t := range rest.Terms {
		value = value.Add(poly.Product(nearest(t.Coef), t.Mono.AppendVars(nil)...))
	}
	return []poly.Poly{value, value.AddConst(d.Neg()), value.AddConst(d)}
}

// Bounds returns the polynomials that a conjunct of f puts below and above v.
func Bounds(f *logic.Formula, v poly.Var) (lower, upper []poly.Poly) {
	for _, c := range f.Conjuncts() {
		switch k := c.Poly.Coef(v); {
		case c.Op != logic.OpGe || c.Poly.InProduct(v):
		case k.Is(1):
			lower = append(lower, c.Poly.Without(v).Neg())
		case k.Is(-1):
			upper = append(upper, c.Poly.Without(v))
		}
	}
	if !v.Signed() && !slices.ContainsFunc(lower, poly.Poly.NonNegative) {
		lower = append(lower, poly.Poly{})
	}
	return lower, upper
}

// optima returns the body with its numbers fixed so that one variable moves as far
// as it can, for each that moves. It is for guards such as 3*a + 5*b <= 1000 or
// 512 | n, whose extremes no bound gives.
func optima(m *budget.Meter, body program.Edge) (fixed []program.Edge) {
	state := len(body.Update)
	var limits []*logic.Formula
	awkward := false
	for _, c := range body.Guard.Conjuncts() {
		if c.IsLinear() && !slices.ContainsFunc(body.From.Vars, c.Has) {
			limits = append(limits, c)
			awkward = awkward || c.Op != logic.OpGe || slices.ContainsFunc(c.Poly.Terms, func(t poly.Term) bool { return !t.Coef.IsUnit() })
		}
	}
	var forms []poly.Poly
	for i := 0; i < state && awkward; i++ {
		form := body.Update[i].Subst(m, make(program.State, state).Pin)
		if form.IsConst() || !form.IsLinear() || slices.ContainsFunc(forms, form.SameTerms) {
			continue
		}
		forms = append(forms, form, form.Neg())
	}
	for _, form := range forms {
		if model, bounded := greatest(m, logic.And(limits...), form); bounded {
			e := body
			for _, v := range slices.Backward(body.Fresh) {
				if form.Has(v) {
					e.Fix(m, v, poly.Constant(model.Value(v)))
				}
			}
			fixed = append(fixed, e)
		}
	}
	return fixed
}

// greatest finds by bisection a model of f in which form is greatest. It reports false
// if there is none, or if form can gain more than any limit that a protocol sets.
func greatest(m *budget.Meter, f *logic.Formula, form poly.Poly) (poly.Model, bool) {
	const unlimited = 1 << 62
	status, best := solver.Check(m, f)
	if status != solver.Sat {
		return best, false
	}
	low := form.Eval(m, best.Value)
	high := low.Add(num.Of(unlimited))
	status, _ = solver.Check(m, f, logic.Ge(form, poly.Constant(high)))
	if status != solver.Unsat {
		return best, false
	}
	for gain := num.Of(1); low.Add(num.Of(1)).Cmp(high) < 0; gain = gain.Add(gain) {
		if half := high.Sub(low).FloorDiv(num.Of(2)); gain.Cmp(half) > 0 {
			gain = half
		}
		if status, model := solver.Check(m, f, logic.Ge(form, poly.Constant(low.Add(gain)))); status == solver.Sat {
			best, low = model, form.Eval(m, model.Value)
		} else {
			high = low.Add(gain)
		}
	}
	return best, true
}
