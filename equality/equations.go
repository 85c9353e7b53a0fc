package equality

import (
	"context"
	"errors"
	"fmt"

	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
)

// An EquationResult is the outcome of one eqtype declaration.
type EquationResult struct {
	// Decl is its place among the declarations that were given to
	// [signature.New] or [signature.Build] with it.
	Decl     int
	Equation signature.Equation
	Result   Result
}

// An EquationError is an eqtype declaration that is false, or was not proved.
type EquationError EquationResult

func (e *EquationError) Error() string {
	switch {
	case e == nil:
		return "<nil>"
	case e.Result.Verdict == Counterexample:
		return fmt.Sprintf("declaration %d: %s is false: %s", e.Decl, show(e.Equation), e.Result.Witness.Summary())
	}
	return fmt.Sprintf("declaration %d: %s is not proved: %v", e.Decl, show(e.Equation), e.Result.Reason)
}

// Equations returns the outcome of each eqtype declaration, in order.
func (c *Checker) Equations() []EquationResult {
	if c == nil {
		return nil
	}
	var results []EquationResult
	declared := c.signature().Equations()
	for i, e := range c.theory.all() {
		result, _ := c.result(context.Background(), &e.task, &e.outcome)
		result.Steps += e.checking
		results = append(results, EquationResult{e.decl.Given, declared[i], result})
	}
	return results
}

func (c *Checker) signature() *signature.Signature {
	return validity.Wrap[signature.Signature](c.table)
}

func (c *Checker) unproved() error {
	if c.theory == nil || c.theory.failed == 0 {
		return nil
	}
	var errs []error
	for _, r := range c.Equations() {
		if r.Result.Verdict != Success {
			errs = append(errs, (*EquationError)(&r))
		}
	}
	return errors.Join(errs...)
}
