package gen

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// mutated makes one small change to f, which may leave it invalid. Changes to
// arithmetic are the more likely, since they are the harder to see.
func (s source) mutated(f family) family {
	kind := s.weighted(2, 5, when(s.Extended, 2))
	return s.atOneNode(f, func(in signature.Def, t types.Type) func() types.Type {
		switch kind {
		case 1:
			return s.numberMutation(in, t)
		case 2:
			return s.extendedMutation(in, t)
		}
		return s.formMutation(in, t)
	})
}

func (s source) numberMutation(in signature.Def, t types.Type) func() types.Type {
	sc := scopeOf(in)
	switch t := t.(type) {
	case *types.Named:
		if len(t.Indices) > 0 {
			return func() types.Type {
				order := s.shuffled(len(t.Indices))
				if len(order) > 1 && s.oneIn(4) {
					t.Indices = permute(t.Indices, order)
				} else {
					t.Indices[order[0]] = s.nudged(t.Indices[order[0]], sc)
				}
				return t
			}
		}
	case *types.Guard:
		return func() types.Type { t.Cond = s.altered(t.Cond, sc); return t }
	case *types.IfElse:
		return func() types.Type { t.Cond = s.altered(t.Cond, sc); return t }
	case *types.Potential:
		return func() types.Type { t.Amount = s.nudged(t.Amount, sc); return t }
	case *types.Delay:
		return func() types.Type { t.Amount = s.nudged(t.Amount, sc); return t }
	}
	return nil
}

func (s source) nudged(e arith.Expr, sc scope) arith.Expr {
	switch s.weighted(4, 1, 1, 1, 1) {
	case 1:
		return tidy(arith.Sub(e, arith.Int(1)))
	case 2:
		return tidy(arith.Add(e, s.atom(sc).expr()))
	case 3:
		return tidy(arith.Mul(arith.Int(2), e))
	case 4:
		return s.atom(sc).expr()
	}
	return tidy(arith.Add(e, arith.Int(1)))
}

func (s source) altered(p arith.Prop, sc scope) arith.Prop {
	c, comparison := p.(*arith.Comparison)
	switch s.weighted(3, 1, when(comparison, 2), when(comparison, 2)) {
	case 1:
		return arith.And(p, s.fact(sc))
	case 2:
		return compare(pick(s, relations...), c.Left, c.Right)
	case 3:
		return compare(c.Op, c.Left, s.nudged(c.Right, sc))
	}
	// It shows only at a value that may take long to reach, or never be reached.
	far := arith.Int(pick[int64](s, 3, 6, 7, 20, 101, 1000, 1_000_000))
	return arith.And(p, compare(pick(s, arith.OpNe, arith.OpLt), s.atom(sc).expr(), far))
}

func (s source) formMutation(in signature.Def, t types.Type) func() types.Type {
	return func() types.Type {
		flip := func(p *types.Polarity) { *p = shape.Opposite(*p) }
		switch t := t.(type) {
		case *types.Choice:
			i := s.below(len(t.Branches))
			switch s.below(4) {
			case 0:
				t.Branches = append(t.Branches, types.On("new", types.One))
			case 1:
				t.Branches = slices.Delete(t.Branches, i, i+1)
			case 2:
				t.Branches[0].Next, t.Branches[i].Next = t.Branches[i].Next, t.Branches[0].Next
			default:
				flip(&t.Polarity)
			}
		case *types.Channel:
			if s.oneIn(2) {
				t.Payload, t.Next = t.Next, t.Payload
			} else {
				flip(&t.Polarity)
			}
		case *types.Named:
			if len(t.TypeArgs) == 0 {
				return types.After(arith.Int(1), t)
			}
			i := s.below(len(t.TypeArgs))
			t.TypeArgs[i] = pick[types.Type](s, types.One, t.TypeArgs[len(t.TypeArgs)-1-i], types.Plus(types.On("l", t.TypeArgs[i])))
		case types.Var:
			if len(in.TypeVars) > 1 {
				return pick(s, in.TypeVars...)
			}
			return types.One
		case *types.Guard:
			flip(&t.Polarity)
		case *types.IndexQuantifier:
			if len(in.Vars) > 0 && !s.oneIn(3) {
				captor := pick(s, in.Vars...)
				t.Var, t.Next = captor, types.Subst(t.Next, types.Substitution{Indices: map[arith.Var]arith.Expr{t.Var: captor}})
			} else {
				flip(&t.Polarity)
			}
		case *types.TypeQuantifier:
			if len(in.TypeVars) > 0 && !s.oneIn(3) {
				captor := pick(s, in.TypeVars...)
				t.Var, t.Next = captor, types.Subst(t.Next, types.Substitution{Types: map[types.Var]types.Type{t.Var: captor}})
			} else {
				flip(&t.Polarity)
			}
		case *types.Potential:
			flip(&t.Polarity)
		case *types.Modal:
			flip(&t.Polarity)
		case *types.Delay:
			return t.Next
		case *types.IfElse:
			return pick(s, t.Then, t.Else, types.Type(&types.IfElse{Cond: t.Cond, Then: t.Else, Else: t.Then}))
		default:
			return types.Plus(types.On("l", t))
		}
		return t
	}
}
