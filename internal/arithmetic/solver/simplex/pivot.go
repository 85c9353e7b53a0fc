package simplex

import "github.com/sessioneq/sessioneq/internal/arithmetic/num"

// find returns the index of v among the entries, or -1.
func (r *row) find(v Var) int {
	lo, hi := 0, len(r.entries)
	for lo < hi {
		if mid := (lo + hi) / 2; r.entries[mid].Var < v {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	if lo < len(r.entries) && r.entries[lo].Var == v {
		return lo
	}
	return -1
}

// move gives a new value to a variable that is not basic.
func (t *Tableau) move(v Var, to num.Int) {
	delta := to.Sub(t.vars[v].value)
	t.vars[v].value = to
	t.m.Spend(1 + len(t.rows)/2)
	for i := range t.rows {
		r := &t.rows[i]
		if at := r.find(v); at >= 0 {
			r.sum = r.sum.AddMul(r.entries[at].Coef, delta)
			t.dirty = true
			t.m.Spend(2 * r.sum.Cost())
		}
	}
}

// pivot makes entry at of r basic, and leaves the old basic variable at the value to.
func (t *Tableau) pivot(r *row, at int, to num.Int) {
	t.m.Spend(3 + len(r.entries)*(1+r.den.Cost()/2) + len(t.rows)/2)
	leaving, entering, a := r.basic, r.entries[at].Var, r.entries[at].Coef

	// den*leaving = a*entering + rest  becomes  -a*entering = -den*leaving + rest.
	r.sum = r.sum.Sub(num.Dot(a, t.vars[entering].value, r.den, to))
	for ; at > 0 && r.entries[at-1].Var > leaving; at-- {
		r.entries[at] = r.entries[at-1]
	}
	for ; at+1 < len(r.entries) && r.entries[at+1].Var < leaving; at++ {
		r.entries[at] = r.entries[at+1]
	}
	r.entries[at] = Entry{leaving, r.den.Neg()}
	r.basic, r.den = entering, a.Abs()
	if a.Sign() > 0 {
		r.sum = r.sum.Neg()
		for i := range r.entries {
			r.entries[i].Coef = r.entries[i].Coef.Neg()
		}
	}
	t.vars[entering].row = t.vars[leaving].row
	t.vars[leaving].row = -1
	t.vars[leaving].value = to

	for i := range t.rows {
		if other := &t.rows[i]; other != r {
			if at := other.find(entering); at >= 0 {
				t.substitute(other, at, r)
			}
		}
	}
}

// substitute replaces entry at of r by def, the row of that variable. The sum
// of r counted the variable at the value that it had before it became basic.
func (t *Tableau) substitute(r *row, at int, def *row) {
	c, scale := r.entries[at].Coef, def.den
	t.m.Spend(2 + (len(r.entries)+len(def.entries))*(1+c.Cost()+scale.Cost())/2)
	rest := r.sum.AddMul(c.Neg(), t.vars[def.basic].value)
	if g := num.GCD(c, scale); !g.Is(1) {
		c, scale = c.FloorDiv(g), scale.FloorDiv(g)
	}
	r.sum, r.den = num.Dot(scale, rest, c, def.sum), r.den.Mul(scale)

	out, a, b, cost := t.scratch[:0], r.entries, def.entries, 2*r.sum.Cost()
	for len(a) > 0 || len(b) > 0 {
		var e Entry
		switch {
		case len(b) == 0 || len(a) > 0 && a[0].Var < b[0].Var:
			e = a[0]
			a = a[1:]
			if e.Var == def.basic {
				continue
			}
			if !scale.Is(1) {
				e.Coef = e.Coef.Mul(scale)
			}
		case len(a) == 0 || b[0].Var < a[0].Var:
			e = Entry{b[0].Var, c.Mul(b[0].Coef)}
			b = b[1:]
		default:
			e = Entry{a[0].Var, num.Dot(scale, a[0].Coef, c, b[0].Coef)}
			a = a[1:]
			b = b[1:]
		}
		if !e.Coef.IsZero() {
			out = append(out, e)
			cost += e.Coef.Cost()
		}
	}
	r.entries, t.scratch = out, r.entries
	t.m.Spend(cost)
	if !r.den.Is(1) {
		t.m.Spend(cost + 2*len(out))
		r.reduce()
	}
}

// reduce divides r by the common factor of its numbers.
func (r *row) reduce() {
	g := r.den
	for i := range r.entries {
		g = num.GCD(g, r.entries[i].Coef)
		if g.Is(1) {
			return
		}
	}
	r.den, r.sum = r.den.FloorDiv(g), r.sum.FloorDiv(g)
	for i := range r.entries {
		r.entries[i].Coef = r.entries[i].Coef.FloorDiv(g)
	}
}

// Optimize moves v as far towards side as the bounds allow, and returns false
// if that is without end. The assignment must be within bounds, and stays so.
func (t *Tableau) Optimize(v Var, side Side) bool {
	for {
		mover, towards := v, side
		if at := t.vars[v].row; at >= 0 {
			r := &t.rows[at]
			i := t.entering(r, side, true)
			if i < 0 {
				return true
			}
			mover, towards = r.entries[i].Var, r.entries[i].pushes(side)
		} else if t.blocked(v, side) {
			return true
		}
		if !t.advance(mover, towards) {
			return false
		}
	}
}

// advance moves v, which is not basic, until some variable meets a bound: by
// Bland's rule the least such. It returns false if none ever does.
func (t *Tableau) advance(v Var, side Side) bool {
	var (
		first      *row
		stop       = t.vars[v].bounds[side]
		room, rate = stop.Value.Sub(t.vars[v].value).Abs(), num.Of(1) // v can move by room/rate
	)
	for i := range t.rows {
		r := &t.rows[i]
		t.m.Spend(1)
		at := r.find(v)
		if at < 0 {
			continue
		}
		b := t.vars[r.basic].bounds[r.entries[at].pushes(side)]
		if !b.Set {
			continue
		}
		rowRoom, rowRate := b.Value.Mul(r.den).Sub(r.sum).Abs(), r.entries[at].Coef.Abs()
		left, right := rowRoom.Mul(rate), room.Mul(rowRate)
		t.m.Spend(2 + 2*left.Cost() + right.Cost())
		if order := left.Cmp(right); !stop.Set || order < 0 || order == 0 && first != nil && r.basic < first.basic {
			first = r
			stop = b
			room = rowRoom
			rate = rowRate
		}
	}
	switch {
	case first != nil:
		t.pivot(first, first.find(v), stop.Value)
	case stop.Set:
		t.move(v, stop.Value)
	}
	return stop.Set
}
