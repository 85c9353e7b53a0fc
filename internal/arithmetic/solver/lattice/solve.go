package lattice

import (
	"math"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver/simplex"
)

const (
	branching simplex.Reason = -1 // the reason for a bound that only splits cases

	// Until widths are measured, a row bounded on one side counts as this wide.
	guessedWidth = 256
	// Above this many unknowns, reducing the basis waits until the quick attempts have failed.
	maxEagerReduction = 24
)

type outcome uint8

const (
	undecided outcome = iota
	found
	impossible
)

// Solve reports whether some integers meet all rows.
func (s *System) Solve() bool { return s.solve(s.attempt) }

// solve calls attempt on inequalities alone. If that is undecided, it must leave their relaxation built and feasible.
func (s *System) solve(attempt func() outcome) bool {
	for {
		if !s.solveEquations() {
			return false
		}
		if s.columns == 0 {
			return true
		}
		if o := attempt(); o != undecided {
			return o == found
		}
		if s.measure() {
			return s.solveBounded()
		}
	}
}

// attempt tries what settles most systems: a little branching, and a cube.
func (s *System) attempt() outcome {
	if s.columns <= maxEagerReduction {
		for i := range s.rows {
			r := &s.rows[i]
			r.width = guessedWidth
			if r.twoSided() {
				r.width = min(r.width, r.bounds[simplex.Upper].Value.Sub(r.bounds[simplex.Lower].Value).Float64())
			}
		}
		s.reduce(s.columns)
	}
	s.relax(s.columns, false)
	nodes := 4 + s.columns
	o := s.branch(s.columns, &nodes)
	if o == undecided && s.cube() {
		o = found
	}
	if o == found {
		s.settle()
	}
	return o
}

// relax builds the rational relaxation over the first unknowns, which are the
// variables of the tableau with the same numbers. The rows are tightened.
func (s *System) relax(columns int, boundedOnly bool) {
	s.core = 0
	s.lp.Reset(s.m)
	for range columns {
		s.lp.NewVar()
	}
	for i := range s.rows {
		r := &s.rows[i]
		r.form = -1
		if !r.constrains() || r.scale.IsZero() || boundedOnly && r.width < 0 {
			continue
		}
		s.m.Spend(2 + columns/2)
		s.entries = s.entries[:0]
		for j, c := range r.coefs[:columns] {
			if c.IsZero() {
				continue
			}
			if !r.scale.Is(1) {
				s.m.Spend(c.Cost())
				c = c.FloorDiv(r.scale)
			}
			s.entries = append(s.entries, simplex.Entry{Var: simplex.Var(j), Coef: c})
		}
		r.form = s.lp.NewForm(s.entries)
		for side, b := range r.bounds {
			if b.Set {
				s.lp.Assert(r.form, simplex.Side(side), b.Value.Sub(r.offset).FloorDiv(r.scale), simplex.Reason(i))
			}
		}
	}
}

// blame returns the rows behind the last conflict of the relaxation.
func (s *System) blame() (core Core) {
	for _, why := range s.lp.Conflict {
		if why != branching {
			core |= s.rows[why].origin
		}
	}
	return core
}

// branch searches for an integer point, which it leaves in s.point, within
// that many nodes. It splits on the last unknown first, since after reduction
// that one has the fewest values.
func (s *System) branch(columns int, nodes *int) outcome {
	if !s.lp.Check() {
		s.core |= s.blame()
		return impossible
	}
	s.m.Spend(2 + columns/2)
	v, floor, integral := simplex.Var(columns), num.Int{}, true
	for integral && v > 0 {
		v--
		floor, integral = s.lp.Floor(v)
	}
	if integral {
		s.round(columns)
		return found
	}
	*nodes--
	if *nodes < 0 {
		return undecided
	}
	near := simplex.Upper
	if n, d := s.lp.Value(v); !n.RoundDiv(d).Equal(floor) {
		near = simplex.Lower
	}
	for _, side := range [...]simplex.Side{near, near.Other()} {
		mark, bound, o := s.lp.Mark(), floor, impossible
		if side == simplex.Lower {
			bound = floor.Add(num.Of(1))
		}
		// The value lies strictly between two integers within the bounds of v, so this cannot fail.
		if s.lp.Assert(v, side, bound, branching) {
			o = s.branch(columns, nodes)
		}
		s.lp.Undo(mark)
		if o != impossible {
			return o
		}
	}
	return impossible
}

// round sets s.point to the integer point nearest to that of the relaxation.
func (s *System) round(columns int) {
	s.point = s.point[:0]
	for j := range columns {
		n, d := s.lp.Value(simplex.Var(j))
		s.m.Spend(1 + 3*n.Cost())
		s.point = append(s.point, n.RoundDiv(d))
	}
}

// cube looks for a point so far inside every row that rounding it is safe.
func (s *System) cube() bool {
	defer s.lp.Undo(s.lp.Mark())
	for i := range s.rows {
		r := &s.rows[i]
		if r.form < 0 {
			continue
		}
		var norm num.Int
		for _, c := range r.coefs[:s.columns] {
			s.m.Spend(1 + c.Cost())
			norm = norm.Add(c.Abs())
		}
		// Rounding moves the form by at most norm/2, and to an integer, so a half may be dropped.
		margin := norm.FloorDiv(r.scale).FloorDiv(num.Of(2))
		for _, side := range [...]simplex.Side{simplex.Lower, simplex.Upper} {
			if b := s.lp.Bound(r.form, side); b.Set && !s.lp.Assert(r.form, side, b.Value.Add(margin), branching) {
				return false
			}
			margin = margin.Neg()
		}
	}
	if !s.lp.Check() {
		return false
	}
	s.round(s.columns)
	return true
}

// measure finds the width of the relaxation along each row. If a row turns
// out to have one integer value, it makes that an equation and returns false.
func (s *System) measure() bool {
	s.lp.Check() // attempt found that it holds
	for i := range s.rows {
		r := &s.rows[i]
		r.width = -1
		if r.form < 0 {
			continue
		}
		var ends [2]num.Int
		bounded := true
		for _, side := range [...]simplex.Side{simplex.Lower, simplex.Upper} {
			other := s.lp.Bound(r.form, side.Other())
			if !other.Set {
				ends[side] = s.lp.Bound(r.form, side).Value
				continue
			}
			bounded = s.lp.Optimize(r.form, side)
			if !bounded {
				break
			}
			n, d := s.lp.Value(r.form)
			inward := num.Of(1)
			ends[side] = n.FloorDiv(d)
			if side == simplex.Lower {
				ends[side], inward = n.CeilDiv(d), num.Of(-1)
			}
			if ends[side].Equal(other.Value) {
				// Asking for the next value yields the rows that forbid it.
				if s.lp.Assert(r.form, side.Other(), other.Value.Add(inward), branching) {
					s.lp.Check()
				}
				r.bounds[side] = r.bounds[side.Other()]
				r.origin |= s.blame()
				return false
			}
		}
		if bounded {
			r.width = max(ends[simplex.Upper].Sub(ends[simplex.Lower]).Mul(r.scale).Float64(), 0)
		}
	}
	return true
}

// solveBounded decides the system once the widths are measured.
func (s *System) solveBounded() bool {
	bounded := 0 // the bounded rows mention only that many unknowns, and bound them all
	for i := range s.rows {
		if r := &s.rows[i]; r.width >= 0 {
			if j := s.gather(r, bounded); j >= 0 {
				s.swapColumns(j, bounded)
				bounded++
			}
		}
	}
	s.reduce(bounded)
	s.relax(bounded, true)
	nodes := math.MaxInt
	switch s.branch(bounded, &nodes) {
	case impossible:
		return false
	case undecided:
		s.m.Exceed("cases in one integer problem")
	case found:
	}
	for j := bounded - 1; j >= 0; j-- {
		s.fix(j, s.point[j], 0)
	}
	// What is left opens up in every direction, so the cube of attempt fits.
	if !s.solveEquations() || s.attempt() != found {
		s.m.Exceed("an integer problem that the solver failed to complete")
	}
	return true
}

// settle fixes all unknowns at s.point, or at a better point that a few
// steps along single unknowns reach: one with a smaller sum of the given
// unknowns that have a lower bound.
func (s *System) settle() {
	for i := range s.rows {
		r := &s.rows[i]
		for j, x := range s.point {
			r.offset = r.offset.AddMul(r.coefs[j], x)
		}
		s.m.Spend(1 + len(s.point)*(1+4*r.offset.Cost())/2)
	}
	for pass, moved := 0, true; moved && pass < 3; pass++ {
		moved = false
		for j := range s.columns {
			moved = s.descend(j) || moved
		}
	}
	s.columns = 0
}

func (s *System) descend(j int) bool {
	s.m.Spend(len(s.rows))
	var slope num.Int
	for i := range s.rows[:s.unknowns] {
		if r := &s.rows[i]; r.bounds[simplex.Lower].Set {
			slope = slope.Add(r.coefs[j])
		}
	}
	if slope.IsZero() {
		return false
	}
	var stride num.Int // as far as the rows so far allow; 0 before the first
	for i := range s.rows {
		r := &s.rows[i]
		side := simplex.Upper
		if r.coefs[j].Sign() == slope.Sign() {
			side = simplex.Lower
		}
		if b := &r.bounds[side]; b.Set && !r.coefs[j].IsZero() {
			s.m.Spend(1 + 3*r.offset.Cost())
			room := b.Value.Sub(r.offset).Abs().FloorDiv(r.coefs[j].Abs())
			if room.IsZero() {
				return false
			}
			if stride.IsZero() || room.Cmp(stride) < 0 {
				stride = room
			}
		}
	}
	if slope.Sign() > 0 {
		stride = stride.Neg()
	}
	for i := range s.rows {
		r := &s.rows[i]
		r.offset = r.offset.AddMul(r.coefs[j], stride)
	}
	return true
}
