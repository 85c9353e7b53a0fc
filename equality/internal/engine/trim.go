package engine

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// trim returns the part of a safe invariant that its proof needs, for a person
// to read: the facts that rule out the errors, those that keep these true, and
// so on.
func trim(m *budget.Meter, g *program.Graph, inv program.Invariant) program.Invariant {
	t := trimmer{m: m, spare: make([][]*logic.Formula, len(inv)), needed: make(program.Invariant, len(inv))}
	for _, p := range g.Points {
		t.spare[p.ID] = slices.Clone(inv[p.ID].Conjuncts())
		t.needed[p.ID] = logic.True
		// The costliest to read are the first to go.
		slices.SortStableFunc(t.spare[p.ID], func(f, g *logic.Formula) int { return awkwardness(g) - awkwardness(f) })
	}
	for _, p := range g.Points {
		for _, e := range p.Errors {
			t.refute(p, e.Guard)
		}
	}
	for ; len(t.queue) > 0; t.queue = t.queue[1:] {
		for _, e := range t.queue[0].point.In {
			t.refute(e.From, logic.And(e.Guard, logic.Not(e.After(m, t.queue[0].fact))))
		}
	}
	for _, p := range g.Points {
		if t.needed[p.ID].IsLinear() {
			t.needed[p.ID] = solver.Simplify(m, p.Domain, t.needed[p.ID])
		}
	}
	return t.needed
}

func awkwardness(f *logic.Formula) int {
	if f.Op == logic.OpEq && f.IsLinear() {
		return 0
	}
	return f.Size()
}

type trimmer struct {
	m      *budget.Meter
	spare  [][]*logic.Formula
	needed program.Invariant
	queue  []need
}

type need struct {
	point *program.Point
	fact  *logic.Formula
}

// refute makes needed a minimal set of the facts at p that contradicts bad.
func (t *trimmer) refute(p *program.Point, bad *logic.Formula) {
	contradicts := func(facts []*logic.Formula) bool {
		status, _ := solver.Check(t.m, t.needed.At(p), bad, logic.And(facts...))
		return status == solver.Unsat
	}
	if len(t.spare[p.ID]) == 0 || contradicts(nil) {
		return
	}
	core := t.spare[p.ID]
	for i := 0; i < len(core); i++ {
		if fewer := slices.Concat(core[:i], core[i+1:]); contradicts(fewer) {
			core = fewer
			i--
		}
	}
	for _, fact := range core {
		t.needed[p.ID] = logic.And(t.needed[p.ID], fact)
		t.queue = append(t.queue, need{p, fact})
	}
	t.spare[p.ID] = slices.DeleteFunc(slices.Clone(t.spare[p.ID]), func(f *logic.Formula) bool { return slices.Contains(core, f) })
}
