package engine

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// An invariantGuess is a safe invariant, to be stated by [closures].
type invariantGuess struct {
	graph *program.Graph
	inv   program.Invariant
	unify bool
}

func (g invariantGuess) Closures(m *budget.Meter) []*kernel.Closure {
	return closures(m, g.graph, g.inv, g.unify)
}

func (g invariantGuess) Trimmed(m *budget.Meter) []*kernel.Closure {
	return closures(m, g.graph, trim(m, g.graph, g.inv), g.unify)
}

// closures states an invariant as guesses for the kernel. The exits of a point
// become premises. If unify is set, those that can be are solved instead, which
// gives plainer and sometimes weaker closures.
func closures(m *budget.Meter, g *program.Graph, inv program.Invariant, unify bool) []*kernel.Closure {
	var all []*kernel.Closure
	for _, p := range g.Points[1:] {
		m.Spend(8)
		c := &kernel.Closure{Pair: p.Pair, Constraint: p.Domain, Scope: kernel.Scope{Vars: len(p.Params), Types: p.Types}}
		if !p.Safe {
			c.Constraint = byCases(m, p.Domain, inv[p.ID])
		}
		if !p.Joins() && !p.Joined && !p.Silent || c.Constraint == logic.False {
			continue
		}
		for _, exit := range p.Exits {
			c.Premises = append(c.Premises, exit.Pair)
		}
		if unify {
			// Premises that are half solved relate types that no closure speaks of, and
			// the search for their proofs may not succeed again from a certificate.
			solvePremises(m, c)
			if len(c.Premises) > 0 {
				return closures(m, g, inv, false)
			}
		}
		all = append(all, c)
	}
	return all
}

// byCases returns a conjunction with the disjunction of f still on top.
func byCases(m *budget.Meter, domain, f *logic.Formula) *logic.Formula {
	cases := slices.Clone(f.Disjuncts())
	for i, c := range cases {
		m.Spend(domain.Size())
		cases[i] = logic.And(domain, c)
	}
	return logic.Or(cases...)
}

// solvePremises meets a premise between a variable and a type by making them one.
func solvePremises(m *budget.Meter, c *kernel.Closure) {
	for i := 0; i < len(c.Premises); i++ {
		premise := c.Premises[i]
		variable, value := premise.Right, premise.Left
		if !assignable(m, variable, value) {
			variable, value = value, variable
		}
		if term.Identical(m, variable, value) {
			c.Premises = slices.Delete(c.Premises, i, i+1)
			i--
			continue
		}
		if !assignable(m, variable, value) {
			continue
		}
		if variable.Mirrored {
			value = value.Dual(m)
		}
		assign := term.Rewriter{Store: term.NewStore(m), Var: func(a term.TypeVar) *term.Term {
			if a == variable.Var {
				return value.After(value.Delay().Sub(variable.Delay()))
			}
			return term.Variable(a)
		}}
		c.Left, c.Right = assign.Rewrite(c.Left), assign.Rewrite(c.Right)
		for j, p := range c.Premises {
			c.Premises[j].Left, c.Premises[j].Right = assign.Rewrite(p.Left), assign.Rewrite(p.Right)
		}
		i = -1
	}
}

func assignable(m *budget.Meter, variable, value *term.Term) bool {
	ok := variable.Node == nil && value.Delay().Sub(variable.Delay()).NonNegative()
	term.Inspect(m, func(poly.Poly) {}, func(a term.TypeVar) { ok = ok && a != variable.Var }, value)
	return ok
}
