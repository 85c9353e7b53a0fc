package typing

import (
	"fmt"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/examples/rast/internal/ast"
	"github.com/sessioneq/sessioneq/examples/rast/internal/session"
	"github.com/sessioneq/sessioneq/types"
)

// work checks work {e}: e is natural and within the budget.
func (j *judgment) work(s *ast.Step) error {
	if !j.solvent || !session.Same(s.Expr, j.budget) {
		switch err := j.needNatural(s.Expr); {
		case err != nil && s.Origin == ast.Surplus:
			return fmt.Errorf("not enough potential: %s is at hand, which leaves %s: %w", brief(j.budget), brief(s.Expr), err)
		case err != nil:
			return fmt.Errorf("the work may be negative: %w", err)
		}
	}
	return j.spend(s.Expr)
}

// transfer checks a pay or a get, whose amount is that of the type.
func (j *judgment) transfer(s *ast.Step, head *types.Potential) error {
	if err := j.needEqual(s.Expr, head.Amount); err != nil {
		return fmt.Errorf("the type of %s carries potential %s: %w", s.Chan, brief(head.Amount), err)
	}
	if s.Op == ast.Pay {
		return j.spend(head.Amount)
	}
	j.budget = session.Plus(j.budget, head.Amount)
	// A valid type carries no negative amount, but it may be valid only under what was offered.
	j.solvent = j.solvent && (j.scope == j.offered || session.Natural(head.Amount))
	return nil
}

// spend takes amount from the budget, which may never be overdrawn.
func (j *judgment) spend(amount arith.Expr) error {
	if j.solvent && session.IsZero(amount) {
		return nil
	}
	left := session.Minus(j.budget, amount)
	if !session.Natural(left) {
		if err := j.need(arith.Ge(j.budget, amount)); err != nil {
			return fmt.Errorf("not enough potential: %s is needed and %s is at hand: %w", brief(amount), brief(j.budget), err)
		}
	}
	j.budget, j.solvent = left, true
	return nil
}

// spendAll ends a process, which must have exactly amount left.
func (j *judgment) spendAll(amount arith.Expr) error {
	if err := j.needEqual(j.budget, amount); err != nil {
		return fmt.Errorf("potential must be spent exactly: %s is needed and %s is at hand: %w", brief(amount), brief(j.budget), err)
	}
	return nil
}
