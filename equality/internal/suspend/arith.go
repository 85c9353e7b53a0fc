package suspend

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/scope"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/presburger"
)

// Var returns the number of a variable. All are integers, so no rewriting relies on a sign.
func (s *Space) Var(x arith.Var) poly.Var {
	v, known := s.numbers[x]
	if !known {
		v = s.locals.Fresh(true).MaxVar()
		s.numbers[x] = v
		s.vars = append(s.vars, make([]arith.Var, v.Index()-len(s.vars))...)
		s.vars = append(s.vars, x)
	}
	return v
}

func (s *Space) variable(x arith.Var) poly.Poly { return poly.Of(s.Var(x)) }

func (s *Space) nameOf(v poly.Var) arith.Var { return s.vars[v.Index()] }

// Poly multiplies out an expression. Each min, max, if, div and mod in it becomes a variable.
func (s *Space) Poly(e arith.Expr) poly.Poly {
	if e == nil {
		return poly.Poly{}
	}
	return lower.ExprWith(s.Meter, e, s.variable, s.locals.Apply)
}

// Raise is the way back from [Space.Poly].
func (s *Space) Raise(p poly.Poly) arith.Expr {
	s.Meter.Spend(2 * p.Cost())
	if s.locals.Next == len(s.numbers) {
		return lower.RaiseExpr(p, s.nameOf)
	}
	s.Meter.Spend(s.locals.Next - len(s.numbers))
	return lower.NewRaiser(s.locals, s.nameOf).Expr(p)
}

// Expr returns the value in t of an expression, multiplied out.
func (s *Space) Expr(t Type, e arith.Expr) arith.Expr {
	return s.Raise(s.Poly(arith.Subst(e, s.values(t, e))))
}

// Prop returns the value in t of a proposition, as true or false if it plainly is.
func (s *Space) Prop(t Type, p arith.Prop) arith.Prop {
	p = arith.SubstProp(p, s.values(t, p))
	switch s.formula(p) {
	case logic.True:
		return arith.True
	case logic.False:
		return arith.False
	default:
		return p
	}
}

// Same reports whether two propositions are plainly the same.
func (s *Space) Same(p, q arith.Prop) bool { return s.formula(p).Equal(s.formula(q)) }

func (s *Space) formula(p arith.Prop) *logic.Formula {
	return lower.PropWith(s.Meter, p, s.variable, s.locals.Apply)
}

func (s *Space) values(t Type, of arith.Term) map[arith.Var]arith.Expr {
	if t.env == nil {
		return nil
	}
	values := map[arith.Var]arith.Expr{}
	for _, x := range arith.FreeVars(of) {
		s.Meter.Spend(4)
		if b := s.lookup(t.env, name{indexKind, string(x)}); b != nil {
			values[x] = b.index
		}
	}
	return values
}

// sum adds two delays.
func (s *Space) sum(a, b arith.Expr) arith.Expr {
	if a == nil && b == nil {
		return nil
	}
	if total := s.Poly(a).Add(s.Poly(b)); !total.IsZero() {
		return s.Raise(total)
	}
	return nil
}

// questionSteps bounds one question to the solver, at about a hundredth of a second.
const questionSteps = 200_000

// Entails decides whether some facts imply a goal.
func (s *Space) Entails(known scope.Scope, goal arith.Prop) presburger.Verdict {
	if goal == arith.True {
		return presburger.Proved
	}
	answer, _ := known.Entails(s.ctx, goal, presburger.Budget(questionSteps)) // the meter notices if the context has ended
	s.Meter.Spend(int(answer.Steps) + 1)
	return answer.Verdict
}

// Holds reports whether some facts are proved to imply a goal.
func (s *Space) Holds(known scope.Scope, goal arith.Prop) bool {
	return s.Entails(known, goal) == presburger.Proved
}

// Simplify returns a short proposition that means p where some facts hold.
func (s *Space) Simplify(known scope.Scope, p arith.Prop) arith.Prop {
	if _, plain := p.(arith.Bool); plain {
		return p
	}
	whole := known.Whole()
	short, err := presburger.Simplify(s.ctx, whole.Constraint, p, scope.Integers(whole), presburger.Budget(questionSteps))
	s.Meter.Spend(int(short.Steps) + 1)
	if err != nil {
		s.Meter.Exceed("size of a condition")
	}
	return short.Prop
}

// And is [arith.And], and leaves out what is plainly true.
func And(p, q arith.Prop) arith.Prop {
	switch {
	case p == arith.True || q == arith.False:
		return q
	case q == arith.True || p == arith.False:
		return p
	}
	return arith.And(p, q)
}

// Or is the same for [arith.Or].
func Or(p, q arith.Prop) arith.Prop {
	switch {
	case p == arith.False || q == arith.True:
		return q
	case q == arith.False || p == arith.True:
		return p
	}
	return arith.Or(p, q)
}

// Not is the same for [arith.Not].
func Not(p arith.Prop) arith.Prop {
	if b, plain := p.(arith.Bool); plain {
		return !b
	}
	return arith.Not(p)
}

// Implies is the same for [arith.Implies].
func Implies(p, q arith.Prop) arith.Prop { return Or(Not(p), q) }

// Forall is the same for a universal quantifier.
func Forall(x arith.Var, sort arith.Sort, p arith.Prop) arith.Prop {
	if _, plain := p.(arith.Bool); plain {
		return p
	}
	return &arith.Quantified{Op: arith.OpForall, Var: x, Sort: sort, Body: p}
}
