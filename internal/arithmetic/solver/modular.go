package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// maxResidues bounds the assignments that are tried for one modulus.
const maxResidues = 1 << 10

// moduli is read-only. It holds powers of small primes.
var moduli = [...]struct{ power, prime int64 }{
	{2, 2}, {3, 3}, {4, 2}, {5, 5}, {7, 7}, {8, 2}, {9, 3}, {11, 11}, {13, 13}, {16, 2}, {25, 5}, {27, 3},
}

// solveModulo decides a nonlinear equation, or its negation, that has no
// solution modulo a small number. Any other atom it returns as it is.
//
// If all terms have one degree, a solution can be divided by a common factor.
// So where no solution is free of the factor, only zero is left: infinite descent.
func solveModulo(m *budget.Meter, a *logic.Formula) *logic.Formula {
	if a.IsLinear() || a.Op != logic.OpEq && a.Op != logic.OpNe {
		return a
	}
	vars := freeVars(m, a)
	homogeneous := a.Poly.Const.IsZero() && a.Poly.Terms[0].Mono.Degree() == a.Poly.Degree()
	if a.Poly.Const.IsZero() && !homogeneous {
		return a // zero is a solution for every modulus
	}
	for _, modulus := range moduli {
		counts := func(r int64) bool { return !homogeneous || r%modulus.prime != 0 }
		if mayVanish(m, a.Poly, vars, modulus.power, counts) {
			continue
		}
		solutions := logic.False
		if homogeneous {
			zeros := make([]*logic.Formula, len(vars))
			for i, v := range vars {
				zeros[i] = zero(m, poly.Of(v))
			}
			solutions = conjoin(m, zeros...)
		}
		if a.Op == logic.OpNe {
			return negate(m, solutions)
		}
		return solutions
	}
	return a
}

// mayVanish reports whether p may be a multiple of modulus for remainders of vars, one of which counts.
func mayVanish(m *budget.Meter, p poly.Poly, vars []poly.Var, modulus int64, counts func(int64) bool) bool {
	total := int64(1)
	for range vars {
		total *= modulus
		if total > maxResidues {
			return true
		}
	}
	residues := make([]int64, len(vars))
	value := func(v poly.Var) num.Int { return num.Of(residues[slices.Index(vars, v)]) }
	for n := range total {
		m.Spend(1 + len(vars)/2)
		for i := range residues {
			residues[i] = n % modulus
			n = n / modulus
		}
		if slices.ContainsFunc(residues, counts) && p.Eval(m, value).Mod(num.Of(modulus)).IsZero() {
			return true
		}
	}
	return false
}
