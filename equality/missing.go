package equality

import (
	"context"

	"github.com/sessioneq/sessioneq/equality/internal/certificate"
	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
)

// missingEffort bounds the wording of a missing invariant, at a twentieth of the
// default budget. Like all wording, it is not charged to the query.
const missingEffort = 1_000_000

// missing returns the eqtype for [Reason.Missing], or nil.
func (t *task) missing(table *validity.Table, outcome decide.Outcome) (eqtype *signature.Equation) {
	m := budget.New(context.Background(), missingEffort)
	_ = m.Run(func() { // without the steps there is no suggestion
		closure := outcome.Missing(m, func(p kernel.Pair) bool { return resugar.UserNamed(p.Left) && resugar.UserNamed(p.Right) })
		if closure == nil {
			return
		}
		equations := certificate.Equation(resugar.NewCatalog(m, table), closure, t.swapped)
		for _, decl := range equations {
			if e, ok := decl.(signature.Equation); ok {
				eqtype = &e
			}
		}
	})
	return eqtype
}
