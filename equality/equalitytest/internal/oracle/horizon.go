package oracle

import (
	"math/big"

	"github.com/sessioneq/sessioneq/arith"
)

// horizon returns a number past which the body of q only repeats itself, or nil.
// If the body is linear in the variable and has no quantifier, each comparison
// is constant past its crossing, and each divisibility is periodic.
func horizon(q *arith.Quantified, ns numbers) *big.Int {
	period := big.NewInt(1)
	if !linear(q.Body, q.Var, ns, period) {
		return nil
	}
	last := zero
	for _, crossing := range crossings(nil, q.Body, q.Var, ns) {
		if crossing.Cmp(last) > 0 {
			last = crossing
		}
	}
	return period.Add(period, last)
}

// linear reports whether p is of that kind, and multiplies period by its divisors.
func linear(p arith.Prop, v arith.Var, ns numbers, period *big.Int) bool {
	exact := func(e arith.Expr) bool { return degree(e, v) <= 1 && ns.with(v, point(one)).expr(e).isPoint() }
	switch p := p.(type) {
	case *arith.Comparison:
		return exact(p.Left) && exact(p.Right)
	case *arith.Divisibility:
		return exact(p.Operand) && period.Mul(period, p.Divisor.Big()).IsInt64()
	case *arith.Complement:
		return linear(p.Operand, v, ns, period)
	case *arith.Compound:
		return linear(p.Left, v, ns, period) && linear(p.Right, v, ns, period)
	case *arith.Quantified:
		return false
	}
	return true
}

func degree(e arith.Expr, v arith.Var) int {
	switch e := e.(type) {
	case arith.Var:
		if e == v {
			return 1
		}
	case *arith.Negation:
		return degree(e.Operand, v)
	case *arith.Binary:
		if e.Op == arith.OpMul {
			return degree(e.Left, v) + degree(e.Right, v)
		}
		return max(degree(e.Left, v), degree(e.Right, v))
	}
	return 0
}

// crossings adds the value of v at which each comparison of p would be tight, were it linear.
func crossings(values []*big.Int, p arith.Prop, v arith.Var, ns numbers) []*big.Int {
	switch p := p.(type) {
	case *arith.Complement:
		return crossings(values, p.Operand, v, ns)
	case *arith.Quantified:
		return crossings(values, p.Body, v, ns)
	case *arith.Compound:
		return crossings(crossings(values, p.Left, v, ns), p.Right, v, ns)
	case *arith.Comparison:
		gap := func(at *big.Int) interval { return ns.with(v, point(at)).expr(arith.Sub(p.Left, p.Right)) }
		start := gap(zero)
		if fall := start.sub(gap(one)); fall.isPoint() && fall.lo.Sign() != 0 {
			return append(values, new(big.Int).Quo(start.lo, fall.lo))
		}
	}
	return values
}
