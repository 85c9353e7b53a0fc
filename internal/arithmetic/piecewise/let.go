// Package piecewise expresses min, max, if, div and mod, which are no
// polynomials, as new variables with formulas that define them.
//
// A definition holds for exactly one value of its new variables, whatever the
// values of the others. So assuming it is always sound.
package piecewise

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// An Op is the operator of a [Let].
type Op uint8

// The operators.
const (
	Min Op = iota
	Max
	If  // A where Cond holds, else B
	Div // Euclidean; A div 0 is 0
	Mod // Euclidean; A mod 0 is A
)

const unknownOp = "an unknown piecewise operator"

// A Let is one operator applied to polynomials.
type Let struct {
	Op   Op
	A, B poly.Poly
	Cond *logic.Formula // for If, and nil otherwise
}

// Subst replaces every free variable v by image(v). As for
// [logic.Formula.Subst], the image of a natural must be at least 0.
func (l Let) Subst(m *budget.Meter, image func(poly.Var) poly.Poly) Let {
	l.A, l.B = l.A.Subst(m, image), l.B.Subst(m, image)
	if l.Cond != nil {
		l.Cond = l.Cond.Subst(m, image)
	}
	return l
}

// Equal reports whether l and k are written alike.
func (l Let) Equal(k Let) bool {
	return l.Op == k.Op && l.A.Equal(k.A) && l.B.Equal(k.B) && (l.Op != If || l.Cond.Equal(k.Cond))
}

// Hash returns a hash of l that is the same on every machine.
func (l Let) Hash() uint64 {
	h := num.Mix(num.Mix(uint64(l.Op), l.A.Hash()), l.B.Hash())
	if l.Cond != nil {
		h = num.Mix(h, l.Cond.Hash())
	}
	return h
}

// key returns a Let with the same value as l, and the same for more ways of writing
// it: (n+257) mod 256 has the key of (n+1) mod 256.
func (l Let) key() Let {
	if l.Op == Mod && l.B.IsConst() && !l.B.IsZero() {
		l.A.Const = l.A.Const.Mod(l.B.Const)
	}
	return l
}

// MaxVar returns the greatest free variable of l, or -1.
func (l Let) MaxVar() poly.Var {
	top := max(l.A.MaxVar(), l.B.MaxVar(), -1)
	if l.Cond != nil {
		top = max(top, l.Cond.MaxVar())
	}
	return top
}

// Natural reports whether the signs of the operands show that l is never negative.
func (l Let) Natural() bool {
	a, b := l.A.NonNegative(), l.B.NonNegative()
	switch l.Op {
	case Min, If, Div:
		return a && b
	case Max:
		return a || b
	case Mod:
		return a || !l.B.Const.IsZero() && (b || l.B.IsConst())
	default:
		return false
	}
}

// Plain returns the value of l as a polynomial, if it plainly is one. It always
// is where the operands are constants and the condition is True or False.
func (l Let) Plain(m *budget.Meter) (poly.Poly, bool) {
	m.Spend(2 + 2*(l.A.Cost()+l.B.Cost()))
	switch l.Op {
	case Min, Max:
		excess := l.A.Sub(l.B)
		above := excess.NonNegative()
		if above == (l.Op == Max) {
			return l.A, above || excess.Neg().NonNegative()
		}
		return l.B, above || excess.Neg().NonNegative()
	case If:
		if l.Cond == logic.False {
			return l.B, true
		}
		return l.A, l.Cond == logic.True || l.A.Equal(l.B)
	case Div, Mod:
		return l.plainDivision()
	default:
		m.Exceed(unknownOp)
		return poly.Poly{}, false
	}
}

func (l Let) plainDivision() (poly.Poly, bool) {
	d := l.B.Const.Abs()
	switch {
	case l.B.IsZero() && l.Op == Mod:
		return l.A, true
	case l.B.IsZero() || l.A.IsZero():
		return poly.Poly{}, true
	case !l.B.IsConst() || !l.A.Content().Mod(d).IsZero():
		return poly.Poly{}, false
	case l.Op == Mod:
		return poly.Constant(l.A.Const.Mod(d)), true
	}
	return l.A.Divide(d).Scale(num.Of(int64(l.B.Const.Sign()))), true
}

// Choice returns the condition under which a Min, Max or If is A. Elsewhere it is B.
func (l Let) Choice(m *budget.Meter) *logic.Formula {
	m.Spend(4 + l.A.Cost() + l.B.Cost())
	switch l.Op {
	case Min:
		return logic.Le(l.A, l.B)
	case Max:
		return logic.Ge(l.A, l.B)
	case If:
		return l.Cond
	default:
		m.Exceed("a division taken for a choice")
		return nil
	}
}

// Define returns the formula that holds exactly where v is the value of l,
// which is not plain. The variable v is an integer unless l is [Let.Natural].
// A division must be by a constant; [Euclid] defines the others.
func (l Let) Define(m *budget.Meter, v poly.Var) *logic.Formula {
	m.Spend(16 + 4*(l.A.Cost()+l.B.Cost()))
	x := poly.Of(v)
	switch l.Op {
	case Min:
		return logic.And(logic.Le(x, l.A), logic.Le(x, l.B), logic.Or(logic.Eq(x, l.A), logic.Eq(x, l.B)))
	case Max:
		return logic.And(logic.Ge(x, l.A), logic.Ge(x, l.B), logic.Or(logic.Eq(x, l.A), logic.Eq(x, l.B)))
	case If:
		m.Spend(3 * l.Cond.Size())
		return logic.Or(logic.And(l.Cond, logic.Eq(x, l.A)), logic.And(logic.Not(l.Cond), logic.Eq(x, l.B)))
	case Div, Mod:
		if !l.B.IsConst() || l.B.IsZero() {
			m.Exceed("a divisor taken for a constant")
		}
		size := poly.Constant(l.B.Const.Abs())
		if l.Op == Mod {
			return logic.And(logic.NonNegative(x), logic.Lt(x, size), logic.Divides(l.B.Const, l.A.Sub(x)))
		}
		remainder := l.A.AddScaled(l.B.Const.Neg(), x)
		return logic.And(logic.NonNegative(remainder), logic.Lt(remainder, size))
	default:
		m.Exceed(unknownOp)
		return nil
	}
}

// Euclid returns the formula that holds exactly where q is a div b and r is a mod b.
func Euclid(m *budget.Meter, a, b, q, r poly.Poly) *logic.Formula {
	m.Spend(24 + 2*a.Cost() + 6*(b.Cost()+r.Cost()))
	inRange := logic.And(logic.NonNegative(r), logic.Or(logic.Lt(r, b), logic.Lt(r, b.Neg())))
	if b.NonNegative() {
		inRange = logic.And(logic.NonNegative(r), logic.Lt(r, b))
	}
	return logic.And(logic.Eq(a, b.Mul(m, q).Add(r)), logic.Or(inRange, logic.And(logic.Zero(b), logic.Zero(q))))
}

// Eval returns the value of l where each variable v is value(v). The function
// holds says whether a condition is true there.
func (l Let) Eval(m *budget.Meter, value func(poly.Var) num.Int, holds func(*logic.Formula) bool) num.Int {
	l.A, l.B = poly.Constant(l.A.Eval(m, value)), poly.Constant(l.B.Eval(m, value))
	if l.Op == If {
		l.Cond = logic.Bool(holds(l.Cond))
	}
	p, _ := l.Plain(m)
	return p.Const
}
