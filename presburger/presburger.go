package presburger

import (
	"context"
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/lower"
	"github.com/sessioneq/sessioneq/internal/arithmetic/solver"
)

// Entails decides whether goal holds for all values that satisfy facts. A
// nil proposition is true. If it is Refuted, the Values satisfy facts and not goal.
func Entails(ctx context.Context, facts, goal arith.Prop, opts ...Option) (Answer, error) {
	if err := checkBoth(facts, goal); err != nil {
		return Answer{}, err
	}
	return decide(ctx, facts, goal, opts)
}

// Satisfiable decides whether some values satisfy p. A nil p is true. If it
// is Proved, the Values are such values.
func Satisfiable(ctx context.Context, p arith.Prop, opts ...Option) (Answer, error) {
	if err := check("proposition", p); err != nil {
		return Answer{}, err
	}
	answer, err := decide(ctx, p, arith.False, opts)
	if answer.Verdict != Unknown {
		answer.Verdict = Proved + Refuted - answer.Verdict
	}
	return answer, err
}

func decide(ctx context.Context, facts, goal arith.Prop, opts []Option) (answer Answer, err error) {
	q := newQuestion(ctx, opts)
	defer q.release()
	answer.Cause, err = q.run(func() Cause {
		m := &q.meter
		given := q.lower(facts)
		failure := lower.NotPropWith(m, goal, q.lookup, q.apply)
		if failure == logic.False {
			answer.Verdict = Proved
			return CauseNone
		}
		var none *solver.Facts
		switch status, model := none.Check(m, q.locals.Facts(), given, failure); status {
		case solver.Unsat:
			answer.Verdict = Proved
		case solver.Sat:
			answer.Verdict, answer.Values = Refuted, q.values(model)
		default:
			return CauseNonlinear
		}
		return CauseNone
	})
	answer.Steps = q.meter.Used()
	return answer, err
}

func checkBoth(facts, goal arith.Prop) error {
	if err := check("facts", facts); err != nil {
		return err
	}
	return check("goal", goal)
}

func check(role string, p arith.Prop) error {
	if p == nil {
		return nil
	}
	if err := arith.Check(p); err != nil {
		return fmt.Errorf("presburger: in the %s: %w", role, err)
	}
	return nil
}
