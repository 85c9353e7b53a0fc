package polyhedra

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// maxProducts bounds the products at one point. Each is a dimension, and the cost
// of a polyhedron is exponential in those.
const maxProducts = 6

// roles say how the variables of a program behave. Variables that an edge passes
// on, perhaps plus a constant, form one class and share their roles.
type roles struct {
	first  []int // for each point, the number of its first variable among all
	parent []int // a union-find forest
	role   []role
}

type role uint8

const (
	counter     role = 1 << iota // it moves by a constant, or by a quantity that is also multiplied
	accumulator                  // it moves by anything else
	rate                         // it is added to another variable, or limits what is added in one round
	limit                        // a counter is compared with it
	restarts                     // it is set to a constant, so that a limit on it applies once in each round of an outer loop
)

// products returns, for each point, the products that an invariant is likely to
// need: a sum that grows by some rate in each round is near that rate times a counter.
func products(m *budget.Meter, g *program.Graph) (all []space, found bool) {
	r := findRoles(m, g)
	all = make([]space, len(g.Points))
	for _, p := range g.Points[1:] {
		m.Spend(1 + len(p.Vars)*len(p.Vars))
		for _, wanted := range [...]role{counter, limit} {
			for _, v := range p.Vars {
				for _, w := range p.Vars {
					if *r.of(p, v)&(rate|accumulator) == rate && *r.of(p, w)&wanted != 0 && len(all[p.ID]) < maxProducts {
						all[p.ID] = all[p.ID].with(m, poly.Product(num.Of(1), v, w))
						found = true
					}
				}
			}
		}
	}
	return all, found
}

func findRoles(m *budget.Meter, g *program.Graph) *roles {
	r := &roles{}
	var edges []*program.Edge
	for _, p := range g.Points {
		r.first = append(r.first, len(r.parent))
		for range p.Vars {
			r.parent = append(r.parent, len(r.parent))
		}
		if p != g.Root() {
			edges = append(edges, p.Out...)
		}
	}
	r.role = make([]role, len(r.parent))
	for _, e := range edges {
		m.Spend(1 + 4*len(e.Update))
		for i, update := range e.Update {
			if v, ok := update.AddConst(update.Const.Neg()).AsVar(); ok && v.Index() < len(e.From.Vars) {
				r.parent[r.class(e.From, v)] = r.class(e.To, e.To.Vars[i])
			}
		}
	}
	for _, e := range edges {
		for i := range e.Update {
			r.noteUpdate(m, e, i)
		}
	}
	for _, e := range edges {
		r.noteGuard(m, e)
	}
	return r
}

func (r *roles) class(p *program.Point, v poly.Var) int {
	i := r.first[p.ID] + v.Index()
	for r.parent[i] != i {
		r.parent[i], i = r.parent[r.parent[i]], r.parent[i]
	}
	return i
}

func (r *roles) of(p *program.Point, v poly.Var) *role { return &r.role[r.class(p, v)] }

// noteUpdate looks at what an edge adds to variable i of its target.
func (r *roles) noteUpdate(m *budget.Meter, e *program.Edge, i int) {
	target, step := r.class(e.To, e.To.Vars[i]), e.Update[i]
	m.Spend(step.Cost() * len(e.Update))
	for v := range e.Update[i].Vars() {
		if v.Index() < len(e.From.Vars) && r.class(e.From, v) == target {
			step = step.Without(v)
		}
	}
	if e.Update[i].IsConst() {
		r.role[target] |= restarts
	}
	if step.Equal(e.Update[i]) && len(step.Terms) <= 1 || step.IsZero() {
		return // it is set anew, or stays
	}
	moves := counter
	for v := range step.Vars() {
		if v.Index() < len(e.From.Vars) {
			*r.of(e.From, v) |= rate
		}
		if !step.IsLinear() || !slices.ContainsFunc(e.Update, func(p poly.Poly) bool { return p.InProduct(v) }) {
			moves = accumulator
		}
	}
	r.role[target] |= moves
}

// noteGuard looks at the comparisons in which no accumulator takes part.
func (r *roles) noteGuard(m *budget.Meter, e *program.Edge) {
	m.Spend(e.Guard.Size() * (1 + len(e.Update)))
	for atom := range e.Guard.Atoms() {
		var vars []poly.Var
		var present role
		added := false
		for v := range atom.Poly.Vars() {
			if v >= 0 && v.Index() < len(e.From.Vars) {
				vars, present = append(vars, v), present|*r.of(e.From, v)
			} else {
				added = added || slices.ContainsFunc(e.Update, func(p poly.Poly) bool { return p.Has(v) })
			}
		}
		for _, v := range vars {
			if own := r.of(e.From, v); *own&counter == 0 && present&(counter|restarts|accumulator) == counter|restarts {
				*own |= rate | limit
			} else if added && present&accumulator == 0 && (len(vars) == 1 || present&counter == 0) {
				*r.of(e.From, v) |= rate
			} else if present&(counter|accumulator) == counter {
				*r.of(e.From, v) |= limit
			}
		}
	}
}
