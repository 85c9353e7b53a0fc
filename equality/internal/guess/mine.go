package guess

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
)

// mined returns the atoms of each point's guards, and those that reach it along
// edges from the guards of other points, and from the claim's constraint.
func (h *Hints) mined() [][]*logic.Formula {
	if h.atoms != nil {
		return h.atoms
	}
	type found struct {
		point *program.Point
		atom  *logic.Formula
		from  *program.Point
	}
	var queue []found
	for _, p := range h.graph.Points {
		edges := slices.Concat(p.Out, p.Faults)
		for _, e := range edges[:min(len(edges), 4*maxAtoms)] {
			guard, ok := hide(h.m, e.Guard, p.Vars, e.Width())
			if !ok {
				guard = e.Guard
			}
			for atom := range guard.Atoms() {
				queue = append(queue, found{p, atom, nil})
			}
		}
		for atom := range p.Domain.Atoms() {
			queue = append(queue, found{p, atom, nil})
		}
	}
	h.atoms = make([][]*logic.Formula, len(h.graph.Points))
	for ; len(queue) > 0; queue = queue[1:] {
		p, atom := queue[0].point, queue[0].atom
		// Round a loop an atom comes back shifted, which is seldom news.
		shifted := func(old *logic.Formula) bool {
			return old.Poly.SameTerms(atom.Poly) || old.Poly.OppositeTerms(atom.Poly)
		}
		if queue[0].from != nil && slices.ContainsFunc(h.atoms[p.ID], shifted) || !h.note(p, atom) {
			continue
		}
		for _, e := range p.In[:min(len(p.In), maxAtoms)] {
			if e.From != p || queue[0].from == nil {
				queue = append(queue, found{e.From, e.After(h.m, atom), p})
			}
		}
		for _, e := range p.Out[:min(len(p.Out), maxAtoms)] {
			if carried, ok := h.carry(e, atom); ok && e.To != p {
				queue = append(queue, found{e.To, carried, p})
			}
		}
	}
	return h.atoms
}

// note records an atom of p, and reports whether it is new.
func (h *Hints) note(p *program.Point, atom *logic.Formula) bool {
	atoms := h.mined()[p.ID]
	h.m.Spend(2 + len(atoms))
	if !atom.IsAtom() || len(atoms) >= maxAtoms || atom.Poly.Degree() > 3 {
		return false
	}
	for v := range atom.Poly.Vars() {
		if v < 0 || int(v) >= p.Vars {
			return false
		}
	}
	if slices.ContainsFunc(atoms, atom.Equal) || slices.ContainsFunc(atoms, logic.Not(atom).Equal) {
		return false
	}
	h.atoms[p.ID] = append(atoms, atom)
	return true
}

// carry restates an atom after an edge that passes on each of its variables,
// perhaps plus a constant.
func (h *Hints) carry(e *program.Edge, atom *logic.Formula) (carried *logic.Formula, ok bool) {
	ok = true
	carried = atom.Subst(h.m, func(v poly.Var) poly.Poly {
		h.m.Spend(len(e.Update))
		for i, update := range e.Update {
			if update.SameTerms(poly.Of(v)) {
				return poly.Of(poly.Var(i)).AddConst(update.Const.Neg())
			}
		}
		ok = false
		return poly.Poly{}
	})
	return carried, ok
}
