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
	hints := readHints(m, g)
	if len(hints.divisors) == 0 {
		return engine.Proposal{}
	}
	candidates := make(houdini.Candidates, len(g.Points))
	found := false
	samples := sample.Reachable(m, known)
	for _, p := range g.Points[1:] {
		for _, modulus := range hints.moduli(p) {
			for _, fact := range congruences(m, p, samples[p.ID], modulus, hints) {
				candidates.Add(p, fact)
				found = true
			}
		}
	}
	if !found {
		return engine.Proposal{}
	}
	return known.StrengthenNonlinear(m, candidates.Inductive(m, known))
}

const (
	// maxTerms is enough for "the tail of a ring is its head, plus what is stored, plus what is reserved".
	maxTerms = 4
	// maxVars bounds the variables that are combined, as the forms grow with the fourth power.
	maxVars = 10
)

// A guesser looks for forms that are multiples of one modulus in all states seen at one point.
type guesser struct {
	m       *budget.Meter
	point   *program.Point
	states  []program.State // by falling size of the modulus
	modulus poly.Poly
	scales  []num.Int
}

// congruences returns those that the states bear out, the shortest first. Each fixes the
// remainder of one variable, which the later ones leave out, so none follows from the others.
func congruences(m *budget.Meter, p *program.Point, states []program.State, modulus poly.Poly, hints *hints) (facts []*logic.Formula) {
	g := guesser{m: m, point: p, states: slices.Clone(states), modulus: modulus, scales: hints.scales}
	slices.SortStableFunc(g.states, func(s, t program.State) int { return g.size(t).Cmp(g.size(s)) })
	if len(states) == 0 || g.size(g.states[0]).Cmp(num.Of(2)) <= 0 {
		return nil
	}
	for _, c := range hints.dividends {
		if g.holds(poly.Constant(c)) {
			facts = append(facts, g.multiple(poly.Constant(c)))
		}
	}
	vars := slices.DeleteFunc(slices.Clone(p.Vars), func(v poly.Var) bool { return modulus.Coef(v).IsUnit() && v == modulus.MaxVar() })
	vars = vars[:min(len(vars), maxVars)]
	for terms := 1; terms <= maxTerms; terms++ {
		for i := len(vars) - 1; i >= 0; i-- {
			others := slices.Concat(vars[:i], vars[i+1:])
			if form, ok := g.complete(poly.Of(vars[i]), others, terms-1, true); ok {
				facts = append(facts, g.multiple(form))
				vars = others
			}
		}
	}
	return facts
}

func (g *guesser) size(s program.State) num.Int { return g.modulus.Eval(g.m, s.Value).Abs() }

// complete adds to form that many terms in vars, and a constant, so that it holds.
// The coefficients are 1 or -1, but for one of the scales if mayScale is set.
func (g *guesser) complete(form poly.Poly, vars []poly.Var, terms int, mayScale bool) (poly.Poly, bool) {
	if terms == 0 {
		// The constant shows best where the modulus is greatest.
		value, size := form.Eval(g.m, g.states[0].Value), g.size(g.states[0])
		form = form.AddConst(value.RoundDiv(size).Mul(size).Sub(value))
		return form, g.holds(form)
	}
	coefs := []num.Int{num.Of(1)}
	if mayScale {
		coefs = append(coefs, g.scales...)
	}
	for _, c := range coefs {
		for i, v := range vars {
			for _, signed := range [...]num.Int{c.Neg(), c} {
				g.m.Spend(4)
				if whole, ok := g.complete(form.AddScaled(signed, poly.Of(v)), vars[:i], terms-1, mayScale && c.Is(1)); ok {
					return whole, true
				}
			}
		}
	}
	return form, false
}

// holds reports whether form is a multiple of the modulus in every state.
func (g *guesser) holds(form poly.Poly) bool {
	return !slices.ContainsFunc(g.states, func(s program.State) bool {
		value, size := form.Eval(g.m, s.Value), g.size(s)
		return !value.IsZero() && (size.IsZero() || !value.Mod(size).IsZero())
	})
}

// multiple says that form is a multiple of the modulus.
func (g *guesser) multiple(form poly.Poly) *logic.Formula {
	factor := poly.Numbered(len(g.point.Vars), !form.NonNegative() || !g.modulus.NonNegative())
	return logic.Exists(g.m, factor, logic.Eq(form, g.modulus.Mul(g.m, poly.Of(factor))))
}
