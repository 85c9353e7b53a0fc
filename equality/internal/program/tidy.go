package program

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Subst replaces the variables of an edge that is not yet shared.
func (e *Edge) Subst(m *budget.Meter, image func(poly.Var) poly.Poly) {
	e.Guard, e.Update = e.Guard.Subst(m, image), slices.Clone(e.Update)
	for i := range e.Update {
		e.Update[i] = e.Update[i].Subst(m, image)
	}
	e.Moves = MapMoves(m, e.Moves, func(move *Move) { move.Value = move.Value.Subst(m, image) })
}

// After returns f, which speaks of To, in the variables of e.
func (e *Edge) After(m *budget.Meter, f *logic.Formula) *logic.Formula {
	return f.Subst(m, func(v poly.Var) poly.Poly { return e.Update[v] })
}

// Tidy removes quantifiers where that is cheap, and the fresh variables that
// the guard defines. Most edges then have none, and can simply be run.
func (e *Edge) Tidy(m *budget.Meter) {
	if e.Guard.HasQuantifier() {
		m.Try(20_000, func() {
			if plain, ok := solver.Eliminate(m, e.Guard); ok && plain.Size() < 200 {
				e.Guard = plain
			}
		})
	}
	for v := poly.Var(e.Width() - 1); int(v) >= e.From.Vars; v-- {
		value, ok := Definition(e.Guard, v)
		if !ok {
			continue
		}
		lower := func(w poly.Var) poly.Poly {
			if w > v {
				w--
			}
			return poly.Of(w)
		}
		value = value.Subst(m, lower)
		e.Subst(m, func(w poly.Var) poly.Poly {
			if w == v {
				return value
			}
			return lower(w)
		})
		e.Guard = logic.And(e.Guard, logic.NonNegative(value))
		e.Fresh--
	}
}

// Definition returns what a conjunct of f says that v equals.
func Definition(f *logic.Formula, v poly.Var) (poly.Poly, bool) {
	for _, c := range f.Conjuncts() {
		if k := c.Poly.Coef(v); c.Op == logic.OpEq && k.IsUnit() && !c.Poly.InProduct(v) {
			return c.Poly.Without(v).Scale(k.Neg()), true
		}
	}
	return poly.Poly{}, false
}

// dropUnobserved takes out of the program the indices that no guard ever sees.
func (b *builder) dropUnobserved() {
	observed := b.observed()
	if !slices.ContainsFunc(observed, func(seen []bool) bool { return slices.Contains(seen, false) }) {
		return
	}
	for _, p := range b.Points {
		for _, e := range p.In {
			kept := e.Update[:0]
			for i, seen := range observed[p.ID] {
				if seen {
					kept = append(kept, e.Update[i])
				}
			}
			e.Update = kept
		}
	}
	for _, p := range b.Points {
		if slices.Contains(observed[p.ID], false) {
			b.renumber(p, observed[p.ID])
		}
	}
}

func (b *builder) observed() [][]bool {
	type hole struct {
		point *Point
		v     poly.Var
	}
	var queue []hole
	observed := make([][]bool, len(b.Points))
	see := func(p *Point, v poly.Var) {
		if int(v) < p.Holes && !observed[p.ID][v] {
			observed[p.ID][v], queue = true, append(queue, hole{p, v})
		}
	}
	for _, p := range b.Points {
		observed[p.ID] = make([]bool, p.Holes)
		for v := range p.Domain.Vars() {
			see(p, v)
		}
		for _, e := range slices.Concat(p.Out, p.Faults) {
			b.m.Spend(e.Guard.Size() + len(e.Moves))
			for v := range e.Guard.Vars() {
				see(p, v)
			}
			for _, move := range e.Moves {
				for v := range move.Value.Vars() {
					see(p, v)
				}
			}
		}
	}
	for v := range poly.Var(b.Root().Holes) {
		see(b.Root(), v)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, e := range queue[0].point.In {
			b.m.Spend(1)
			for v := range e.Update[queue[0].v].Vars() {
				see(e.From, v)
			}
		}
	}
	return observed
}

// renumber moves the observed holes of p to the front.
func (b *builder) renumber(p *Point, observed []bool) {
	position := make([]poly.Poly, p.Holes)
	next := poly.Var(0)
	for _, wanted := range [...]bool{true, false} {
		p.Vars = int(next)
		for i, seen := range observed {
			if seen == wanted {
				position[i] = poly.Of(next)
				next++
			}
		}
	}
	image := func(v poly.Var) poly.Poly {
		if int(v) >= p.Holes {
			return poly.Of(v - poly.Var(p.Holes-p.Vars))
		}
		return position[v]
	}
	moved := term.Rewriter{Meter: b.m, Poly: func(q poly.Poly) poly.Poly { return q.Subst(b.m, image) }}
	p.Left, p.Right, p.Domain = moved.Rewrite(p.Left), moved.Rewrite(p.Right), p.Domain.Subst(b.m, image)
	for _, e := range slices.Concat(p.Out, p.Faults) {
		e.Subst(b.m, image)
	}
}
