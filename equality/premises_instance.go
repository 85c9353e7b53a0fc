package equality

import (
	"context"
	"slices"

	"github.com/sessioneq/sessioneq/types"
)

// boundsOf returns the types that the premises put above a variable, or below it. Those that it equals come first.
func (s *Scope) boundsOf(a types.Var, above bool) []types.Type {
	if s.premises == nil {
		return nil
	}
	var equal, bounds []types.Type
	list, _ := s.premises.byVar.Get(a)
	for _, p := range slices.Backward(list.Slice()) {
		sides := [2]types.Type{p.Left, p.Right}
		for i, side := range sides {
			other, isAbove := sides[1-i], i == 0
			head := s.checker.table.Unfold(side)
			if mirror, ok := head.(*types.Mirror); ok {
				head = mirror.Of
				other = types.Dual(other)
				isAbove = !isAbove
			}
			switch {
			case head != a:
			case !p.Subtype:
				equal = append(equal, other)
			case isAbove == above:
				bounds = append(bounds, other)
			}
		}
	}
	return append(equal, bounds...)
}

// maxInstances bounds the choices of bounds at which a claim is tried. Few variables have more bounds.
const maxInstances = 6

// instances proposes types for the variables of some premises. The first has each at its
// first bound, the next at its second if it has one, and so on.
func (s *Scope) instances(ctx context.Context, ps []*premise) (instances []types.Substitution) {
	bounds, most := map[types.Var][]types.Type{}, 1
	for _, p := range ps {
		for _, a := range p.vars {
			if _, done := bounds[a]; !done {
				bounds[a] = slices.Concat(s.tightest(ctx, a, true), s.tightest(ctx, a, false))
				most = max(most, len(bounds[a]))
			}
		}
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

// tightest is [Scope.boundsOf], after the meet of several upper bounds or the join of several lower ones.
func (s *Scope) tightest(ctx context.Context, a types.Var, above bool) []types.Type {
	bounds := s.boundsOf(a, above)
	if len(bounds) < 2 {
		return bounds
	}
	plain := &Scope{checker: s.checker, known: s.known, limit: s.limit}
	combined := bounds[0]
	for _, next := range bounds[1:] {
		combined = plain.findBound(ctx, combined, next, !above).Type
		if combined == nil {
			return bounds
		}
	}
	return slices.Concat([]types.Type{combined}, bounds)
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
