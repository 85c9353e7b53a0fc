package when

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A variable v of a path that must meet size*v <= n < size*v + size can only be
// n div size. That quotient becomes a local, which the condition may mention. Other
// factors get plainer values, since a quotient makes the proof harder.

// maxDivisions bounds the divisions by a variable, as each slows down every question.
const maxDivisions = 4

// A division is a pair of locals, with dividend = divisor*quotient + remainder.
type division struct{ dividend, divisor, quotient, remainder poly.Poly }

// divisions returns those by a variable that have locals, oldest first.
func (f *finder) divisions() (all []division) {
	var quotient poly.Var // comes just before its remainder
	for v, let := range f.Locals.All() {
		f.m.Spend(2)
		if let.Op == piecewise.Mod && !let.B.IsConst() {
			all = append(all, division{let.A, let.B, poly.Of(quotient), poly.Of(v)})
		}
		quotient = v
	}
	return all
}

// widened returns a path that starts with all locals among its variables, and has
// n - n mod size in place of each product size*(n div size).
func (f *finder) widened(path program.Edge) program.Edge {
	m, from := f.m, *path.From
	if count, added := len(from.Vars), f.Locals.Next-len(from.Vars); added > 0 {
		path.Subst(m, func(v poly.Var) poly.Poly {
			if v.Index() >= count {
				v = program.Shift(v, added)
			}
			return poly.Of(v)
		})
		from.Vars = slices.Concat(f.problem.Vars, f.quotients())
		path.From = &from
		path.Fresh = program.ShiftAll(path.Fresh, added)
	}
	for _, d := range f.divisions() {
		product := d.divisor.Mul(m, d.quotient)
		nothing := product.Add(d.remainder).Sub(d.dividend)
		path.Guard = path.Guard.MapPolys(m, func(p poly.Poly) poly.Poly {
			return p.Sub(nothing.Mul(m, timesIn(m, p, product)))
		})
	}
	return path
}

// timesIn returns how often d goes into p, to judge by its last term.
func timesIn(m *budget.Meter, p, d poly.Poly) poly.Poly {
	m.Spend(2 * p.Cost())
	last := d.Terms[len(d.Terms)-1]
	var times poly.Builder
	for _, t := range p.Terms {
		if others, divides := t.Mono.Quotient(last.Mono); divides && t.Coef.Mod(last.Coef).IsZero() {
			times.Add(m, t.Coef.FloorDiv(last.Coef), poly.Product(num.Of(1), others...))
		}
	}
	return times.Poly(m)
}

// A limit is the fraction at which a variable makes a polynomial 0.
type limit struct {
	v                      poly.Var
	numerator, denominator poly.Poly
}

// limitOf returns the limit of v in p, if v is a factor in p, and p has no other of own.
func limitOf(m *budget.Meter, v poly.Var, p poly.Poly, own []poly.Var) (limit, bool) {
	m.Spend(len(own) * p.Cost())
	if !p.InProduct(v) || slices.ContainsFunc(own, func(w poly.Var) bool { return w != v && p.Has(w) }) {
		return limit{}, false
	}
	factor := timesIn(m, p, poly.Of(v))
	rest := p.Sub(factor.Mul(m, poly.Of(v)))
	if factor.Terms[len(factor.Terms)-1].Coef.Sign() < 0 {
		return limit{v, rest, factor.Neg()}, !factor.Has(v)
	}
	return limit{v, rest.Neg(), factor}, !factor.Has(v)
}

// isQuotient reports whether the guard multiplies v by just one thing, and bounds that
// product from both sides.
func isQuotient(m *budget.Meter, guard *logic.Formula, v poly.Var) bool {
	var factor poly.Poly
	twoSided := false
	for atom := range guard.Atoms() {
		m.Spend(1)
		if !atom.Poly.InProduct(v) {
			continue
		}
		times := timesIn(m, atom.Poly, poly.Of(v))
		times = times.Divide(times.Content())
		if factor.IsZero() {
			factor = times
		}
		if !times.SameTerms(factor) && !times.OppositeTerms(factor) {
			return false
		}
		twoSided = twoSided || atom.Op == logic.OpEq || times.OppositeTerms(factor)
	}
	return twoSided
}

// shortestLimit finds a limit for a quotient among the variables of a path. It takes the
// shortest, as a longer one may be a sum of shorter ones.
func shortestLimit(m *budget.Meter, path program.Edge) (best limit, found bool) {
	for _, v := range path.Fresh {
		if !isQuotient(m, path.Guard, v) {
			continue
		}
		for _, c := range path.Guard.Conjuncts() {
			l, ok := limitOf(m, v, c.Poly, path.Fresh)
			if ok && c.Op != logic.OpNe && (!found || l.numerator.Cost() < best.numerator.Cost()) {
				best = l
				found = true
			}
		}
	}
	return best, found
}

// near returns a whole number that is close to a limit, for which it may add a
// division. It prefers those that it has: (a+b) div n is at most 1 above a div n + b div n.
func (f *finder) near(x limit) (whole poly.Poly, ok bool) {
	m, rest, known := f.m, x.numerator, f.divisions()
	var remainders []poly.Var
	for _, d := range slices.Backward(known) {
		if !d.divisor.Equal(x.denominator) {
			continue
		}
		remainders = append(remainders, d.remainder.MaxVar())
		if d.dividend.IsConst() {
			continue
		}
		times := timesIn(m, rest, d.dividend)
		if less := rest.Sub(times.Mul(m, d.dividend)); times.IsConst() && len(less.Terms)+len(d.dividend.Terms) == len(rest.Terms) {
			whole = whole.Add(times.Mul(m, d.quotient))
			rest = less.Add(times.Mul(m, d.remainder))
		}
	}
	times := timesIn(m, rest, x.denominator)
	whole = whole.Add(times)
	rest = rest.Sub(times.Mul(m, x.denominator))
	if rest.Const.IsUnit() {
		rest.Const = num.Int{}
	}
	small := rest.Const.IsZero() && !slices.ContainsFunc(rest.Terms, func(t poly.Term) bool {
		return t.Mono.Degree() > 1 || !t.Coef.IsUnit() || !slices.Contains(remainders, t.Mono.At(0))
	})
	if small {
		return whole, true
	}
	sign := num.Of(1)
	if !slices.ContainsFunc(rest.Terms, func(t poly.Term) bool { return t.Coef.Sign() > 0 }) && rest.Const.Sign() <= 0 {
		sign = sign.Neg() // a condition on n reads better than one on -n
	}
	locals := f.Locals
	whole = whole.AddScaled(sign, locals.Apply(m, piecewise.Let{Op: piecewise.Div, A: rest.Scale(sign), B: x.denominator}))
	if locals.Next > f.Locals.Next && len(known) >= maxDivisions {
		return whole, false
	}
	f.Locals = locals
	return whole, true
}

// atLimit visits the special cases of a path in which a quotient is at or next to a limit.
func (f *finder) atLimit(path program.Edge, visit func(program.Edge)) {
	l, ok := shortestLimit(f.m, path)
	if !ok {
		return
	}
	defer f.forgetIdleLocals(f.Locals, f.added)
	value, ok := f.near(l)
	if !ok {
		return
	}
	wide := f.widened(path)
	v := wide.Fresh[slices.Index(path.Fresh, l.v)]
	for _, offset := range [...]int64{0, -1, 1} {
		visit(fixed(f.m, wide, v, value.AddConst(num.Of(offset))))
	}
}

// withWitnesses guesses that a quantifier over a factor, as in ?k. n = k*size, holds
// just if its body does for the quotient. The kernel refuses the region if that is wrong.
func (f *finder) withWitnesses(path program.Edge) program.Edge {
	for i := 0; i < len(path.Guard.Conjuncts()); i++ { //nolint:intrange // the guard changes on the way
		q := path.Guard.Conjuncts()[i]
		if q.Op != logic.OpExists && q.Op != logic.OpForall || q.Args[0].HasQuantifier() {
			continue
		}
		for atom := range q.Atoms() {
			x, ok := limitOf(f.m, q.Var, atom.Poly, path.Fresh)
			if !ok {
				continue
			}
			if witness, ok := f.near(x); ok {
				// The quantifier gives way to a variable of the path, which is then fixed.
				own := poly.Numbered(path.Width(), q.Var.Signed())
				parts := slices.Clone(path.Guard.Conjuncts())
				parts[i] = q.Open(f.m, poly.Of(own))
				path.Guard = logic.And(parts...)
				path.Fresh = append(slices.Clip(path.Fresh), own)
				path = f.widened(path)
				path.Fix(f.m, path.Fresh[len(path.Fresh)-1], witness)
			}
			break
		}
	}
	return f.widened(path)
}

// byProducts rewrites the bounds on quotients: k <= n div size says that k*size <= n, unless
// size is 0. That is easier to prove a claim under, where it leaves no quotient or remainder.
func (f *finder) byProducts(g *logic.Formula) *logic.Formula {
	m := f.m
	for _, d := range slices.Backward(f.divisions()) {
		q := d.quotient.MaxVar()
		g = g.MapAtoms(m, func(atom *logic.Formula) *logic.Formula {
			sign := atom.Poly.Coef(q)
			if atom.Op != logic.OpGe || !sign.IsUnit() || atom.Poly.InProduct(q) || !d.divisor.NonNegative() {
				return atom
			}
			rest := atom.Poly.Without(q)
			bound := logic.Ge(d.dividend, rest.Neg().Mul(m, d.divisor))
			if sign.Sign() < 0 {
				bound = logic.Lt(d.dividend, rest.AddConst(num.Of(1)).Mul(m, d.divisor))
			}
			byZero := logic.Zero(d.divisor)
			return logic.Or(logic.And(logic.Not(byZero), bound), logic.And(byZero, logic.NonNegative(rest)))
		})
	}
	return g
}
