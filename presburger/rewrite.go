package presburger

import (
	"context"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Eliminate returns a proposition without quantifiers that is equivalent to
// p, simplified for a person to read. A nil p is true. The result has a min,
// max, if, div or mod only if p has one.
//
// Products are no obstacle if their factors are free, defined by an equation,
// or bounded by a constant below 32.
func Eliminate(ctx context.Context, p arith.Prop, opts ...Option) (Elimination, error) {
	if err := check("proposition", p); err != nil {
		return Elimination{}, err
	}
	return rewrite(ctx, p, opts, func(q *question) (arith.Prop, Cause) {
		f, ok := q.eliminate(p)
		if !ok {
			return nil, CauseNonlinear
		}
		return q.raise(f)
	})
}

// Simplify returns a proposition that is equivalent to p wherever the facts
// hold, written as a person would: without quantifiers, without what the facts
// or its other parts already say, and with its cases merged. A nil proposition
// is true. The result has a min, max, if, div or mod only if p has one.
//
// It searches for a short form with a bounded effort, and need not find the
// shortest. Quantifiers are removed as by [Eliminate].
func Simplify(ctx context.Context, facts, p arith.Prop, opts ...Option) (Elimination, error) {
	if err := check("facts", facts); err != nil {
		return Elimination{}, err
	}
	if err := check("proposition", p); err != nil {
		return Elimination{}, err
	}
	return rewrite(ctx, p, opts, func(q *question) (arith.Prop, Cause) {
		m := &q.meter
		for _, v := range arith.FreeVars(p) {
			q.variable(v) // the result mentions them in the order of their numbers
		}
		f, ok := q.eliminate(p)
		if !ok {
			return nil, CauseNonlinear
		}
		known := q.lower(facts)
		m.Spend(known.Size() + q.locals.Facts().Size())
		known = logic.And(q.locals.Facts(), known)
		best, cause := q.raise(solver.Polish(m, known, f))
		if cause != CauseNone || !has(best, isPiecewise) {
			return best, cause
		}
		// Cases may be plainer than operators: min(a, b) = a says a <= b.
		m.Try(m.Left()/2, func() {
			if cases := lower.Prop(m, best, q.lookup); !cases.HasQuantifier() {
				if plain, cause := q.raise(solver.Polish(m, known, cases)); cause == CauseNone && len(plain.String()) <= len(best.String()) {
					best = plain
				}
			}
		})
		return best, CauseNone
	})
}

// rewrite returns what f makes of p, or p itself with the cause why f did not finish.
func rewrite(ctx context.Context, p arith.Prop, opts []Option, f func(*question) (arith.Prop, Cause)) (Elimination, error) {
	q := newQuestion(ctx, opts)
	defer q.release()
	cause, err := q.run(func() Cause {
		result, cause := f(q)
		if cause == CauseNone {
			p = result
		}
		return cause
	})
	return Elimination{p, cause, q.meter.Used()}, err
}

// eliminate lowers p and removes its quantifiers, if it can. It brings in a
// div only for a caller who already knows that operator.
func (q *question) eliminate(p arith.Prop) (*logic.Formula, bool) {
	var quotients *piecewise.Locals
	if has(p, isDivision) {
		quotients = &q.locals
	}
	conditionsFree := true
	f := lower.PropWith(&q.meter, p, q.lookup, func(m *budget.Meter, let piecewise.Let) poly.Poly {
		if let.Op == piecewise.If && let.Cond.HasQuantifier() {
			cond, ok := solver.EliminateWith(m, let.Cond, quotients)
			let.Cond = cond
			conditionsFree = conditionsFree && ok
		}
		return q.locals.Apply(m, let)
	})
	f, ok := solver.EliminateWith(&q.meter, f, quotients)
	return f, ok && conditionsFree
}

func isDivision(t arith.Term) bool {
	e, ok := t.(*arith.Binary)
	return ok && (e.Op == arith.OpDiv || e.Op == arith.OpMod)
}

func isPiecewise(t arith.Term) bool {
	e, binary := t.(*arith.Binary)
	_, conditional := t.(*arith.Conditional)
	return conditional || binary && e.Op != arith.OpAdd && e.Op != arith.OpSub && e.Op != arith.OpMul
}

// has reports whether some node of t, which has passed arith.Check, is wanted.
func has(t arith.Term, wanted func(arith.Term) bool) bool {
	if wanted(t) {
		return true
	}
	switch t := t.(type) {
	case *arith.Binary:
		return has(t.Left, wanted) || has(t.Right, wanted)
	case *arith.Negation:
		return has(t.Operand, wanted)
	case *arith.Conditional:
		return has(t.Cond, wanted) || has(t.Then, wanted) || has(t.Else, wanted)
	case *arith.Comparison:
		return has(t.Left, wanted) || has(t.Right, wanted)
	case *arith.Divisibility:
		return has(t.Operand, wanted)
	case *arith.Complement:
		return has(t.Operand, wanted)
	case *arith.Compound:
		return has(t.Left, wanted) || has(t.Right, wanted)
	case *arith.Quantified:
		return has(t.Body, wanted)
	default:
		return false
	}
}
