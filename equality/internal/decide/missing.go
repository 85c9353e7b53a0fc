package decide

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// maxFactsShown is about three lines of text. More would hide what is missing.
const maxFactsShown = 60

// Missing returns, for an outcome without a verdict, the closure that a user might
// complete: a pair that recurs on the way to an error which the invariants found do
// not rule out, constrained by those invariants. It returns nil if no pair that
// passes usable is such, or if no invariant can help.
func (o *Outcome) Missing(m *budget.Meter, usable func(kernel.Pair) bool) *kernel.Closure {
	known := o.inferred
	if known == nil || known.Unprovable {
		return nil
	}
	inv := known.All()
	var queue []*program.Point
	queued := make([]bool, len(known.Program.Points))
	for _, p := range known.Program.Points {
		if slices.ContainsFunc(p.Errors, func(e *program.Edge) bool { return inv.Allows(m, e) }) {
			queue = append(queue, p)
			queued[p.ID] = true
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		if len(p.Vars) > 0 && usable(p.Pair) && recurs(m, p) {
			facts := solver.Polish(m, logic.True, inv.At(p))
			if facts.Size() > maxFactsShown {
				facts = p.Domain
			}
			return &kernel.Closure{Pair: p.Pair, Constraint: facts, Scope: kernel.Scope{Vars: len(p.Params), Types: p.Types}}
		}
		for _, e := range p.In {
			m.Spend(1)
			if !queued[e.From.ID] {
				queue = append(queue, e.From)
				queued[e.From.ID] = true
			}
		}
	}
	return nil
}

// recurs reports whether p lies on a cycle.
func recurs(m *budget.Meter, p *program.Point) bool {
	seen := map[*program.Point]bool{}
	for queue := []*program.Point{p}; len(queue) > 0 && !seen[p]; queue = queue[1:] {
		for _, e := range queue[0].Out {
			m.Spend(2)
			if !seen[e.To] {
				queue = append(queue, e.To)
				seen[e.To] = true
			}
		}
	}
	return seen[p]
}
