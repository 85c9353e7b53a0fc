package gen

import (
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/shape"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// A grower draws types that may use some definitions, whose bodies it does not need.
type grower struct {
	source
	defs        []signature.Def
	bases       []signature.Base
	polymorphic bool
	timed       bool
}

// Signature draws one to three definitions that are valid together, with what
// the extended forms add to them. The pair has no query.
func (l Language) Signature(t *rapid.T) Pair {
	s := source{t, l}
	g := newGrower(s)
	p := Pair{Bases: g.bases, Defs: s.recast(append(family{{Body: types.One}}, g.defs...))[1:]}
	if l.Extended && s.oneIn(5) {
		return p.quoted()
	}
	return p
}

// Type draws a closed type that is valid among decls.
func (l Language) Type(t *rapid.T, decls []signature.Decl) types.Type {
	g := grower{source: source{t, l}, polymorphic: true, timed: true}
	for _, decl := range decls {
		if def, ok := decl.(signature.Def); ok {
			g.defs = append(g.defs, def)
		} else if base, ok := decl.(signature.Base); ok && l.Extended {
			g.bases = append(g.bases, base)
		}
	}
	f := family{{Body: g.typ(scope{}, g.below(5))}}
	if l.Extended {
		f = g.inlined(f, g.defs)
	}
	return f.root()
}

func newGrower(s source) *grower {
	g := &grower{source: s, polymorphic: s.weighted(2, 1) == 1, timed: s.weighted(2, 1) == 1}
	if s.Extended {
		g.bases = bases
	}
	for i := range 1 + s.weighted(4, 3, 1) {
		def := signature.Def{Name: "t" + strconv.Itoa(i), Vars: s.indices([]arith.Var{"x", "y", "z"}, "i", 2, 7, 6, 2)}
		if g.polymorphic {
			def.TypeVars = append(def.TypeVars, []types.Var{"a", "b"}[:s.weighted(1, 4, 2)]...)
		}
		def.Sorts, def.Constraint = sortsOf(def.Vars), s.constraint(def.Vars)
		g.defs = append(g.defs, def)
	}
	for i, def := range g.defs {
		g.defs[i].Body = g.body(scopeOf(def).assume(def.Constraint))
	}
	return g
}

func (g *grower) body(sc scope) types.Type {
	// A body that begins with a promise could lead to promises without end.
	switch g.weighted(10, when(!g.Silent, 1), when(g.timed, 3), when(g.Conditionals, 4)) {
	case 1:
		return g.prefixed(sc, 3, false)
	case 2:
		return types.After(g.amount(sc), g.choice(sc, 3))
	case 3:
		return g.conditional(sc, func(sc scope) types.Type { return g.choice(sc, 2) })
	}
	return g.choice(sc, 3)
}

func (g *grower) typ(sc scope, size int) types.Type {
	if size > 0 {
		switch g.weighted(4, 7, 1, when(g.Extended, 1), when(g.Extended, 1), when(g.Conditionals, 3)) {
		case 1:
			return g.prefixed(sc, size-1, g.timed)
		case 2:
			return g.choice(sc, size/2)
		case 3:
			return types.Dual(g.typ(sc, size-1))
		case 4:
			return g.signedMessage(sc, size-1)
		case 5:
			return g.conditional(sc, func(sc scope) types.Type { return g.typ(sc, size/2) })
		}
	}
	return g.leaf(sc, 2)
}

func (s source) polarity() types.Polarity { return pick(s, types.Send, types.Receive) }

func (g *grower) choice(sc scope, size int) types.Type {
	c := &types.Choice{Polarity: g.polarity()}
	labels := []string{"l", "r", "s", "e"}
	for i := range 1 + g.weighted(2, 4, 2) {
		if len(sc.vars)+len(sc.integers) > 0 && i == 0 && g.oneIn(2) {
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
	if len(g.bases) > 0 && g.oneIn(3) {
		return types.Name(pick(g.source, g.bases...).Name)
	}
	if len(sc.typeVars) > 0 && !g.oneIn(3) {
		return pick(g.source, sc.typeVars...)
	}
	return g.typ(sc, size)
}

// leaf draws 1, a type variable, a base type or a name whose arguments nest at most that deep.
func (g *grower) leaf(sc scope, nesting int) types.Type {
	switch g.weighted(1, when(len(g.defs) > 0 && nesting > 0, 8), when(len(sc.typeVars) > 0, 2), when(len(g.bases) > 0, 1)) {
	case 1:
		return g.use(pick(g.source, g.defs...), sc, nesting-1)
	case 2:
		return pick(g.source, sc.typeVars...)
	case 3:
		return types.Name(pick(g.source, g.bases...).Name)
	}
	return types.One
}

func (g *grower) use(def signature.Def, sc scope, nesting int) types.Type {
	var typeArgs []types.Type
	for i := range def.TypeVars {
		typeArgs = append(typeArgs, g.argument(sc, i, nesting))
	}
	args, held, mayBeNegative := make([]linear, len(def.Vars)), placeholders{}, false
	for i, v := range def.Vars {
		if i < len(sc.vars) {
			args[i] = g.natural(sc, variable(sc.vars[i]))
		} else {
			args[i] = g.natural(sc, g.atom(sc))
		}
		if index := g.extendedIndex(sc, args[i], shape.Signed(def.Sorts, i)); index != nil {
			args[i] = held.hold(index)
			mayBeNegative = mayBeNegative || shape.Signed(def.Sorts, i) && slices.Contains(arith.FreeVars(def.Constraint), v)
		}
	}
	met := !mayBeNegative && satisfy(def.Constraint, def.Vars, args)
	named := types.Instance(def.Name, typeArgs, held.exprs(args)...)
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
	switch g.weighted(8, 4, 1, 1, 1, when(g.timed, 1), when(g.Extended, 2), when(g.Conditionals, 1)) {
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
	case 6:
		return types.Dual(own)
	case 7:
		return &types.IfElse{Cond: g.fact(sc), Then: own, Else: g.leaf(sc, 0)}
	}
	return own
}
