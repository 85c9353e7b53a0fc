// Package lattice decides whether bounds on linear forms have an integer solution.
//
// It solves equations exactly, by unimodular changes of the unknowns. It then
// parts the directions in which the rational solutions are bounded from the
// others. In the first it branches, over a reduced basis, and must end. In the
// others there are cubes of any size, and so always an integer point.
package lattice

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver/simplex"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Core is a set of rows. Rows whose numbers are equal modulo 64 share a
// bit, which can only make a set of conflicting rows larger.
type Core uint64

// Has reports whether row i is in c.
func (c Core) Has(i int) bool { return c>>(i%64)&1 != 0 }

// A row bounds offset + coefs·y, where y are the current unknowns.
type row struct {
	coefs  []num.Int
	offset num.Int
	bounds [2]simplex.Bound
	origin Core // the given rows that this one follows from

	form  simplex.Var // in the relaxation, or -1
	scale num.Int     // coefs is scale times that form
	width float64     // of the relaxation along coefs; negative if endless
}

// A System is a set of rows over integer unknowns. Its first rows are the unknowns themselves.
type System struct {
	m        *budget.Meter
	unknowns int
	columns  int // unknowns not yet fixed
	rows     []row
	cells    []num.Int
	core     Core

	lp      simplex.Tableau
	entries []simplex.Entry
	point   []num.Int
	floats  []float64
}

// Reset makes s a system of that many rows, none bounded. Row i < unknowns is unknown i.
func (s *System) Reset(m *budget.Meter, unknowns, rows int) {
	cells := int64(unknowns) * int64(rows)
	if cells > 1<<23 {
		m.Exceed("unknowns in one integer problem")
	}
	m.Spend(2*rows + int(cells)/2)
	s.m = m
	s.unknowns = unknowns
	s.columns = unknowns
	s.core = 0
	s.cells = slices.Grow(s.cells[:0], int(cells))[:cells]
	clear(s.cells)
	s.rows = s.rows[:0]
	for i := range rows {
		s.rows = append(s.rows, row{coefs: s.cells[i*unknowns : (i+1)*unknowns], origin: 1 << (i % 64)})
		if i < unknowns {
			s.rows[i].coefs[i] = num.Of(1)
		}
	}
}

// SetCoef sets one coefficient of a row that is not an unknown.
func (s *System) SetCoef(row, unknown int, c num.Int) { s.rows[row].coefs[unknown] = c }

// SetBounds sets the lower and the upper bound of a row.
func (s *System) SetBounds(row int, lower, upper simplex.Bound) {
	s.rows[row].bounds = [2]simplex.Bound{lower, upper}
}

// Value returns the value of a row after [System.Solve] has returned true.
func (s *System) Value(row int) num.Int { return s.rows[row].offset }

// Core returns rows that have no solution together, after [System.Solve] has returned false.
func (s *System) Core() Core { return s.core }

func (r *row) constrains() bool { return r.bounds[simplex.Lower].Set || r.bounds[simplex.Upper].Set }

func (r *row) twoSided() bool { return r.bounds[simplex.Lower].Set && r.bounds[simplex.Upper].Set }

func (r *row) admits(x num.Int) bool {
	lo, hi := &r.bounds[simplex.Lower], &r.bounds[simplex.Upper]
	return (!lo.Set || lo.Value.Cmp(x) <= 0) && (!hi.Set || x.Cmp(hi.Value) <= 0)
}

// tighten sets the scale of r and rounds its bounds to values that it can
// take. It returns false if there is none.
func (s *System) tighten(r *row) bool {
	r.scale = num.Int{}
	cost := 2 + s.columns/4 + r.offset.Cost()
	for _, c := range r.coefs[:s.columns] {
		cost += 1 + c.Cost()
		r.scale = num.GCD(r.scale, c)
		if r.scale.Is(1) {
			break
		}
	}
	s.m.Spend(cost)
	if r.scale.IsZero() {
		return r.admits(r.offset)
	}
	lo, hi := &r.bounds[simplex.Lower], &r.bounds[simplex.Upper]
	if !r.scale.Is(1) {
		lo.Value = lo.Value.Add(r.offset.Sub(lo.Value).Mod(r.scale))
		hi.Value = hi.Value.Sub(hi.Value.Sub(r.offset).Mod(r.scale))
	}
	return !r.twoSided() || lo.Value.Cmp(hi.Value) <= 0
}

func (r *row) isEquation() bool {
	return r.twoSided() && r.bounds[simplex.Lower].Value.Equal(r.bounds[simplex.Upper].Value)
}

// solveEquations uses each equation to fix one unknown, and leaves every row
// tightened. It returns false if some row cannot be met.
func (s *System) solveEquations() bool {
	for again := true; again; {
		again = false
		for _, equationsOnly := range [...]bool{true, false} {
			for i := range s.rows {
				r := &s.rows[i]
				if !r.constrains() || equationsOnly && !r.isEquation() {
					continue
				}
				if !s.tighten(r) {
					s.core = r.origin
					return false
				}
				if r.scale.IsZero() || !r.isEquation() {
					continue
				}
				j := s.gather(r, 0)
				s.fix(j, r.bounds[simplex.Lower].Value.Sub(r.offset).FloorDiv(r.coefs[j]), r.origin)
				again = !equationsOnly
			}
		}
	}
	return true
}

// gather runs Euclid's algorithm on the columns from the given one on, until r
// has just one coefficient among them. It returns that column, or -1 for none.
func (s *System) gather(r *row, from int) int {
	for {
		s.m.Spend(1 + s.columns/2)
		least, count := -1, 0
		for j := from; j < s.columns; j++ {
			if c := r.coefs[j]; !c.IsZero() {
				count++
				if least < 0 || c.Abs().Cmp(r.coefs[least].Abs()) < 0 {
					least = j
				}
			}
		}
		if count <= 1 {
			return least
		}
		for j := from; j < s.columns; j++ {
			if j != least && !r.coefs[j].IsZero() {
				s.addColumn(j, r.coefs[j].RoundDiv(r.coefs[least]).Neg(), least)
			}
		}
	}
}

// addColumn adds k times column from to column to.
func (s *System) addColumn(to int, k num.Int, from int) {
	cost := 2 + len(s.rows)/3 + 3*k.Cost()
	for i := range s.rows {
		if coefs := s.rows[i].coefs; !coefs[from].IsZero() {
			coefs[to] = coefs[to].AddMul(k, coefs[from])
			cost += 2 * (coefs[to].Cost() + coefs[from].Cost())
		}
	}
	s.m.Spend(cost)
}

func (s *System) swapColumns(j, k int) {
	s.m.Spend(1 + len(s.rows)/4)
	for i := range s.rows {
		coefs := s.rows[i].coefs
		coefs[j], coefs[k] = coefs[k], coefs[j]
	}
}

// fix gives unknown j the value x because of the given rows. The last unknown takes its place.
func (s *System) fix(j int, x num.Int, because Core) {
	cost := 1 + len(s.rows)/2
	s.columns--
	for i := range s.rows {
		r := &s.rows[i]
		if c := r.coefs[j]; !c.IsZero() {
			r.offset = r.offset.AddMul(c, x)
			r.origin |= because
			cost += 2 * r.offset.Cost()
		}
		r.coefs[j] = r.coefs[s.columns]
	}
	s.m.Spend(cost)
}
