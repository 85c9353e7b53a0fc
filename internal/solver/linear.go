package solver

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/logic"
	"github.com/sessioneq/sessioneq/internal/poly"
	"github.com/sessioneq/sessioneq/internal/solver/cdcl"
)

// solveLinear decides the conjunction of fs. Outside quantifiers they may
// have products, which it takes for variables of their own.
func solveLinear(m *budget.Meter, fs ...*logic.Formula) (poly.Model, bool) {
	conjuncts, linear := 0, true
	for _, f := range fs {
		conjuncts += max(len(f.Args), 1)
		linear = linear && f.IsLinear()
	}
	if conjuncts >= presolveFrom && linear {
		return solveLarge(m, fs)
	}
	return search(m, fs)
}

// search runs the engine, and refines each universal formula that a solution
// of the rest breaks, until there is none or no solution.
func search(m *budget.Meter, fs []*logic.Formula) (model poly.Model, ok bool) {
	top := maxVar(fs)
	e := cdcl.New(m, top)
	e.Assert(fs...)
	if slices.ContainsFunc(fs, (*logic.Formula).HasQuantifier) {
		ok = refine(m, e)
	} else {
		ok = e.Solve()
	}
	if ok {
		model = e.Model(top)
	}
	e.Release()
	return model, ok
}

// A challenge is the negation of a universal formula, its variables opened.
type challenge struct {
	vars []poly.Var // rising, and above all others of body
	body *logic.Formula
}

func newChallenge(m *budget.Meter, universal *logic.Formula, fresh func() poly.Var) challenge {
	var c challenge
	c.body = skolemize(m, negate(m, universal), func() poly.Var {
		c.vars = append(c.vars, fresh())
		return c.vars[len(c.vars)-1]
	})
	return c
}

func (c challenge) opens(v poly.Var) bool { return v >= c.vars[0] }

func refine(m *budget.Meter, e *cdcl.Engine) bool {
	type lemma struct {
		universal   int
		consequence *logic.Formula
	}
	var (
		challenges []challenge
		lemmas     []lemma
	)
	for e.Solve() {
		model := e.Model(maxFreeVar)
		lemmas = lemmas[:0]
		for i, f := range e.Universals() {
			for len(challenges) <= i {
				challenges = append(challenges, challenge{})
			}
			if challenges[i].body == nil {
				challenges[i] = newChallenge(m, f, e.Fresh)
			}
			if consequence := challenges[i].refute(m, model); consequence != nil {
				lemmas = append(lemmas, lemma{i, consequence})
			}
		}
		if len(lemmas) == 0 {
			return true
		}
		for _, l := range lemmas {
			e.Refine(l.universal, l.consequence)
		}
	}
	return false
}

// refute returns a consequence of the universal formula that is false in
// model, or nil if the formula holds there. It has finitely many to choose from.
func (c challenge) refute(m *budget.Meter, model poly.Model) *logic.Formula {
	witness, ok := solveLinear(m, fixExcept(m, c.body, model, c.opens))
	if !ok {
		return nil
	}
	p := newProjection(m, overlay(m, model.UpTo(c.vars[0]-1), witness, c.vars), c.body)
	p.mayRound = true
	p.drop(c.opens)
	if r := p.rounding; r != nil {
		return r.instance(m, negate(m, conjoin(m, p.cube...)))
	}
	return negate(m, conjoin(m, p.cube...))
}

// A rounding defines v as the one integer with 0 <= slack < step, where
// slack is step*v or -step*v plus something free of v.
type rounding struct {
	v     poly.Var
	slack poly.Poly
}

// instance returns what f says of the variable that r defines, if that is natural.
func (r *rounding) instance(m *budget.Meter, f *logic.Formula) *logic.Formula {
	step := r.slack.Coef(r.v)
	above, below := r.slack, r.slack.Neg().AddConst(step.Abs().Sub(one))
	if step.Sign() < 0 {
		above, below = below, above
	}
	// below falls as v rises, so v is natural if it is met at 0.
	natural := nonNegative(m, below.Without(r.v))
	defined := conjoin(m, nonNegative(m, above), nonNegative(m, below), f)
	return disjoin(m, negate(m, natural), logic.Exists(m, r.v, defined))
}
