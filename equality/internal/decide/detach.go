package decide

import (
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// detached returns a copy of a claim, down to its names, for the engines. Whatever
// one of them does to it, the rules and the kernel go on with the claim as it was.
func detached(m *budget.Meter, claim *kernel.Closure) *kernel.Closure {
	copies := map[*term.Term]*term.Term{}
	var copyOf func(t *term.Term) *term.Term
	copyOf = func(t *term.Term) *term.Term {
		if copies[t] == nil {
			m.Spend(4 + len(t.Args) + len(t.Indices))
			copies[t] = t.Clone(copyOf)
		}
		return copies[t]
	}
	own := claim.Copy()
	own.Pair = own.With(copyOf(own.Left), copyOf(own.Right))
	own.Constraint = own.Constraint.Clone(m)
	return &own
}
