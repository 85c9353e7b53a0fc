// Package poly has polynomials with integer coefficients, in normal form.
package poly

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
)

// A Poly is an immutable polynomial. The zero value is 0. Polys share their
// Terms, which must therefore never be written to.
type Poly struct {
	Const num.Int
	Terms []Term // sorted by Mono.Compare, so the linear ones come first; none is 0
}

// A Term is a coefficient times a product of variables.
type Term struct {
	Coef num.Int
	Mono Mono
}

const tableLow, tableHigh = -32, 1024

// singles is read-only. It holds the terms v and -v for the most common variables.
var singles = func() (table [tableHigh - tableLow][2]Term) {
	for i := range table {
		v := Mono{first: Var(i + tableLow)}
		table[i] = [2]Term{{num.Of(1), v}, {num.Of(-1), v}}
	}
	return table
}()

// single returns a list of the one term c*mono, from the table if it is there.
func single(c num.Int, mono Mono) []Term {
	if v, linear := mono.Linear(); linear && c.IsUnit() && tableLow <= v && v < tableHigh {
		i := (1 - c.Sign()) / 2
		return singles[v-tableLow][i : i+1 : i+1]
	}
	return []Term{{c, mono}}
}

// Of returns the polynomial v.
func Of(v Var) Poly {
	if tableLow <= v && v < tableHigh {
		return Poly{Terms: singles[v-tableLow][:1:1]}
	}
	return Poly{Terms: []Term{{num.Of(1), Mono{first: v}}}}
}

// Product returns c times the given variables, of which there may be none.
func Product(c num.Int, vars ...Var) Poly {
	if len(vars) == 0 || c.IsZero() {
		return Poly{Const: c}
	}
	return Poly{Terms: []Term{{c, MonoOf(vars...)}}}
}

// Constant returns the polynomial c.
func Constant(c num.Int) Poly { return Poly{Const: c} }

// Int returns the polynomial n.
func Int(n int64) Poly { return Poly{Const: num.Of(n)} }

// IsZero reports whether p is 0.
func (p Poly) IsZero() bool { return len(p.Terms) == 0 && p.Const.IsZero() }

// IsConst reports whether p has no variable.
func (p Poly) IsConst() bool { return len(p.Terms) == 0 }

// IsLinear reports whether p has no product of variables.
func (p Poly) IsLinear() bool { return len(p.Terms) == 0 || p.Terms[len(p.Terms)-1].Mono.rest == "" }

// Degree returns the highest degree of a term, or 0 for a constant.
func (p Poly) Degree() int {
	if len(p.Terms) == 0 {
		return 0
	}
	return p.Terms[len(p.Terms)-1].Mono.Degree()
}

// AsVar returns v and true if p is just the variable v.
func (p Poly) AsVar() (Var, bool) {
	if len(p.Terms) != 1 || !p.Const.IsZero() || !p.Terms[0].Coef.Is(1) {
		return 0, false
	}
	return p.Terms[0].Mono.Linear()
}

// Coef returns the coefficient of the linear term in v.
func (p Poly) Coef(v Var) num.Int {
	if i, ok := p.find(v); ok {
		return p.Terms[i].Coef
	}
	return num.Int{}
}

func (p Poly) find(v Var) (int, bool) {
	lo, hi := 0, len(p.Terms)
	for lo < hi {
		mid := (lo + hi) / 2
		if m := &p.Terms[mid].Mono; m.rest == "" && m.first < v {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo, lo < len(p.Terms) && p.Terms[lo].Mono.first == v && p.Terms[lo].Mono.rest == ""
}

// Without returns p less its linear term in v.
func (p Poly) Without(v Var) Poly {
	switch i, ok := p.find(v); {
	case !ok:
		return p
	case i == 0:
		return Poly{p.Const, p.Terms[1:]}
	case i == len(p.Terms)-1:
		return Poly{p.Const, p.Terms[:i:i]}
	default:
		return Poly{p.Const, slices.Concat(p.Terms[:i], p.Terms[i+1:])}
	}
}

// Has reports whether v occurs in p.
func (p Poly) Has(v Var) bool {
	_, ok := p.find(v)
	return ok || p.InProduct(v)
}

// InProduct reports whether v occurs in a term of degree 2 or more.
func (p Poly) InProduct(v Var) bool {
	for i := len(p.Terms) - 1; i >= 0 && p.Terms[i].Mono.rest != ""; i-- {
		if p.Terms[i].Mono.Has(v) {
			return true
		}
	}
	return false
}

// Vars yields the variables of p. Those in products may repeat.
func (p Poly) Vars() iter.Seq[Var] {
	return func(yield func(Var) bool) {
		for _, t := range p.Terms {
			for i := range t.Mono.Degree() {
				if !yield(t.Mono.At(i)) {
					return
				}
			}
		}
	}
}

// MaxVar returns the greatest variable of p, or NoVar.
func (p Poly) MaxVar() Var {
	top := NoVar
	for i := len(p.Terms) - 1; i >= 0; i-- {
		m := &p.Terms[i].Mono
		if m.rest == "" {
			return max(top, m.first)
		}
		top = max(top, m.At(m.Degree()-1))
	}
	return top
}

// Width returns one more than the greatest [Var.Index] of a free variable of p, or 0.
func (p Poly) Width() int {
	if top := p.MaxVar(); top < signed {
		return int(max(top, -1)) + 1
	}
	width := 0
	for v := range p.Vars() {
		width = max(width, v.Index()+1)
	}
	return width
}

// HasSigned reports whether an integer variable occurs in p.
func (p Poly) HasSigned() bool {
	for i := range p.Terms {
		if p.Terms[i].Mono.HasSigned() {
			return true
		}
	}
	return false
}

// NonNegative reports whether no term can be negative, nor is the constant.
// Then p is at least 0 for all values of its variables.
func (p Poly) NonNegative() bool {
	for i := range p.Terms {
		if t := &p.Terms[i]; t.Coef.Sign() < 0 || !t.Mono.Natural() {
			return false
		}
	}
	return p.Const.Sign() >= 0
}

// Content returns the greatest common divisor of the coefficients, the constant left out.
func (p Poly) Content() num.Int {
	var g num.Int
	for i := range p.Terms {
		g = num.GCD(g, p.Terms[i].Coef)
		if g.Is(1) {
			break
		}
	}
	return g
}

// Cost returns the steps to charge for one pass of arithmetic over p.
func (p Poly) Cost() int {
	cost := int64(1 + len(p.Terms) + p.Const.Cost())
	for i := range p.Terms {
		cost += int64(p.Terms[i].Coef.Cost() + len(p.Terms[i].Mono.rest)/8)
	}
	return steps(cost)
}

// steps keeps a charge within an int of 32 bits.
func steps(n int64) int { return int(min(n, 1<<26)) }

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool { return p.Const.Equal(q.Const) && p.SameTerms(q) }

// SameTerms reports whether p - q is a constant.
func (p Poly) SameTerms(q Poly) bool {
	if len(p.Terms) != len(q.Terms) {
		return false
	}
	for i := range p.Terms {
		if s, t := &p.Terms[i], &q.Terms[i]; !s.Mono.same(t.Mono) || !s.Coef.Equal(t.Coef) {
			return false
		}
	}
	return true
}

// OppositeTerms reports whether p + q is a constant.
func (p Poly) OppositeTerms(q Poly) bool {
	if len(p.Terms) != len(q.Terms) {
		return false
	}
	for i := range p.Terms {
		if s, t := &p.Terms[i], &q.Terms[i]; !s.Mono.same(t.Mono) || !s.Coef.Equal(t.Coef.Neg()) {
			return false
		}
	}
	return true
}

// Compare is a total order: by terms, then by the constant.
func (p Poly) Compare(q Poly) int {
	for i := range min(len(p.Terms), len(q.Terms)) {
		s, t := &p.Terms[i], &q.Terms[i]
		if c := cmp.Or(s.Mono.Compare(t.Mono), s.Coef.Cmp(t.Coef)); c != 0 {
			return c
		}
	}
	return cmp.Or(cmp.Compare(len(p.Terms), len(q.Terms)), p.Const.Cmp(q.Const))
}

// Hash returns a hash of p that is the same on every machine.
func (p Poly) Hash() uint64 {
	h := num.Mix(0, p.Const.Hash())
	for i := range p.Terms {
		t := &p.Terms[i]
		h = num.Mix(h, t.Coef.Hash()<<24+t.Mono.Hash())
	}
	return h
}

// ShapeHash returns a hash that is the same for p, -p and p plus any constant.
func (p Poly) ShapeHash() uint64 {
	var h uint64
	for i := range p.Terms {
		t := &p.Terms[i]
		c := t.Coef
		if p.Terms[0].Coef.Sign() < 0 {
			c = c.Neg()
		}
		h = num.Mix(h, c.Hash()<<24+t.Mono.Hash())
	}
	return h
}

func (p Poly) String() string {
	var b strings.Builder
	write := func(c num.Int, mono string) {
		switch {
		case b.Len() > 0 && c.Sign() < 0:
			b.WriteString(" - ")
		case b.Len() > 0:
			b.WriteString(" + ")
		case c.Sign() < 0:
			b.WriteString("-")
		}
		switch {
		case mono == "":
			b.WriteString(c.Abs().String())
		case c.IsUnit():
			b.WriteString(mono)
		default:
			b.WriteString(c.Abs().String() + "*" + mono)
		}
	}
	for _, t := range p.Terms {
		write(t.Coef, t.Mono.String())
	}
	if p.IsConst() || !p.Const.IsZero() {
		write(p.Const, "")
	}
	return b.String()
}
