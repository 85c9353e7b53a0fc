package gen

import (
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// A grower draws types that may use some definitions, whose bodies it does not need.
type grower struct {
	source
	defs        []signature.Def
	polymorphic bool
	timed       bool
}

// Defs draws one to three definitions that are valid together.
func Defs(t *rapid.T) []signature.Def { return newGrower(source{t}).defs }

// Type draws a closed type that is valid among defs.
func Type(t *rapid.T, defs []signature.Def) types.Type {
	g := grower{source: source{t}, defs: defs, polymorphic: true, timed: true}
	return g.typ(scope{}, g.below(5))
}

func newGrower(s source) *grower {
	g := &grower{source: s, polymorphic: s.weighted(2, 1) == 1, timed: s.weighted(2, 1) == 1}
	for i := range 1 + s.weighted(4, 3, 1) {
		def := signature.Def{Name: "t" + strconv.Itoa(i)}
		def.Vars = append(def.Vars, []arith.Var{"x", "y", "z"}[:s.weighted(2, 7, 6, 2)]...)
		if g.polymorphic {
			def.TypeVars = append(def.TypeVars, []types.Var{"a", "b"}[:s.weighted(1, 4, 2)]...)
		}
		def.Constraint = s.constraint(def.Vars)
		g.defs = append(g.defs, def)
	}
	for i, def := range g.defs {
		g.defs[i].Body = g.body(scope{vars: def.Vars, typeVars: def.TypeVars}.assume(def.Constraint))
	}
	return g
}

func (g *grower) body(sc scope) types.Type {
	switch g.weighted(10, 1, when(g.timed, 3)) {
	case 1:
		return g.prefixed(sc, 3, false)
	case 2:
		return types.After(g.amount(sc), g.choice(sc, 3))
	}
	return g.choice(sc, 3)
}

func (g *grower) typ(sc scope, size int) types.Type {
	if size > 0 {
		switch g.weighted(4, 7, 1) {
		case 1:
			return g.prefixed(sc, size-1, g.timed)
		case 2:
			return g.choice(sc, size/2)
		}
	}
	return g.leaf(sc, 2)
}

func (g *grower) polarity() types.Polarity { return pick(g.source, types.Send, types.Receive) }

func (g *grower) choice(sc scope, size int) types.Type {
	c := &types.Choice{Polarity: g.polarity()}
	labels := []string{"l", "r", "s", "e"}
	for i := range 1 + g.weighted(2, 4, 2) {
		if len(sc.vars) > 0 && i == 0 && g.oneIn(2) {
			// A test: exactly one of two branches is open.
			p, polarity := g.fact(sc), g.polarity()
			for _, cond := range []arith.Prop{p, opposite(p)} {
				next := &types.Guard{Polarity: polarity, Cond: cond, Next: g.typ(sc.assume(cond), size/2)}
				c.Branches = append(c.Branches, types.On(labels[len(c.Branches)], next))
			}
			continue
		}
		c.Branches = append(c.Branches, types.On(labels[len(c.Branches)], g.typ(sc, size)))
	}
	return c
}

// prefixed draws a type with one continuation. Binders reuse names, to invite capture.
func (g *grower) prefixed(sc scope, size int, mayDelay bool) types.Type {
	polarity := g.polarity()
	switch g.weighted(5, 4+when(g.polymorphic, 6), 4, 2, 2, when(mayDelay, 7), when(g.timed, 2), when(g.polymorphic, 2)) {
	case 1:
		return &types.Channel{Polarity: polarity, Payload: g.payload(sc, size/2), Next: g.typ(sc, size)}
	case 2:
		// The number sent is tied to the indices, and so shows them.
		shown := g.natural(sc, g.atom(sc))
		v := arith.Var("k")
		for shown[v] != 0 {
			v += "'"
		}
		cond := compare(pick(g.source, arith.OpEq, arith.OpEq, arith.OpLe, arith.OpGt), v, shown.expr())
		next := &types.Guard{Polarity: polarity, Cond: cond, Next: g.typ(sc.bind(v).assume(cond), size)}
		return &types.IndexQuantifier{Polarity: polarity, Var: v, Next: next}
	case 3:
		v := pick[arith.Var](g.source, "k", "n", "x")
		return &types.IndexQuantifier{Polarity: polarity, Var: v, Next: g.typ(sc.bind(v), size)}
	case 4:
		return &types.Potential{Polarity: polarity, Amount: g.amount(sc), Next: g.typ(sc, size)}
	case 5:
		return types.After(g.amount(sc), g.typ(sc, size))
	case 6:
		return &types.Modal{Polarity: polarity, Next: g.typ(sc, size)}
	case 7:
		v := pick[types.Var](g.source, "c", "a")
		for slices.ContainsFunc(g.defs, func(def signature.Def) bool { return def.Name == string(v) }) {
			v += "'"
		}
		sc.typeVars = append(slices.Clip(sc.typeVars), v)
		return &types.TypeQuantifier{Polarity: polarity, Var: v, Next: g.typ(sc, size+1)}
	}
	cond := g.condition(sc)
	return &types.Guard{Polarity: polarity, Cond: cond, Next: g.typ(sc.assume(cond), size)}
}

func (g *grower) payload(sc scope, size int) types.Type {
	if len(sc.typeVars) > 0 && !g.oneIn(3) {
		return pick(g.source, sc.typeVars...)
	}
	return g.typ(sc, size)
}

// leaf draws 1, a type variable or a name whose arguments nest at most that deep.
func (g *grower) leaf(sc scope, nesting int) types.Type {
	switch g.weighted(1, when(len(g.defs) > 0 && nesting > 0, 8), when(len(sc.typeVars) > 0, 2)) {
	case 1:
		return g.use(pick(g.source, g.defs...), sc, nesting-1)
	case 2:
		return pick(g.source, sc.typeVars...)
	}
	return types.One
}

func (g *grower) use(def signature.Def, sc scope, nesting int) types.Type {
	var typeArgs []types.Type
	for i := range def.TypeVars {
		typeArgs = append(typeArgs, g.argument(sc, i, nesting))
	}
	args := make([]linear, len(def.Vars))
	for i := range args {
		if i < len(sc.vars) {
			args[i] = g.natural(sc, variable(sc.vars[i]))
		} else {
			args[i] = g.natural(sc, g.atom(sc))
		}
	}
	met := satisfy(def.Constraint, def.Vars, args)
	named := types.Instance(def.Name, typeArgs, exprs(args)...)
	if met {
		return named
	}
	return types.Assert(arith.SubstProp(def.Constraint, bindings(def, named.(*types.Named)).Indices), named)
}

// argument draws a type argument: most often the parameter in that place, or a type grown from one.
func (g *grower) argument(sc scope, position, nesting int) types.Type {
	own := types.Type(types.One)
	if len(sc.typeVars) > 0 {
		own = sc.typeVars[position%len(sc.typeVars)]
	}
	switch g.weighted(8, 4, 1, 1, 1, when(g.timed, 1)) {
	case 1:
		return g.leaf(sc, nesting)
	case 2:
		return types.Plus(types.On("l", own), types.On("r", types.One))
	case 3:
		return &types.Channel{Polarity: g.polarity(), Payload: own, Next: g.leaf(sc, 0)}
	case 4:
		return types.Assert(g.fact(sc), own)
	case 5:
		return types.After(g.amount(sc), own)
	}
	return own
}
