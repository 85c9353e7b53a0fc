package cdcl

import (
	"cmp"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver/simplex"
)

type kind uint8

const (
	unknown   kind = iota // a variable, or a product of variables
	sum                   // of unknowns, with the first coefficient positive
	remainder             // a sum less divisor times its quotient, in [0, divisor)
	quotient              // an integer of either sign; the next column is its remainder
)

// A column says what the variable of the tableau with the same number stands for.
type column struct {
	kind    kind
	row     int32 // in the integer system, or -1
	hash    uint64
	mono    poly.Mono
	terms   []poly.Term // of a sum or remainder, up to their sign
	divisor num.Int
	form    span  // the same in Engine.entries
	atoms   []lit // by rising bound
}

func (e *Engine) resizeTable(size int) {
	e.table = slices.Grow(e.table[:0], size)[:size]
	clear(e.table)
	for i := range e.columns {
		e.index(simplex.Var(i))
	}
}

func (e *Engine) index(x simplex.Var) {
	if e.columns[x].kind != quotient {
		*e.slot(e.columns[x].hash, func(*column) bool { return false }) = x + 1
	}
}

// slot returns the place in the table of the column that matches, or else a free one.
func (e *Engine) slot(hash uint64, matches func(*column) bool) *simplex.Var {
	for i := hash >> 8; ; i++ {
		slot := &e.table[i&uint64(len(e.table)-1)]
		if *slot == 0 {
			return slot
		}
		if c := &e.columns[*slot-1]; c.hash == hash && matches(c) {
			return slot
		}
		e.m.Spend(1)
	}
}

// addColumn describes the variable that was last added to the tableau.
func (e *Engine) addColumn(c column) simplex.Var {
	e.m.Spend(5)
	n := len(e.columns)
	e.columns = slices.Grow(e.columns, 1)[:n+1]
	c.atoms = e.columns[n].atoms[:0]
	e.columns[n] = c
	if 2*n >= len(e.table) {
		e.resizeTable(4 * len(e.table))
	} else {
		e.index(simplex.Var(n))
	}
	return simplex.Var(n)
}

func (e *Engine) unknown(mono poly.Mono) simplex.Var {
	hash := num.Mix(0, mono.Hash())
	if x := *e.slot(hash, func(c *column) bool { return c.kind == unknown && c.mono == mono }); x > 0 {
		return x - 1
	}
	if x := e.lp.NewVar(); mono.Natural() {
		e.lp.Assert(x, simplex.Lower, num.Int{}, simplex.Reason(truth))
	}
	return e.addColumn(column{kind: unknown, hash: hash, mono: mono})
}

// form returns the column for the terms of p, signed so that the first is
// positive, or for their remainder if the divisor is not 0. p is that of an atom.
func (e *Engine) form(p poly.Poly, divisor num.Int) simplex.Var {
	if len(p.Terms) == 1 && divisor.IsZero() {
		return e.unknown(p.Terms[0].Mono)
	}
	e.m.Spend(p.Cost())
	hash := num.Mix(p.ShapeHash(), divisor.Hash())
	if x := *e.slot(hash, func(c *column) bool {
		q := poly.Poly{Terms: c.terms}
		return c.divisor.Equal(divisor) && (p.SameTerms(q) || p.OppositeTerms(q))
	}); x > 0 {
		return x - 1
	}

	start := len(e.entries)
	for _, t := range p.Terms {
		if p.Terms[0].Coef.Sign() < 0 {
			t.Coef = t.Coef.Neg()
		}
		e.entries = append(e.entries, simplex.Entry{Var: e.unknown(t.Mono), Coef: t.Coef})
	}
	slices.SortFunc(e.entries[start:], func(a, b simplex.Entry) int { return cmp.Compare(a.Var, b.Var) })
	c := column{kind: sum, hash: hash, terms: p.Terms, divisor: divisor}
	if !divisor.IsZero() {
		c.kind = remainder
		e.entries = append(e.entries, simplex.Entry{Var: e.lp.NewVar(), Coef: divisor.Neg()})
		e.addColumn(column{kind: quotient})
	}
	c.form = span{int32(start), int32(len(e.entries))}
	x := e.lp.NewForm(e.entries[start:])
	if c.kind == remainder {
		e.lp.Assert(x, simplex.Lower, num.Int{}, simplex.Reason(truth))
		e.lp.Assert(x, simplex.Upper, divisor.Sub(num.Of(1)), simplex.Reason(truth))
	}
	return e.addColumn(c)
}
