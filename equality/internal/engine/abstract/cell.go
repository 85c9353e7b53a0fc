package abstract

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// A cell abstracts the states of one point that agree on the splitting atoms.
// It keeps the facts that no such state has contradicted yet.
type cell struct {
	side   *logic.Formula // of the splits
	hull   *lattice       // nil once the solver could not keep it up
	bounds []bound
	others []*logic.Formula

	facts *logic.Formula // all of these, or nil if they have changed
	stale bool           // its edges are waiting to be followed
}

// A bound says that a direction is at least some number.
type bound struct {
	*direction
	least   num.Int
	relaxed int
	fact    *logic.Formula
}

// freeRelaxations is how often a bound may follow the states down, before it
// must jump to a threshold. That is enough to find the range of a small flag.
const freeRelaxations = 2

func newCell(m *budget.Meter, side *logic.Formula, vars []poly.Var, allowed *pointDomain, s program.State) *cell {
	hull := newLattice(vars, s)
	c := &cell{side: side, hull: &hull, others: slices.Clone(allowed.candidates)}
	for _, d := range allowed.directions {
		b := bound{direction: d}
		b.set(m, d.form.Eval(m, s.Value))
		c.bounds = append(c.bounds, b)
	}
	c.absorb(m, s)
	return c
}

func (b *bound) set(m *budget.Meter, least num.Int) {
	m.Spend(2 * b.form.Cost())
	b.least, b.fact = least, logic.Ge(b.form, poly.Constant(least))
}

// admit lowers the bound to take in a value. It reports false if none is left.
func (b *bound) admit(m *budget.Meter, value num.Int) bool {
	if value.Cmp(b.least) >= 0 {
		return b.fact != logic.True
	}
	b.relaxed++
	if b.relaxed > freeRelaxations {
		i, exact := slices.BinarySearchFunc(b.thresholds, value, num.Int.Cmp)
		if !exact && i == 0 {
			return false
		}
		if !exact {
			value = b.thresholds[i-1]
		}
	}
	b.set(m, value)
	return b.fact != logic.True
}

// absorb weakens the cell until it contains s.
func (c *cell) absorb(m *budget.Meter, s program.State) {
	c.facts = nil
	if c.hull != nil {
		c.hull.add(m, s)
	}
	kept := c.bounds[:0]
	for _, b := range c.bounds {
		if b.admit(m, b.form.Eval(m, s.Value)) {
			kept = append(kept, b)
		}
	}
	c.bounds = kept
	c.others = slices.DeleteFunc(c.others, func(f *logic.Formula) bool { return !s.Satisfies(m, f) })
}

// retain keeps the facts that pass a test, and from then on can only lose more.
// It reports whether it lost any.
func (c *cell) retain(m *budget.Meter, keep func(*logic.Formula) bool) bool {
	all := c.formula(m).Conjuncts()
	kept := slices.DeleteFunc(slices.Clone(all), func(f *logic.Formula) bool { return !keep(f) })
	if len(kept) == len(all) {
		return false
	}
	linear := func(f *logic.Formula) bool { return f.IsLinear() && !slices.Contains(kept, f) }
	if slices.ContainsFunc(all, linear) {
		c.hull = nil
		c.bounds = nil
		c.others = kept
	} else {
		c.others = slices.DeleteFunc(c.others, func(f *logic.Formula) bool { return !f.IsLinear() && !keep(f) })
	}
	c.facts = nil
	return true
}

func (c *cell) formula(m *budget.Meter) *logic.Formula {
	if c.facts == nil {
		facts := []*logic.Formula{c.side}
		if c.hull != nil {
			facts = append(facts, c.hull.facts(m)...)
		}
		for _, b := range c.bounds {
			facts = append(facts, b.fact)
		}
		m.Spend(2 * (len(facts) + len(c.others)))
		c.facts = logic.And(append(facts, c.others...)...)
	}
	return c.facts
}
