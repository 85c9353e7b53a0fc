package solver

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// maxTable bounds the values that tabulate looks at.
const maxTable = 2000

// tabulate rewrites a formula of one natural variable without its divisibilities, if
// they matter for a few small values only and listing those is about as short.
func tabulate(m *budget.Meter, f *logic.Formula) *logic.Formula {
	v, settled, cycle := f.MaxVar(), num.Int{}, one // from settled on, f repeats with that cycle
	m.Spend(f.Size())
	for a := range f.Atoms() {
		if !a.IsLinear() || a.HasSigned() || len(a.Poly.Terms) > 1 || a.MaxVar() != v || cycle.Cmp(num.Of(maxTable)) > 0 {
			return f
		}
		if !isComparison(a) {
			cycle = num.LCM(cycle, a.Divisor)
		} else if c := a.Poly.Const.Abs().Add(one); c.Cmp(settled) > 0 {
			settled = c
		}
	}
	if cycle.Is(1) || settled.Add(cycle).Cmp(num.Of(maxTable)) > 0 {
		return f
	}
	holdsAt := func(x num.Int) bool {
		holds, _ := Eval(m, f, func(poly.Var) num.Int { return x })
		return holds
	}
	eventually := holdsAt(settled)
	var exceptions []*logic.Formula
	for x := (num.Int{}); x.Cmp(settled.Add(cycle)) < 0; x = x.Add(one) {
		if holdsAt(x) == eventually {
			continue
		}
		if x.Cmp(settled) >= 0 || 2*len(exceptions) > f.Size() {
			return f
		}
		exceptions = append(exceptions, zero(m, poly.Of(v).AddConst(x.Neg())))
	}
	if eventually {
		return mergeParts(m, negate(m, disjoin(m, exceptions...)))
	}
	return mergeParts(m, disjoin(m, exceptions...))
}
