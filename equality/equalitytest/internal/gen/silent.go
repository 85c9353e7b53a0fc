package gen

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// hushed makes up to three changes to f that only the silent reading overlooks.
func (s source) hushed(f family) family {
	for range 1 + s.weighted(2, 2, 1) {
		anywhere := s.oneIn(4)
		f = s.atOneNode(f, func(in signature.Def, t types.Type) func() types.Type {
			if anywhere {
				return func() types.Type {
					return &types.Guard{Polarity: s.polarity(), Cond: s.tautology(in), Next: t}
				}
			}
			return s.silentChange(in, t)
		})
	}
	return f
}

func (s source) tautology(in signature.Def) arith.Prop {
	if s.oneIn(2) {
		p := s.fact(scopeOf(in))
		return arith.Or(p, opposite(p))
	}
	return arith.True
}

func (s source) silentChange(in signature.Def, t types.Type) func() types.Type {
	switch t := t.(type) {
	case *types.Choice: // a label that cannot be sent
		if !slices.ContainsFunc(t.Branches, func(b types.Branch) bool { return b.Label == "never" }) {
			return func() types.Type {
				t.Branches = append(t.Branches, types.On("never", &types.Guard{Polarity: t.Polarity, Cond: arith.Not(s.tautology(in)), Next: types.One}))
				return t
			}
		}
	case *types.Guard: // two promises for one, or one for two
		return func() types.Type {
			if next, ok := t.Next.(*types.Guard); ok && next.Polarity == t.Polarity {
				return &types.Guard{Polarity: t.Polarity, Cond: arith.And(t.Cond, next.Cond), Next: next.Next}
			}
			other := s.fact(scopeOf(in))
			t.Cond, t.Next = arith.Or(t.Cond, other), &types.Guard{Polarity: t.Polarity, Cond: arith.Or(t.Cond, opposite(other)), Next: t.Next}
			return t
		}
	case *types.Delay: // time that passes after a promise
		if next, ok := t.Next.(*types.Guard); ok {
			return func() types.Type {
				return &types.Guard{Polarity: next.Polarity, Cond: next.Cond, Next: types.After(t.Amount, next.Next)}
			}
		}
	case *types.IndexQuantifier: // a natural as an integer with a promise
		if s.Extended && t.Sort == arith.Natural {
			return func() types.Type {
				t.Sort, t.Next = arith.Integer, &types.Guard{Polarity: t.Polarity, Cond: arith.Ge(t.Var, arith.Int(0)), Next: t.Next}
				return t
			}
		}
	}
	return nil
}
