package solver

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Project returns atoms over the kept variables that hold in model and imply
// that f holds for some values of the others. f must hold in model.
//
// For a linear f there are finitely many results, whatever the model. A
// variable in a product is replaced by its value unless an equation defines it.
func Project(m *budget.Meter, model poly.Model, f *logic.Formula, keep func(poly.Var) bool) []*logic.Formula {
	p := newProjection(m, model, f)
	p.drop(func(v poly.Var) bool { return !keep(v) })
	return p.cube
}

// A projection is a conjunction of atoms, with a model of it, from which
// variables are being eliminated.
type projection struct {
	supply
	m     *budget.Meter
	model poly.Model
	cube  []*logic.Formula
	given poly.Var // variables above this one come from quantifiers

	unwanted func(poly.Var) bool

	// Where eliminating a variable would take one case for each remainder, it
	// stays in the cube if mayRound agrees. last says that no other is left.
	mayRound  func(r rounding, last bool) bool
	roundings []rounding // each over kept variables and earlier roundings
}

func (p *projection) add(f *logic.Formula) {
	if f.Op == logic.OpAnd {
		p.cube = append(p.cube, f.Args...)
	} else if f != logic.True {
		p.cube = append(p.cube, f)
	}
}

func (p *projection) value(q poly.Poly) num.Int { return q.Eval(p.m, p.model.Value) }

// drop eliminates the unwanted variables, and those from quantifiers.
func (p *projection) drop(unwanted func(poly.Var) bool) {
	p.unwanted = unwanted
	for {
		p.cube = mergeBounds(p.m, p.cube)
		v, equation, last := p.next()
		switch {
		case v < 0:
			return
		case equation != nil:
			p.substitute(solvedFor(p.m, equation.Poly, v))
		case slices.ContainsFunc(p.cube, func(a *logic.Formula) bool { return a.Poly.InProduct(v) }):
			p.substitute(definition{v, poly.Constant(p.model.Value(v)), one})
		default:
			p.resolve(v, last)
		}
	}
}

func (p *projection) isUnwanted(v poly.Var) bool {
	return (v > p.given || p.unwanted(v)) && !slices.ContainsFunc(p.roundings, func(r rounding) bool { return r.v == v })
}

// next picks the variable to eliminate, or -1: one that an equation defines,
// or else one with small coefficients. last says that no other is left.
func (p *projection) next() (v poly.Var, equation *logic.Formula, last bool) {
	type candidate struct {
		v          poly.Var
		bits       [2]int // of the largest coefficient in a lower and in an upper bound
		irregulars int
	}
	v = -1
	var least num.Int
	candidates := make([]candidate, 0, 8)
	for _, a := range p.cube {
		p.m.Spend(a.Size())
		for _, t := range a.Poly.Terms {
			for w := range t.Mono.Vars() {
				if !p.isUnwanted(w) {
					continue
				}
				if a.Op == logic.OpEq && (equation == nil || t.Coef.Abs().Cmp(least) < 0) && !a.Poly.InProduct(w) {
					v, equation, least = w, a, t.Coef.Abs()
				}
				at := slices.IndexFunc(candidates, func(c candidate) bool { return c.v == w })
				if at < 0 && len(candidates) == cap(candidates) {
					continue
				} else if at < 0 {
					at = len(candidates)
					candidates = append(candidates, candidate{v: w})
				}
				switch c := &candidates[at]; {
				case t.Mono.Degree() > 1:
					c.irregulars += 1 << 10
				case a.Op == logic.OpGe:
					side := (1 - t.Coef.Sign()) / 2
					c.bits[side] = max(c.bits[side], t.Coef.BitLen())
				default:
					c.irregulars++
				}
			}
		}
	}
	if equation != nil || len(candidates) == 0 {
		return v, equation, false
	}
	cost := func(c candidate) int { return min(max(c.bits[0], 1), c.bits[1]) + c.irregulars }
	return slices.MinFunc(candidates, func(a, b candidate) int { return cost(a) - cost(b) }).v, nil, len(candidates) == 1
}

func (p *projection) substitute(d definition) {
	old := p.cube
	p.cube = make([]*logic.Formula, 0, len(old)+2)
	for _, a := range old {
		p.add(d.apply(p.m, a))
	}
	p.add(d.inSort(p.m))
}

// The constraints on one variable, which is in no product and no equation.
type constraints struct {
	lower, upper []poly.Poly    // each is at least 0
	congruence   *logic.Formula // all divisibilities in one, or nil
	excluded     []*logic.Formula
}

// resolve eliminates v exactly if it can, and otherwise by the case that the model is in.
func (p *projection) resolve(v poly.Var, last bool) {
	c := p.extract(v)
	if len(c.excluded) == 0 && p.shadow(v, c) {
		return
	}
	periodic := c.excluded
	if c.congruence != nil {
		periodic = append(periodic, c.congruence)
	}
	if len(c.upper) == 0 || len(c.lower) == 0 {
		// Far enough out, only the remainder of v matters.
		c.lower = []poly.Poly{poly.Of(v)}
		c.upper = nil
	}

	// Slide v from its value towards the nearest bound, by as many periods as fit.
	bound := p.nearest(v, c.lower)
	if len(c.upper) > 0 {
		// The simpler bound leaves fewer cases.
		u := p.nearest(v, c.upper)
		if cmp.Or(u.Coef(v).Abs().Cmp(bound.Coef(v)), len(u.Terms)-len(bound.Terms)) < 0 {
			bound = u
		}
	}
	a, slack := bound.Coef(v), p.value(bound)
	slack = p.leastSlack(v, a, slack, periodic)
	for _, q := range slices.Concat(c.lower, c.upper) {
		p.add(nonNegative(p.m, q))
	}
	p.cube = append(p.cube, periodic...)
	switch f := c.congruence; {
	case f != nil && len(c.upper) > 0 && isMany(f.Divisor) && !isMany(f.Poly.Coef(v)) && !isMany(a):
		p.substitute(p.byQuotient(v, f))
	case p.round(v, bound, slack, last):
	case isMany(a) && p.hasFewValues(v):
		p.substitute(definition{v, poly.Constant(p.model.Value(v)), one})
	default:
		p.substitute(solvedFor(p.m, bound.AddConst(slack.Neg()), v))
	}
}

// extract takes the atoms with v out of the cube. For a natural, the first lower bound is v >= 0.
func (p *projection) extract(v poly.Var) constraints {
	var c constraints
	if !v.Signed() {
		c.lower = []poly.Poly{poly.Of(v)}
	}
	old := p.cube
	p.m.Spend(4 + 2*len(old))
	p.cube = make([]*logic.Formula, 0, len(old)+2)
	capped := slices.ContainsFunc(old, func(a *logic.Formula) bool { return a.Op == logic.OpGe && a.Poly.Coef(v).Sign() < 0 })
	for _, a := range old {
		switch q := a.Poly; {
		case !q.Has(v):
			p.cube = append(p.cube, a)
		case a.Op == logic.OpDiv:
			c.congruence = p.intersect(v, c.congruence, a)
		case a.Op == logic.OpNotDiv:
			c.excluded = append(c.excluded, a)
		case a.Op == logic.OpNe && !capped: // a large v avoids it
		default:
			if a.Op == logic.OpNe {
				q = q.Scale(num.Of(int64(p.value(q).Sign()))).AddConst(num.Of(-1))
			}
			if q.Coef(v).Sign() > 0 {
				c.lower = append(c.lower, q)
			} else {
				c.upper = append(c.upper, q)
			}
		}
	}
	return c
}

// intersect turns two divisibilities with v into one, which it returns, and
// others without v, which it adds: the Chinese remainder theorem.
func (p *projection) intersect(v poly.Var, f, g *logic.Formula) *logic.Formula {
	if f == nil {
		return g
	}
	a, b := f.Poly.Coef(v), g.Poly.Coef(v)
	gcd, x, y := num.Bezout(poly.Times(p.m, a, g.Divisor), poly.Times(p.m, b, f.Divisor))
	p.add(divides(p.m, gcd, combine(p.m, b, f.Poly, a.Neg(), g.Poly)))
	both := divides(p.m, poly.Times(p.m, f.Divisor, g.Divisor), combine(p.m, x.Mul(g.Divisor), f.Poly, y.Mul(f.Divisor), g.Poly))
	if !both.Poly.Has(v) {
		p.add(both)
		return nil
	}
	return both
}

// period returns how far v must move for the divisibility f to repeat.
func period(f *logic.Formula, v poly.Var) num.Int {
	return f.Divisor.FloorDiv(num.GCD(f.Divisor, f.Poly.Coef(v)))
}

// shadow adds that every lower bound is so far below every upper bound that a
// whole period fits between, which is Pugh's dark shadow. It does nothing,
// and returns false, if the model is not in it or there are many pairs.
func (p *projection) shadow(v poly.Var, c constraints) bool {
	if (len(c.lower)-1)*(len(c.upper)-1) > 8 {
		return false
	}
	extra := num.Int{}
	if c.congruence != nil {
		extra = period(c.congruence, v).Sub(one)
	}
	mark := len(p.cube)
	for _, l := range c.lower {
		for _, u := range c.upper {
			a, b := l.Coef(v), u.Coef(v).Neg()
			margin := num.Dot(a.Sub(one), b.Sub(one), a.Mul(b), extra)
			gap := combine(p.m, b, l, a, u).AddConst(margin.Neg())
			if p.value(gap).Sign() < 0 {
				p.cube = p.cube[:mark]
				return false
			}
			p.add(nonNegative(p.m, gap))
		}
	}
	if f := c.congruence; f != nil {
		p.add(divides(p.m, num.GCD(f.Divisor, f.Poly.Coef(v)), f.Poly.Without(v)))
	}
	return true
}

// nearest returns the bound, of those on one side, that leaves v the least room in the model.
func (p *projection) nearest(v poly.Var, bounds []poly.Poly) poly.Poly {
	var (
		best       poly.Poly
		room, step num.Int
	)
	for i, q := range bounds {
		a := q.Coef(v).Abs()
		r := p.value(q).FloorDiv(a)
		if order := r.Cmp(room); i == 0 || order < 0 || order == 0 && a.Cmp(step) < 0 {
			best = q
			room = r
			step = a
		}
	}
	return best
}

// leastSlack returns a small value for a bound that has the coefficient a
// for v and now has the value slack, at which the periodic atoms still hold.
func (p *projection) leastSlack(v poly.Var, a, slack num.Int, periodic []*logic.Formula) num.Int {
	cycle := one
	for _, f := range periodic {
		p.m.Spend(2 + 3*cycle.Cost())
		cycle = num.LCM(cycle, period(f, v))
	}
	least := slack.Mod(poly.Times(p.m, a, cycle))
	// A negated divisibility holds at most places, so the first few are worth a try.
	for s, tries := slack.Mod(a), 0; s.Cmp(least) < 0 && tries < 4; s, tries = s.Add(a.Abs()), tries+1 {
		shift := s.Sub(slack).FloorDiv(a)
		if !slices.ContainsFunc(periodic, func(f *logic.Formula) bool { return !f.Holds(p.value(f.Poly).AddMul(f.Poly.Coef(v), shift)) }) {
			return s
		}
	}
	return least
}
