package template

import (
	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
)

// Guards adds the bounds that guards suggest, those of each variable, and the
// absence of each error.
func (t *Templates) Guards() {
	for _, p := range t.Graph.Points[1:] {
		for _, atom := range t.Atoms(p) {
			if atom.Op != logic.OpDiv && atom.Op != logic.OpNotDiv {
				t.Bound(p, atom.Poly)
			}
			if atom.Op != logic.OpGe || !atom.IsLinear() {
				t.Candidate(p, atom)
				t.Candidate(p, logic.Not(atom))
			}
		}
		for _, v := range p.Vars {
			t.Bound(p, poly.Of(v))
		}
		for _, e := range p.Errors[:min(len(p.Errors), maxAtoms)] {
			if reached, ok := t.enabled(e); ok {
				t.Candidate(p, logic.Not(reached))
			}
		}
	}
}

// octagons adds the bounds of the difference and the sum of any two variables.
func (t *Templates) octagons() {
	for _, sign := range [...]int64{-1, 1} {
		for _, p := range t.Graph.Points[1:] {
			for i, v := range p.Vars[:min(len(p.Vars), maxAtoms)] {
				for _, w := range p.Vars[:i] {
					t.Bound(p, poly.Of(w).AddScaled(num.Of(sign), poly.Of(v)))
				}
			}
		}
	}
}

// explored adds what shows in the first sets of states that a search has seen.
// If these lead to an error, the invariant must exclude them.
func (t *Templates) explored(search engine.Search, leadToError bool) {
	if search == nil {
		return
	}
	const few = 12 // later sets tend to be the same ones, shifted by a loop
	for _, p := range t.Graph.Points[1:] {
		for _, set := range search.Sets(p, few) {
			if set.HasQuantifier() {
				continue
			}
			for atom := range set.Atoms() {
				if atom.Op == logic.OpDiv || atom.Op == logic.OpNotDiv {
					t.Candidate(p, atom)
					t.Candidate(p, logic.Not(atom))
				} else {
					t.Bound(p, atom.Poly)
				}
				t.note(p, atom)
			}
			if leadToError {
				t.Candidate(p, logic.Not(set))
			}
		}
	}
}

// lemmas proposes, at each point, the states that the lemmas cover.
func (t *Templates) lemmas(lemmas *prove.Lemmas) {
	for _, p := range t.Graph.Points[1:] {
		for _, use := range lemmas.For(p.Pair) {
			cover := use.Match(t.m, p.Pair, len(p.Params)).Cover
			if plain, ok := program.Project(t.m, cover, p.Params[len(p.Vars):]); ok {
				for _, fact := range plain.Conjuncts() {
					t.Candidate(p, fact)
				}
			}
		}
	}
}
