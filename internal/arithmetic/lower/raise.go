package lower

import (
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
)

// RaiseConst returns n as a tree.
func RaiseConst(n num.Int) arith.Const {
	if small, ok := n.Int64(); ok {
		return arith.Int(small).(arith.Const)
	}
	return arith.Big(n.Big()).(arith.Const)
}

// RaiseExpr writes p as a person would: what is added before what is
// subtracted, and high degrees first.
func RaiseExpr(p poly.Poly, name func(poly.Var) arith.Var) arith.Expr {
	added, subtracted := sides(p, name)
	if len(added) == 0 && len(subtracted) > 0 {
		added, subtracted = []arith.Expr{arith.Neg(subtracted[0])}, subtracted[1:]
	}
	e := sum(added)
	for _, t := range subtracted {
		e = arith.Sub(e, t)
	}
	return e
}

// sides returns the positive and the negative terms of p, each without its sign.
func sides(p poly.Poly, name func(poly.Var) arith.Var) (positive, negative []arith.Expr) {
	put := func(sign int, e arith.Expr) {
		if sign > 0 {
			positive = append(positive, e)
		} else if sign < 0 {
			negative = append(negative, e)
		}
	}
	terms := p.Terms
	if !p.IsLinear() {
		terms = slices.Clone(terms)
		slices.SortStableFunc(terms, func(s, t poly.Term) int { return t.Mono.Degree() - s.Mono.Degree() })
	}
	for _, t := range terms {
		var e arith.Expr
		if !t.Coef.IsUnit() {
			e = RaiseConst(t.Coef.Abs())
		}
		for v := range t.Mono.Vars() {
			if e == nil {
				e = name(v)
			} else {
				e = arith.Mul(e, name(v))
			}
		}
		put(t.Coef.Sign(), e)
	}
	put(p.Const.Sign(), RaiseConst(p.Const.Abs()))
	return positive, negative
}

func sum(terms []arith.Expr) arith.Expr {
	if len(terms) == 0 {
		return arith.Int(0)
	}
	e := terms[0]
	for _, t := range terms[1:] {
		e = arith.Add(e, t)
	}
	return e
}

// RaiseProp writes f as a person would, with positive terms on both sides of
// a comparison. Bound variables get names that no free variable of f has.
func RaiseProp(f *logic.Formula, name func(poly.Var) arith.Var) arith.Prop {
	if !f.HasQuantifier() {
		return raise(f, name)
	}
	taken := map[arith.Var]bool{}
	for v := range f.Vars() {
		taken[name(v)] = true
	}
	bound, tried := map[poly.Var]arith.Var{}, 0
	return raise(f, func(v poly.Var) arith.Var {
		if v >= 0 {
			return name(v)
		}
		for bound[v] == "" {
			fresh := arith.Var("k")
			if tried > 0 {
				fresh += arith.Var(strconv.Itoa(tried))
			}
			if tried++; !taken[fresh] {
				bound[v] = fresh
			}
		}
		return bound[v]
	})
}

func raise(f *logic.Formula, name func(poly.Var) arith.Var) arith.Prop {
	switch f.Op {
	case logic.OpTrue:
		return arith.True
	case logic.OpFalse:
		return arith.False
	case logic.OpGe:
		return inequality(f.Poly, name)
	case logic.OpEq, logic.OpNe:
		left, right := sides(f.Poly, name)
		if len(right) == 1 && len(left) > 1 && f.Poly.Const.Sign() >= 0 {
			left, right = right, left
		}
		if f.Op == logic.OpEq {
			return arith.Eq(sum(left), sum(right))
		}
		return arith.Ne(sum(left), sum(right))
	case logic.OpDiv:
		return &arith.Divisibility{Divisor: RaiseConst(f.Divisor), Operand: RaiseExpr(f.Poly, name)}
	case logic.OpNotDiv:
		return arith.Not(raise(logic.Not(f), name))
	case logic.OpExists:
		return arith.Exists(name(f.Var), raise(f.Args[0], name))
	case logic.OpForall:
		return arith.Forall(name(f.Var), raise(f.Args[0], name))
	}
	parts := make([]arith.Prop, len(f.Args))
	for i, g := range f.Args {
		parts[i] = raise(g, name)
	}
	if f.Op == logic.OpAnd {
		return arith.And(parts...)
	}
	return arith.Or(parts...)
}

// inequality writes p >= 0 with the first variable of p on the left.
func inequality(p poly.Poly, name func(poly.Var) arith.Var) arith.Prop {
	above, below := arith.Ge, arith.Le
	if p.Const.Is(-1) {
		p.Const, above, below = num.Int{}, arith.Gt, arith.Lt
	}
	large, small := sides(p, name)
	if p.Terms[0].Coef.Sign() > 0 {
		return above(sum(large), sum(small))
	}
	return below(sum(small), sum(large))
}
