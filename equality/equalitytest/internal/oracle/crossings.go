package oracle

import (
	"math/big"

	"github.com/sessioneq/sessioneq/arith"
)

// far lies beyond the corners of most piecewise expressions, and the usual divisors divide it.
const far = 1 << 16 * 9 * 125 * 7

// crossings adds values of v near which t may change its course. It is a guess
// that guides the search, and no verdict rests on it.
func crossings(values []*big.Int, t arith.Term, v arith.Var, ns numbers) []*big.Int {
	switch t := t.(type) {
	case *arith.Comparison:
		values = roots(values, arith.Sub(t.Left, t.Right), v, ns)
	case *arith.Binary:
		// Each of these turns a corner where its operands meet.
		if t.Op == arith.OpMin || t.Op == arith.OpMax || t.Op == arith.OpDiv || t.Op == arith.OpMod {
			values = roots(values, arith.Sub(t.Left, t.Right), v, ns)
		}
	}
	for _, operand := range operands(t) {
		values = crossings(values, operand, v, ns)
	}
	return values
}

// roots adds where e would be 0 if it were linear: as it is near 0 and, if it is piecewise, far out.
func roots(values []*big.Int, e arith.Expr, v arith.Var, ns numbers) []*big.Int {
	secants := [][2]int64{{0, 1}}
	if piecewise(e) {
		secants = append(secants, [2]int64{far, 2 * far}, [2]int64{-far, -2 * far})
	}
	for _, secant := range secants {
		from, to := point(big.NewInt(secant[0])), point(big.NewInt(secant[1]))
		start := ns.with(v, from).expr(e)
		if fall := start.sub(ns.with(v, to).expr(e)); fall.isPoint() && fall.lo.Sign() != 0 {
			distance := new(big.Int).Quo(start.mul(to.sub(from)).lo, fall.lo)
			values = append(values, distance.Add(distance, from.lo))
		}
	}
	return values
}

// piecewise reports whether e is more than a polynomial.
func piecewise(e arith.Expr) bool {
	switch e := e.(type) {
	case arith.Var, arith.Const:
		return false
	case *arith.Negation:
		return piecewise(e.Operand)
	case *arith.Binary:
		return e.Op != arith.OpAdd && e.Op != arith.OpSub && e.Op != arith.OpMul || piecewise(e.Left) || piecewise(e.Right)
	}
	return true
}
