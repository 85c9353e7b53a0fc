package gen

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// conditional draws a conditional type, each branch of which may rely on its side of the condition.
func (s source) conditional(sc scope, branch func(scope) types.Type) types.Type {
	cond := s.condition(sc)
	return &types.IfElse{Cond: cond, Then: branch(sc.assume(cond)), Else: branch(sc.assume(opposite(cond)))}
}

// branched makes up to three changes to f that add, move or turn a conditional, and keep the meaning.
func (s source) branched(f family) family {
	for range 1 + s.weighted(2, 2, 1) {
		anywhere := s.oneIn(4)
		f = s.atOneNode(f, func(in signature.Def, t types.Type) func() types.Type {
			if anywhere {
				return func() types.Type { return &types.IfElse{Cond: s.fact(scopeOf(in)), Then: t, Else: t} }
			}
			if change := hoisting(t); change != nil {
				return change
			}
			return s.branching(t)
		})
	}
	return f
}

// branching offers to say t with a conditional, or with the opposite one.
func (s source) branching(t types.Type) func() types.Type {
	switch t := t.(type) {
	case *types.IfElse:
		return func() types.Type { return &types.IfElse{Cond: opposite(t.Cond), Then: t.Else, Else: t.Then} }
	case *types.Guard:
		return func() types.Type {
			holds := t.Next
			if !s.Silent {
				holds = &types.Guard{Polarity: t.Polarity, Cond: arith.True, Next: t.Next}
			}
			return &types.IfElse{Cond: t.Cond, Then: holds, Else: &types.Guard{Polarity: t.Polarity, Cond: arith.False, Next: types.One}}
		}
	case *types.Named:
		for i, index := range t.Indices {
			if e, ok := index.(*arith.Conditional); ok {
				with := func(value arith.Expr) types.Type {
					return types.Instance(t.Name, t.TypeArgs, slices.Replace(slices.Clone(t.Indices), i, i+1, value)...)
				}
				return func() types.Type { return &types.IfElse{Cond: e.Cond, Then: with(e.Then), Else: with(e.Else)} }
			}
		}
	}
	return nil
}

// hoisting offers to move a conditional from just below t to just above it.
func hoisting(t types.Type) func() types.Type {
	switch t.(type) {
	case *types.IndexQuantifier, *types.Recursive: // they may bind a variable of the condition
		return nil
	}
	var inner *types.IfElse
	shape.WithChildren(t, func(child types.Type) types.Type {
		if c, ok := child.(*types.IfElse); ok {
			inner = c
		}
		return child
	})
	if inner == nil {
		return nil
	}
	with := func(branch types.Type) types.Type {
		return shape.WithChildren(t, func(child types.Type) types.Type {
			if child == types.Type(inner) {
				return branch
			}
			return child
		})
	}
	return func() types.Type {
		return &types.IfElse{Cond: inner.Cond, Then: with(inner.Then), Else: with(inner.Else)}
	}
}

// withParameterAlias adds an alias that is one of its parameters, perhaps behind a dual, a
// delay or a conditional, and says some parts of f through it.
func (s source) withParameterAlias(f family) family {
	const first, second, index = types.Var("p"), types.Var("q"), arith.Var("d")
	alias := signature.Def{Name: f.unusedName(f[1].Name + "_through"), Alias: true, TypeVars: []types.Var{first}}
	var use func(t types.Type) types.Type
	switch s.weighted(2, 2, 1, 4) {
	case 0:
		alias.Body = first
		use = func(t types.Type) types.Type { return types.Instance(alias.Name, []types.Type{t}) }
	case 1:
		alias.Body = types.Dual(first)
		use = func(t types.Type) types.Type { return types.Instance(alias.Name, []types.Type{types.Dual(t)}) }
	case 2:
		alias.Vars = []arith.Var{index}
		alias.Body = types.After(index, first)
		use = func(t types.Type) types.Type {
			if delay, ok := t.(*types.Delay); ok {
				return types.Instance(alias.Name, []types.Type{delay.Next}, delay.Amount)
			}
			return types.Instance(alias.Name, []types.Type{t}, arith.Int(0))
		}
	default:
		alias.TypeVars = append(alias.TypeVars, second)
		alias.Vars = []arith.Var{index}
		alias.Body = &types.IfElse{Cond: arith.Gt(index, arith.Int(0)), Then: first, Else: second}
		use = func(t types.Type) types.Type {
			return types.Instance(alias.Name, []types.Type{t, t}, arith.Int(int64(s.below(2))))
		}
	}
	f = slices.Clone(f)
	for i, def := range f {
		// Only an alias may have a name for its body, so the top of each stays as it is.
		var visit func(t types.Type, atTop bool) types.Type
		visit = func(t types.Type, atTop bool) types.Type {
			_, isDelay := t.(*types.Delay)
			t = shape.WithChildren(t, func(child types.Type) types.Type { return visit(child, atTop && isDelay) })
			if atTop || !s.oneIn(6) {
				return t
			}
			return use(t)
		}
		f[i].Body = visit(def.Body, true)
	}
	return append(f, alias)
}
