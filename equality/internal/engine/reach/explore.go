package reach

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
)

// An explorer computes sets of states exactly, nearest first: those that the
// claim reaches, or those that reach an error. When its meter runs out, it can be
// run again and goes on where it was.
type explorer struct {
	// known is an inductive invariant, outside which the backward search does
	// not look. It may be strengthened between runs.
	known program.Invariant

	m        *budget.Meter
	graph    *program.Graph
	loops    *accelerator // nil for a plain search
	backward bool
	within   int // the greatest distance of interest, or 0

	seen  []seen
	tasks small.Heap[task]
	added int
	lossy bool // a task was too hard and was dropped
}

// A region is a set of states at a point, and how it was found.
type region struct {
	point    *program.Point
	set      *logic.Formula // made on demand, if there is only one state
	only     program.State
	single   bool
	parent   *region       // nil at the start of the search
	via      *program.Edge // between it and its parent, or to the error
	distance int

	absorbs, absorbed bool // it includes its parent, or a child includes it
}

func (r *region) formula() *logic.Formula {
	if r.set == nil {
		r.set = r.only.Formula(r.point.Vars)
	}
	return r.set
}

type seen struct {
	sets    []*region
	singles []*region
	byState program.StateMap[*region]
}

// forward returns an explorer that starts at the claim.
func forward(m *budget.Meter, g *program.Graph, loops *accelerator) *explorer {
	x := &explorer{m: m, graph: g, loops: loops, seen: make([]seen, len(g.Points))}
	x.admit(&region{point: g.Root(), set: g.Root().Domain, single: len(g.Root().Vars) == 0 && g.Root().Domain == logic.True})
	return x
}

// backward returns an explorer that starts at the errors.
func backward(m *budget.Meter, g *program.Graph, loops *accelerator) *explorer {
	x := &explorer{m: m, graph: g, loops: loops, backward: true, seen: make([]seen, len(g.Points))}
	for _, p := range g.Points {
		x.schedule(nil, p.Errors)
	}
	return x
}

// Sets implements [engine.Search].
func (x *explorer) Sets(p *program.Point, most int) []*logic.Formula {
	regions := x.seen[p.ID].sets
	sets := make([]*logic.Formula, min(len(regions), most))
	for i := range sets {
		sets[i] = regions[i].set
	}
	return sets
}

// done reports whether the explorer has nothing left to do.
func (x *explorer) done() bool { return len(x.tasks) == 0 }

// run goes on until it has a trace to propose, or is done.
func (x *explorer) run() (kernel.Trace, bool) {
	const effort = 1_000_000 // for one task: a twentieth of the default budget
	for !x.done() {
		t := x.tasks[0]
		if x.within > 0 && t.distance >= x.within {
			x.tasks = nil
			x.lossy = true
			break
		}
		if t.obsolete() {
			x.tasks.Pop()
			continue
		}
		var found []*region
		var hit bool
		if !x.m.Try(effort, func() { found, hit = x.advance(t) }) {
			found = nil
			hit = false
			x.lossy = true
		}
		var trace kernel.Trace
		if hit {
			trace, hit = x.trace(t, found)
			found = nil
			x.lossy = true
		}
		// Nothing from here on is metered, so a task is done whole or not at all.
		x.tasks.Pop()
		for _, r := range found {
			x.admit(r)
		}
		if hit {
			return trace, true
		}
	}
	return kernel.Trace{}, false
}

// advance returns the new regions that a task leads to, or reports that it has
// connected the claim with an error.
func (x *explorer) advance(t task) (found []*region, hit bool) {
	x.m.Spend(10)
	if !x.backward && t.edge.To == nil {
		if t.from.single && len(t.edge.Fresh) == 0 && !t.edge.Guard.HasQuantifier() {
			return nil, t.from.only.Satisfies(x.m, t.edge.Guard)
		}
		status, _ := solver.Check(x.m, t.from.formula(), t.edge.Guard)
		x.lossy = x.lossy || status == solver.Unknown
		return nil, status == solver.Sat
	}
	for _, r := range x.image(t) {
		r.parent = t.from
		r.via = t.edge
		r.distance = t.distance
		if !x.novel(r) {
			continue
		}
		if r.point == x.graph.Root() {
			return []*region{r}, true
		}
		found = append(found, r)
		if isAccelerated(t.edge) {
			r.absorbs = x.includes(r, t.from)
		}
		if x.loops != nil {
			x.loops.learn(x, r)
		}
	}
	return found, false
}

func (x *explorer) admit(r *region) {
	seen := &x.seen[r.point.ID]
	if r.absorbs {
		r.parent.absorbed = true
		seen.sets = slices.DeleteFunc(seen.sets, func(old *region) bool { return old.absorbed })
	}
	if r.single {
		seen.singles = append(seen.singles, r)
		seen.byState.Add(r.only, r)
	} else {
		seen.sets = append(seen.sets, r)
	}
	if x.loops != nil {
		x.schedule(r, x.loops.at[r.point])
	}
	if x.backward {
		x.schedule(r, r.point.In)
	} else {
		x.schedule(r, r.point.Errors)
		x.schedule(r, r.point.Out)
	}
}

// invariant returns what a finished search has shown, unless it dropped something.
func (x *explorer) invariant() (program.Invariant, bool) {
	if !x.done() || x.lossy {
		return nil, false
	}
	inv := make(program.Invariant, len(x.seen))
	for i, seen := range x.seen {
		var sets []*logic.Formula
		for _, r := range slices.Concat(seen.sets, seen.singles) {
			if !r.absorbed {
				sets = append(sets, r.formula())
				x.m.Spend(2 * r.set.Size())
			}
		}
		inv[i] = logic.Or(sets...)
		if x.backward {
			inv[i] = logic.Not(inv[i])
		}
	}
	if x.backward {
		inv = x.known.And(inv)
	}
	return inv, true
}
