// Package lower turns arith trees into polynomials and formulas, and back.
package lower

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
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

// A Namer gives a polynomial, usually a new variable, for an operator that is
// none. The Apply method of a [piecewise.Locals] is one. The variable may be a
// natural only if the Let is [piecewise.Let.Natural]. No Let given to it is plain.
type Namer func(*budget.Meter, piecewise.Let) poly.Poly

// Expr multiplies out e, which has passed arith.Check, with lookup(v) for each
// variable v. It exceeds a limit if e is no polynomial; [ExprWith] takes any e.
func Expr(m *budget.Meter, e arith.Expr, lookup func(arith.Var) poly.Poly) poly.Poly {
	return ExprWith(m, e, lookup, nil)
}

// ExprWith is [Expr] with what name gives for each min, max, if, div and mod, inner ones first.
func ExprWith(m *budget.Meter, e arith.Expr, lookup func(arith.Var) poly.Poly, name Namer) poly.Poly {
	s := scope{m: m, lookup: lookup, name: name, lowest: poly.Ceiling}
	return s.expr(e)
}

// Prop normalises p, which is nil or has passed arith.Check, with lookup(v)
// for each free variable v. Unlike with logic.Formula.Subst, the result is
// right even where those polynomials are negative. It has no other free
// variables: min, max, if, div and mod become cases and quantifiers.
func Prop(m *budget.Meter, p arith.Prop, lookup func(arith.Var) poly.Poly) *logic.Formula {
	return PropWith(m, p, lookup, nil)
}

// PropWith is [Prop] with what name gives for each min, max, if, div and mod
// whose operands mention no bound variable.
func PropWith(m *budget.Meter, p arith.Prop, lookup func(arith.Var) poly.Poly, name Namer) *logic.Formula {
	return whole(m, p, true, lookup, name)
}

// NotProp is the negation of [Prop], made in the same one pass.
func NotProp(m *budget.Meter, p arith.Prop, lookup func(arith.Var) poly.Poly) *logic.Formula {
	return NotPropWith(m, p, lookup, nil)
}

// NotPropWith is the negation of [PropWith], made in the same one pass.
func NotPropWith(m *budget.Meter, p arith.Prop, lookup func(arith.Var) poly.Poly, name Namer) *logic.Formula {
	return whole(m, p, false, lookup, name)
}

func whole(m *budget.Meter, p arith.Prop, positive bool, lookup func(arith.Var) poly.Poly, name Namer) *logic.Formula {
	if p == nil {
		return logic.Bool(positive)
	}
	s := scope{m: m, lookup: lookup, name: name, lowest: poly.Ceiling}
	return s.prop(p, positive)
}

const unknownForm = "a form of arithmetic that cannot be lowered"

type scope struct {
	m         *budget.Meter
	lookup    func(arith.Var) poly.Poly
	name      Namer // or nil
	atoms     int   // that are being built; the condition of an if has atoms within an atom
	universal bool  // the nearest enclosing quantifier becomes a universal one

	// The variables that do not outlive the lowering count down from the
	// greatest free one, until logic renames them.
	lowest      poly.Var
	binders     map[arith.Var]poly.Var
	temporaries []temporary
}

func (s *scope) fresh(integer bool) poly.Var {
	s.m.Spend(8)
	s.lowest = s.lowest.Below(integer)
	return s.lowest
}

func (s *scope) variable(v arith.Var) poly.Poly {
	if s.binders != nil {
		if w, ok := s.binders[v]; ok {
			return poly.Of(w)
		}
	}
	return s.lookup(v)
}

func (s *scope) expr(e arith.Expr) poly.Poly {
	switch e := e.(type) {
	case arith.Var:
		s.m.Spend(1)
		return s.variable(e)
	case arith.Const:
		s.m.Spend(1)
		return poly.Constant(Const(e))
	case *arith.Binary:
		if c, ok := e.Right.(arith.Const); ok && (e.Op == arith.OpAdd || e.Op == arith.OpSub) {
			k := Const(c)
			if e.Op == arith.OpSub {
				k = k.Neg()
			}
			return s.plus(s.expr(e.Left), k)
		}
	}
	return s.difference(e, nil)
}

// difference returns a - b, or a if b is nil.
func (s *scope) difference(a, b arith.Expr) poly.Poly {
	if c, ok := b.(arith.Const); ok {
		return s.plus(s.expr(a), Const(c).Neg())
	}
	var sum poly.Builder
	s.add(&sum, num.Of(1), a)
	if b != nil {
		s.add(&sum, num.Of(-1), b)
	}
	return sum.Poly(s.m)
}

// plus returns p + k, which needs no new list of terms.
func (s *scope) plus(p poly.Poly, k num.Int) poly.Poly {
	s.m.Spend(1 + p.Const.Cost() + k.Cost())
	return p.AddConst(k)
}

// operation lowers a product or a piecewise operator.
func (s *scope) operation(e arith.Expr) poly.Poly {
	if e, ok := e.(*arith.Conditional); ok {
		return s.apply(piecewise.Let{Op: piecewise.If, Cond: s.prop(e.Cond, true), A: s.expr(e.Then), B: s.expr(e.Else)})
	}
	binary, ok := e.(*arith.Binary)
	if !ok {
		s.m.Exceed(unknownForm)
	}
	let := piecewise.Let{A: s.expr(binary.Left), B: s.expr(binary.Right)}
	switch binary.Op {
	case arith.OpMul:
		return let.A.Mul(s.m, let.B)
	case arith.OpMin:
		let.Op = piecewise.Min
	case arith.OpMax:
		let.Op = piecewise.Max
	case arith.OpDiv:
		let.Op = piecewise.Div
	case arith.OpMod:
		let.Op = piecewise.Mod
	default:
		s.m.Exceed(unknownForm)
	}
	return s.apply(let)
}

// add adds k*e to sum.
func (s *scope) add(sum *poly.Builder, k num.Int, e arith.Expr) {
	s.m.Spend(1 + k.Cost())
	switch e := e.(type) {
	case arith.Var:
		sum.Add(s.m, k, s.variable(e))
	case arith.Const:
		sum.AddConst(s.m, k, Const(e))
	case *arith.Negation:
		s.add(sum, k.Neg(), e.Operand)
	case *arith.Binary:
		s.addBinary(sum, k, e)
	default:
		sum.Add(s.m, k, s.operation(e))
	}
}

func (s *scope) addBinary(sum *poly.Builder, k num.Int, e *arith.Binary) {
	if e.Op == arith.OpAdd || e.Op == arith.OpSub {
		s.add(sum, k, e.Left)
		if e.Op == arith.OpSub {
			k = k.Neg()
		}
		s.add(sum, k, e.Right)
		return
	}
	if c, ok := e.Left.(arith.Const); ok && e.Op == arith.OpMul {
		s.add(sum, poly.Times(s.m, k, Const(c)), e.Right)
	} else if c, ok := e.Right.(arith.Const); ok && e.Op == arith.OpMul {
		s.add(sum, poly.Times(s.m, k, Const(c)), e.Left)
	} else {
		s.m.Spend(3)
		sum.Add(s.m, k, s.operation(e))
	}
}

// prop returns p if positive, and otherwise its negation.
func (s *scope) prop(p arith.Prop, positive bool) *logic.Formula {
	switch p := p.(type) {
	case arith.Bool:
		return logic.Bool(bool(p) == positive)
	case *arith.Complement:
		s.m.Spend(1)
		return s.prop(p.Operand, !positive)
	case *arith.Comparison:
		outer := s.openAtom()
		return s.closeAtom(s.comparison(p, positive), outer)
	case *arith.Divisibility:
		op := logic.OpDiv
		if !positive {
			op = logic.OpNotDiv
		}
		outer := s.openAtom()
		return s.closeAtom(logic.Charged(s.m, op, Const(p.Divisor), s.expr(p.Operand)), outer)
	case *arith.Compound:
		op := connective(p, positive)
		return logic.Join(op, s.parts(make([]*logic.Formula, 0, 8), op, p, positive))
	case *arith.Quantified:
		return s.quantified(p, positive)
	}
	s.m.Exceed(unknownForm)
	return nil
}

func connective(p *arith.Compound, positive bool) logic.Op {
	if (p.Op == arith.OpAnd) == positive {
		return logic.OpAnd
	}
	return logic.OpOr
}

// parts appends the formulas that op joins to give p, so that a long chain is joined once.
func (s *scope) parts(fs []*logic.Formula, op logic.Op, p arith.Prop, positive bool) []*logic.Formula {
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

func (s *scope) comparison(p *arith.Comparison, positive bool) *logic.Formula {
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

func (s *scope) quantified(p *arith.Quantified, positive bool) *logic.Formula {
	if s.binders == nil {
		s.binders = map[arith.Var]poly.Var{}
	}
	names := s.binders
	hidden, hides := names[p.Var]
	v := s.fresh(p.Sort == arith.Integer)
	names[p.Var] = v
	outer, universal := s.universal, (p.Op == arith.OpForall) == positive
	s.universal = universal
	body := s.prop(p.Body, positive)
	s.universal = outer
	if hides {
		names[p.Var] = hidden
	} else {
		delete(names, p.Var)
	}
	if universal {
		return logic.Forall(s.m, v, body)
	}
	return logic.Exists(s.m, v, body)
}
