package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// maxCases is the most values of a bound variable in a product that are tried one by one.
const maxCases = 32

// Eliminate returns a simplified formula without quantifiers that is
// equivalent to f. It returns f and false if a bound variable is a factor of
// a product, and neither an equation defines it nor a small bound limits it.
func Eliminate(m *budget.Meter, f *logic.Formula) (*logic.Formula, bool) {
	return EliminateWith(m, f, nil)
}

// EliminateWith is [Eliminate], but where that would list the remainders of a
// large number, it names a quotient or remainder in locals, which must number all variables
// of f. The result is equivalent to f where the definitions of locals hold.
func EliminateWith(m *budget.Meter, f *logic.Formula, locals *piecewise.Locals) (*logic.Formula, bool) {
	e := newEliminator(m, f)
	e.locals = locals
	if locals != nil {
		e.last = max(e.last, poly.Numbered(poly.MaxWidth-1, true)) // leave the numbers to locals
	}
	g := e.eliminate(f)
	if g.HasQuantifier() {
		return f, false
	}
	return tabulate(m, Simplify(m, nil, g)), true
}

// EliminateVars is [Eliminate] for ∃vars. f, without the work of binding the variables first.
// If it reports false, the formula is that one.
func EliminateVars(m *budget.Meter, vars []poly.Var, f *logic.Formula) (*logic.Formula, bool) {
	g := newEliminator(m, f).exists(vars, f)
	if g.HasQuantifier() {
		return quantify(m, vars, f), false
	}
	return tabulate(m, Simplify(m, nil, g)), true
}

type eliminator struct {
	supply
	locals *piecewise.Locals // or nil
}

func newEliminator(m *budget.Meter, f *logic.Formula) *eliminator {
	return &eliminator{supply: supply{m, f.MaxVar()}}
}

// eliminate removes the quantifiers that it can, from the inside out.
func (e *eliminator) eliminate(f *logic.Formula) *logic.Formula {
	return mapOuterQuantifiers(e.m, f, func(q *logic.Formula) *logic.Formula {
		vars, body := openBlock(e.m, q, e.fresh)
		if q.Op == logic.OpExists {
			return e.exists(vars, body)
		}
		return negate(e.m, e.exists(vars, negate(e.m, body)))
	})
}

// exists returns a formula equivalent to ∃vars. f.
func (e *eliminator) exists(vars []poly.Var, f *logic.Formula) *logic.Formula {
	m := e.m
	m.Spend(4 + len(vars)*f.Size()/2)
	vars = slices.DeleteFunc(slices.Clone(vars), func(v poly.Var) bool { return !f.Has(v) })
	if len(vars) == 0 {
		return e.eliminate(f)
	}
	if f.Op == logic.OpOr {
		return f.MapArgs(m, func(g *logic.Formula) *logic.Formula { return e.exists(vars, g) })
	}
	var inside, outside []*logic.Formula
	for _, g := range mergeBounds(m, f.Conjuncts()) {
		if slices.ContainsFunc(vars, g.Has) {
			inside = append(inside, g)
		} else {
			outside = append(outside, e.eliminate(g))
		}
	}
	f = conjoin(m, inside...)
	if d, ok := bestDefinition(m, inside, func(v poly.Var) bool { return slices.Contains(vars, v) }); ok {
		f = e.exists(vars, conjoin(m, d.apply(m, f), d.inSort(m)))
	} else {
		f = e.existsUndefined(vars, e.eliminate(f))
	}
	return conjoin(m, append(outside, f)...)
}

// existsUndefined is exists where no conjunct defines a variable, and f has only quantifiers that must stay.
func (e *eliminator) existsUndefined(vars []poly.Var, f *logic.Formula) *logic.Formula {
	m := e.m
	m.Spend(len(vars) * f.Size())
	inProduct := func(v poly.Var) bool {
		for a := range f.Atoms() {
			if a.Poly.InProduct(v) {
				return true
			}
		}
		return false
	}
	if !f.HasQuantifier() && !slices.ContainsFunc(vars, inProduct) {
		return e.existsLinear(vars, f)
	}
	for i, g := range f.Conjuncts() {
		if cases := splitting(m, g, vars); cases != nil {
			parts := slices.Clone(f.Conjuncts())
			for j, c := range cases {
				parts[i] = c
				cases[j] = e.exists(vars, conjoin(m, parts...))
				if cases[j].HasQuantifier() {
					return quantify(m, vars, f)
				}
			}
			return disjoin(m, cases...)
		}
	}
	return quantify(m, vars, f)
}

// splitting returns the cases of f if they are few and may define one of vars.
func splitting(m *budget.Meter, f *logic.Formula, vars []poly.Var) (cases []*logic.Formula) {
	if v, top, ok := upperBound(f); ok && slices.Contains(vars, v) && top.Cmp(num.Of(maxCases)) < 0 {
		for x := (num.Int{}); x.Cmp(top) <= 0; x = x.Add(one) {
			cases = append(cases, zero(m, poly.Of(v).AddConst(x.Neg())))
		}
		return cases
	}
	if f.Op == logic.OpOr && len(f.Args) <= maxCases {
		for a := range f.Atoms() {
			if a.Op == logic.OpEq && slices.ContainsFunc(vars, a.Has) {
				return slices.Clone(f.Args)
			}
		}
	}
	return nil
}

// upperBound reads f as v <= top, for a natural v.
func upperBound(f *logic.Formula) (v poly.Var, top num.Int, ok bool) {
	if f.Op != logic.OpGe || len(f.Poly.Terms) != 1 || !f.IsLinear() || f.HasSigned() || f.Poly.Terms[0].Coef.Sign() > 0 {
		return 0, num.Int{}, false
	}
	return f.MaxVar(), f.Poly.Const, true
}

func quantify(m *budget.Meter, vars []poly.Var, f *logic.Formula) *logic.Formula {
	for _, v := range slices.Backward(vars) {
		f = logic.Exists(m, v, f)
	}
	return f
}

// existsLinear covers the models of f with projections, one at a time. No
// product in f has one of vars, so each can stand aside as a variable meanwhile.
func (e *eliminator) existsLinear(vars []poly.Var, f *logic.Formula) *logic.Formula {
	m := e.m
	standIns, products := map[poly.Mono]poly.Var{}, map[poly.Var]poly.Poly{}
	if !f.IsLinear() {
		f = f.MapPolys(m, func(p poly.Poly) poly.Poly {
			terms := slices.Clone(p.Terms)
			for i, t := range terms {
				m.Spend(3)
				if t.Mono.Degree() == 1 {
					continue
				}
				if _, ok := standIns[t.Mono]; !ok {
					standIns[t.Mono] = e.fresh(!t.Mono.Natural())
					products[e.last] = poly.Poly{Terms: []poly.Term{{Coef: one, Mono: t.Mono}}}
				}
				terms[i].Mono = poly.MonoOf(standIns[t.Mono])
			}
			return poly.Sum(m, p.Const, terms)
		})
	}

	var cubes []*logic.Formula
	uncovered := newSession(m, f.MaxVar())
	for model, ok := uncovered.solve(f); ok; {
		cube, definitions := e.project(model, f, vars)
		cubes = append(cubes, cube)
		model, ok = uncovered.solve(negate(m, cube), definitions)
	}
	uncovered.engine.Release()

	return disjoin(m, cubes...).Subst(m, func(v poly.Var) poly.Poly {
		if p, ok := products[v]; ok {
			return p
		}
		return poly.Of(v)
	})
}

// project is [Project] without vars. It also returns the definitions of the locals that the cube mentions.
func (e *eliminator) project(model poly.Model, f *logic.Formula, vars []poly.Var) (cube, definitions *logic.Formula) {
	m := e.m
	p := newProjection(m, model, f)
	if e.locals != nil {
		// A local cannot depend on the variable of an enclosing quantifier, which is a temporary.
		p.mayRound = func(r rounding, _ bool) bool { return r.isCoarse() && r.slack.Without(r.v).Width() <= poly.MaxWidth }
	}
	p.drop(func(v poly.Var) bool { return slices.Contains(vars, v) })
	cube = conjoin(m, p.cube...)
	definitions = logic.True
	for _, r := range p.roundings {
		let, sign := r.quotient()
		divisor := let.B.Const
		// Where only multiples of divisor*quotient occur, the remainder says it more briefly.
		if !slices.ContainsFunc(cube.Conjuncts(), func(a *logic.Formula) bool { return !a.Poly.Coef(r.v).Mod(divisor).IsZero() }) {
			let.Op = piecewise.Mod
		}
		local := e.locals.Apply(m, let)
		if _, plain := let.Plain(m); !plain {
			definitions = conjoin(m, definitions, let.Define(m, local.MaxVar()))
		}
		d := definition{r.v, local.Scale(sign), one}
		if let.Op == piecewise.Mod {
			d.value = let.A.Sub(local).Scale(sign)
			d.den = divisor
		}
		cube = conjoin(m, d.apply(m, cube), inSort(m, r.v, d.value))
	}
	return cube, definitions
}
