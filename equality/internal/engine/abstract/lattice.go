package abstract

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A lattice is the least set around some states that equalities and congruences
// describe: an origin, plus the integer combinations of a basis.
type lattice struct {
	vars   []poly.Var
	origin program.State
	basis  []program.State // in Hermite normal form: basis[j] is nil, or starts at column j
}

func newLattice(vars []poly.Var, origin program.State) lattice {
	return lattice{vars, origin, make([]program.State, len(origin))}
}

// add extends the lattice by s, and reports whether it grew.
func (l *lattice) add(m *budget.Meter, s program.State) (grew bool) {
	v := combine(m, num.Of(1), s, num.Of(-1), l.origin)
	for j, row := range l.basis {
		switch {
		case v[j].IsZero():
		case row == nil:
			l.basis[j] = combine(m, num.Of(int64(v[j].Sign())), v, num.Int{}, v)
			l.reduce(m)
			return true
		case v[j].Mod(row[j]).IsZero():
			v = combine(m, num.Of(1), v, v[j].FloorDiv(row[j]).Neg(), row)
		default:
			g, a, b := num.Bezout(row[j], v[j])
			l.basis[j] = combine(m, a, row, b, v)
			grew = true
			v = combine(m, row[j].FloorDiv(g), v, v[j].FloorDiv(g).Neg(), row)
		}
	}
	if grew {
		l.reduce(m)
	}
	return grew
}

// reduce keeps the entries small.
func (l *lattice) reduce(m *budget.Meter) {
	for j, pivot := range l.basis {
		for i, row := range l.basis[:j] {
			if pivot != nil && row != nil && !row[j].IsZero() {
				l.basis[i] = combine(m, num.Of(1), row, row[j].FloorDiv(pivot[j]).Neg(), pivot)
			}
		}
	}
}

func combine(m *budget.Meter, a num.Int, x program.State, b num.Int, y program.State) program.State {
	m.Spend(1 + len(x)/2)
	sum := make(program.State, len(x))
	for i := range sum {
		sum[i] = poly.Times(m, a, x[i]).Add(poly.Times(m, b, y[i]))
	}
	return sum
}

// facts returns the equalities and congruences that describe the lattice.
//
// A member is origin + Σ t_j·basis[j]. Column by column, each t_j is a linear
// form over a denominator, which must divide it. A column that starts no row is
// fixed by those before it.
func (l *lattice) facts(m *budget.Meter) []*logic.Formula {
	var facts []*logic.Formula
	forms, denominators := make([]poly.Poly, len(l.basis)), make([]num.Int, len(l.basis))
	for j, pivot := range l.basis {
		rest, denominator := poly.Of(l.vars[j]).AddConst(l.origin[j].Neg()), num.Of(1)
		for i, row := range l.basis[:j] {
			if row == nil || row[j].IsZero() {
				continue
			}
			m.Spend(2 * (rest.Cost() + forms[i].Cost()))
			common := num.LCM(denominator, denominators[i])
			rest = rest.Scale(common.FloorDiv(denominator)).AddScaled(common.FloorDiv(denominators[i]).Mul(row[j]).Neg(), forms[i])
			denominator = common
		}
		m.Spend(3 * rest.Cost())
		if pivot == nil {
			facts = append(facts, logic.Zero(rest))
			continue
		}
		forms[j], denominators[j] = rest, denominator.Mul(pivot[j])
		facts = append(facts, logic.Divides(denominators[j], rest))
	}
	return slices.DeleteFunc(facts, func(f *logic.Formula) bool { return f == logic.True })
}
