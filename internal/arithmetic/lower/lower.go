// Package lower turns arith trees into polynomials and formulas, and back.
package lower

import (
	"math"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Const returns the value of c.
func Const(c arith.Const) num.Int {
	if n, ok := c.Int64(); ok {
		return num.Of(n)
	}
	return num.FromBig(c.Big())
}

// Expr multiplies out e, which has passed arith.Check, with lookup(v) for each variable v.
func Expr(m *budget.Meter, e arith.Expr, lookup func(arith.Var) poly.Poly) poly.Poly {
	return scope{m, lookup, nil}.expr(e)
}

// Prop normalises p, which is nil or has passed arith.Check, with lookup(v)
// for each free variable v. Unlike with logic.Formula.Subst, the result is
// right even where those polynomials are negative.
func Prop(m *budget.Meter, p arith.Prop, lookup func(arith.Var) poly.Poly) *logic.Formula {
	if p == nil {
		return logic.True
	}
	return scope{m, lookup, nil}.prop(p, true)
}

// NotProp is the negation of [Prop], made in the same one pass.
func NotProp(m *budget.Meter, p arith.Prop, lookup func(arith.Var) poly.Poly) *logic.Formula {
	if p == nil {
		return logic.False
	}
	return scope{m, lookup, nil}.prop(p, false)
}

type scope struct {
	m      *budget.Meter
	lookup func(arith.Var) poly.Poly
	bound  *binders // nil outside all quantifiers
}

// binders stand for their variables by the greatest free ones until logic renames them.
type binders struct {
	vars  map[arith.Var]poly.Var
	depth poly.Var
}

func (s scope) variable(v arith.Var) poly.Poly {
	if s.bound != nil {
		if w, ok := s.bound.vars[v]; ok {
			return poly.Of(w)
		}
	}
	return s.lookup(v)
}

func (s scope) expr(e arith.Expr) poly.Poly {
	switch e := e.(type) {
	case arith.Var:
		s.m.Spend(1)
		return s.variable(e)
	case arith.Const:
		s.m.Spend(1)
		return poly.Constant(Const(e))
	case *arith.Binary:
		if c, ok := e.Right.(arith.Const); ok && (e.Op == arith.OpAdd || e.Op == arith.OpSub) {
			p, k := s.expr(e.Left), Const(c)
			s.m.Spend(1 + p.Const.Cost() + k.Cost())
			if e.Op == arith.OpSub {
				k = k.Neg()
			}
			return p.AddConst(k)
		}
	}
	return s.difference(e, nil)
}

// difference returns a - b, or a if b is nil.
func (s scope) difference(a, b arith.Expr) poly.Poly {
	var rest pending
	terms := s.add(make([]poly.Term, 0, 8), &rest, num.Of(1), a)
	if b != nil {
		terms = s.add(terms, &rest, num.Of(-1), b)
	}
	for _, product := range rest.products {
		p := s.expr(product.Left).Mul(s.m, s.expr(product.Right))
		terms = s.addPoly(terms, &rest, product.k, p)
	}
	return poly.Sum(s.m, rest.constant, terms)
}

// A pending holds the summands that are not yet terms. Putting products off keeps
// add out of the recursion through expr, and so its terms on the stack.
type pending struct {
	constant num.Int
	products []scaledProduct
}

type scaledProduct struct {
	k num.Int
	*arith.Binary
}

// add adds k*e to the unsorted terms and the rest, so that a long sum is sorted once.
func (s scope) add(terms []poly.Term, rest *pending, k num.Int, e arith.Expr) []poly.Term {
	s.m.Spend(1 + k.Cost())
	switch e := e.(type) {
	case arith.Var:
		return s.addPoly(terms, rest, k, s.variable(e))
	case arith.Const:
		return s.addPoly(terms, rest, k, poly.Constant(Const(e)))
	case *arith.Negation:
		return s.add(terms, rest, k.Neg(), e.Operand)
	}
	binary, ok := e.(*arith.Binary)
	if !ok || binary.Op > arith.OpMul {
		s.m.Exceed("an operator that cannot be lowered")
	}
	switch binary.Op {
	case arith.OpAdd:
		return s.add(s.add(terms, rest, k, binary.Left), rest, k, binary.Right)
	case arith.OpSub:
		return s.add(s.add(terms, rest, k, binary.Left), rest, k.Neg(), binary.Right)
	}
	if c, ok := binary.Left.(arith.Const); ok {
		return s.add(terms, rest, poly.Times(s.m, k, Const(c)), binary.Right)
	}
	s.m.Spend(3)
	rest.products = append(rest.products, scaledProduct{k, binary})
	return terms
}

func (s scope) addPoly(terms []poly.Term, rest *pending, k num.Int, p poly.Poly) []poly.Term {
	if !p.Const.IsZero() {
		s.m.Spend(rest.constant.Cost())
		rest.constant = rest.constant.Add(poly.Times(s.m, k, p.Const))
	}
	return p.AppendScaled(s.m, terms, k)
}

// prop returns p if positive, and otherwise its negation.
func (s scope) prop(p arith.Prop, positive bool) *logic.Formula {
	switch p := p.(type) {
	case arith.Bool:
		return logic.Bool(bool(p) == positive)
	case *arith.Complement:
		s.m.Spend(1)
		return s.prop(p.Operand, !positive)
	case *arith.Comparison:
		return s.comparison(p, positive)
	case *arith.Divisibility:
		op := logic.OpDiv
		if !positive {
			op = logic.OpNotDiv
		}
		return logic.Charged(s.m, op, Const(p.Divisor), s.expr(p.Operand))
	case *arith.Compound:
		op := connective(p, positive)
		return logic.Join(op, s.parts(make([]*logic.Formula, 0, 8), op, p, positive))
	}
	return s.quantified(p.(*arith.Quantified), positive)
}

func connective(p *arith.Compound, positive bool) logic.Op {
	if (p.Op == arith.OpAnd) == positive {
		return logic.OpAnd
	}
	return logic.OpOr
}

// parts appends the formulas that op joins to give p, so that a long chain is joined once.
func (s scope) parts(fs []*logic.Formula, op logic.Op, p arith.Prop, positive bool) []*logic.Formula {
	s.m.Spend(2)
	switch p := p.(type) {
	case *arith.Complement:
		return s.parts(fs, op, p.Operand, !positive)
	case *arith.Compound:
		if connective(p, positive) == op {
			fs = s.parts(fs, op, p.Left, positive != (p.Op == arith.OpImplies))
			return s.parts(fs, op, p.Right, positive)
		}
	}
	f := s.prop(p, positive)
	s.m.Spend(len(f.Args))
	return append(fs, f)
}

func (s scope) comparison(p *arith.Comparison, positive bool) *logic.Formula {
	a, b := p.Left, p.Right
	op, strict := logic.OpGe, false
	switch p.Op {
	case arith.OpEq, arith.OpNe:
		op = logic.OpNe
		if (p.Op == arith.OpEq) == positive {
			op = logic.OpEq
		}
	default:
		if (p.Op == arith.OpLt || p.Op == arith.OpLe) == positive {
			a, b = b, a
		}
		strict = (p.Op == arith.OpLt || p.Op == arith.OpGt) == positive
	}
	d := s.difference(a, b)
	if strict {
		d = d.AddConst(num.Of(-1))
	}
	return logic.Charged(s.m, op, num.Int{}, d)
}

func (s scope) quantified(p *arith.Quantified, positive bool) *logic.Formula {
	s.m.Spend(8)
	if p.Sort != arith.Natural {
		s.m.Exceed("a quantifier that cannot be lowered")
	}
	if s.bound == nil {
		s.bound = &binders{vars: map[arith.Var]poly.Var{}}
	}
	hidden, hides := s.bound.vars[p.Var]
	v := math.MaxInt32 - s.bound.depth
	s.bound.vars[p.Var] = v
	s.bound.depth++
	body := s.prop(p.Body, positive)
	s.bound.depth--
	if hides {
		s.bound.vars[p.Var] = hidden
	} else {
		delete(s.bound.vars, p.Var)
	}
	if (p.Op == arith.OpExists) == positive {
		return logic.Exists(s.m, v, body)
	}
	return logic.Forall(s.m, v, body)
}
