package equality

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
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
	for i, e := range validity.Wrap[signature.Signature](c.table).Equations() {
		results = append(results, EquationResult{c.equations[i].decl.Given, e, c.equations[i].result})
	}
	return results
}

func (c *Checker) unproved() error {
	if !slices.ContainsFunc(c.equations, (*equation).failed) {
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

type equation struct {
	task
	decl   *validity.Decl
	result Result
}

func (e *equation) failed() bool { return e.result.Verdict != Success }

// proveEquations proves the declarations together: each may use all, below a
// constructor. Those that fail are struck out, and whatever used them is proved
// again, until all that are left rest only on each other.
func (c *Checker) proveEquations(ctx context.Context) error {
	var standing []*equation
	for _, decl := range c.table.Equations() {
		e := &equation{task: task{declared: true}, decl: decl}
		c.equations = append(c.equations, e)
		e.meter.Reset(ctx, c.config.budget(c.table.Size()))
		stopped := c.nameEquation(ctx, &e.task, decl)
		if stopped == nil {
			standing = append(standing, e)
		} else if err := c.settle(ctx, e, decide.Outcome{Stopped: stopped}); err != nil {
			return err
		}
	}
	for open := slices.Clone(standing); len(standing) > 0; {
		claims := make([]*kernel.Closure, len(standing))
		for i, e := range standing {
			claims[i] = &e.claim
		}
		c.lemmas = kernel.NewLemmas(claims)
		struck := map[*kernel.Closure]bool{}
		for _, e := range open {
			e.meter.Reset(ctx, c.config.budget(c.table.Size()))
			if err := c.settle(ctx, e, e.decide(c.config, c.lemmas, c.table.Size())); err != nil {
				return err
			}
			if e.failed() {
				struck[&e.claim] = true
			}
		}
		if len(struck) == 0 {
			return nil
		}
		standing = slices.DeleteFunc(standing, (*equation).failed)
		open = nil
		for _, e := range standing {
			p := e.result.Proof.found
			p.Keep() // tidying could bring in a lemma that is struck out
			if p.Transitive || slices.ContainsFunc(p.Lemmas, func(l *kernel.Closure) bool { return struck[l] }) {
				open = append(open, e)
			}
		}
	}
	c.lemmas = nil
	return nil
}

func (c *Checker) settle(ctx context.Context, e *equation, outcome decide.Outcome) (err error) {
	if e.result, err = c.result(ctx, &e.task, outcome); err != nil {
		return err
	}
	if !e.failed() {
		// As evidence for the claim, it needs the claim's own closure in Γ.
		e.result.Proof = &Proof{checker: c, found: outcome.Proof, declared: e}
	}
	return ctx.Err()
}
