package naming

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// The methods here give the parts of the unfolding of a term that is a name.

// Child returns part i, unless the form is a quantifier.
func (t *Term) Child(m *budget.Meter, i int) *Term {
	return t.Node.Next[i].Instantiate(m, t.Args, t.Indices)
}

// UnderIndex returns what follows when a number is exchanged.
func (t *Term) UnderIndex(m *budget.Meter, number poly.Poly) *Term {
	m.Spend(len(t.Indices))
	return t.Node.Next[0].Instantiate(m, t.Args, append(slices.Clip(t.Indices), number))
}

// UnderType returns what follows when a type is exchanged.
func (t *Term) UnderType(m *budget.Meter, arg *Term) *Term {
	m.Spend(len(t.Args))
	return t.Node.Next[0].Instantiate(m, append(slices.Clip(t.Args), arg), t.Indices)
}

// Cond returns the condition of a guard.
func (t *Term) Cond(m *budget.Meter) *logic.Formula { return t.Node.Cond.Subst(m, t.index) }

// Amount returns the potential that is paid or got.
func (t *Term) Amount(m *budget.Meter) poly.Poly { return t.Node.Amount.Subst(m, t.index) }

func (t *Term) index(v poly.Var) poly.Poly { return t.Indices[v] }
