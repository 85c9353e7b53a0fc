package naming

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Domains finds the constraints of names, and remembers them. That of an
// internal name is the weakest under which its body is valid.
type Domains map[*Node]*logic.Formula

// Of returns the constraint of n, on its parameters by position.
func (d Domains) Of(m *budget.Meter, n *Node) *logic.Formula {
	if n.Def != nil && n.Def.Constraint == nil {
		return logic.True
	}
	domain, ok := d[n]
	switch {
	case ok:
		return domain
	case n.Def != nil:
		domain = lower.Prop(m, n.Def.Constraint, byPosition(n.Vars))
	default:
		domain = d.weakest(m, n)
	}
	d[n] = domain
	return domain
}

func (d Domains) weakest(m *budget.Meter, n *Node) *logic.Formula {
	m.Spend(4)
	needs := []*logic.Formula{logic.NonNegative(n.Amount)}
	for _, child := range n.Next {
		needs = append(needs, d.Valid(m, child))
	}
	need := logic.And(needs...)
	if need == logic.True {
		return need
	}
	if n.Form == Guard {
		need = logic.Implies(n.Cond, need)
	}
	if (*solver.Facts)(nil).Entails(m, need) {
		return logic.True
	}
	if n.Form == IndexQuantifier {
		need = logic.Forall(m, poly.Var(len(n.Vars)), need)
	}
	// Tidying is optional, and some quantifiers are costly to remove.
	m.Try(200_000, func() {
		if simple, ok := solver.Eliminate(m, need); ok {
			need = solver.Simplify(m, logic.True, simple)
		}
	})
	return need
}

// Valid returns the condition under which t is a valid type.
func (d Domains) Valid(m *budget.Meter, t *Term) *logic.Formula {
	m.Spend(2)
	var few [8]*logic.Formula
	needs := append(few[:0], logic.NonNegative(t.Delay))
	for _, index := range t.Indices {
		needs = append(needs, logic.NonNegative(index))
	}
	for _, arg := range t.Args {
		needs = append(needs, d.Valid(m, arg))
	}
	if t.Node != nil {
		needs = append(needs, d.Of(m, t.Node).Subst(m, func(v poly.Var) poly.Poly { return t.Indices[v] }))
	}
	return logic.And(needs...)
}
