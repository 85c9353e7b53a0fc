package program

import (
	"iter"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/term"
)

// slice takes out of the program the indices that no guard ever depends on. This
// is known as slicing, or as the cone of influence.
func (b *builder) slice() {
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

// observed tells, for each parameter of each point, whether a guard or a move depends on it.
func (b *builder) observed() [][]bool {
	type param struct {
		point *Point
		index int
	}
	var queue []param
	observed := make([][]bool, len(b.Points))
	see := func(p *Point, vars iter.Seq[poly.Var]) {
		for v := range vars {
			if i := v.Index(); i < len(p.Params) && !observed[p.ID][i] {
				observed[p.ID][i] = true
				queue = append(queue, param{p, i})
			}
		}
	}
	for _, p := range b.Points {
		observed[p.ID] = make([]bool, len(p.Params))
		see(p, p.Domain.Vars())
		for _, e := range slices.Concat(p.Out, p.Errors) {
			b.m.Spend(e.Guard.Size() + len(e.Moves))
			see(p, e.dependencies(b.m, e.visible))
		}
	}
	see(b.Root(), slices.Values(b.Root().Params))
	for ; len(queue) > 0; queue = queue[1:] {
		for _, e := range queue[0].point.In {
			b.m.Spend(1)
			see(e.From, e.dependencies(b.m, e.Update[queue[0].index].Vars()))
		}
	}
	return observed
}

// renumber moves the observed parameters of p to the front.
func (b *builder) renumber(p *Point, observed []bool) {
	renamed := make([]poly.Poly, len(p.Params))
	params := make([]poly.Var, 0, len(p.Params))
	for _, wanted := range [...]bool{true, false} {
		p.Vars = slices.Clip(params)
		for i, v := range p.Params {
			if observed[i] == wanted {
				w := poly.Numbered(len(params), v.Signed())
				renamed[i] = poly.Of(w)
				params = append(params, w)
			}
		}
	}
	p.Params = params
	image := func(v poly.Var) poly.Poly { return renamed[v.Index()] }
	moved := term.Rewriter{Store: b.store, Poly: func(q poly.Poly) poly.Poly { return q.Subst(b.m, image) }}
	p.Left, p.Right, p.Domain = moved.Rewrite(p.Left), moved.Rewrite(p.Right), p.Domain.Subst(b.m, image)
	for _, e := range slices.Concat(p.Out, p.Errors) {
		*e = e.rebased(b.m, len(p.Vars), image, nil)[0]
	}
}
