package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// EqualVariables returns, for each point, which variables always equal an earlier
// one, as far as the updates show it without any guard: this is global value
// numbering. It is an inductive invariant, and all that two copies of one protocol need.
func (g *Graph) EqualVariables(m *budget.Meter) Invariant {
	first := make([][]poly.Var, len(g.Points)) // the first variable of each one's class
	first[0] = g.Root().Vars
	reached := make([]bool, len(g.Points))
	var values []poly.Poly
	for queue := []*Point{g.Root()}; len(queue) > 0; queue = queue[1:] {
		class := func(v poly.Var) poly.Poly { return poly.Of(first[queue[0].ID][v.Index()]) }
		for _, e := range queue[0].Out {
			m.Spend(2 + len(e.Update)*len(e.Update)/4)
			r := e.newReplay(len(e.From.Vars), class)
			for range e.Fresh {
				r = r.next(m)
			}
			values = values[:0]
			for _, update := range e.Update {
				values = append(values, update.Subst(m, r.image))
			}
			old, refined := first[e.To.ID], make([]poly.Var, len(values))
			for i := range refined {
				j := 0
				for !values[j].Equal(values[i]) || old != nil && old[j] != old[i] {
					j++
				}
				refined[i] = e.To.Vars[j]
			}
			if !reached[e.To.ID] || !slices.Equal(old, refined) {
				first[e.To.ID] = refined
				reached[e.To.ID] = true
				queue = append(queue, e.To)
			}
		}
	}
	facts := make(Invariant, len(g.Points))
	for id, classes := range first {
		var same []*logic.Formula
		for i, earlier := range classes {
			same = append(same, logic.Eq(poly.Of(g.Points[id].Vars[i]), poly.Of(earlier)))
		}
		facts[id] = logic.And(append(same, logic.Bool(id == 0 || reached[id]))...)
	}
	return facts
}

// Reduce returns a smaller graph for the same claim, given an inductive
// invariant of an exact one. Variables that the invariant defines are replaced,
// and the rest of it joins the domains. Errors that this rules out are gone, and
// so are the edges to points that no longer lead to any. An edge with min, max, if
// or a counter that wraps is split into cases with plain updates.
func (g *Graph) Reduce(m *budget.Meter, inv Invariant) *Graph {
	r := reducer{m: m, Graph: &Graph{Points: make([]*Point, len(g.Points)), Truncated: g.Truncated}, changes: make([]change, len(g.Points))}
	for id, p := range g.Points {
		r.Points[id], r.changes[id] = reducePoint(m, p, inv[id])
	}
	var queue []*Point
	for id, p := range r.Points {
		for _, e := range g.Points[id].Errors {
			p.Errors = append(p.Errors, r.edges(e)...)
		}
		p.Safe = len(p.Errors) == 0
		if !p.Safe {
			queue = append(queue, p)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, old := range g.Points[queue[0].ID].In {
			for _, e := range r.edges(old) {
				e.To.In = append(e.To.In, e)
				if e.From.Safe {
					e.From.Safe, queue = false, append(queue, e.From)
				}
				e.From.Out = append(e.From.Out, e)
			}
		}
	}
	return r.Graph
}

type reducer struct {
	*Graph  // the new one
	m       *budget.Meter
	changes []change // for each point
	// feasible remembers the solver's answers by hash. A large program repeats its guards.
	feasible small.Memo[uint64, bool]
}

// edges returns what an edge becomes, unless it can never be taken.
func (r *reducer) edges(old *Edge) (edges []*Edge) {
	r.m.Spend(8)
	moved := *old
	moved.From = r.Points[old.From.ID]
	moved.Update = nil
	if moved.From.Domain == logic.False {
		return nil
	}
	if old.To != nil {
		moved.To = r.Points[old.To.ID]
		for _, i := range r.changes[old.To.ID].kept {
			moved.Update = append(moved.Update, old.Update[i])
		}
	}
	possible := func(f *logic.Formula) bool { return r.possible(moved.From.Domain, f) }
	cases := moved.rebased(r.m, len(moved.From.Vars), r.changes[old.From.ID].image, possible)
	for _, e := range cases {
		if e.Guard == logic.False || (e.To == nil || len(cases) > 1) && !possible(e.Guard) {
			continue
		}
		e.Simplify(r.m)
		if e.Guard != logic.False {
			edges = append(edges, r.NewEdge(e))
		}
	}
	return edges
}

func (r *reducer) possible(domain, guard *logic.Formula) bool {
	key := num.Mix(domain.Hash(), guard.Hash())
	answer, known := r.feasible.Get(key)
	r.m.Spend(2)
	if !known {
		answer = possible(r.m, domain, guard)
		r.feasible.Put(key, answer)
	}
	return answer
}

// possible reports false if a quick look shows that a guard never holds.
func possible(m *budget.Meter, domain, guard *logic.Formula) bool {
	const effort = 5000 // it is asked of every error edge, and keeping one does no harm
	status := solver.Unknown
	m.Try(effort, func() { status, _ = solver.Check(m, domain, guard) })
	return status != solver.Unsat
}

// A change takes the variables of a point, and of its edges, to fewer.
type change struct {
	values []poly.Poly // of the old variables
	kept   []int       // the number of the old variable that each new one is
}

// image takes a parameter of the old point to its value.
func (c change) image(v poly.Var) poly.Poly {
	if v.Index() < len(c.values) {
		return c.values[v.Index()]
	}
	return poly.Of(Shift(v, len(c.kept)-len(c.values)))
}

func reducePoint(m *budget.Meter, p *Point, facts *logic.Formula) (*Point, change) {
	m.Spend(12)
	if p.Safe {
		facts = logic.True // no edge here was followed
	}
	c := change{values: make([]poly.Poly, len(p.Vars))}
	for i, v := range p.Vars {
		c.values[i] = poly.Of(v)
	}
	defined := make([]bool, len(p.Vars))
	// Definitions without a subtraction go first: they read better, and add no constraint.
	for _, anySign := range [...]bool{false, true} {
		for i, v := range slices.Backward(p.Vars) {
			value, ok := Definition(facts, v)
			if !ok || !value.IsLinear() || !anySign && InSort(v, value) != logic.True {
				continue
			}
			defined[i], facts = true, logic.And(facts.Replace(m, v, value), InSort(v, value))
			for j := range c.values {
				c.values[j] = c.values[j].Replace(m, v, value)
			}
		}
	}
	var params []poly.Var
	renamed := make([]poly.Poly, len(p.Vars))
	for i, v := range p.Vars {
		if !defined[i] {
			w := poly.Numbered(len(params), v.Signed())
			renamed[i] = poly.Of(w)
			params = append(params, w)
			c.kept = append(c.kept, i)
		}
	}
	for i := range c.values {
		c.values[i] = c.values[i].Subst(m, func(v poly.Var) poly.Poly { return renamed[v.Index()] })
	}
	params = append(params, ShiftAll(p.Params[len(p.Vars):], len(c.kept)-len(p.Vars))...)
	q := &Point{
		ID: p.ID, Pair: p.Pair, Params: params, Types: p.Types, Vars: slices.Clip(params[:len(c.kept)]),
		Domain: logic.And(p.Domain, facts).Subst(m, c.image), Joined: p.Joined,
	}
	store := term.NewStore(m)
	defer store.Release()
	terms := term.Rewriter{Store: store, Poly: func(q poly.Poly) poly.Poly { return q.Subst(m, c.image) }}
	q.Left, q.Right = terms.Rewrite(p.Left), terms.Rewrite(p.Right)
	return q, c
}
