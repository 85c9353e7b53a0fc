package kernel

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// step applies one rule to g, and adds its premises to the queue.
func (p *Prover) step(g *Goal, queue []*Goal) ([]*Goal, bool) {
	if term.Identical(p.Meter, g.Left, g.Right) {
		return queue, p.note("refl", g, nil, true)
	}
	if p.hypothesis(g) {
		return queue, true
	}
	if !g.Left.Delay.IsZero() || !g.Right.Delay.IsZero() {
		if !p.require("○", g, g.SameDelay()) {
			return queue, false
		}
	}
	if p.Guess != nil && !g.forced && g.Joins() && !p.gamma.met(g.Pair) {
		queue = p.assume(queue, p.Guess(g.Pair))
	}
	switch {
	case g.forced:
		p.note("expd", g, nil, true)
	case !g.Joins():
	case p.refl(g) || p.def(g) || p.absurd(g):
		return queue, true
	case !p.expd(g):
		return queue, false
	}
	return p.constructor(g, queue)
}

// constructor applies the rule for the constructors that both sides unfold to.
func (p *Prover) constructor(g *Goal, queue []*Goal) ([]*Goal, bool) {
	d := &p.demand
	d.Unfold(p.Meter, g.Pair, Fresh{poly.Of(g.Vars), g.Types})
	if !p.require(d.Rule, g, d.Agree) {
		return queue, false
	}
	below := Goal{
		Facts: g.Facts, Parent: g, Vars: g.Vars, Types: g.Types,
		root: g.root, real: g.real, satisfied: g.satisfied, detours: g.detours,
	}
	if g.forgets {
		below.Facts = nil
	}
	if d.Given != logic.True {
		below.Facts, below.satisfied = below.Facts.And(p.Meter, d.Given), false
	}
	for _, part := range d.Parts {
		switch below.Part = part; g.Left.Node.Form {
		case term.IndexQuantifier:
			below.Vars = g.Vars + 1
		case term.TypeQuantifier:
			below.Types = g.Types + 1
		}
		switch {
		case d.Given == logic.False:
			p.closeAtOnce("⊥", &below)
		case part.Left == part.Right:
			p.closeAtOnce("refl", &below)
		default:
			queue = append(queue, p.newGoal(below))
		}
	}
	return queue, true
}

// closeAtOnce tells the observer of a goal that is too plain to be queued.
func (p *Prover) closeAtOnce(rule string, g *Goal) {
	if p.Observe != nil {
		p.lastID++
		own := *g
		own.ID = p.lastID
		p.note(rule, &own, nil, true)
	}
}

// require proves a premise V; C ⊨ φ without which g has a mismatch.
func (p *Prover) require(rule string, g *Goal, premise *logic.Formula) bool {
	if premise == logic.True {
		return p.note(rule, g, nil, true)
	}
	p.Meter.Spend(premise.Size())
	broken := logic.Not(premise)
	status, _ := g.Facts.Check(p.Meter, broken)
	switch {
	case status == solver.Sat:
		p.failure = &Failure{Goal: g, broken: broken}
	case status == solver.Unknown:
		p.failure = &Failure{Goal: g, Undecided: true}
	case premise == logic.False:
		rule = "⊥"
	}
	return p.note(rule, g, premise, status == solver.Unsat)
}

// absurd is ⊥: any pair is related if V; C ⊨ ⊥.
func (p *Prover) absurd(g *Goal) bool {
	if g.satisfied {
		return false
	}
	status, _ := g.Facts.Check(p.Meter)
	g.satisfied = status == solver.Sat
	return status == solver.Unsat && p.note("⊥", g, logic.False, true)
}

// refl proves V[A]{e} ≡ V[B]{e'} if V; C ⊨ e = e', and A and B are related as
// the variance of V asks.
func (p *Prover) refl(g *Goal) bool {
	if g.Left.Node != g.Right.Node {
		return false
	}
	same := make([]*logic.Formula, len(g.Left.Indices))
	for i := range same {
		same[i] = logic.Eq(g.Left.Indices[i], g.Right.Indices[i])
	}
	var premises []Pair
	for i, variance := range g.Left.Node.Variance {
		premises = relate(p.Meter, premises, g.Left.Args[i], g.Right.Args[i], g.variance().Times(variance))
	}
	return p.attempt("refl", g, logic.And(same...), premises)
}

// variance is that at which the left side stands to the right.
func (p Pair) variance() term.Variance {
	if p.Subtype {
		return term.Covariant
	}
	return term.Invariant
}

// relate adds the premise that lets b replace a at a place of that variance.
func relate(m *budget.Meter, premises []Pair, a, b *term.Term, at term.Variance) []Pair {
	switch {
	case at == term.Unused || term.Identical(m, a, b):
		return premises
	case at == term.Contravariant:
		a, b = b, a
	}
	return append(premises, Pair{a, b, at != term.Invariant})
}

// expd adds the closure ⟨V; C; V1{e1} ≡ V2{e2}⟩ to Γ, so that both names may be
// unfolded. To ensure termination, a path expands one pair of names only once.
func (p *Prover) expd(g *Goal) bool {
	p.Meter.Spend(20)
	if _, met := p.gamma.shelves.Get(g.key()); met {
		p.again++
	}
	var recurs, stuck bool
	if (!p.Tireless || !g.real) && (p.gamma.met(g.Pair) || g.key().general() == g.root.key().general()) {
		recurs, stuck = p.repeats(g)
	}
	if stuck || p.Hasty && p.again > hastyRepeats {
		p.failure = &Failure{Goal: g}
		return p.note("expd", g, nil, false)
	}
	c := &Closure{Pair: g.Heads(), Vars: g.Vars, Types: g.Types, Premises: g.root.Premises, facts: g.Facts}
	if g.satisfied && !g.Left.Indexed() && !g.Right.Indexed() && len(c.Premises) == 0 {
		g.forgets, c.facts, c.Constraint = true, nil, logic.True
	}
	g.closure = p.gamma.add(c, g)
	// A certificate has names for the parts between, and must not meet those twice.
	g.closure.used = recurs
	return p.note("expd", g, nil, true)
}

// repeats reports whether the path to g has met its names before, and whether
// that rules out expd. Names with other type arguments count as a new pair, but
// not once these have grown twice.
func (p *Prover) repeats(g *Goal) (recurs, stuck bool) {
	grown := 0
	for above := g.Parent; above != nil; above = above.Parent {
		p.Meter.Spend(1)
		if above.Left.Node != g.Left.Node || above.Right.Node != g.Right.Node {
			continue
		}
		if recurs = true; above.closure == nil || above.Subtype && !g.Subtype {
			continue
		}
		if above.Left.Shape == g.Left.Shape && above.Right.Shape == g.Right.Shape {
			return true, true
		}
		if above.Size() <= g.Size() {
			grown++
		}
	}
	return recurs, grown >= 2
}
