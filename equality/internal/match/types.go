package match

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// maxCandidates bounds the types that are weighed for one unknown.
const maxCandidates = 24

// typeValues returns the values for a that its limits suggest, best first. They mention no
// unknown, unless tangled is set. Those from behind a false promise come apart.
func (s *search) typeValues(a types.Var, limits []limit, open unknowns, tangled bool) (values, unlikely []types.Type) {
	limits = slices.DeleteFunc(slices.Clone(limits), func(l limit) bool { return l.unknown != a })
	slices.SortStableFunc(limits, func(l, k limit) int {
		return cmp.Or(cmp.Compare(l.standing, k.standing), cmp.Compare(l.relation, k.relation))
	})
	var byRelation [upper + 1][]types.Type
	seen := map[string]bool{}
	for _, l := range limits {
		t := s.candidate(l)
		if t == nil || t == a || !tangled && open.occurIn(s.Space, suspend.Of(t)) || len(seen) == maxCandidates {
			continue
		}
		if slices.Contains(types.FreeTypeVars(t), a) {
			t = types.Rec(a, types.Subst(t, types.Substitution{Types: map[types.Var]types.Type{a: types.Again(a)}}))
		}
		if l.standing == required {
			byRelation[l.relation] = append(byRelation[l.relation], t)
		}
		text := t.String()
		s.Meter.Spend(len(text))
		switch {
		case seen[text]:
		case l.standing == remote:
			unlikely = append(unlikely, t)
		default:
			values = append(values, t)
		}
		seen[text] = true
	}
	if len(values) < 2 || tangled {
		return values, unlikely
	}
	return s.viableFirst(values, byRelation, limits, open), unlikely
}

// candidate returns the type that meets a limit exactly, or nil if that mentions something that was sent.
func (s *search) candidate(l limit) types.Type {
	other := l.other
	if l.delay != nil {
		other = s.Head(other)
		other.Delay = s.Raise(s.Poly(other.Delay).Sub(s.Poly(l.delay)))
		if s.Poly(other.Delay).IsZero() {
			other.Delay = nil
		}
	}
	t := types.Subst(s.Tree(other), types.Substitution{Indices: s.definitions(l.path)})
	if t == nil || slices.Contains(types.FreeTypeVars(t), sentType) {
		return nil
	}
	// A number that was sent may not matter, or may be one of few.
	zeros := map[arith.Var]arith.Expr{}
	for _, x := range l.locals.Slice() {
		zeros[x.name] = arith.Int(0)
	}
	return types.Subst(t, types.Substitution{Indices: zeros})
}

// viableFirst puts a value that meets all limits in front. If none does, it tries the join of
// the lower limits and the meet of the upper ones.
func (s *search) viableFirst(values []types.Type, byRelation [upper + 1][]types.Type, limits []limit, open unknowns) []types.Type {
	var needs []func(types.Type) signature.Premise
	for _, l := range limits {
		if need := s.need(l, open); need != nil && len(needs) < maxCandidates {
			needs = append(needs, need)
		}
	}
	viable := func(t types.Type) bool {
		return !slices.ContainsFunc(needs, func(need func(types.Type) signature.Premise) bool { return !s.Proves(need(t)) })
	}
	if i := slices.IndexFunc(values, viable); i >= 0 {
		return slices.Concat(values[i:], values[:i])
	}
	for _, r := range [...]relation{lower, upper} {
		if len(byRelation[r]) < 2 {
			continue
		}
		bound := byRelation[r][0]
		for _, t := range byRelation[r][1:] {
			if bound != nil {
				bound = s.Bound(bound, t, r == lower)
			}
		}
		if bound != nil && viable(bound) {
			return slices.Concat([]types.Type{bound}, values)
		}
	}
	return values
}

// need returns the claim that a required limit makes of a value, or nil if it has other
// unknowns. The path of the limit becomes a prefix of both sides.
func (s *search) need(l limit, open unknowns) func(types.Type) signature.Premise {
	behindPath := func(t types.Type) types.Type {
		t = types.Assume(arith.And(l.facts.Slice()...), t)
		for _, x := range l.locals.Slice() {
			t = &types.IndexQuantifier{Polarity: types.Receive, Var: x.name, Sort: x.sort, Next: t}
		}
		return t
	}
	if l.standing != required {
		return nil
	}
	other := behindPath(s.Tree(l.other))
	if open.occurIn(s.Space, suspend.Of(other)) || l.delay != nil && open.occurInTerm(l.delay) {
		return nil
	}
	return func(value types.Type) signature.Premise {
		if l.delay != nil {
			value = types.After(l.delay, value)
		}
		if l.relation == lower {
			return signature.Premise{Left: other, Right: behindPath(value), Subtype: true}
		}
		return signature.Premise{Left: behindPath(value), Right: other, Subtype: l.relation == upper}
	}
}
