package reach

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// image follows the edge of a task, in the direction of the search.
func (x *explorer) image(t task) []*region {
	m, e := x.m, t.edge
	if x.backward {
		set := e.Guard
		if t.from != nil {
			set = logic.And(set, e.After(m, t.from.set))
		}
		if status, _ := solver.Check(m, x.known.At(e.From), set); status == solver.Unsat {
			return nil
		}
		set, _ = program.Project(m, set, e.Fresh)
		return cases(e.From, set)
	}
	if t.from.single && len(e.Fresh) == 0 && !e.Guard.HasQuantifier() {
		if !t.from.only.Satisfies(m, e.Guard) {
			return nil
		}
		return []*region{{point: e.To, only: e.Apply(m, t.from.only.Value), single: true}}
	}
	// The variables of the target come first, and those of the edge are hidden.
	vars := e.To.Vars
	shift := func(v poly.Var) poly.Poly {
		if t.from.single && v.Index() < len(e.From.Vars) {
			return t.from.only.Pin(v)
		}
		return poly.Of(program.Shift(v, len(vars)))
	}
	relation := []*logic.Formula{e.Guard.Subst(m, shift)}
	if !t.from.single {
		relation = append(relation, t.from.set.Subst(m, shift))
	}
	if status, _ := solver.Check(m, relation...); status == solver.Unsat {
		return nil
	}
	for i, v := range vars {
		relation = append(relation, logic.Eq(poly.Of(v), e.Update[i].Subst(m, shift)))
	}
	set, _ := program.Project(m, logic.And(relation...), program.ShiftAll(e.Vars(), len(vars)))
	return cases(e.To, set)
}

func cases(p *program.Point, set *logic.Formula) []*region {
	var regions []*region
	for _, c := range set.Disjuncts() {
		regions = append(regions, &region{point: p, set: c})
	}
	return regions
}

// novel reports whether r has a state that no earlier region has. If so, it
// puts r in its simplest form.
func (x *explorer) novel(r *region) bool {
	const maxCovers = 48
	m, seen := x.m, &x.seen[r.point.ID]
	if r.single {
		return seen.containing(m, r.only) == nil
	}
	context := x.context(r.point)
	uncovered := []*logic.Formula{context, r.set}
	status, model := solver.Check(m, uncovered...)
	first := model
	for status == solver.Sat && len(uncovered) < maxCovers {
		old := seen.containing(m, program.StateOf(model, r.point.Vars))
		if old == nil {
			break
		}
		m.Spend(old.formula().Size())
		uncovered = append(uncovered, logic.Not(old.formula()))
		status, model = solver.Check(m, uncovered...)
	}
	if status == solver.Unsat {
		return false
	}
	// Projection has simplified a forward set already, and there is no context to add.
	if x.backward && r.set.IsLinear() && !r.set.HasQuantifier() {
		r.set = solver.Simplify(m, context, r.set)
	}
	if !x.backward && status == solver.Sat && onlyState(r.set, len(r.point.Vars)) {
		r.only = program.StateOf(first, r.point.Vars)
		r.single = true
	}
	return true
}

// onlyState reports whether f plainly fixes that many variables.
func onlyState(f *logic.Formula, vars int) bool {
	fixed := 0
	for _, c := range f.Conjuncts() {
		if c.Op == logic.OpEq && len(c.Poly.Terms) == 1 && c.IsLinear() {
			fixed++
		}
	}
	return fixed == vars
}

func (s *seen) containing(m *budget.Meter, at program.State) *region {
	m.Spend(2 + len(at))
	for _, r := range slices.Backward(s.sets) {
		m.Spend(1)
		if !r.set.HasQuantifier() && at.Satisfies(m, r.set) {
			return r
		}
	}
	if r, ok := s.byState.Get(at); ok {
		return r
	}
	return nil
}

func (x *explorer) includes(r, old *region) bool {
	switch {
	case r.single || r.set.HasQuantifier():
		return false
	case old.single:
		return old.only.Satisfies(x.m, r.set)
	}
	status, _ := solver.Check(x.m, x.context(r.point), old.set, logic.Not(r.set))
	return status == solver.Unsat
}

// context is where the regions of a point matter.
func (x *explorer) context(p *program.Point) *logic.Formula {
	if x.backward {
		return x.known.At(p)
	}
	return logic.True
}
