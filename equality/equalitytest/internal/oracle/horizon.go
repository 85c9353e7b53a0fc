package oracle

import (
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
)

// maxResidues bounds the period of a comparison, each residue of which is looked at.
const maxResidues = 256

// A trend says how a term behaves as one variable moves away from 0. From start
// on, and among values that lie a multiple of period apart, an expression is
// linear and a proposition is constant.
type trend struct{ start, period *big.Int }

var steady = trend{zero, one}

func (a trend) and(b trend) trend {
	if b.start.Cmp(a.start) > 0 {
		a.start = b.start
	}
	common := new(big.Int).GCD(nil, nil, a.period, b.period)
	return trend{a.start, common.Mul(common.Quo(a.period, common), b.period)}
}

// A ray lets one variable run from 0 towards infinity, or towards minus infinity.
type ray struct {
	v         arith.Var
	direction interval // the point 1 or -1
	ns        numbers
	failed    bool // a term has no trend that we can see
}

// horizon returns a distance along r past which p only repeats itself, or nil.
func (r ray) horizon(p arith.Prop) *big.Int {
	t := r.prop(p)
	if r.failed {
		return nil
	}
	return new(big.Int).Add(t.start, t.period)
}

func (r *ray) at(distance *big.Int, e arith.Expr) *big.Int {
	value := r.ns.with(r.v, r.direction.mul(point(distance))).expr(e)
	if !value.isPoint() {
		r.failed = true
		return zero
	}
	return value.lo
}

func (r *ray) moves(e arith.Expr) bool { return slices.Contains(mentioned(e), r.v) }

func (r *ray) prop(p arith.Prop) trend {
	switch p := p.(type) {
	case arith.Bool:
		return steady
	case *arith.Comparison:
		return r.sign(arith.Sub(p.Left, p.Right))
	case *arith.Divisibility:
		return r.divided(r.expr(p.Operand), p.Divisor)
	case *arith.Complement:
		return r.prop(p.Operand)
	case *arith.Compound:
		return r.prop(p.Left).and(r.prop(p.Right))
	}
	r.failed = true
	return steady
}

func (r *ray) expr(e arith.Expr) trend {
	switch e := e.(type) {
	case arith.Var, arith.Const:
		return steady
	case *arith.Negation:
		return r.expr(e.Operand)
	case *arith.Conditional:
		return r.prop(e.Cond).and(r.expr(e.Then)).and(r.expr(e.Else))
	case *arith.Binary:
		switch e.Op {
		case arith.OpAdd, arith.OpSub:
			return r.expr(e.Left).and(r.expr(e.Right))
		case arith.OpMin, arith.OpMax:
			return r.sign(arith.Sub(e.Left, e.Right))
		case arith.OpMul:
			if !r.moves(e.Left) || !r.moves(e.Right) {
				return r.expr(e.Left).and(r.expr(e.Right))
			}
		case arith.OpDiv, arith.OpMod:
			if !r.moves(e.Right) {
				return r.divided(r.expr(e.Left), e.Right)
			}
		}
	}
	r.failed = true
	return steady
}

// divided returns the trend of the quotient and the remainder of an expression.
func (r *ray) divided(t trend, divisor arith.Expr) trend {
	if d := r.at(zero, divisor); d.Sign() != 0 {
		t.period = new(big.Int).Mul(t.period, new(big.Int).Abs(d))
	}
	if !t.period.IsInt64() {
		r.failed = true
		return steady
	}
	return t
}

// sign returns a trend of e that starts after its last change of sign.
func (r *ray) sign(e arith.Expr) trend {
	t := r.expr(e)
	r.failed = r.failed || t.period.Cmp(big.NewInt(maxResidues)) > 0
	if r.failed {
		return steady
	}
	result := t
	for residue := range t.period.Int64() {
		from := new(big.Int).Add(t.start, big.NewInt(residue))
		first := r.at(from, e)
		fall := new(big.Int).Sub(first, r.at(new(big.Int).Add(from, t.period), e))
		if fall.Sign() != 0 && first.Sign() != -fall.Sign() {
			periods := new(big.Int).Add(new(big.Int).Quo(first, fall), one)
			result = result.and(trend{from.Add(from, periods.Mul(periods, t.period)), one})
		}
	}
	return result
}
