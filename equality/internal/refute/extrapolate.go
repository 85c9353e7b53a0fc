package refute

import (
	"maps"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// extrapolate returns the pair of a [kernel.Plan] whose own variables begin at first, given
// those at the start of its first rounds. By Newton's formula, an index in round i is the sum
// over j of (i choose j) times the j-th difference of its samples.
func extrapolate(m *budget.Meter, samples []kernel.Pair, first int) kernel.Pair {
	binomials := []poly.Poly{poly.Int(1)}
	for j := range len(samples) - 1 {
		binomials = append(binomials, poly.Of(poly.Numbered(first+j, false)))
	}
	left := extend(m, each(samples, func(p kernel.Pair) *term.Term { return p.Left }), binomials)
	right := extend(m, each(samples, func(p kernel.Pair) *term.Term { return p.Right }), binomials)
	return samples[0].With(left, right)
}

// extend extrapolates the indices of a term. A part whose samples differ in more
// than their indices stays as in the first.
func extend(m *budget.Meter, samples []*term.Term, binomials []poly.Poly) *term.Term {
	m.Spend(4 * len(samples))
	first := samples[0]
	moves := slices.ContainsFunc(samples, func(t *term.Term) bool { return t != first })
	if !moves || slices.ContainsFunc(samples, func(t *term.Term) bool { return t.Node != first.Node }) {
		return first
	}
	delay := newton(m, each(samples, (*term.Term).Delay), binomials)
	if first.Node == nil {
		return first.After(delay)
	}
	args := make([]*term.Term, len(first.Args))
	for i := range args {
		args[i] = extend(m, each(samples, func(t *term.Term) *term.Term { return t.Args[i] }), binomials)
	}
	indices := make([]poly.Poly, len(first.Indices))
	for i := range indices {
		indices[i] = newton(m, each(samples, func(t *term.Term) poly.Poly { return t.Indices[i] }), binomials)
	}
	return term.NewTerm(delay, first.Node, args, indices)
}

// newton overwrites the samples with their differences.
func newton(m *budget.Meter, samples, binomials []poly.Poly) (sum poly.Poly) {
	for j, binomial := range binomials {
		sum = sum.Add(samples[0].Mul(m, binomial))
		for k := range len(samples) - 1 - j {
			samples[k] = samples[k+1].Sub(samples[k])
		}
	}
	return sum
}

func each[S, T any](list []S, f func(S) T) []T {
	images := make([]T, len(list))
	for i, element := range list {
		images[i] = f(element)
	}
	return images
}

// resolved returns the pair of a cursor, with each min, max, if and mod that the facts
// decide replaced by its value: an operand, or for a remainder one that has wrapped
// once. An index must be a polynomial to be extrapolated.
func resolved(s *term.Store, c *kernel.Cursor) kernel.Pair {
	lets := map[poly.Var]piecewise.Let{}
	for _, locals := range c.Locals.Slice() {
		s.Spend(4)
		maps.Insert(lets, locals.All())
	}
	values := map[poly.Var]poly.Poly{}
	var image func(poly.Var) poly.Poly
	image = func(v poly.Var) poly.Poly {
		value, known := values[v]
		if known {
			return value
		}
		value = poly.Of(v)
		if let, isLocal := lets[v]; isLocal {
			candidates := []poly.Poly{let.A, let.B, let.A.Sub(let.B), let.A.Add(let.B)}
			i := slices.IndexFunc(candidates, func(p poly.Poly) bool { return c.Holds(logic.Eq(value, p)) })
			if i >= 0 {
				value = candidates[i].Subst(s.Meter, image)
			}
		}
		values[v] = value
		return value
	}
	return c.Subst(s, image)
}
