package gen

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// recast says the same as f with duals, recs, aliases and other operators, as
// far as the forms allow. It comes last, since no other rewriting knows rec or an alias.
func (s source) recast(f family) family {
	if s.Silent {
		f = s.hushed(f)
	}
	if s.Conditionals {
		f = s.branched(f)
	}
	if !s.Extended {
		return f
	}
	if s.oneIn(2) {
		f = s.withOtherOperators(f)
	}
	if len(f) > 1 && s.oneIn(3) {
		f = s.withMirror(f, 1+s.below(len(f)-1))
	}
	f = s.inlined(f, f)
	if len(f) > 1 && s.oneIn(3) {
		f = s.withAlias(f, 1+s.below(len(f)-1))
	}
	if s.Conditionals && len(f) > 1 && s.oneIn(2) {
		f = s.withParameterAlias(f)
	}
	return f
}

func (f family) unusedName(like string) string {
	for f.find(like) >= 0 {
		like += "_"
	}
	return like
}

// withMirror adds the dual of a definition, written out, and lets some uses go to the dual of that.
func (s source) withMirror(f family, i int) family {
	mirror := f[i]
	mirror.Name = f.unusedName(f[i].Name + "_dual")
	var dual func(t types.Type) types.Type
	dual = func(t types.Type) types.Type {
		if use, ok := t.(*types.Named); ok && use.Name == f[i].Name && !s.oneIn(3) {
			return types.Instance(mirror.Name, use.TypeArgs, use.Indices...)
		}
		return shape.Dual(t, dual)
	}
	mirror.Body = dual(mirror.Body)
	if s.oneIn(5) {
		mirror.Body = types.Dual(f[i].Body)
	}
	return append(f.rewritten(func(_ signature.Def, t types.Type) types.Type {
		if use, ok := t.(*types.Named); ok && use.Name == f[i].Name && !s.oneIn(3) {
			use.Name = mirror.Name
			return types.Dual(use)
		}
		return t
	}), mirror)
}

// withAlias adds an alias of a definition, and lets some uses go to it.
func (s source) withAlias(f family, i int) family {
	alias := f[i]
	alias.Name, alias.Alias, alias.Body = f.unusedName(f[i].Name+"_alias"), true, generic(f[i])
	return append(f.withUses(f[i].Name, func(_ signature.Def, use *types.Named) {
		if !s.oneIn(3) {
			use.Name = alias.Name
		}
	}), alias)
}

// inlined replaces up to two uses in f of the definitions in defs by a rec.
func (s source) inlined(f, defs family) family {
	for range s.weighted(3, 3, 1) {
		f = s.atOneNode(f, func(_ signature.Def, t types.Type) func() types.Type {
			use, ok := t.(*types.Named)
			if !ok || defs.find(use.Name) < 0 {
				return nil
			}
			def := defs[defs.find(use.Name)]
			if def.Alias || slices.Contains(def.Vars, "_") {
				return nil
			}
			return func() types.Type { return types.Subst(s.asRec(def), bindings(def, use)) }
		})
	}
	return f
}

// asRec returns a rec that equals def at its own parameters. It need not list an
// index that never changes, and then takes that from outside.
func (s source) asRec(def signature.Def) *types.Recursive {
	rec := &types.Recursive{Var: pick(s, "loop", types.Var(def.Name), "a")}
	changes := make([]bool, len(def.Vars))
	selfUses(def, func(use *types.Named, around binders) types.Type {
		for i, v := range def.Vars {
			changes[i] = changes[i] || use.Indices[i] != v || slices.Contains(around.vars, v)
		}
		for slices.Contains(around.recs, rec.Var) {
			rec.Var += "'"
		}
		return use
	})
	var listed []int
	for i, v := range def.Vars {
		if changes[i] || s.oneIn(3) {
			listed, rec.Vars, rec.First, rec.Constraint = append(listed, i), append(rec.Vars, v), append(rec.First, v), def.Constraint
			if rec.Sorts = append(rec.Sorts, arith.Natural); shape.Signed(def.Sorts, i) {
				rec.Sorts[len(rec.Sorts)-1] = arith.Integer
			}
		}
	}
	rec.Body = selfUses(def, func(use *types.Named, around binders) types.Type {
		if slices.Contains(around.recs, rec.Var) {
			return use
		}
		return types.Again(rec.Var, permute(use.Indices, listed)...)
	})
	return rec
}

// binders are those on the way to a node.
type binders struct {
	vars           []arith.Var
	typeVars, recs []types.Var
}

// selfUses applies change to each use of def in its own body that passes the type parameters on as they are.
func selfUses(def signature.Def, change func(use *types.Named, around binders) types.Type) types.Type {
	var visit func(t types.Type, around binders) types.Type
	visit = func(t types.Type, around binders) types.Type {
		switch t := t.(type) {
		case *types.IndexQuantifier:
			around.vars = append(slices.Clip(around.vars), t.Var)
		case *types.TypeQuantifier:
			around.typeVars = append(slices.Clip(around.typeVars), t.Var)
		case *types.Recursive:
			around.vars, around.recs = slices.Concat(around.vars, t.Vars), append(slices.Clip(around.recs), t.Var)
		case *types.Named:
			same := func(arg types.Type, v types.Var) bool { return arg == v && !slices.Contains(around.typeVars, v) }
			if t.Name == def.Name && slices.EqualFunc(t.TypeArgs, def.TypeVars, same) {
				return change(t, around)
			}
		}
		return shape.WithChildren(t, func(child types.Type) types.Type { return visit(child, around) })
	}
	return visit(def.Body, binders{})
}

// withOtherOperators says some uses of min, max, if, div and mod through the others.
func (s source) withOtherOperators(f family) family {
	return f.rewritten(func(_ signature.Def, t types.Type) types.Type {
		shape.ChangeTerms(t, s.otherOperator, func(p arith.Prop) arith.Prop {
			return withAtoms(p, func(atom arith.Prop) arith.Prop {
				if c, ok := atom.(*arith.Comparison); ok {
					return compare(c.Op, s.otherOperator(c.Left), s.otherOperator(c.Right))
				}
				return atom
			})
		})
		return t
	})
}

func (s source) otherOperator(e arith.Expr) arith.Expr {
	switch e := e.(type) {
	case *arith.Conditional:
		return pick(s, arith.Expr(e), arith.If(opposite(e.Cond), e.Else, e.Then))
	case *arith.Binary:
		a, b := e.Left, e.Right
		switch e.Op {
		case arith.OpMin:
			return pick(s, arith.Min(b, a), arith.If(arith.Le(a, b), a, b), arith.Neg(arith.Max(arith.Neg(a), arith.Neg(b))))
		case arith.OpMax:
			return pick(s, arith.Max(b, a), arith.If(arith.Lt(a, b), b, a), arith.Sub(arith.Add(a, b), arith.Min(a, b)))
		case arith.OpMod:
			return pick(s, arith.Mod(a, arith.Neg(b)), arith.Sub(a, arith.Mul(b, arith.Div(a, b))), arith.Mod(arith.Add(a, b), b))
		case arith.OpDiv:
			return pick(s, arith.Neg(arith.Div(a, arith.Neg(b))), arith.Div(arith.Sub(a, arith.Mod(a, b)), b))
		default:
			return &arith.Binary{Op: e.Op, Left: s.otherOperator(a), Right: s.otherOperator(b)}
		}
	}
	return e
}
