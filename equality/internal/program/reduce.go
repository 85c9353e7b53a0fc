package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Twins returns, for each point, which variables always equal an earlier one,
// as far as the updates show it without any guard. That is an inductive
// invariant, and all that two copies of one protocol need.
func (g *Graph) Twins(m *budget.Meter) []*logic.Formula {
	first := make([][]poly.Var, len(g.Points)) // the first variable of each one's class
	for v := range poly.Var(g.Root().Vars) {
		first[0] = append(first[0], v)
	}
	reached := make([]bool, len(g.Points))
	var values []poly.Poly
	for queue := []*Point{g.Root()}; len(queue) > 0; queue = queue[1:] {
		class := func(v poly.Var) poly.Poly {
			if int(v) < queue[0].Vars {
				v = first[queue[0].ID][v]
			}
			return poly.Of(v)
		}
		for _, e := range queue[0].Out {
			m.Spend(2 + len(e.Update)*len(e.Update)/4)
			values = values[:0]
			for _, update := range e.Update {
				values = append(values, update.Subst(m, class))
			}
			old, refined := first[e.To.ID], make([]poly.Var, len(values))
			for i := range refined {
				for !values[refined[i]].Equal(values[i]) || old != nil && old[refined[i]] != old[i] {
					refined[i]++
				}
			}
			if !reached[e.To.ID] || !slices.Equal(old, refined) {
				first[e.To.ID], reached[e.To.ID], queue = refined, true, append(queue, e.To)
			}
		}
	}
	facts := make([]*logic.Formula, len(g.Points))
	for id, classes := range first {
		var same []*logic.Formula
		for v, twin := range classes {
			same = append(same, logic.Eq(poly.Of(poly.Var(v)), poly.Of(twin)))
		}
		facts[id] = logic.And(append(same, logic.Bool(id == 0 || reached[id]))...)
	}
	return facts
}

// Reduce returns a smaller graph for the same claim, given an inductive
// invariant of an exact one. Variables that the invariant defines are replaced,
// and the rest of it joins the domains. Faults that this rules out are gone, and
// so are the edges to points that no longer lead to any.
func (g *Graph) Reduce(m *budget.Meter, inv []*logic.Formula) *Graph {
	reduced := &Graph{Points: make([]*Point, len(g.Points)), Truncated: g.Truncated}
	changes := make([]change, len(g.Points))
	for id, p := range g.Points {
		reduced.Points[id], changes[id] = reducePoint(m, p, inv[id])
	}
	copyEdge := func(e *Edge) *Edge {
		m.Spend(8)
		moved := *e
		moved.From, moved.Update = reduced.Points[e.From.ID], nil
		if e.To != nil {
			moved.To = reduced.Points[e.To.ID]
			for _, v := range changes[e.To.ID].kept {
				moved.Update = append(moved.Update, e.Update[v])
			}
		}
		moved.Subst(m, changes[e.From.ID].image)
		moved.Tidy(m)
		return reduced.NewEdge(moved)
	}

	var queue []*Point
	for id, p := range reduced.Points {
		for _, e := range g.Points[id].Faults {
			if possible(m, p.Domain, e.Guard.Subst(m, changes[id].image)) {
				p.Faults = append(p.Faults, copyEdge(e))
			}
		}
		if p.Harmless = len(p.Faults) == 0; !p.Harmless {
			queue = append(queue, p)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, e := range g.Points[queue[0].ID].In {
			if e = copyEdge(e); e.Guard == logic.False || e.From.Domain == logic.False {
				continue
			}
			if e.To.In = append(e.To.In, e); e.From.Harmless {
				e.From.Harmless, queue = false, append(queue, e.From)
			}
			e.From.Out = append(e.From.Out, e)
		}
	}
	return reduced
}

func possible(m *budget.Meter, domain, guard *logic.Formula) bool {
	const effort = 5000
	status := solver.Unknown
	m.Try(effort, func() { status, _ = solver.Check(m, domain, guard) })
	return status != solver.Unsat
}

// A change takes the variables of a point, and of its edges, to fewer.
type change struct {
	values []poly.Poly // of the old variables
	kept   []poly.Var  // the old variable that each new one is
}

func (c change) image(v poly.Var) poly.Poly {
	if int(v) < len(c.values) {
		return c.values[v]
	}
	return poly.Of(v - poly.Var(len(c.values)-len(c.kept)))
}

func reducePoint(m *budget.Meter, p *Point, facts *logic.Formula) (*Point, change) {
	m.Spend(12)
	if p.Harmless {
		facts = logic.True // no edge here was followed
	}
	c := change{values: make([]poly.Poly, p.Vars)}
	for v := range c.values {
		c.values[v] = poly.Of(poly.Var(v))
	}
	defined := make([]bool, p.Vars)
	// Definitions without a subtraction go first: they read better, and add no constraint.
	for _, anySign := range [...]bool{false, true} {
		for v := poly.Var(p.Vars - 1); v >= 0; v-- {
			value, ok := Definition(facts, v)
			if !ok || !value.IsLinear() || !anySign && !value.NonNegative() {
				continue
			}
			defined[v], facts = true, logic.And(facts.Replace(m, v, value), logic.NonNegative(value))
			for i := range c.values {
				c.values[i] = c.values[i].Replace(m, v, value)
			}
		}
	}
	position := make([]poly.Poly, p.Vars)
	for v, gone := range defined {
		if !gone {
			position[v], c.kept = poly.Of(poly.Var(len(c.kept))), append(c.kept, poly.Var(v))
		}
	}
	for i := range c.values {
		c.values[i] = c.values[i].Subst(m, func(v poly.Var) poly.Poly { return position[v] })
	}
	terms := term.Rewriter{Meter: m, Poly: func(q poly.Poly) poly.Poly { return q.Subst(m, c.image) }}
	q := &Point{
		ID: p.ID, Pair: p.Pair, Holes: p.Holes - p.Vars + len(c.kept), Types: p.Types, Vars: len(c.kept),
		Domain: logic.And(p.Domain, facts).Subst(m, c.image),
	}
	q.Left, q.Right = terms.Rewrite(p.Left), terms.Rewrite(p.Right)
	return q, c
}
