// Package simplex decides whether integer bounds on linear forms have a
// rational solution. It is the incremental simplex method of Dutertre and de
// Moura, with sparse rows of exact integers.
package simplex

import (
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Var is a variable of a tableau: an unknown, or a linear form of others.
type Var int32

// A Reason is the caller's name for a bound. Conflicts are told in reasons.
type Reason int32

// An Entry is one term of a linear form.
type Entry struct {
	Var  Var
	Coef num.Int
}

// A Side is Lower or Upper.
type Side uint8

// The sides on which a variable can be bounded.
const (
	Lower Side = iota
	Upper
)

// Other returns the opposite side.
func (s Side) Other() Side { return s ^ 1 }

// beyond is the result of comparing a value with a bound on this side that it breaks.
func (s Side) beyond() int { return 2*int(s) - 1 }

// A Bound limits a variable on one side, if it is Set.
type Bound struct {
	Value  num.Int
	Reason Reason
	Set    bool
}

type variable struct {
	bounds [2]Bound
	value  num.Int // while it is not basic; always an integer within the bounds
	row    int32   // or -1 while it is not basic
}

// A row says den*basic = the sum of the entries, none of which is basic.
type row struct {
	basic   Var
	den     num.Int // positive
	sum     num.Int // the value of the entries
	entries []Entry // sorted by Var
}

type change struct {
	v    Var
	side Side
	old  Bound
}

// A Tableau holds variables, their bounds and a current rational assignment.
type Tableau struct {
	m       *budget.Meter
	vars    []variable
	rows    []row
	trail   []change
	scratch []Entry
	dirty   bool // a basic variable may be out of bounds

	// Conflict names bounds that cannot hold together, after a method has returned false.
	Conflict []Reason
}

// Reset empties t and keeps its memory.
func (t *Tableau) Reset(m *budget.Meter) {
	t.m = m
	t.vars = t.vars[:0]
	t.rows = t.rows[:0]
	t.trail = t.trail[:0]
	t.dirty = false
}

// NewVar adds an unknown without bounds.
func (t *Tableau) NewVar() Var {
	t.vars = append(t.vars, variable{row: -1})
	return Var(len(t.vars) - 1)
}

// NewForm adds a variable that equals the given form, which is sorted by variable.
func (t *Tableau) NewForm(form []Entry) Var {
	t.m.Spend(2 + len(form))
	v := t.NewVar()
	t.vars[v].row = int32(len(t.rows))
	if len(t.rows) < cap(t.rows) {
		t.rows = t.rows[:len(t.rows)+1]
	} else {
		t.rows = append(t.rows, row{})
	}
	r := &t.rows[len(t.rows)-1]
	r.basic, r.den, r.sum, r.entries = v, num.Of(1), num.Int{}, append(r.entries[:0], form...)
	for _, e := range form {
		r.sum = r.sum.AddMul(e.Coef, t.vars[e.Var].value)
	}
	for _, e := range form {
		if at := t.vars[e.Var].row; at >= 0 {
			t.substitute(r, r.find(e.Var), &t.rows[at])
		}
	}
	return v
}

// Bound returns the bound of v on one side.
func (t *Tableau) Bound(v Var, side Side) Bound { return t.vars[v].bounds[side] }

// Assert bounds v by c on one side. It returns false if the other bound of v forbids that.
func (t *Tableau) Assert(v Var, side Side, c num.Int, why Reason) bool {
	t.m.Spend(1)
	x := &t.vars[v]
	if old := &x.bounds[side]; old.Set && old.Value.Cmp(c) != side.beyond() {
		return true
	}
	if other := &x.bounds[side.Other()]; other.Set && other.Value.Cmp(c) == side.beyond() {
		t.Conflict = append(t.Conflict[:0], why, other.Reason)
		return false
	}
	t.trail = append(t.trail, change{v, side, x.bounds[side]})
	x.bounds[side] = Bound{c, why, true}
	if x.row >= 0 {
		t.dirty = true
	} else if x.value.Cmp(c) == side.beyond() {
		t.move(v, c)
	}
	return true
}

// Mark returns a point for [Tableau.Undo].
func (t *Tableau) Mark() int { return len(t.trail) }

// Undo takes back the bounds asserted since mark.
func (t *Tableau) Undo(mark int) {
	for i := len(t.trail) - 1; i >= mark; i-- {
		c := &t.trail[i]
		t.vars[c.v].bounds[c.side] = c.old
	}
	t.trail = t.trail[:mark]
}

// Value returns the current value of v as a fraction with a positive denominator.
func (t *Tableau) Value(v Var) (numerator, denominator num.Int) {
	if at := t.vars[v].row; at >= 0 {
		return t.rows[at].sum, t.rows[at].den
	}
	return t.vars[v].value, num.Of(1)
}

// Floor returns the current value of v rounded down, and whether it is an integer.
func (t *Tableau) Floor(v Var) (num.Int, bool) {
	n, d := t.Value(v)
	if d.Is(1) {
		return n, true
	}
	t.m.Spend(1 + 2*n.Cost())
	q := n.FloorDiv(d)
	return q, q.Mul(d).Equal(n)
}

// Compare compares the current value of v with c.
func (t *Tableau) Compare(v Var, c num.Int) int {
	if at := t.vars[v].row; at >= 0 {
		return t.rows[at].compare(t.m, c)
	}
	return t.vars[v].value.Cmp(c)
}

func (r *row) compare(m *budget.Meter, c num.Int) int {
	switch {
	case c.IsZero():
		return r.sum.Sign()
	case r.den.Is(1):
		return r.sum.Cmp(c)
	}
	m.Spend(r.sum.Cost())
	return r.sum.Cmp(c.Mul(r.den))
}

// Assign moves to the integer point that gives each variable v the value
// point[v]. The point must agree with the forms and respect the bounds.
func (t *Tableau) Assign(point []num.Int) {
	t.m.Spend(len(t.vars))
	for v := range t.vars {
		if x := &t.vars[v]; x.row < 0 {
			x.value = point[v]
		} else {
			r := &t.rows[x.row]
			r.sum = point[v].Mul(r.den)
			t.m.Spend(r.sum.Cost())
		}
	}
}

// Check moves to an assignment within all bounds, or returns false if there is none.
func (t *Tableau) Check() bool {
	for pivots := 0; t.dirty; pivots++ {
		r, side := t.violated()
		if r == nil {
			break
		}
		// Bland's rule cannot cycle, but is slow to start with.
		bland := pivots > 8+len(t.rows)
		if !bland && len(r.entries) >= longRow && t.flip(r, side) {
			continue
		}
		at := t.entering(r, side.Other(), bland)
		if at < 0 {
			t.explain(r, side)
			return false
		}
		t.pivot(r, at, t.vars[r.basic].bounds[side].Value)
	}
	t.dirty = false
	return true
}

// longRow is the length from which one pass of flips is tried before a pivot, which rewrites the whole row.
const longRow = 32

// flip moves variables of r to their opposite bounds, as far as that brings r
// towards the bound that it breaks and not past it. It reports whether any moved.
func (t *Tableau) flip(r *row, broken Side) (moved bool) {
	target := t.vars[r.basic].bounds[broken].Value.Mul(r.den)
	for i := range r.entries {
		e := &r.entries[i]
		x := &t.vars[e.Var]
		far := x.bounds[e.pushes(broken.Other())]
		t.m.Spend(1 + 2*r.sum.Cost() + far.Value.Cost())
		if !far.Set || far.Value.Equal(x.value) {
			continue
		}
		if r.sum.AddMul(e.Coef, far.Value.Sub(x.value)).Cmp(target) != broken.Other().beyond() {
			t.move(e.Var, far.Value)
			moved = true
		}
	}
	return moved
}

// violated returns the row of the least basic variable that breaks a bound, and the side.
func (t *Tableau) violated() (worst *row, side Side) {
	t.m.Spend(1 + len(t.rows)/2)
	for i := range t.rows {
		r := &t.rows[i]
		if worst != nil && worst.basic < r.basic {
			continue
		}
		if b := &t.vars[r.basic].bounds; b[Lower].Set && r.compare(t.m, b[Lower].Value) < 0 {
			worst = r
			side = Lower
		} else if b[Upper].Set && r.compare(t.m, b[Upper].Value) > 0 {
			worst = r
			side = Upper
		}
	}
	return worst, side
}

// pushes returns the side towards which e's variable must go to move its row towards side.
func (e *Entry) pushes(side Side) Side {
	if e.Coef.Sign() < 0 {
		return side.Other()
	}
	return side
}

func (t *Tableau) blocked(v Var, side Side) bool {
	x := &t.vars[v]
	return x.bounds[side].Set && x.bounds[side].Value.Equal(x.value)
}

// entering returns the index of an entry that can move r towards side, or -1.
// Unless it must be the first, it prefers a variable that will never leave
// again, and then one that keeps the point integral.
func (t *Tableau) entering(r *row, side Side, first bool) int {
	t.m.Spend(1 + len(r.entries)/2)
	best, bestScore := -1, -1
	for i := range r.entries {
		e := &r.entries[i]
		towards := e.pushes(side)
		if t.blocked(e.Var, towards) {
			continue
		}
		if first {
			return i
		}
		score, b := 0, &t.vars[e.Var].bounds
		if !b[Lower].Set && !b[Upper].Set {
			score += 4
		}
		if e.Coef.IsUnit() {
			score += 2
		}
		if !b[towards].Set {
			score++
		}
		if score > bestScore {
			best = i
			bestScore = score
		}
	}
	return best
}

func (t *Tableau) explain(r *row, broken Side) {
	t.Conflict = append(t.Conflict[:0], t.vars[r.basic].bounds[broken].Reason)
	for i := range r.entries {
		e := &r.entries[i]
		t.Conflict = append(t.Conflict, t.vars[e.Var].bounds[e.pushes(broken.Other())].Reason)
	}
}
