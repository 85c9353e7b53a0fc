// Package modular infers congruences modulo a variable, such as "the offset is a
// multiple of the block size", by guess and check. Those modulo a constant are
// found by package karr.
package modular

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/houdini"
	"github.com/sessioneq/sessioneq/equality/internal/engine/sample"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// New returns the engine.
func New() engine.Engine { return engine.Func(run) }

func run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	g := known.Program
	if !slices.ContainsFunc(g.Points, dividesByVariable) {
		return engine.Proposal{}
	}
	candidates, found := make(houdini.Candidates, len(g.Points)), false
	samples := sample.Reachable(m, known)
	for _, p := range g.Points[1:] {
		for _, modulus := range p.Vars {
			for _, form := range forms(p.Vars, modulus) {
				for _, fact := range congruences(m, p, samples[p.ID], form, modulus) {
					candidates.Add(p, fact)
					found = true
				}
			}
		}
	}
	if !found {
		return engine.Proposal{}
	}
	return known.StrengthenNonlinear(m, candidates.Inductive(m, known))
}

// dividesByVariable reports whether a guard at p has a product with an unknown
// factor, which is how a quotient appears. Otherwise no congruence can help.
func dividesByVariable(p *program.Point) bool {
	for _, e := range slices.Concat(p.Out, p.Errors) {
		for atom := range e.Guard.Atoms() {
			for v := range atom.Poly.Vars() {
				if (v < 0 || v.Index() >= len(p.Vars)) && atom.Poly.InProduct(v) {
					return true
				}
			}
		}
	}
	return false
}

// forms lists each other variable, and the difference and the sum of any two.
func forms(vars []poly.Var, modulus poly.Var) []poly.Poly {
	const maxVars = 12 // the forms are cubically many
	var all []poly.Poly
	for i, v := range vars[:min(len(vars), maxVars)] {
		if v == modulus {
			continue
		}
		all = append(all, poly.Of(v))
		for _, w := range vars[:i] {
			if w != modulus {
				all = append(all, poly.Of(v).Sub(poly.Of(w)), poly.Of(v).Add(poly.Of(w)))
			}
		}
	}
	return all
}

// congruences returns the facts that a form, less a constant, is a multiple of the
// modulus, if the states bear that out: with an integer factor, and with a natural one.
func congruences(m *budget.Meter, p *program.Point, states []program.State, form poly.Poly, modulus poly.Var) []*logic.Formula {
	if m.Spend(1 + len(states)/4); len(states) == 0 {
		return nil
	}
	// The constant shows best where the modulus is greatest.
	widest := slices.MaxFunc(states, func(s, t program.State) int { return s.Value(modulus).Abs().Cmp(t.Value(modulus).Abs()) })
	if widest.Value(modulus).Abs().Cmp(num.Of(2)) <= 0 {
		return nil
	}
	value := form.Eval(m, widest.Value)
	form = form.AddConst(value.RoundDiv(widest.Value(modulus)).Mul(widest.Value(modulus)).Sub(value))
	var positive, negative bool
	for _, s := range states {
		value, divisor := form.Eval(m, s.Value), s.Value(modulus)
		if !value.IsZero() && (divisor.IsZero() || !value.Mod(divisor).IsZero()) {
			return nil
		}
		positive, negative = positive || value.Sign()*divisor.Sign() > 0, negative || value.Sign()*divisor.Sign() < 0
	}
	multiple := func(integer bool) *logic.Formula {
		factor := poly.Numbered(len(p.Vars), integer)
		return logic.Exists(m, factor, logic.Eq(form, poly.Product(num.Of(1), factor, modulus)))
	}
	switch {
	case positive && negative:
		return []*logic.Formula{multiple(true)}
	case negative:
		form = form.Neg()
	case !positive:
		return nil // an affine equality, which is known already
	}
	return []*logic.Formula{multiple(true), multiple(false)}
}
