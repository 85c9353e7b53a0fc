package gen

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/types"
)

// A scope holds what a type may mention, and what makes its indices valid.
type scope struct {
	vars     []arith.Var // the naturals
	integers []arith.Var
	typeVars []types.Var
	slack    []linear // at least 0 by the guards in force
}

func (sc scope) bind(v arith.Var) scope {
	list := &sc.vars
	if signed(v) {
		list = &sc.integers
	}
	if !slices.Contains(*list, v) {
		*list = append(slices.Clip(*list), v)
	}
	sc.slack = slices.DeleteFunc(slices.Clone(sc.slack), func(form linear) bool { return form[v] != 0 })
	return sc
}

func (sc scope) assume(p arith.Prop) scope {
	switch p := p.(type) {
	case *arith.Compound:
		if p.Op == arith.OpAnd {
			return sc.assume(p.Left).assume(p.Right)
		}
	case *arith.Comparison:
		gap := linearOf(arith.Sub(p.Left, p.Right))
		if gap == nil || p.Op == arith.OpEq || p.Op == arith.OpNe {
			break
		}
		if p.Op == arith.OpLt || p.Op == arith.OpLe {
			gap = gap.times(-1)
		}
		if p.Op == arith.OpLt || p.Op == arith.OpGt {
			gap = gap.shifted(-1)
		}
		sc.slack = append(slices.Clip(sc.slack), gap)
	}
	return sc
}

func (s source) small() int64 { return int64(s.weighted(6, 5, 3, 2, 1, 1)) }

// atom draws a variable, or a constant if there is none.
func (s source) atom(sc scope) linear {
	if len(sc.vars) == 0 {
		return constant(s.small())
	}
	return variable(pick(s, sc.vars...))
}

// natural draws an expression that is at least 0 in sc, most often a small change to like.
func (s source) natural(sc scope, like linear) linear {
	switch s.weighted(6, 5, when(len(sc.slack) > 0, 12), 2, 2, 1, 1, 1) {
	case 1:
		return like.shifted(1)
	case 2:
		return pick(s, sc.slack...)
	case 3:
		return constant(s.small())
	case 4:
		return like.plus(1, s.atom(sc))
	case 5:
		return like.shifted(2 + s.small())
	case 6:
		return like.times(2).shifted(int64(s.below(2)))
	case 7:
		return s.atom(sc)
	}
	return like
}

func (s source) amount(sc scope) arith.Expr {
	if s.Extended && s.oneIn(5) {
		return s.piecewise(sc, s.atom(sc))
	}
	if s.oneIn(2) {
		return s.natural(sc, s.atom(sc)).expr()
	}
	return arith.Int(pick[int64](s, 1, 2, 0))
}

var relations = []arith.Relation{arith.OpGt, arith.OpLt, arith.OpGe, arith.OpLe, arith.OpEq, arith.OpNe}

func compare(op arith.Relation, a, b arith.Expr) arith.Prop {
	return &arith.Comparison{Op: op, Left: a, Right: b}
}

// fact draws a proposition without connectives.
func (s source) fact(sc scope) arith.Prop {
	x := s.atom(sc)
	switch s.weighted(12, 7, when(len(sc.vars) > 1, 8), 3, 3, 1, when(len(sc.vars) > 1, 1), when(s.Extended, 10+when(len(sc.integers) > 0, 25))) {
	case 1:
		return compare(pick(s, relations...), x.expr(), arith.Int(1+s.small()))
	case 2:
		two := permute(sc.vars, s.shuffled(len(sc.vars)))
		return compare(pick(s, relations...), two[0], two[1])
	case 3:
		return arith.Divides(2+int64(s.below(3)), s.natural(sc, x).expr())
	case 4:
		return compare(pick(s, relations...), s.natural(sc, x).expr(), s.natural(sc, s.atom(sc)).expr())
	case 5:
		return arith.Exists("w", arith.Eq(x.expr(), linear{"w": 2 + s.small()}.plus(1, s.atom(sc)).expr()))
	case 6:
		return compare(pick(s, relations...), arith.Mul(x.expr(), s.atom(sc).expr()), arith.Int(1+s.small()))
	case 7:
		return s.extendedFact(sc)
	}
	return arith.Gt(x.expr(), arith.Int(0))
}

func (s source) condition(sc scope) arith.Prop {
	switch s.weighted(24, 2, 2, 1, 1, 1) {
	case 1:
		return arith.And(s.fact(sc), s.fact(sc))
	case 2:
		return arith.Or(s.fact(sc), s.fact(sc))
	case 3:
		return arith.Implies(s.fact(sc), s.fact(sc))
	case 4:
		return arith.Not(s.fact(sc))
	case 5:
		return pick(s, arith.True, arith.False)
	}
	return s.fact(sc)
}

func opposite(p arith.Prop) arith.Prop {
	c, ok := p.(*arith.Comparison)
	if !ok {
		return arith.Not(p)
	}
	return compare([...]arith.Relation{
		arith.OpEq: arith.OpNe, arith.OpNe: arith.OpEq, arith.OpLt: arith.OpGe,
		arith.OpGe: arith.OpLt, arith.OpLe: arith.OpGt, arith.OpGt: arith.OpLe,
	}[c.Op], c.Left, c.Right)
}

// indices draws how many of names a definition or a query takes, and may make the last one an integer.
func (s source) indices(names []arith.Var, integer arith.Var, weights ...int) []arith.Var {
	vars := append([]arith.Var(nil), names[:s.weighted(weights...)]...)
	if s.Extended && len(vars) > 0 && s.oneIn(3) {
		vars[len(vars)-1] = integer
	}
	return vars
}

// constraint draws what a definition or a query asks of its variables, often nothing.
func (s source) constraint(vars []arith.Var) arith.Prop {
	if i := slices.IndexFunc(vars, signed); i >= 0 && s.oneIn(6) {
		return arith.Ge(vars[i], arith.Int(-s.small()))
	}
	vars = slices.DeleteFunc(slices.Clone(vars), signed)
	switch s.weighted(12, when(len(vars) > 0, 2), when(len(vars) > 1, 3), when(len(vars) > 0, 1)) {
	case 1:
		return arith.Ge(pick(s, vars...), arith.Int(1+s.small()))
	case 2:
		return arith.Le(vars[0], vars[1])
	case 3:
		return arith.Divides(2, pick(s, vars...))
	}
	return nil
}

// satisfy changes args so that they meet a constraint on vars, if it is of a
// kind that source.constraint draws.
func satisfy(constraint arith.Prop, vars []arith.Var, args []linear) bool {
	position := func(e arith.Expr) int {
		if v, ok := e.(arith.Var); ok {
			return slices.Index(vars, v)
		}
		return -1
	}
	switch p := constraint.(type) {
	case nil:
		return true
	case *arith.Divisibility:
		if d, ok := p.Divisor.Int64(); ok && d < 10 && position(p.Operand) >= 0 {
			args[position(p.Operand)] = args[position(p.Operand)].times(d)
			return true
		}
	case *arith.Comparison:
		i, j := position(p.Left), position(p.Right)
		if least, ok := p.Right.(arith.Const); ok && i >= 0 && p.Op == arith.OpGe {
			c, fits := least.Int64()
			if fits && 0 <= c && c < 10 {
				args[i] = args[i].shifted(c)
				return true
			}
		}
		if i >= 0 && j >= 0 && p.Op == arith.OpLe {
			args[j] = args[j].plus(1, args[i])
			return true
		}
	}
	return false
}
