package gen

import (
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// bases are the base types of every extended signature.
var bases = []signature.Base{
	{Name: "text"}, {Name: "number"}, {Name: "digits", Below: []string{"text", "number"}}, {Name: "zip", Below: []string{"digits"}},
}

func isBase(name string) bool {
	return slices.ContainsFunc(bases, func(b signature.Base) bool { return b.Name == name })
}

// neighbours lists name and the base types next to it in a direction.
func neighbours(name string, d direction) []string {
	found := []string{name}
	for _, b := range bases {
		if d == up && b.Name == name {
			found = append(found, b.Below...)
		}
		if d == down && slices.Contains(b.Below, name) {
			found = append(found, b.Name)
		}
	}
	return found
}

// signedNames are the variables that are integers. With the sort in the name, a
// rewriting need not know the binders around an expression.
var signedNames = []arith.Var{"i", "m"}

func signed(v arith.Var) bool { return slices.Contains(signedNames, v) }

func sortsOf(vars []arith.Var) (sorts []arith.Sort) {
	for i, v := range vars {
		if signed(v) {
			sorts = append(append(sorts, make([]arith.Sort, i-len(sorts))...), arith.Integer)
		}
	}
	return sorts
}

// scopeOf returns the scope in which the body of def starts, less its constraint.
func scopeOf(def signature.Def) (sc scope) {
	for _, v := range def.Vars {
		sc = sc.bind(v)
	}
	sc.typeVars = def.TypeVars
	return sc
}

// plain returns the form of e if it is linear over naturals, and else nil.
func plain(e arith.Expr) linear {
	if slices.ContainsFunc(arith.FreeVars(e), signed) {
		return nil
	}
	return linearOf(e)
}

// placeholders lets any expression stand in a linear form, as one variable.
type placeholders map[arith.Var]arith.Expr

func (p placeholders) hold(e arith.Expr) linear {
	v := arith.Var("#" + strconv.Itoa(len(p)))
	p[v] = e
	return variable(v)
}

func (p placeholders) exprs(forms []linear) (all []arith.Expr) {
	for _, form := range forms {
		all = append(all, arith.Subst(form.expr(), p))
	}
	return all
}

// integer draws a linear expression that may be negative.
func (s source) integer(sc scope) arith.Expr {
	like := s.atom(sc)
	if len(sc.integers) > 0 && !s.oneIn(4) {
		like = variable(pick(s, sc.integers...))
	}
	switch s.weighted(4, 3, 3, 2, 1, 1) {
	case 1:
		like = like.shifted(-1 - int64(s.below(2)))
	case 2:
		like = like.shifted(1)
	case 3:
		like = like.plus(-1, s.atom(sc))
	case 4:
		like = like.times(-1)
	case 5:
		return arith.Int(-1 - s.small())
	}
	return like.expr()
}

// piecewise draws a use of min, max, if, div or mod that is at least 0 in sc, most often on like.
func (s source) piecewise(sc scope, like linear) arith.Expr {
	natural := func() arith.Expr { return s.natural(sc, like).expr() }
	size := func() arith.Expr { return arith.Int(pick[int64](s, 2, 3, 4, 5, 8, 100)) }
	switch s.weighted(4, 3, 3, 2, 2, 1, 1, 1) {
	case 1:
		return arith.Min(natural(), size())
	case 2:
		return arith.Max(s.integer(sc), arith.Int(0))
	case 3:
		return arith.Div(natural(), size())
	case 4:
		cond := s.fact(sc)
		return arith.If(cond, s.natural(sc.assume(cond), like).expr(), natural())
	case 5:
		return arith.Mod(s.integer(sc), arith.Int(pick[int64](s, 2, 3, -2, -3)))
	case 6:
		return pick(s, arith.Min, arith.Max)(natural(), s.atom(sc).expr())
	case 7:
		return pick(s, arith.Div, arith.Mod)(natural(), arith.Int(int64(s.below(2))))
	}
	return arith.Mod(natural(), size())
}

// signedPiecewise draws a use of the same operators that may be negative.
func (s source) signedPiecewise(sc scope) arith.Expr {
	switch s.weighted(2, 2, 1, 1) {
	case 1:
		return arith.Div(s.integer(sc), arith.Int(pick[int64](s, 2, 3, -2)))
	case 2:
		return arith.Max(arith.Int(-2), arith.Min(s.integer(sc), arith.Int(3)))
	case 3:
		return arith.If(s.fact(sc), s.integer(sc), s.integer(sc))
	}
	return pick(s, arith.Min, arith.Max)(s.integer(sc), s.integer(sc))
}

// extendedFact draws a comparison of integers or of piecewise expressions.
func (s source) extendedFact(sc scope) arith.Prop {
	op := pick(s, relations...)
	switch s.weighted(4, 2+when(len(sc.integers) > 0, 10), 2, 1) {
	case 1:
		return compare(op, s.integer(sc), arith.Int(1-s.small()))
	case 2:
		return compare(op, s.signedPiecewise(sc), s.atom(sc).expr())
	case 3:
		return arith.ExistsInt("w", arith.Eq(s.integer(sc), linear{"w": 2 + s.small()}.plus(1, s.atom(sc)).expr()))
	}
	return compare(op, s.piecewise(sc, s.atom(sc)), arith.Int(s.small()))
}

// extendedIndex draws an index that is no linear form over naturals, or returns nil.
func (s source) extendedIndex(sc scope, like linear, mayBeNegative bool) arith.Expr {
	switch {
	case !s.Extended:
	case mayBeNegative && s.weighted(5, 1) == 1:
		return s.signedPiecewise(sc)
	case mayBeNegative:
		return s.integer(sc)
	case s.weighted(4, 1) == 1:
		return s.piecewise(sc, like)
	}
	return nil
}

// signedMessage draws a type that begins with an integer, which a guard may tie to the indices.
func (g *grower) signedMessage(sc scope, size int) types.Type {
	q := &types.IndexQuantifier{Polarity: g.polarity(), Var: pick(g.source, signedNames...), Sort: arith.Integer}
	shown, inner := g.integer(sc), sc.bind(q.Var)
	if g.oneIn(3) || slices.Contains(arith.FreeVars(shown), q.Var) {
		q.Next = g.typ(inner, size)
		return q
	}
	cond := compare(pick(g.source, arith.OpEq, arith.OpEq, arith.OpLe, arith.OpGt), q.Var, shown)
	q.Next = &types.Guard{Polarity: q.Polarity, Cond: cond, Next: g.typ(inner.assume(cond), size)}
	return q
}

// signedCoding shifts the integer vars[i], or turns its sign.
func (s source) signedCoding(vars []arith.Var, i int) coding {
	factor, by := pick[int64](s, 1, -1), 2-s.small()
	decoded := variable(vars[i]).shifted(-by).times(factor).expr()
	return coding{vars, nil, map[arith.Var]arith.Expr{vars[i]: decoded}, func(_ scope, args []linear) []linear {
		args[i] = args[i].times(factor).shifted(by)
		return args
	}}
}

// extendedMutation offers a change to a node that only the extended forms have or allow.
func (s source) extendedMutation(in signature.Def, t types.Type) func() types.Type {
	nudge := func(indices []arith.Expr) func() types.Type {
		if len(indices) == 0 {
			return func() types.Type { return types.Dual(t) }
		}
		return func() types.Type {
			i := s.below(len(indices))
			indices[i] = s.nudged(indices[i], scopeOf(in))
			return t
		}
	}
	switch t := t.(type) {
	case *types.Mirror:
		return func() types.Type { return t.Of }
	case *types.Recursive:
		return nudge(t.First)
	case *types.Recur:
		return nudge(t.Indices)
	case *types.IndexQuantifier:
		return func() types.Type { t.Sort = arith.Natural + arith.Integer - t.Sort; return t }
	case *types.Named:
		if isBase(t.Name) {
			return func() types.Type { return types.Name(pick(s, bases...).Name) }
		}
		return nudge(nil)
	case types.Var:
		return nudge(nil)
	}
	return nil
}
