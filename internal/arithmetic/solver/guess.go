package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// probeEffort is the steps spent on trying small values.
const probeEffort = nonlinearEffort / 6

// complete looks for a model of f that keeps the guessed values of enough
// variables to make it linear. Which those are varies with turn.
func complete(m *budget.Meter, f *logic.Formula, guess poly.Model, turn int) (model poly.Model, ok bool) {
	var fixed []poly.Var
	for _, mono := range slices.Backward(products(m, f)) {
		factors := mono.AppendVars(nil)
		if turn%2 == 1 {
			slices.Reverse(factors)
		}
		m.Spend(len(factors) * (1 + len(fixed)/8))
		factors = slices.DeleteFunc(factors, func(v poly.Var) bool { return slices.Contains(fixed, v) })
		if len(factors) > 1 {
			fixed = append(fixed, factors[1:]...)
		}
	}
	m.Try(2000+20*int64(f.Size()), func() {
		model, ok = solveLinear(m, fixExcept(m, f, guess, func(v poly.Var) bool { return !slices.Contains(fixed, v) }))
	})
	if !ok {
		return model, false
	}
	return overlay(m, model, guess, fixed), true
}

// probe tries small values, by rising sum, for all factors of products in f
// but one. What is left then has products of one variable at most.
func probe(m *budget.Meter, f *logic.Formula) (model poly.Model, ok bool) {
	vars := factors(products(m, f))
	if len(vars) < 2 {
		return model, false
	}
	var try func(g *logic.Formula, vars []poly.Var, sum int64) bool
	try = func(g *logic.Formula, vars []poly.Var, sum int64) bool {
		if g == logic.False {
			return false
		}
		if len(vars) == 0 {
			g = lowerDegrees(m, g)
			if g == logic.False {
				return false
			}
			found, ok := solveLinear(m, g)
			model = found
			return ok && confirms(m, found, g)
		}
		for x := sum; x == sum || x >= 0 && len(vars) > 1; x-- {
			value := x
			if vars[0].Signed() { // 0, 1, -1, 2, -2 and so on
				value = (x + 1) / 2 * (2*(x%2) - 1)
			}
			if try(g.Replace(m, vars[0], poly.Int(value)), vars[1:], sum-x) {
				model = model.With(vars[0], num.Of(value))
				return true
			}
		}
		return false
	}
	m.Try(probeEffort, func() {
		for sum := int64(0); !ok; sum++ {
			for open := 0; open < min(len(vars), 2) && !ok; open++ {
				ok = try(f, vars[open:len(vars)-1+open], sum)
			}
		}
	})
	return model, ok
}
