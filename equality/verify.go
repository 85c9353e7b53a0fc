package equality

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/naming"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
)

// Verify checks the evidence of a result with the kernel alone, and returns nil
// if it establishes the verdict for q. It guesses nothing, and takes no eqtype
// on trust. Of a witness it reads the values and the trace. An [Unknown] has no
// evidence, and is an error.
func (c *Checker) Verify(ctx context.Context, q Query, r Result) error {
	ctx, err := c.ready(ctx)
	if err != nil {
		return err
	}
	size, verbatim, err := c.validate(ctx, q)
	if err != nil {
		return err
	}
	// Evidence that was found within a budget can be checked in a like one.
	steps := 2 * max(c.config.budget(size+c.table.Size()), config{}.budget(size+c.table.Size()), min(r.Steps, 1<<60))
	switch {
	case r.Verdict == Success && r.Proof != nil:
		err = c.verifyProof(ctx, q, verbatim, r.Proof, steps)
	case r.Verdict == Counterexample && r.Witness != nil:
		err = c.verifyWitness(ctx, q, r.Witness, steps)
	default:
		return errors.New("equality: the result has no evidence")
	}
	if err != nil {
		return fmt.Errorf("equality: the evidence is rejected: %w", errors.Join(err, ctx.Err()))
	}
	return nil
}

func (c *Checker) verifyWitness(ctx context.Context, q Query, w *Witness, steps int64) error {
	given := make([]*big.Int, len(q.Vars))
	for i, x := range q.Vars {
		given[i] = w.Values[x]
	}
	var trace kernel.Trace
	var err error
	if trace.Values, err = exact(given); err != nil {
		return err
	}
	if trace.Steps, err = unpublish(&traversal.Guard{}, w.Trace); err != nil {
		return err
	}
	t := &task{}
	t.meter.Reset(ctx, steps)
	if err := c.nameQuery(ctx, t, q); err != nil {
		return err
	}
	stopped := t.meter.Run(func() { _, err = kernel.Replay(&t.meter, &t.claim, trace, false) })
	return errors.Join(stopped, err)
}

func (c *Checker) verifyProof(ctx context.Context, q Query, verbatim bool, p *Proof, steps int64) error {
	decls, err := p.Decls()
	if err != nil || verbatim && len(decls) == 0 {
		return err
	}
	t := &task{}
	t.meter.Reset(ctx, steps)
	var guesses []*kernel.Closure
	if len(decls) > 0 {
		if c, err = c.adopt(ctx, t, decls); err != nil {
			return err
		}
		for _, d := range c.table.Equations() {
			if err := c.nameEquation(ctx, t, d); err != nil {
				return err
			}
			claim := t.claim
			guesses = append(guesses, &claim)
		}
	}
	if err := c.nameQuery(ctx, t, q); err != nil {
		return err
	}
	var failure *kernel.Failure
	if err := t.meter.Run(func() { failure = (&kernel.Prover{Meter: &t.meter}).Prove(&t.claim, false, guesses) }); err != nil {
		return err
	}
	if failure != nil {
		left, right := (&describer{task: t}).sides(failure.Goal)
		return fmt.Errorf("the rules do not close %s against %s", show(left), show(right))
	}
	return nil
}

// adopt returns a checker, without lemmas, for the definitions of c after the
// naming pass and the declarations of a proof. These may repeat a definition,
// but not change it.
func (c *Checker) adopt(ctx context.Context, t *task, decls []signature.Decl) (*Checker, error) {
	var all []signature.Decl
	var err error
	stopped := t.meter.Run(func() { all = naming.NewCatalog(&t.meter, c.table).Definitions() })
	if err = errors.Join(stopped, err); err != nil {
		return nil, err
	}
	own := make(map[string]signature.Def, len(all))
	for _, d := range all {
		own[d.(signature.Def).Name] = d.(signature.Def)
	}
	for _, d := range decls {
		if def, ok := d.(signature.Def); !ok || own[def.Name].Body == nil || own[def.Name].String() != def.String() {
			all = append(all, d)
		}
	}
	sig, err := signature.Build(ctx, all)
	if err != nil {
		return nil, err
	}
	return &Checker{table: validity.TableOf(sig)}, nil
}
