package guess

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// An Invariant has a formula for each point, which holds of the states that
// reach it. The domain of the point goes without saying. Nil means true.
type Invariant []*logic.Formula

// Unreached returns the invariant of a graph in which no edge leaves the root.
func Unreached(g *program.Graph) Invariant {
	inv := slices.Repeat(Invariant{logic.False}, len(g.Points))
	inv[0] = logic.True
	return inv
}

// At returns all that is known at p.
func (inv Invariant) At(p *program.Point) *logic.Formula {
	if p.ID >= len(inv) {
		return p.Domain
	}
	return logic.And(p.Domain, inv[p.ID])
}

// And returns the conjunction of two invariants of one graph.
func (inv Invariant) And(other Invariant) Invariant {
	both := slices.Clone(other)
	for i, f := range inv {
		both[i] = logic.And(f, other[i])
	}
	return both
}

// Allows reports whether the invariant fails to rule out an edge.
func (inv Invariant) Allows(m *budget.Meter, e *program.Edge) bool {
	status, _ := solver.Check(m, inv.At(e.From), e.Guard)
	return status != solver.Unsat
}

// Safe reports whether the invariant rules out every fault.
func (inv Invariant) Safe(m *budget.Meter, g *program.Graph) bool {
	for _, p := range g.Points {
		if slices.ContainsFunc(p.Faults, func(e *program.Edge) bool { return inv.Allows(m, e) }) {
			return false
		}
	}
	return true
}

// Infer returns the strongest inductive invariant that the hints can express,
// up to widening. It starts from no state at all. While the solver finds an edge
// that leaves the abstraction, the state at its end is taken in.
//
// The invariant known, which may be nil, is assumed and is part of the result.
func Infer(m *budget.Meter, g *program.Graph, hints *Hints, known Invariant) Invariant {
	in := inference{m: m, hints: hints, known: known, points: make([]abstraction, len(g.Points))}
	in.wake(g.Root(), &cell{side: logic.True, facts: logic.True})
	for ; len(in.queue) > 0; in.queue = in.queue[1:] {
		next := in.queue[0]
		next.cell.stale = false
		for _, e := range next.point.Out {
			for in.follow(next.cell, e) {
			}
		}
	}
	inv := make(Invariant, len(g.Points))
	for i := range inv {
		inv[i] = in.points[i].formula(m)
	}
	inv[0] = logic.True
	return known.And(inv)
}

type inference struct {
	m      *budget.Meter
	hints  *Hints
	known  Invariant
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
		in.absorb(e.To, image(m, e, model.Value))
		return true
	case solver.Unknown:
		return in.giveWay(e, before)
	}
	return false
}

// image returns the state to which an edge leads under the given values.
func image(m *budget.Meter, e *program.Edge, value func(poly.Var) num.Int) state {
	s := make(state, len(e.Update))
	for i, update := range e.Update {
		s[i] = update.Eval(m, value)
	}
	return s
}

func (in *inference) absorb(p *program.Point, s state) {
	hints, target := in.hints.at(p), &in.points[p.ID]
	for _, c := range target.cells {
		if holds(in.m, c.side, s) {
			c.absorb(in.m, s)
			in.wake(p, c)
			return
		}
	}
	sides := make([]*logic.Formula, len(hints.splits))
	for i, atom := range hints.splits {
		if sides[i] = atom; !holds(in.m, atom, s) {
			sides[i] = logic.Not(atom)
		}
	}
	c := newCell(in.m, logic.And(sides...), hints, s)
	target.cells = append(target.cells, c)
	in.wake(p, c)
}

// giveWay handles an edge that is too nonlinear to be decided whole. It keeps
// those facts of the target that can be proved one by one.
func (in *inference) giveWay(e *program.Edge, before *logic.Formula) (changed bool) {
	m, target := in.m, &in.points[e.To.ID]
	if len(target.cells) == 0 || len(in.hints.at(e.To).splits) > 0 {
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
