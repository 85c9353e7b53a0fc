package polyhedra

import (
	"math/bits"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A vector is a constraint or a generator in homogeneous coordinates. As a
// constraint, entry 0 is the constant. As a generator, it is the denominator of a
// vertex, or 0 for a direction. Vectors are shared and never changed.
type vector []num.Int

func dot(m *budget.Meter, a, b vector) num.Int {
	sum := num.Inner(a, b)
	m.Spend(1 + len(a)/8 + len(a)*sum.Cost())
	return sum
}

// combine returns a*x + b*y, divided by the common factor of its entries.
func combine(m *budget.Meter, a num.Int, x vector, b num.Int, y vector) vector {
	m.Spend(2 + len(x)*(1+a.Cost()+b.Cost()))
	sum, common := make(vector, len(x)), num.Int{}
	for i := range sum {
		sum[i] = num.Dot(a, x[i], b, y[i])
		if !common.IsUnit() {
			common = num.GCD(common, sum[i])
		}
	}
	if !common.IsUnit() && !common.IsZero() {
		for i := range sum {
			sum[i] = sum[i].FloorDiv(common)
		}
	}
	return sum
}

func (v vector) negated() vector {
	negated := make(vector, len(v))
	for i, x := range v {
		negated[i] = x.Neg()
	}
	return negated
}

// A polyhedron can have exponentially many vertices or facets. These limits end
// the analysis where one step of it would take milliseconds.
const (
	maxRays        = 400
	maxConstraints = 256
)

// A cone is the sums of multiples of its lines and nonnegative multiples of its
// rays, none of which is redundant. It is cut down one constraint at a time, by
// the double description method (Motzkin and others, 1953; Chernikova, 1968).
//
// The method is its own inverse: if the generators of a polyhedron are given as
// constraints, the lines and rays are the polyhedron's equalities and facets.
// A cone is a value: constraining it leaves its copies alone.
type cone struct {
	lines       []vector
	rays        []ray
	dimension   int // of the space
	constraints int // how many have changed it
}

type ray struct {
	vector
	tight constraintSet // those that it meets with equality
}

type constraintSet [maxConstraints / 64]uint64

func (s constraintSet) with(i int) constraintSet {
	s[i/64] |= 1 << (i % 64)
	return s
}

func (s constraintSet) intersect(t constraintSet) (both constraintSet, count int) {
	for i := range s {
		both[i] = s[i] & t[i]
		count += bits.OnesCount64(both[i])
	}
	return both, count
}

func (s *constraintSet) within(t *constraintSet) bool {
	for i := range s {
		if s[i]&^t[i] != 0 {
			return false
		}
	}
	return true
}

// wholeSpace returns the cone without constraints.
func wholeSpace(m *budget.Meter, dimension int) cone {
	m.Spend(2 + dimension*dimension/4)
	c, entries := cone{dimension: dimension, lines: make([]vector, dimension)}, make(vector, dimension*dimension)
	for i := range c.lines {
		c.lines[i] = entries[i*dimension : (i+1)*dimension]
		c.lines[i][i] = num.Of(1)
	}
	return c
}

// satisfies reports whether v·x >= 0 for all x in the cone, or v·x = 0 if equality is set.
func (c cone) satisfies(m *budget.Meter, v vector, equality bool) bool {
	return !slices.ContainsFunc(c.lines, func(line vector) bool { return !dot(m, v, line).IsZero() }) &&
		!slices.ContainsFunc(c.rays, func(r ray) bool {
			sign := dot(m, v, r.vector).Sign()
			return sign < 0 || equality && sign > 0
		})
}

// constrain returns the part of c where v·x >= 0, or v·x = 0 if equality is set.
func (c cone) constrain(m *budget.Meter, v vector, equality bool) cone {
	if c.constraints == maxConstraints || len(c.rays) > maxRays {
		m.Exceed("size of a polyhedron")
	}
	for i, line := range c.lines {
		if !dot(m, v, line).IsZero() {
			return c.cutLine(m, i, v, equality)
		}
	}
	return c.cutRays(m, v, equality)
}

// cutLine handles a constraint that line i crosses. All other generators slide
// along that line until they meet it with equality.
func (c cone) cutLine(m *budget.Meter, i int, v vector, equality bool) cone {
	pivot := c.lines[i]
	slope := dot(m, v, pivot)
	if slope.Sign() < 0 {
		pivot, slope = pivot.negated(), slope.Neg()
	}
	slide := func(x vector) vector {
		if excess := dot(m, v, x); !excess.IsZero() {
			return combine(m, slope, x, excess.Neg(), pivot)
		}
		return x
	}
	m.Spend(2 + len(c.rays))
	lines, rays := slices.Concat(c.lines[:i], c.lines[i+1:]), make([]ray, len(c.rays), len(c.rays)+1)
	for j := i; j < len(lines); j++ {
		lines[j] = slide(lines[j])
	}
	for j, r := range c.rays {
		rays[j] = ray{slide(r.vector), r.tight.with(c.constraints)}
	}
	if !equality {
		half := ray{vector: pivot}
		for earlier := range c.constraints {
			half.tight = half.tight.with(earlier)
		}
		rays = append(rays, half)
	}
	return cone{lines, rays, c.dimension, c.constraints + 1}
}

// cutRays handles a constraint that no line crosses. A new ray arises between
// each two adjacent ones that lie on opposite sides of it.
func (c cone) cutRays(m *budget.Meter, v vector, equality bool) cone {
	if c.satisfies(m, v, equality) {
		return c
	}
	m.Spend(2 + len(c.rays))
	const few = 32 // rays, for which the lists stay on the stack
	values := make([]num.Int, 0, few)
	inside, outside := make([]int, 0, few), make([]int, 0, few)
	rays := make([]ray, 0, len(c.rays)+2)
	for i, r := range c.rays {
		values = append(values, dot(m, v, r.vector))
		switch values[i].Sign() {
		case 0:
			rays = append(rays, ray{r.vector, r.tight.with(c.constraints)})
		case -1:
			outside = append(outside, i)
		default:
			inside = append(inside, i)
			if !equality {
				rays = append(rays, r)
			}
		}
	}
	for _, i := range inside {
		m.Spend(1 + len(outside)/4)
		for _, j := range outside {
			if shared, ok := c.adjacent(m, i, j); ok {
				between := combine(m, values[i], c.rays[j].vector, values[j].Neg(), c.rays[i].vector)
				rays = append(rays, ray{between, shared.with(c.constraints)})
			}
		}
	}
	return cone{c.lines, rays, c.dimension, c.constraints + 1}
}

// adjacent reports whether two rays span a face: no third is tight wherever both are.
func (c cone) adjacent(m *budget.Meter, i, j int) (shared constraintSet, ok bool) {
	shared, count := c.rays[i].tight.intersect(c.rays[j].tight)
	if count < c.dimension-len(c.lines)-2 {
		return shared, false
	}
	m.Spend(1 + len(c.rays)/16)
	for k := range c.rays {
		if k != i && k != j && shared.within(&c.rays[k].tight) {
			return shared, false
		}
	}
	return shared, true
}

// universe returns the generators of the polyhedron without constraints.
func universe(m *budget.Meter, dimension int) cone {
	c := wholeSpace(m, dimension)
	return c.constrain(m, c.lines[0], false) // denominators are not negative
}

// isEmpty reports whether the generators of a polyhedron include no vertex.
func (c cone) isEmpty() bool {
	return !slices.ContainsFunc(c.rays, func(r ray) bool { return !r.vector[0].IsZero() })
}

// constrainAll constrains c by the lines and rays of other.
func (c cone) constrainAll(m *budget.Meter, other cone) cone {
	for _, line := range other.lines {
		c = c.constrain(m, line, true)
	}
	for _, r := range other.rays {
		c = c.constrain(m, r.vector, false)
	}
	return c
}
