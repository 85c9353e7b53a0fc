package template

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
)

// maxAtoms bounds the atoms of a point, and the edges that they are carried
// along, so that a choice of many labels costs no more than a small one.
const maxAtoms = 24

// Atoms returns the atoms that seem to matter at p, the nearest first.
func (t *Templates) Atoms(p *program.Point) []*logic.Formula { return t.atoms[p.ID] }

// collectAtoms finds the atoms of each point's guards, and those that reach it
// along edges from the guards of other points, and from the claim's constraint.
func (t *Templates) collectAtoms() {
	type found struct {
		point *program.Point
		atom  *logic.Formula
		from  *program.Point
	}
	var queue []found
	for _, p := range t.Graph.Points {
		edges := slices.Concat(p.Out, p.Errors)
		for _, e := range edges[:min(len(edges), 4*maxAtoms)] {
			guard, _ := t.enabled(e)
			for atom := range guard.Atoms() {
				queue = append(queue, found{p, atom, nil})
			}
		}
		for atom := range p.Domain.Atoms() {
			queue = append(queue, found{p, atom, nil})
		}
	}
	t.atoms = make([][]*logic.Formula, len(t.Graph.Points))
	for ; len(queue) > 0; queue = queue[1:] {
		p, atom := queue[0].point, queue[0].atom
		// Round a loop an atom comes back shifted, which is seldom news.
		shifted := func(old *logic.Formula) bool {
			return old.Poly.SameTerms(atom.Poly) || old.Poly.OppositeTerms(atom.Poly)
		}
		if queue[0].from != nil && slices.ContainsFunc(t.atoms[p.ID], shifted) || !t.note(p, atom) {
			continue
		}
		for _, e := range p.In[:min(len(p.In), maxAtoms)] {
			if e.From != p || queue[0].from == nil {
				queue = append(queue, found{e.From, e.After(t.m, atom), p})
			}
		}
		for _, e := range p.Out[:min(len(p.Out), maxAtoms)] {
			if carried, ok := t.carry(e, atom); ok && e.To != p {
				queue = append(queue, found{e.To, carried, p})
			}
		}
	}
}

// enabled returns the states from which an edge can be taken, if a quick look gives
// a short formula. Otherwise it returns the guard as it is, and false.
func (t *Templates) enabled(e *program.Edge) (*logic.Formula, bool) {
	const effort = 5000 // past this, the result is a long list of remainders
	var states *logic.Formula
	ok := false
	if t.m.Try(effort, func() { states, ok = program.Project(t.m, e.Guard, e.Fresh) }) && ok && states.Size() <= 4*e.Guard.Size() {
		return states, true
	}
	return e.Guard, false
}

// note records an atom of p, and reports whether it is new.
func (t *Templates) note(p *program.Point, atom *logic.Formula) bool {
	atoms := t.Atoms(p)
	t.m.Spend(2 + len(atoms))
	if !atom.IsAtom() || len(atoms) >= maxAtoms || atom.Poly.Degree() > 3 {
		return false
	}
	for v := range atom.Poly.Vars() {
		if v < 0 || v.Index() >= len(p.Vars) {
			return false
		}
	}
	if slices.ContainsFunc(atoms, atom.Equal) || slices.ContainsFunc(atoms, logic.Not(atom).Equal) {
		return false
	}
	t.atoms[p.ID] = append(atoms, atom)
	return true
}

// carry restates an atom after an edge that passes on each of its variables,
// perhaps plus a constant.
func (t *Templates) carry(e *program.Edge, atom *logic.Formula) (carried *logic.Formula, ok bool) {
	ok = true
	carried = atom.Subst(t.m, func(v poly.Var) poly.Poly {
		t.m.Spend(len(e.Update))
		for i, update := range e.Update {
			if update.SameTerms(poly.Of(v)) {
				return poly.Of(e.To.Vars[i]).AddConst(update.Const.Neg())
			}
		}
		ok = false
		return poly.Poly{}
	})
	return carried, ok
}

// Phases returns up to count linear atoms of p that are usable, and of which none
// is settled by the invariant known, or by that and one of the others.
func (t *Templates) Phases(p *program.Point, known program.Invariant, count int, usable func(*logic.Formula) bool) (chosen []*logic.Formula) {
	m := t.m
	facts := (*solver.Facts)(nil).And(m, known.At(p))
	for _, atom := range t.Atoms(p) {
		same := func(f *logic.Formula) bool {
			return facts.Entails(m, logic.Or(logic.And(atom, f), logic.And(logic.Not(atom), logic.Not(f))))
		}
		settled := func(f *logic.Formula) bool { return same(f) || same(logic.Not(f)) }
		if len(chosen) < count && atom.IsLinear() && usable(atom) && !settled(logic.True) && !slices.ContainsFunc(chosen, settled) {
			chosen = append(chosen, atom)
		}
	}
	return chosen
}
