package abstract

import (
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Infer returns the strongest inductive invariant that the domain can express,
// up to widening. It starts from no state at all. While the solver finds an edge
// that leaves the abstraction, the state at its end is taken in.
//
// The invariant known, which may be nil, is assumed.
func Infer(m *budget.Meter, domain *Domain, known program.Invariant) program.Invariant {
	g := domain.Graph
	in := inference{m: m, domain: domain, known: known, points: make([]abstraction, len(g.Points))}
	in.wake(g.Root(), &cell{side: logic.True, facts: logic.True})
	for ; len(in.queue) > 0; in.queue = in.queue[1:] {
		next := in.queue[0]
		next.cell.stale = false
		for _, e := range next.point.Out {
			for in.follow(next.cell, e) {
			}
		}
	}
	inv := make(program.Invariant, len(g.Points))
	for i := range inv {
		inv[i] = in.points[i].formula(m)
	}
	inv[0] = logic.True
	return inv
}

type inference struct {
	m      *budget.Meter
	domain *Domain
	known  program.Invariant
	points []abstraction
	queue  []pending
}

type pending struct {
	point *program.Point
	cell  *cell
}

// An abstraction is a disjunction of cells.
type abstraction struct{ cells []*cell }

func (a *abstraction) formula(m *budget.Meter) *logic.Formula {
	cases := make([]*logic.Formula, len(a.cells))
	for i, c := range a.cells {
		cases[i] = c.formula(m)
	}
	return logic.Or(cases...)
}

func (in *inference) wake(p *program.Point, c *cell) {
	if !c.stale {
		c.stale, in.queue = true, append(in.queue, pending{p, c})
	}
}

// follow weakens the target of e by what escapes from a cell, and reports
// whether anything did.
func (in *inference) follow(from *cell, e *program.Edge) bool {
	m, target := in.m, &in.points[e.To.ID]
	before := logic.And(in.known.At(e.From), from.formula(m), e.Guard)
	after := e.After(m, target.formula(m))
	m.Spend(4 + after.Size())
	if after == logic.True {
		return false
	}
	status, model := solver.Check(m, before, logic.Not(after))
	switch status {
	case solver.Sat:
		in.absorb(e.To, e.Apply(m, model.Value))
		return true
	case solver.Unknown:
		return in.houdini(e, before)
	default:
		return false
	}
}

func (in *inference) absorb(p *program.Point, s program.State) {
	allowed, target := in.domain.at(p), &in.points[p.ID]
	for _, c := range target.cells {
		if s.Satisfies(in.m, c.side) {
			c.absorb(in.m, s)
			in.wake(p, c)
			return
		}
	}
	sides := make([]*logic.Formula, len(allowed.splits))
	for i, atom := range allowed.splits {
		sides[i] = atom
		if !s.Satisfies(in.m, atom) {
			sides[i] = logic.Not(atom)
		}
	}
	c := newCell(in.m, logic.And(sides...), p.Vars, allowed, s)
	target.cells = append(target.cells, c)
	in.wake(p, c)
}

// houdini handles an edge that is too nonlinear to be decided whole. Like the
// Houdini algorithm, it keeps those facts of the target that can be proved one by one.
func (in *inference) houdini(e *program.Edge, before *logic.Formula) (changed bool) {
	m, target := in.m, &in.points[e.To.ID]
	if len(target.cells) == 0 || len(in.domain.at(e.To).splits) > 0 {
		if target.formula(m) == logic.True {
			return false
		}
		target.cells = []*cell{{side: logic.True}}
		in.wake(e.To, target.cells[0])
		return true
	}
	facts, c := (*solver.Facts)(nil).And(m, before), target.cells[0]
	if c.retain(m, func(f *logic.Formula) bool { return facts.Entails(m, e.After(m, f)) }) {
		in.wake(e.To, c)
		return true
	}
	return false
}
