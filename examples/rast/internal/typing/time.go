package typing

import (
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/examples/rast/internal/session"
	"github.com/sessioneq/sessioneq/types"
)

// delay checks delay {t}: that much time passes on every channel.
func (j *judgment) delay(amount arith.Expr) error {
	if err := j.needNatural(amount); err != nil {
		return fmt.Errorf("the delay may be negative: %w", err)
	}
	return j.eachChannel(func(c *session.Channel, provided bool) error {
		t, err := j.advance(c.Type, amount, provided)
		if err != nil {
			return fmt.Errorf("(%s : %s) cannot let %s pass: %w", c.Name, brief(c.Type), brief(amount), err)
		}
		c.Type = t
		return nil
	})
}

// advance returns what t is once amount has passed.
func (j *judgment) advance(t types.Type, amount arith.Expr, provided bool) (types.Type, error) {
	for {
		head, err := j.scope.Unfold(j.ctx, t)
		if err != nil {
			return nil, err
		}
		delay, ok := head.(*types.Delay)
		if !ok {
			if waits(head, provided) {
				return t, nil
			}
			return t, j.needEqual(amount, ast.Zero)
		}

		left := session.Minus(delay.Amount, amount)
		if session.IsZero(left) {
			return delay.Next, nil
		}
		if longer, err := j.holds(arith.Ge(delay.Amount, amount)); longer || err != nil {
			return types.After(left, delay.Next), err
		}
		if shorter, err := j.holds(arith.Le(delay.Amount, amount)); err != nil {
			return nil, err
		} else if !shorter {
			return nil, fmt.Errorf("the facts do not say which of %s and %s is longer", brief(delay.Amount), brief(amount))
		}
		t, amount = delay.Next, session.Minus(amount, delay.Amount)
	}
}

// waits reports whether head lets this process take its time: it is [] A on a
// used channel, or <> A on the provided one.
func waits(head types.Type, provided bool) bool {
	due, ok := session.Due(head, provided)
	return ok && due == ast.Now
}

// patientBesides checks when x: every other channel waits, after any delays.
func (j *judgment) patientBesides(name string) error {
	return j.eachChannel(func(c *session.Channel, provided bool) error {
		if c.Name == name {
			return nil
		}
		for t := c.Type; ; {
			head, err := j.scope.Unfold(j.ctx, t)
			if err != nil || waits(head, provided) {
				return err
			}
			delay, ok := head.(*types.Delay)
			if !ok {
				return fmt.Errorf("when %s may take any time, but (%s : %s) is not patient\n"+
					"after its delays, a used channel must be at [] and the provided one at <>", name, c.Name, brief(c.Type))
			}
			t = delay.Next
		}
	})
}

func (j *judgment) eachChannel(visit func(c *session.Channel, provided bool) error) error {
	for i := range j.Used {
		if err := visit(&j.Used[i], false); err != nil {
			return err
		}
	}
	return visit(&j.Provided, true)
}
