package certificate

import (
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/program"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// effort bounds the simplifying of one formula, which is optional.
const effort = 300_000

// polish makes a closure valid and easy to read. It keeps its valid instances,
// and the cases by which it was proved.
func (w *writer) polish(c *kernel.Closure) {
	w.mapTerms(c, w.dropUnused())
	vars, _ := w.variables(sides(c))
	var valid []*logic.Formula
	for _, t := range sides(c) {
		valid = append(valid, w.catalog.Domains.Valid(w.m, t))
	}
	var cases []*logic.Formula
	for _, f := range c.Constraint.Disjuncts() {
		cases = append(cases, w.simplify(f, logic.And(valid...), &vars))
	}
	c.Constraint = logic.Or(w.dropCovered(cases)...)
	for _, v := range slices.Backward(vars.List) {
		w.inline(c, v)
	}
}

func (w *writer) simplify(f, valid *logic.Formula, shown *small.Set[poly.Var]) *logic.Formula {
	result := logic.And(f, valid)
	w.m.Try(effort, func() {
		if (*solver.Facts)(nil).And(w.m, f).Entails(w.m, valid) {
			result = f
		}
		closed := result
		for _, v := range slices.Compact(slices.Sorted(result.Vars())) {
			if !shown.Has(v) {
				closed = logic.Exists(w.m, v, closed)
			}
		}
		if plain, ok := solver.Eliminate(w.m, closed); ok && plain.IsLinear() && plain.Size() <= 2*result.Size()+8 {
			result = solver.Simplify(w.m, logic.True, plain)
		}
	})
	return result
}

// dropCovered removes each case that one other case includes.
func (w *writer) dropCovered(cases []*logic.Formula) []*logic.Formula {
	w.m.Try(effort, func() {
		for i := len(cases) - 1; i >= 0; i-- {
			facts := (*solver.Facts)(nil).And(w.m, cases[i])
			others := slices.Concat(cases[:i], cases[i+1:])
			if slices.ContainsFunc(others, func(f *logic.Formula) bool { return facts.Entails(w.m, f) }) {
				cases = others
			}
		}
	})
	return cases
}

// inline writes V{a+b} for V{n} where n = a + b.
func (w *writer) inline(c *kernel.Closure, v poly.Var) {
	value, ok := program.Definition(c.Constraint, v)
	if !ok || !v.Signed() && !value.NonNegative() {
		return
	}
	c.Constraint = c.Constraint.Replace(w.m, v, value)
	r := term.Rewriter{Store: term.NewStore(w.m), Poly: func(p poly.Poly) poly.Poly { return p.Replace(w.m, v, value) }}
	w.mapTerms(c, r.Rewrite)
}

func (w *writer) mapTerms(c *kernel.Closure, f func(*term.Term) *term.Term) {
	c.Left, c.Right, c.Premises = f(c.Left), f(c.Right), slices.Clone(c.Premises)
	for i, p := range c.Premises {
		c.Premises[i].Left, c.Premises[i].Right = f(p.Left), f(p.Right)
	}
}

// dropUnused returns a function that puts 1 for unused arguments, which may be huge.
func (w *writer) dropUnused() func(*term.Term) *term.Term {
	done := map[*term.Term]*term.Term{}
	var drop func(*term.Term) *term.Term
	drop = func(t *term.Term) *term.Term {
		if len(t.Args) == 0 {
			return t
		}
		if done[t] == nil {
			w.m.Spend(8)
			args := make([]*term.Term, len(t.Args))
			for i, arg := range t.Args {
				args[i] = term.One()
				if t.Node.Variance[i] != term.Unused {
					args[i] = drop(arg)
				}
			}
			done[t] = term.NewTerm(t.Delay(), t.Node, args, t.Indices)
		}
		return done[t]
	}
	return drop
}

// variables lists those of the terms.
func (w *writer) variables(terms []*term.Term) (vars small.Set[poly.Var], typeVars small.Set[term.TypeVar]) {
	term.Inspect(w.m, func(p poly.Poly) { vars.Add(slices.Collect(p.Vars())...) }, func(a term.TypeVar) { typeVars.Add(a) }, terms...)
	return vars, typeVars
}
