package lower

import (
	"maps"
	"slices"
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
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
	return (&Raiser{name: name}).Expr(p)
}

// RaiseProp writes f as a person would, with positive terms on both sides of
// a comparison. Bound variables get names that no free variable of f has.
func RaiseProp(f *logic.Formula, name func(poly.Var) arith.Var) arith.Prop {
	return (&Raiser{name: name}).Prop(f)
}

// A Raiser is [RaiseExpr] and [RaiseProp] for formulas in which some variables
// stand for a min, max, if, div or mod.
type Raiser struct {
	name   func(poly.Var) arith.Var
	lets   map[poly.Var]piecewise.Let
	raised map[poly.Var]arith.Expr // of lets, so that each is one shared tree
	bound  map[poly.Var]arith.Var
}

// NewRaiser returns a Raiser that writes each of the locals as its operator,
// and any other variable by its name.
func NewRaiser(locals piecewise.Locals, name func(poly.Var) arith.Var) *Raiser {
	return &Raiser{name: name, lets: maps.Collect(locals.All()), raised: map[poly.Var]arith.Expr{}}
}

func (r *Raiser) variable(v poly.Var) arith.Expr {
	if v < 0 {
		return r.bound[v]
	}
	let, ok := r.lets[v]
	if !ok {
		return r.name(v)
	}
	if r.raised[v] == nil {
		r.raised[v] = r.Let(let)
	}
	return r.raised[v]
}

// Let writes the operator. An unknown one gives a tree that fails arith.Check.
func (r *Raiser) Let(let piecewise.Let) arith.Expr {
	a, b := r.Expr(let.A), r.Expr(let.B)
	switch let.Op {
	case piecewise.Min:
		return arith.Min(a, b)
	case piecewise.Max:
		return arith.Max(a, b)
	case piecewise.If:
		return arith.If(r.Prop(let.Cond), a, b)
	case piecewise.Div:
		return arith.Div(a, b)
	case piecewise.Mod:
		return arith.Mod(a, b)
	default:
		return &arith.Negation{}
	}
}

// Expr is [RaiseExpr].
func (r *Raiser) Expr(p poly.Poly) arith.Expr {
	if p.IsConst() {
		return RaiseConst(p.Const)
	}
	added, subtracted := r.sides(p)
	if len(added) == 0 && len(subtracted) > 0 {
		added = []arith.Expr{arith.Neg(subtracted[0])}
		subtracted = subtracted[1:]
	}
	e := sum(added)
	for _, t := range subtracted {
		e = arith.Sub(e, t)
	}
	return e
}

// sides returns the positive and the negative terms of p, each without its sign.
func (r *Raiser) sides(p poly.Poly) (positive, negative []arith.Expr) {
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
				e = r.variable(v)
			} else {
				e = arith.Mul(e, r.variable(v))
			}
		}
		put(t.Coef.Sign(), e)
	}
	put(p.Const.Sign(), RaiseConst(p.Const.Abs()))
	return positive, negative
}

// comparands is sides, but leaves no side empty for a constant to fill: n = -2, and not n+2 = 0.
func (r *Raiser) comparands(p poly.Poly) (positive, negative []arith.Expr) {
	positive, negative = r.sides(p)
	switch {
	case len(negative) == 0 && p.Const.Sign() > 0:
		return positive[:len(positive)-1], []arith.Expr{RaiseConst(p.Const.Neg())}
	case len(positive) == 0 && p.Const.Sign() < 0:
		return []arith.Expr{RaiseConst(p.Const)}, negative[:len(negative)-1]
	}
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

// Prop is [RaiseProp].
func (r *Raiser) Prop(f *logic.Formula) arith.Prop {
	if !f.HasQuantifier() {
		return r.prop(f)
	}
	taken, seen := map[arith.Var]bool{}, map[poly.Var]bool{}
	for v := range f.Vars() {
		if !seen[v] {
			seen[v] = true
			for _, name := range arith.FreeVars(r.variable(v)) {
				taken[name] = true
			}
		}
	}
	outer, tried := r.bound, 0
	r.bound = map[poly.Var]arith.Var{}
	r.nameBinders(f, func() arith.Var {
		for {
			fresh := arith.Var("k")
			if tried > 0 {
				fresh += arith.Var(strconv.Itoa(tried))
			}
			tried++
			if !taken[fresh] {
				return fresh
			}
		}
	})
	p := r.prop(f)
	r.bound = outer
	return p
}

func (r *Raiser) nameBinders(f *logic.Formula, fresh func() arith.Var) {
	if (f.Op == logic.OpExists || f.Op == logic.OpForall) && r.bound[f.Var] == "" {
		r.bound[f.Var] = fresh()
	}
	for _, g := range f.Args {
		if g.HasQuantifier() {
			r.nameBinders(g, fresh)
		}
	}
}

func (r *Raiser) prop(f *logic.Formula) arith.Prop {
	switch f.Op {
	case logic.OpTrue:
		return arith.True
	case logic.OpFalse:
		return arith.False
	case logic.OpGe:
		return r.inequality(f.Poly)
	case logic.OpEq, logic.OpNe:
		left, right := r.comparands(f.Poly)
		if len(right) == 1 && len(left) > 1 && f.Poly.Const.Sign() >= 0 && !isConst(right[0]) {
			left, right = right, left
		}
		if f.Op == logic.OpEq {
			return arith.Eq(sum(left), sum(right))
		}
		return arith.Ne(sum(left), sum(right))
	case logic.OpDiv:
		return &arith.Divisibility{Divisor: RaiseConst(f.Divisor), Operand: r.Expr(f.Poly)}
	case logic.OpNotDiv:
		return arith.Not(r.prop(logic.Not(f)))
	case logic.OpExists, logic.OpForall:
		q := &arith.Quantified{Op: arith.OpExists, Var: r.bound[f.Var], Body: r.prop(f.Args[0])}
		if f.Op == logic.OpForall {
			q.Op = arith.OpForall
		}
		if f.Var.Signed() {
			q.Sort = arith.Integer
		}
		return q
	case logic.OpAnd, logic.OpOr:
	}
	parts := make([]arith.Prop, len(f.Args))
	for i, g := range f.Args {
		parts[i] = r.prop(g)
	}
	if f.Op == logic.OpAnd {
		return arith.And(parts...)
	}
	return arith.Or(parts...)
}

// inequality writes p >= 0 with the first variable of p on the left.
func (r *Raiser) inequality(p poly.Poly) arith.Prop {
	above, below := arith.Ge, arith.Le
	if strict := p.Const.Add(num.Of(1)); strict.IsZero() || isRound(strict) && !isRound(p.Const) {
		p.Const = strict
		above = arith.Gt
		below = arith.Lt
	}
	large, small := r.comparands(p)
	if p.Terms[0].Coef.Sign() > 0 {
		return above(sum(large), sum(small))
	}
	return below(sum(small), sum(large))
}

// isRound reports whether n is a likelier limit than its neighbours: a multiple
// of 50 from 100 on, or of 256. So people write n < 65536, and n > 29750.
func isRound(n num.Int) bool {
	return n.Abs().Cmp(num.Of(100)) >= 0 && (n.Mod(num.Of(50)).IsZero() || n.Mod(num.Of(256)).IsZero())
}

func isConst(e arith.Expr) bool {
	_, ok := e.(arith.Const)
	return ok
}
