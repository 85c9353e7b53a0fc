package scope

import (
	"context"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/presburger"
)

// A process often receives a chain of numbers, each bounded by the one before, and then
// asks about the last and the first. No neighbourhood holds the whole chain. So a bound is
// carried along it: x9 > x8, where x8 >= x0+8 is known, also files x9 >= x0+9 under x9.

const (
	maxBounds     = 3    // of each kind for one variable, which reach the first three of its chain
	maxBoundTerms = 4    // or a running total would have a bound as long as its chain
	shortcutSteps = 3000 // enough for a linear fact of a few lines
)

// A bound is an expression in earlier variables, and a proposition from which it follows that
// it bounds its own. That is a fact, or the solver has confirmed it.
type bound struct {
	by     arith.Expr
	stated arith.Prop
}

// shortcuts adds to v the bounds that follow from f, whose latest variable it is.
func (x *index) shortcuts(name arith.Var, v *variable, f *fact) {
	comparison, ok := f.prop.(*arith.Comparison)
	if !ok || len(f.vars) < 2 {
		return
	}
	c := carrier{index: x, fact: f.prop, m: budget.New(context.Background(), shortcutSteps), names: map[poly.Var]arith.Var{}}
	var below, above []bound
	stopped := c.m.Run(func() {
		for _, p := range c.nonNegative(comparison) {
			own := c.lookup(name)
			switch coefficient, _ := p.Coef(own.MaxVar()).Int64(); {
			case !p.IsLinear():
			case coefficient == 1:
				below = c.carry(name, own.Sub(p), true)
			case coefficient == -1:
				above = c.carry(name, own.Add(p), false)
			}
		}
	})
	if stopped != nil {
		return
	}
	if len(c.carried) > 0 {
		// The solver confirms them, so that no verdict rests on the arithmetic here.
		given, carried := arith.And(f.prop, arith.And(c.used...)), arith.And(c.carried...)
		integers := slices.DeleteFunc(arith.FreeVars(arith.And(given, carried)), func(y arith.Var) bool { return x.variable(y).sort != arith.Integer })
		answer, err := presburger.Entails(context.Background(), given, carried, presburger.Integers(integers...), presburger.Budget(shortcutSteps))
		if err != nil || answer.Verdict != presburger.Proved {
			return
		}
		v.own = v.own.Push(&fact{carried, arith.FreeVars(carried)})
	}
	v.lower = firstBounds(v.lower, below)
	v.upper = firstBounds(v.upper, above)
}

func firstBounds(old, added []bound) []bound {
	all := slices.Concat(old, added)
	return all[:min(len(all), maxBounds)]
}

// A carrier works out the bounds of one variable from those of an earlier one.
type carrier struct {
	*index
	fact  arith.Prop // that is being filed
	m     *budget.Meter
	names map[poly.Var]arith.Var

	used, carried []arith.Prop
}

func (c *carrier) lookup(name arith.Var) poly.Poly {
	v := c.variable(name)
	numbered := poly.Numbered(v.position, v.sort == arith.Integer)
	c.names[numbered] = name
	return poly.Of(numbered)
}

// nonNegative returns what a comparison says is at least 0.
func (c *carrier) nonNegative(p *arith.Comparison) []poly.Poly {
	difference := lower.Expr(c.m, arith.Sub(p.Left, p.Right), c.lookup)
	switch p.Op {
	case arith.OpEq:
		return []poly.Poly{difference, difference.Neg()}
	case arith.OpGe:
		return []poly.Poly{difference}
	case arith.OpGt:
		return []poly.Poly{difference.AddConst(num.Of(-1))}
	case arith.OpLe:
		return []poly.Poly{difference.Neg()}
	case arith.OpLt:
		return []poly.Poly{difference.Neg().AddConst(num.Of(-1))}
	default:
		return nil
	}
}

// carry returns lower or upper bounds of a variable, of which p is one. Those in
// the earliest variables come first.
func (c *carrier) carry(name arith.Var, p poly.Poly, isLower bool) (bounds []bound) {
	link, earlier := c.link(p, isLower)
	for _, b := range earlier {
		if further, ok := c.state(name, p.Replace(c.m, link, lower.Expr(c.m, b.by, c.lookup)), isLower); ok {
			bounds = append(bounds, further)
			c.used = append(c.used, b.stated)
			c.carried = append(c.carried, further.stated)
		}
	}
	if direct, ok := c.state(name, p, isLower); ok {
		bounds = append(bounds, bound{direct.by, c.fact})
	}
	return bounds
}

// link returns the latest variable of p that has bounds which keep p a bound in its place.
func (c *carrier) link(p poly.Poly, isLower bool) (link poly.Var, bounds []bound) {
	for x := range p.Vars() {
		v := c.variable(c.names[x])
		own := v.upper
		if (p.Coef(x).Sign() > 0) == isLower {
			own = v.lower
		}
		if len(own) > 0 && (bounds == nil || x.Index() > link.Index()) {
			link = x
			bounds = own
		}
	}
	return link, bounds
}

// state makes a bound of p. If that is long, it leaves out late naturals that only sharpen it.
func (c *carrier) state(name arith.Var, p poly.Poly, isLower bool) (bound, bool) {
	for _, x := range slices.Backward(slices.Collect(p.Vars())) {
		if len(p.Terms) > maxBoundTerms && !x.Signed() && (p.Coef(x).Sign() > 0) == isLower {
			p = p.Without(x)
		}
	}
	_, short := p.Content().Int64() // in a chain that doubles, the numbers would grow with it
	if !short || p.IsConst() || len(p.Terms) > maxBoundTerms {
		return bound{}, false
	}
	by := lower.RaiseExpr(p, func(x poly.Var) arith.Var { return c.names[x] })
	if isLower {
		return bound{by, arith.Ge(name, by)}, true
	}
	return bound{by, arith.Le(name, by)}, true
}
