package gen

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

const maxIndices = 3

// A coding gives a definition other indices, from which the old ones follow.
type coding struct {
	vars       []arith.Var
	constraint arith.Prop
	decode     map[arith.Var]arith.Expr               // old indices in terms of vars
	encode     func(sc scope, args []linear) []linear // new arguments that decode to args
}

// reindexed returns a renamed copy of f that keeps its numbers in another way,
// and for each definition the equation that ties it to its copy.
func (s source) reindexed(f family, suffix string) (family, []signature.Equation) {
	if s.weighted(7, 1) == 1 {
		if scaled, lemmas, ok := scale(f, suffix, 2+int64(s.below(2))); ok {
			return scaled, lemmas
		}
	}
	g := f.renamed(suffix)
	var lemmas []signature.Equation
	for i := 1; i < len(f); i++ {
		original := types.Type(generic(f[i]))
		for range s.weighted(1, 4, 2) {
			c := s.coding(g[i].Vars)
			g = recoded(g, i, c)
			original = types.Subst(original, types.Substitution{Indices: c.decode})
		}
		if len(g[i].TypeVars) > 0 && s.oneIn(2) {
			g = s.retyped(g, i)
		}
		lemmas = append(lemmas, s.withPremises(f[i].TypeVars, signature.Equation{
			TypeVars: g[i].TypeVars, Vars: g[i].Vars, Sorts: g[i].Sorts, Constraint: g[i].Constraint, Left: original, Right: generic(g[i]),
		}))
	}
	return g, lemmas
}

// withPremises may generalise an equation from the same type arguments to equal ones.
func (s source) withPremises(vars []types.Var, e signature.Equation) signature.Equation {
	if len(vars) == 0 || !s.oneIn(2) {
		return e
	}
	for _, v := range vars {
		twin := v + "2"
		e.TypeVars = append(slices.Clip(e.TypeVars), twin)
		e.Right = types.Subst(e.Right, types.Substitution{Types: map[types.Var]types.Type{v: twin}})
		e.Premises = append(e.Premises, signature.Premise{Left: v, Right: twin})
	}
	return e
}

func recoded(f family, i int, c coding) family {
	f = slices.Clone(f)
	def := &f[i]
	def.Vars, def.Constraint = c.vars, conjoin(c.constraint, tidyProp(arith.SubstProp(def.Constraint, c.decode)))
	def.Sorts, def.Body = sortsOf(c.vars), types.Subst(def.Body, types.Substitution{Indices: c.decode})
	return f.tidied().withUses(def.Name, func(in signature.Def, use *types.Named) {
		args, held := make([]linear, len(use.Indices)), placeholders{}
		for i, index := range use.Indices {
			if args[i] = plain(index); args[i] == nil {
				args[i] = held.hold(index)
			}
		}
		use.Indices = held.exprs(c.encode(scopeOf(in), args))
	})
}

func (s source) coding(vars []arith.Var) coding {
	some, several, room := len(vars) > 0, len(vars) > 1, len(vars) < maxIndices
	extra := arith.Var("u")
	for slices.Contains(vars, extra) {
		extra += "'"
	}
	longer := append(slices.Clip(vars), extra)
	kind := s.weighted(1, when(room, 2), when(some, 3), when(some && room, 3), when(some && room, 3), when(several, 2), when(several, 2))
	if kind == 0 {
		return coding{vars: vars, encode: func(_ scope, args []linear) []linear { return args }}
	}
	if kind == 1 { // a ghost, which nothing observes
		return coding{vars: longer, encode: func(sc scope, args []linear) []linear {
			return append(args, s.natural(sc, s.atom(sc)))
		}}
	}

	order := s.shuffled(len(vars))
	i := order[0]
	x := vars[i]
	if signed(x) {
		return s.signedCoding(vars, i)
	}
	if several && signed(vars[order[1]]) && kind == 5 {
		return s.signedCoding(vars, order[1])
	}
	means := func(e arith.Expr) map[arith.Var]arith.Expr { return map[arith.Var]arith.Expr{x: e} }
	switch kind {
	case 2: // shifted
		by := 1 + s.small()
		return coding{vars, arith.Ge(x, arith.Int(by)), means(arith.Sub(x, arith.Int(by))), func(_ scope, args []linear) []linear {
			args[i] = args[i].shifted(by)
			return args
		}}
	case 3: // split into two parts
		return coding{longer, nil, means(arith.Add(x, extra)), func(_ scope, args []linear) []linear {
			part := s.part(args[i])
			args[i] = args[i].plus(-1, part)
			return append(args, part)
		}}
	case 4: // the gap between two counters that only go up
		return coding{longer, arith.Ge(x, extra), means(arith.Sub(x, extra)), func(_ scope, args []linear) []linear {
			positive, negative := args[i].signs()
			both := int64(s.weighted(3, 1))
			args[i] = positive.shifted(both)
			return append(args, negative.shifted(both))
		}}
	case 5: // counted from another index
		y := vars[order[1]]
		return coding{vars, arith.Ge(x, y), means(arith.Sub(x, y)), func(_ scope, args []linear) []linear {
			args[i] = args[i].plus(1, args[order[1]])
			return args
		}}
	}
	return coding{vars: permute(vars, order), encode: func(_ scope, args []linear) []linear { return permute(args, order) }}
}

// part draws a form that lies between 0 and whole wherever whole is at least 0.
func (s source) part(whole linear) linear {
	part := linear{}
	if _, negative := whole.signs(); len(negative) > 0 {
		return pick(s, part, whole)
	}
	for _, v := range whole.order() {
		if s.oneIn(2) {
			part[v] = whole[v]
		}
	}
	return part
}

// retyped reorders the type parameters of a definition, or adds one that grows and is never used.
func (s source) retyped(f family, i int) family {
	const ghost types.Var = "g"
	f = slices.Clone(f)
	if order := s.shuffled(len(f[i].TypeVars)); !slices.IsSorted(order) {
		f[i].TypeVars = permute(f[i].TypeVars, order)
		return f.withUses(f[i].Name, func(_ signature.Def, use *types.Named) { use.TypeArgs = permute(use.TypeArgs, order) })
	}
	f[i].TypeVars = append(slices.Clip(f[i].TypeVars), ghost)
	return f.withUses(f[i].Name, func(in signature.Def, use *types.Named) {
		arg := types.Type(types.One)
		if slices.Contains(in.TypeVars, ghost) {
			arg = pick(s, types.Type(ghost), types.Tensor(ghost, ghost))
		}
		use.TypeArgs = append(use.TypeArgs, arg)
	})
}
