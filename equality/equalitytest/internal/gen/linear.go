package gen

import (
	"maps"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
)

// A linear form maps variables to their coefficients, and unit to its constant.
type linear map[arith.Var]int64

const unit arith.Var = ""

func constant(c int64) linear { return linear{}.plus(c, linear{unit: 1}) }

func variable(v arith.Var) linear { return linear{v: 1} }

// plus returns a + factor*b.
func (a linear) plus(factor int64, b linear) linear {
	sum := linear{}
	maps.Copy(sum, a)
	for v, c := range b {
		if sum[v] += factor * c; sum[v] == 0 {
			delete(sum, v)
		}
	}
	return sum
}

func (a linear) times(factor int64) linear { return linear{}.plus(factor, a) }

func (a linear) shifted(by int64) linear { return a.plus(by, linear{unit: 1}) }

func (a linear) isConstant() bool { return len(a) == 0 || len(a) == 1 && a[unit] != 0 }

// order lists the variables of a, and last its unit.
func (a linear) order() []arith.Var {
	vars := slices.Sorted(maps.Keys(a))
	if a[unit] != 0 {
		vars = append(vars[1:], unit)
	}
	return vars
}

// signs returns the forms without a minus whose difference is a.
func (a linear) signs() (positive, negative linear) {
	positive, negative = linear{}, linear{}
	for v, c := range a {
		if c > 0 {
			positive[v] = c
		} else {
			negative[v] = -c
		}
	}
	return positive, negative
}

func (a linear) expr() arith.Expr {
	term := func(v arith.Var, c int64) arith.Expr {
		switch {
		case v == unit:
			return arith.Int(c)
		case c == 1:
			return v
		}
		return arith.Mul(arith.Int(c), v)
	}
	positive, negative := a.signs()
	e := arith.Int(0)
	for i, v := range positive.order() {
		if i == 0 {
			e = term(v, positive[v])
		} else {
			e = arith.Add(e, term(v, positive[v]))
		}
	}
	for _, v := range negative.order() {
		e = arith.Sub(e, term(v, negative[v]))
	}
	return e
}

// linearOf returns the form of e, or nil if e multiplies variables, is piecewise or has a long constant.
func linearOf(e arith.Expr) linear {
	switch e := e.(type) {
	case arith.Var:
		return variable(e)
	case arith.Const:
		if c, ok := e.Int64(); ok {
			return constant(c)
		}
	case *arith.Binary:
		switch a, b := linearOf(e.Left), linearOf(e.Right); {
		case a == nil || b == nil:
		case e.Op == arith.OpAdd:
			return a.plus(1, b)
		case e.Op == arith.OpSub:
			return a.plus(-1, b)
		case e.Op != arith.OpMul:
		case a.isConstant():
			return b.times(a[unit])
		case b.isConstant():
			return a.times(b[unit])
		}
	}
	return nil
}

// tidy collects the terms of e.
func tidy(e arith.Expr) arith.Expr {
	if form := linearOf(e); form != nil {
		return form.expr()
	}
	return e
}
