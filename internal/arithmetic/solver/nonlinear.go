package solver

import (
	"math"
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

const (
	// nonlinearEffort is the steps after which a small nonlinear question is given up.
	nonlinearEffort = 400_000
	// maxInstances bounds the rounds of instantiating nonlinear universal formulas.
	maxInstances = 16
)

// solveNonlinear decides f, which has products, if a bounded effort does.
func solveNonlinear(m *budget.Meter, f *logic.Formula) (status Status, model poly.Model) {
	if !f.HasQuantifier() {
		// What follows with the products taken for variables does not count against the effort.
		model, ok := solveLinear(m, f)
		if !ok {
			return Unsat, model
		}
		if confirms(m, model, f) {
			return Sat, model
		}
	}
	m.Try(nonlinearEffort+200*int64(f.Size()), func() {
		if f.HasQuantifier() {
			status, model = instantiate(m, f)
		} else {
			status, model = splitCases(m, f)
		}
	})
	return status, model.UpTo(f.MaxVar())
}

// instantiate decides a nonlinear formula with quantifiers. The universal
// ones that cannot be eliminated are weakened to ever more instances.
func instantiate(m *budget.Meter, f *logic.Formula) (Status, poly.Model) {
	e := newEliminator(m, f)
	root := &branch{facts: skolemize(m, f, e.fresh).Conjuncts()}
	root.solveEquations(m)
	f = conjoin(m, root.facts...)
	for before := logic.True; f != before; {
		before, f = f, lowerDegrees(m, f)
	}
	if !f.IsLinear() {
		m.Try(m.Left()/2, func() { f = skolemize(m, e.eliminate(f), e.fresh) })
	}
	if f.IsLinear() || !f.HasQuantifier() {
		status, model := solve(m, f)
		return root.restore(m, status, model)
	}

	instances := map[*logic.Formula][]*logic.Formula{}
	for round := range maxInstances {
		var universals []*logic.Formula
		weak := mapOuterQuantifiers(m, f, func(q *logic.Formula) *logic.Formula {
			if _, seen := instances[q]; !seen {
				instances[q] = quotientInstances(m, q, &e.supply)
			}
			universals = append(universals, q)
			return conjoin(m, instances[q]...)
		})
		status, model := solve(m, weak)
		if status != Sat || confirms(m, model, f) {
			return root.restore(m, status, model)
		}
		progress := false
		for _, q := range universals {
			found := counterInstances(m, q, model, round)
			instances[q] = append(instances[q], found...)
			progress = progress || len(found) > 0
		}
		if !progress {
			break
		}
	}
	return Unknown, poly.Model{}
}

// counterInstances returns instances of the universal formula q that are false in model.
// One has numbers. The other, in the hope that it holds in general, has free variables.
func counterInstances(m *budget.Meter, q *logic.Formula, model poly.Model, round int) []*logic.Formula {
	s := supply{m, q.MaxVar()}
	vars, body := openBlock(m, q, s.fresh)
	opened := func(v poly.Var) bool { return v >= vars[0] }
	status, witness := solve(m, negate(m, fixExcept(m, body, model, opened)))
	if status != Sat {
		return nil
	}
	free := freeVars(m, q)
	numeric, symbolic := body, body
	for _, v := range vars {
		x := witness.Value(v)
		term := poly.Constant(x)
		numeric = numeric.Replace(m, v, term)
		distance := num.Of(3)
		for i := range free {
			w := free[(i+round)%len(free)]
			if d := x.Sub(model.Value(w)); d.Abs().Cmp(distance) < 0 {
				term, distance = poly.Of(w).AddConst(d), d.Abs()
			}
		}
		symbolic = disjoin(m, negate(m, inSort(m, v, term)), symbolic.Replace(m, v, term))
	}
	return []*logic.Formula{numeric, symbolic}
}

// splitCases decides a nonlinear formula without quantifiers by splitting it,
// breadth first, until each case is refuted by linear reasoning or one has a model.
func splitCases(m *budget.Meter, f *logic.Formula) (Status, poly.Model) {
	probeAt := m.Used() + nonlinearEffort/10
	variables := supply{m, f.MaxVar()}
	for open := []*branch{{facts: f.Conjuncts()}}; len(open) > 0; open = open[1:] {
		if m.Used() > probeAt {
			if model, ok := probe(m, f); ok {
				return Sat, model
			}
			probeAt = math.MaxInt64
		}
		b := open[0]
		if b.fresh() {
			b.solveEquations(m)
			if refutedByIdeal(m, b.facts) {
				continue
			}
			b.facts = conjoin(m, b.facts...).MapAtoms(m, func(a *logic.Formula) *logic.Formula { return solveModulo(m, a) }).Conjuncts()
		}
		unchanged := b.facts // changes of variables hide divisors
		b.normalize(m, &variables)
		g := conjoin(m, b.facts...)
		if g == logic.False {
			continue
		}
		model, ok := solveLinear(m, append(productLemmas(m, b.facts), g)...)
		if !ok {
			continue
		}
		if confirms(m, model, g) {
			return b.restore(m, Sat, model)
		}
		if model, ok := complete(m, g, model, b.depth); ok {
			return b.restore(m, Sat, model)
		}
		if !b.fresh() || !refutedByDivision(m, unchanged, &variables) {
			open = append(open, b.split(m, model)...)
		}
	}
	return Unsat, poly.Model{}
}

// products returns the products of variables in fs, in order.
func products(m *budget.Meter, fs ...*logic.Formula) []poly.Mono {
	monos := appendProducts(m, make([]poly.Mono, 0, 8), fs)
	slices.SortFunc(monos, poly.Mono.Compare)
	return slices.Compact(monos)
}

func appendProducts(m *budget.Meter, monos []poly.Mono, fs []*logic.Formula) []poly.Mono {
	for _, f := range fs {
		if f.IsLinear() {
			continue
		}
		m.Spend(2 + 2*len(f.Poly.Terms) + len(f.Args))
		for _, t := range f.Poly.Terms {
			if t.Mono.Degree() > 1 {
				monos = append(monos, t.Mono)
			}
		}
		monos = appendProducts(m, monos, f.Args)
	}
	return monos
}

// factors returns the variables of monos, in order.
func factors(monos []poly.Mono) []poly.Var {
	vars := make([]poly.Var, 0, 2*len(monos))
	for _, mono := range monos {
		vars = mono.AppendVars(vars)
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}
