// Package polyhedra infers linear inequalities with any slopes, by convex polyhedra
// with widening (Cousot and Halbwachs, POPL 1978). It finds that a sum is at most
// 2000 times a count, though no guard compares the two.
package polyhedra

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/engine/houdini"
	"github.com/sessioneq/sessioneq/equality/internal/engine/template"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Convex returns the engine that has one polyhedron for each point.
func Convex() engine.Engine { return options{} }

// Phased returns the engine that has one for each side of a few guards. Five of
// them cover protocols of several phases, and few of the cases are reachable as a rule.
func Phased() engine.Engine { return options{phases: 5} }

// Polynomial returns the engine in which some products of two variables are
// further dimensions (Bagnara, Rodríguez-Carbonell and Zaffanella, SAS 2005). It
// finds slopes that are variables, as in sum <= size*count.
func Polynomial() engine.Engine { return options{products: true} }

// PhasedPolynomial returns the engine that has both, for fewer guards as each case costs more.
func PhasedPolynomial() engine.Engine { return options{phases: 2, products: true} }

type options struct {
	phases   int
	products bool
}

func (o options) Run(m *budget.Meter, known *engine.Knowledge) engine.Proposal {
	g := known.Program
	extra := make([]space, len(g.Points))
	if o.products {
		var found bool
		extra, found = products(m, g)
		if !found {
			return engine.Proposal{}
		}
	}
	t := template.For(m, known)
	a := &analysis{m: m, known: known.Invariant, points: make([]pointState, len(g.Points))}
	if o.products {
		a.known = known.All()
	}
	for _, p := range g.Points {
		at := &a.points[p.ID]
		at.space = slices.Concat(spaceOf(p.Vars), extra[p.ID])
		at.addThresholds(m, p, t.Atoms(p))
		if o.phases > 0 && p != g.Root() {
			at.addSplits(m, t.Phases(p, known.Invariant, o.phases, isComparison))
		}
	}
	a.run(g)
	inv := a.invariant()
	switch {
	case o.products && o.phases > 0:
		return known.Attempt(m, known.Nonlinear.And(inv))
	case o.products:
		return provable(m, known, t, inv)
	case o.phases == 0:
		return known.Strengthen(m, inv)
	}
	return known.Attempt(m, inv)
}

// provable keeps those facts of a nonlinear invariant that the solver can prove,
// as the kernel will need. The claim may have nonlinear constraints that last, so
// the program's atoms are tried too.
func provable(m *budget.Meter, known *engine.Knowledge, t *template.Templates, inv program.Invariant) engine.Proposal {
	candidates := make(houdini.Candidates, len(inv))
	for _, p := range known.Program.Points[1:] {
		for _, fact := range inv[p.ID].Conjuncts() {
			candidates.Add(p, fact)
		}
		for _, atom := range t.Atoms(p) {
			if !atom.IsLinear() {
				candidates.Add(p, atom)
			}
		}
	}
	return known.Attempt(m, known.Nonlinear.And(candidates.Inductive(m, known)))
}

func isComparison(atom *logic.Formula) bool {
	return atom.Op == logic.OpGe || atom.Op == logic.OpEq || atom.Op == logic.OpNe
}

// addThresholds takes the sign of each variable, and each side of each atom. A loop
// that runs while an atom holds is likely to pass it by one.
func (at *pointState) addThresholds(m *budget.Meter, p *program.Point, atoms []*logic.Formula) {
	var forms []poly.Poly
	for _, v := range p.Vars {
		forms = append(forms, poly.Of(v))
	}
	for _, atom := range atoms {
		if isComparison(atom) {
			forms = append(forms, atom.Poly)
		}
	}
	for _, form := range forms {
		for offset := range int64(3) {
			if v, ok := at.space.vector(m, form.AddConst(num.Of(offset-1))); ok {
				at.thresholds = append(at.thresholds, v, v.negated())
			}
		}
	}
}

// addSplits splits by each atom. The other side of an equality is not convex, so it is split again.
func (at *pointState) addSplits(m *budget.Meter, atoms []*logic.Formula) {
	for _, atom := range atoms {
		v, _ := at.space.vector(m, atom.Poly)
		at.splits = append(at.splits, v)
		if atom.Op != logic.OpGe {
			at.splits = append(at.splits, v.negated())
		}
	}
}
