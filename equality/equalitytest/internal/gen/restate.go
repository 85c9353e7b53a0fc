package gen

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// restated says the same as f in other words. Each name keeps its parameters and its meaning.
func (s source) restated(f family) family {
	if len(f) > 1 && s.weighted(5, 1) == 1 {
		f = s.withTwin(f, 1+s.below(len(f)-1))
	}
	for range s.weighted(3, 3, 1) {
		f = s.atOneNode(f, func(_ signature.Def, t types.Type) func() types.Type {
			use, ok := t.(*types.Named)
			if !ok || isBase(use.Name) {
				return nil
			}
			def := f[f.find(use.Name)]
			return func() types.Type { return types.Subst(def.Body, bindings(def, use)) }
		}).tidied()
	}
	if !s.oneIn(2) {
		return f
	}
	return s.rephrased(f)
}

// rephrased reorders labels, rewords guards, regroups delays and renames binders.
func (s source) rephrased(f family) family {
	timed := s.oneIn(4)
	return f.rewritten(func(_ signature.Def, t types.Type) types.Type {
		switch t := t.(type) {
		case *types.Choice:
			t.Branches = permute(t.Branches, s.shuffled(len(t.Branches)))
		case *types.Guard:
			t.Cond = s.equivalent(t.Cond)
		case *types.IfElse:
			t.Cond = s.equivalent(t.Cond)
		case *types.Delay:
			return s.regrouped(t)
		case *types.IndexQuantifier:
			if !slices.Contains(types.FreeVars(t), "j") && s.oneIn(2) {
				t.Next = types.Subst(t.Next, types.Substitution{Indices: map[arith.Var]arith.Expr{t.Var: arith.Var("j")}})
				t.Var = "j"
			}
		case *types.Named:
			if timed && s.oneIn(4) {
				return types.After(arith.Int(0), t)
			}
		}
		return t
	})
}

// atOneNode makes one of the changes that offer gives for the nodes of f.
func (s source) atOneNode(f family, offer func(in signature.Def, t types.Type) func() types.Type) family {
	count := 0
	f.rewritten(func(in signature.Def, t types.Type) types.Type {
		if offer(in, t) != nil {
			count++
		}
		return t
	})
	if count == 0 {
		return f
	}
	chosen := s.weighted(slices.Repeat([]int{1}, count)...)
	return f.rewritten(func(in signature.Def, t types.Type) types.Type {
		if change := offer(in, t); change != nil {
			if chosen--; chosen == -1 {
				return change()
			}
		}
		return t
	})
}

// withTwin copies a definition, and lets some of its uses go to the copy.
func (s source) withTwin(f family, i int) family {
	twin := f[i]
	twin.Name = f.unusedName(twin.Name)
	return append(slices.Clip(f), twin).withUses(f[i].Name, func(_ signature.Def, use *types.Named) {
		if s.oneIn(2) {
			use.Name = twin.Name
		}
	})
}

func (s source) regrouped(d *types.Delay) types.Type {
	if next, ok := d.Next.(*types.Delay); ok {
		return types.After(tidy(arith.Add(d.Amount, next.Amount)), next.Next)
	}
	whole := plain(d.Amount)
	if whole == nil {
		return d
	}
	part := s.part(whole)
	if _, negative := whole.signs(); len(negative) == 0 && whole[unit] > 1 {
		part = constant(1)
	}
	return types.After(part.expr(), types.After(whole.plus(-1, part).expr(), d.Next))
}

// equivalent draws a proposition that holds exactly where p does.
func (s source) equivalent(p arith.Prop) arith.Prop {
	switch s.weighted(10, 1, 1) {
	case 1:
		split := s.fact(scopeOf(signature.Def{Vars: arith.FreeVars(p)}))
		return arith.Or(arith.And(p, split), arith.And(opposite(split), p))
	case 2:
		if c, ok := p.(*arith.Compound); ok && c.Op == arith.OpAnd {
			return arith.Not(arith.Implies(c.Left, opposite(c.Right)))
		}
		return arith.Not(opposite(p))
	}
	return withAtoms(p, func(atom arith.Prop) arith.Prop {
		switch atom := atom.(type) {
		case *arith.Comparison:
			return s.comparison(atom)
		case *arith.Divisibility:
			d, _ := atom.Divisor.Int64()
			return pick(s, arith.Divides(d, arith.Add(atom.Operand, atom.Divisor)), arith.Divides(d, arith.Neg(atom.Operand)),
				arith.Divides(2*d, arith.Mul(arith.Int(2), atom.Operand)))
		}
		return atom
	})
}

func (s source) comparison(c *arith.Comparison) arith.Prop {
	op, a, b := c.Op, c.Left, c.Right
	switch op {
	case arith.OpGt:
		op, a, b = arith.OpLt, b, a
	case arith.OpGe:
		op, a, b = arith.OpLe, b, a
	default:
	}
	switch s.weighted(3, 4, 2, 2, when(linearOf(arith.Sub(a, b)) != nil, 1)) {
	case 1:
		return map[arith.Relation]arith.Prop{
			arith.OpLt: arith.Le(arith.Add(a, arith.Int(1)), b),
			arith.OpLe: arith.Or(arith.Lt(a, b), arith.Eq(a, b)),
			arith.OpEq: arith.And(arith.Le(a, b), arith.Ge(a, b)),
			arith.OpNe: arith.Or(arith.Lt(a, b), arith.Gt(a, b)),
		}[op]
	case 2:
		return compare(op, arith.Sub(a, b), arith.Int(0))
	case 3:
		return compare(op, arith.Mul(arith.Int(3), a), arith.Mul(b, arith.Int(3)))
	case 4:
		gap := arith.Var("d")
		for slices.Contains(arith.FreeVars(c), gap) {
			gap += "'"
		}
		switch op {
		case arith.OpLe:
			return arith.Exists(gap, arith.Eq(arith.Add(a, gap), b))
		case arith.OpLt:
			return arith.Forall(gap, arith.Ne(a, arith.Add(b, gap)))
		default:
		}
	}
	return compare(op, a, b)
}
