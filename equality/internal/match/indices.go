package match

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
)

// linear reports whether p has unknowns, and each only as a term of its own.
func (s *search) linear(p poly.Poly, open unknowns) bool {
	rest := p
	for _, x := range open.indices {
		s.Meter.Spend(p.Cost())
		if p.InProduct(s.Var(x)) {
			return false
		}
		rest = rest.Without(s.Var(x))
	}
	return len(rest.Terms) < len(p.Terms) && !open.occurInTerm(s.Raise(rest))
}

// maxLeading bounds the equations that are each tried ahead of all others.
const maxLeading = 16

// indexValues returns for each unknown that the equations fix its values, best first.
func (s *search) indexValues(equations []equation, open unknowns) map[arith.Var][]arith.Expr {
	slices.SortStableFunc(equations, func(a, b equation) int {
		return cmp.Or(cmp.Compare(a.standing, b.standing), cmp.Compare(len(a.facts.Slice()), len(b.facts.Slice())))
	})
	values, cases := map[arith.Var][]arith.Expr{}, map[arith.Var][]indexCase{}
	for _, leading := range equations[:min(len(equations), maxLeading)] {
		solution := s.solve(slices.Concat([]equation{leading}, equations), open)
		for _, x := range open.indices {
			value, fixed := solution[x]
			if !fixed || slices.ContainsFunc(values[x], func(e arith.Expr) bool { return s.Poly(e).Equal(s.Poly(value)) }) {
				continue
			}
			values[x] = append(values[x], value)
			if leading.standing != remote {
				cases[x] = append(cases[x], indexCase{leading.path, value})
			}
		}
	}
	for _, x := range open.indices {
		if len(cases[x]) > 1 {
			values[x] = slices.Insert(values[x], len(cases[x]), combined(cases[x], open)...)
		}
	}
	return values
}

// An indexCase is the value that an unknown needs on one path.
type indexCase struct {
	path
	value arith.Expr
}

// combined returns values that may serve several cases: one for each path, the greatest and the least.
func combined(cases []indexCase, open unknowns) []arith.Expr {
	each, greatest, least := cases[0].value, cases[0].value, cases[0].value
	for _, c := range cases[1:] {
		greatest = arith.Max(greatest, c.value)
		least = arith.Min(least, c.value)
		if cond := arith.And(c.facts.Slice()...); c.standing == required && c.facts != nil && c.locals == nil && !open.occurInTerm(cond) {
			each = arith.If(cond, c.value, each)
		}
	}
	if each == cases[0].value {
		return []arith.Expr{greatest, least}
	}
	return []arith.Expr{each, greatest, least}
}

// solve is Gauss-Jordan elimination over the integers. It passes over each equation whose unknowns
// the earlier ones have used up, and returns the unknowns that are then fixed.
func (s *search) solve(equations []equation, open unknowns) map[arith.Var]arith.Expr {
	type row struct {
		pivot arith.Var
		zero  poly.Poly
	}
	eliminate := func(p poly.Poly, by row) poly.Poly {
		v := s.Var(by.pivot)
		s.Meter.Spend(p.Cost())
		if p.Coef(v).IsZero() {
			return p
		}
		s.Meter.Spend(2 * by.zero.Cost())
		return p.Scale(by.zero.Coef(v)).AddScaled(p.Coef(v).Neg(), by.zero)
	}
	var rows []row
	for _, e := range equations {
		zero := e.zero
		for _, r := range rows {
			zero = eliminate(zero, r)
		}
		i := slices.IndexFunc(open.indices, func(x arith.Var) bool { return zero.Has(s.Var(x)) })
		s.Meter.Spend(len(open.indices))
		if i < 0 {
			continue
		}
		added := row{open.indices[i], zero}
		for j := range rows {
			rows[j].zero = eliminate(rows[j].zero, added)
		}
		rows = append(rows, added)
	}
	solution := map[arith.Var]arith.Expr{}
	for _, r := range rows {
		v := s.Var(r.pivot)
		if value := s.quotient(r.zero.Without(v).Neg(), r.zero.Coef(v)); !open.occurInTerm(value) {
			solution[r.pivot] = value
		}
	}
	return solution
}

// quotient returns p divided by c, with div unless c divides it as it is written.
func (s *search) quotient(p poly.Poly, c num.Int) arith.Expr {
	common := num.GCD(num.GCD(p.Content(), p.Const), c)
	if c.Sign() < 0 {
		common = common.Neg()
	}
	c = c.FloorDiv(common)
	scaled := poly.Constant(p.Const.FloorDiv(common))
	for _, t := range p.Terms {
		scaled.Terms = append(scaled.Terms, poly.Term{Coef: t.Coef.FloorDiv(common), Mono: t.Mono})
	}
	return s.Expr(suspend.Type{}, arith.Div(s.Raise(scaled), arith.Big(c.Big())))
}

// ofSort returns value, or if x is a natural and value may be negative, the nearest that is not.
func (s *search) ofSort(x arith.Var, value arith.Expr) arith.Expr {
	zero := arith.Int(0)
	if s.Sorts[x] == arith.Natural && !s.Holds(s.Known, s.Prop(suspend.Type{}, arith.Ge(value, zero))) {
		return s.Expr(suspend.Type{}, arith.Max(value, zero))
	}
	return value
}
