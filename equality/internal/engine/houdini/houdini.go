// Package houdini finds the largest inductive subset of some candidate facts
// (Flanagan and Leino, FME 2001). It proves each by itself and needs no model
// where one fails, so it suits nonlinear facts, on which the solver may give up.
package houdini

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/engine"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Candidates has, for each point, the facts that may hold there.
type Candidates [][]*logic.Formula

// maxCandidates bounds those of one point, as each is assumed in proving all the others.
const maxCandidates = 32

// Add adds a fact at p, unless it is trivial or there already.
func (c Candidates) Add(p *program.Point, fact *logic.Formula) {
	if fact != logic.True && len(c[p.ID]) < maxCandidates && !slices.ContainsFunc(c[p.ID], fact.Equal) {
		c[p.ID] = append(c[p.ID], fact)
	}
}

// Inductive returns those of the candidates that hold, given all that is known.
func (c Candidates) Inductive(m *budget.Meter, known *engine.Knowledge) program.Invariant {
	g, given := known.Program, known.All()
	inv := make(program.Invariant, len(c))
	for id := range inv {
		inv[id] = logic.And(c[id]...)
	}
	inv[0] = logic.True
	waiting := slices.Repeat([]bool{true}, len(c))
	for queue := slices.Clone(g.Points); len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		waiting[p.ID] = false
		for _, e := range p.Out {
			kept := preserved(m, logic.And(given.At(p), inv[p.ID]), e, c[e.To.ID])
			if len(kept) == len(c[e.To.ID]) {
				continue
			}
			c[e.To.ID], inv[e.To.ID] = kept, logic.And(kept...)
			if !waiting[e.To.ID] {
				waiting[e.To.ID] = true
				queue = append(queue, e.To)
			}
		}
	}
	return inv
}

// effort bounds the proof of one candidate. The solver finds a proof early or not
// at all, and spends the rest on looking for a model.
const effort = 30_000

// preserved returns the candidates that are proved to hold after an edge.
func preserved(m *budget.Meter, before *logic.Formula, e *program.Edge, candidates []*logic.Formula) []*logic.Formula {
	m.Spend(before.Size())
	premise := logic.And(before, e.Guard)
	return slices.DeleteFunc(slices.Clone(candidates), func(fact *logic.Formula) bool {
		goal := e.After(m, fact)
		if goal == logic.True || slices.ContainsFunc(premise.Conjuncts(), goal.Equal) {
			return false
		}
		status := solver.Unknown
		m.Try(effort, func() { status, _ = solver.Check(m, premise, logic.Not(goal)) })
		return status != solver.Unsat
	})
}
