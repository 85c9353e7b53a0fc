package equality

import (
	"context"
	"slices"

	"github.com/sessioneq/sessioneq/types"
)

// maxInstances bounds the choices of bounds at which a claim is tried. Few variables have more bounds.
const maxInstances = 4

// instances proposes types for the variables of some premises. The first has each at its
// first bound, the next at its second if it has one, and so on.
func (c *Checker) instances(ctx context.Context, q Query, ps []*premise) (instances []types.Substitution) {
	bounds := c.boundsOf(ctx, q, ps)
	most := 1
	for _, list := range bounds {
		most = max(most, len(list))
	}
	for choice := range min(most, maxInstances) {
		in := instantiation{bounds: bounds, choice: choice, chosen: map[types.Var]types.Type{}}
		for _, p := range ps {
			for _, a := range p.vars {
				in.choose(a)
			}
		}
		instances = append(instances, types.Substitution{Types: in.chosen})
	}
	return instances
}

// boundsOf lists for each variable what it equals, then what is above it, then what is below.
func (c *Checker) boundsOf(ctx context.Context, q Query, ps []*premise) map[types.Var][]types.Type {
	equal, upper, lower := map[types.Var][]types.Type{}, map[types.Var][]types.Type{}, map[types.Var][]types.Type{}
	note := func(side, other types.Type, direct, mirrored map[types.Var][]types.Type) {
		switch side := c.table.Unfold(side).(type) {
		case types.Var:
			direct[side] = append(direct[side], other)
		case *types.Mirror:
			if a, ok := side.Of.(types.Var); ok {
				mirrored[a] = append(mirrored[a], types.Dual(other))
			}
		}
	}
	for _, p := range ps {
		if p.Subtype {
			note(p.Left, p.Right, upper, lower)
			note(p.Right, p.Left, lower, upper)
		} else {
			note(p.Left, p.Right, equal, equal)
			note(p.Right, p.Left, equal, equal)
		}
	}
	bounds := map[types.Var][]types.Type{}
	for _, p := range ps {
		for _, a := range p.vars {
			if _, done := bounds[a]; !done {
				bounds[a] = slices.Concat(equal[a], upper[a], lower[a])
			}
		}
	}
	_, _ = ctx, q
	return bounds
}

// An instantiation puts variables at their bounds, which may mention other variables.
type instantiation struct {
	bounds map[types.Var][]types.Type
	choice int
	chosen map[types.Var]types.Type // a variable whose bound is still being worked on stands for itself
	begun  []types.Var              // in that order
}

func (in *instantiation) choose(a types.Var) {
	if _, begun := in.chosen[a]; begun {
		return
	}
	in.chosen[a] = a
	since := len(in.begun)
	in.begun = append(in.begun, a)
	bounds := in.bounds[a]
	for i := range bounds {
		bound := bounds[(min(in.choice, len(bounds)-1)+i)%len(bounds)]
		with := types.Substitution{Types: map[types.Var]types.Type{}}
		for _, b := range types.FreeTypeVars(bound) {
			in.choose(b)
			with.Types[b] = in.chosen[b]
		}
		bound = types.Subst(bound, with)
		if bound == a {
			continue
		}
		// A bound may lead back to its variable, as in a <= +{ next : a }.
		if slices.Contains(types.FreeTypeVars(bound), a) {
			bound = types.Rec(a, types.Subst(bound, types.Substitution{Types: map[types.Var]types.Type{a: types.Again(a)}}))
		}
		for _, b := range in.begun[since:] {
			in.chosen[b] = types.Subst(in.chosen[b], types.Substitution{Types: map[types.Var]types.Type{a: bound}})
		}
		return
	}
}
