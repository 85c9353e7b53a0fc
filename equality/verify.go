package equality

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/equality/internal/refute"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
)

var errNoEvidence = errors.New("equality: the result has no evidence")

// Verify checks the evidence of a result, and returns nil if it establishes the
// verdict for q. It infers nothing, takes no shortcut, and takes no eqtype on trust.
// It hands the derivation of a proof to the kernel, and of a witness the values, the
// trace and the label. An [Unknown] has no evidence, and is an error.
//
// A proof has no derivation if it comes from [NewProof] or from release 2, or if one side
// of its query is just a copy or an unfolding of the other. The rules then build one for
// the kernel from [Proof.Decls], as they do if the derivation is not of q.
//
// Promises are silent, and subtyping asynchronous, if they are for the checker. Of an
// asynchronous witness it also reads the senders, the loop, Swapped and the mismatch.
func (c *Checker) Verify(ctx context.Context, q Query, r Result) error {
	ctx, err := c.ready(ctx)
	if err != nil {
		return err
	}
	if c.config.async {
		return c.verifyAsync(ctx, q, r)
	}
	if r.Proof != nil && r.Proof.directions != nil || r.Witness != nil && r.Witness.Mismatch.asynchronous() {
		return errors.New("equality: the evidence is asynchronous, and the checker is not")
	}
	size, err := c.validate(ctx, q, c.config)
	if err != nil {
		return err
	}
	// Evidence that was found within a budget can be checked in a like one.
	size += c.table.Size()
	t := &task{config: config{silent: c.config.silent}}
	t.meter.Reset(ctx, 2*max(c.config.budget(size), config{}.budget(size), min(r.Steps, 1<<60)))
	switch {
	case r.Verdict == Success && r.Proof != nil:
		err = c.verifyProof(ctx, t, q, r.Proof)
	case r.Verdict == Counterexample && r.Witness != nil:
		err = c.verifyWitness(t, q, r.Witness)
	default:
		return errNoEvidence
	}
	if err != nil {
		return fmt.Errorf("equality: the evidence is rejected: %w", errors.Join(err, ctx.Err()))
	}
	return nil
}

func (c *Checker) verifyWitness(t *task, q Query, w *Witness) error {
	given := make([]*big.Int, len(q.Vars))
	for i, x := range q.Vars {
		given[i] = w.Values[x]
		if given[i] != nil && given[i].Sign() < 0 && validity.SortAt(q.Sorts, i) == arith.Natural {
			return errors.New("a value is negative")
		}
	}
	values, err := exact(given)
	if err != nil {
		return err
	}
	steps, err := unpublish(&traversal.Guard{}, w.Trace)
	if err != nil {
		return err
	}
	c.nameQuery(t, q)
	if t.stopped != nil {
		return t.stopped
	}
	stopped := t.meter.Run(func() {
		trace := kernel.Trace{Values: t.Values(&t.meter, values), Steps: steps}
		if _, err = refute.Replay(&t.meter, &t.claim, trace); err != nil && t.claim.Silent && w.Mismatch == MismatchLabel {
			// A label that only one side allows may be left out of the trace.
			trace.Steps = append(steps, kernel.Step{Kind: kernel.StepLabel, Label: w.Label})
			_, err = refute.Replay(&t.meter, &t.claim, trace)
		}
	})
	return errors.Join(stopped, err)
}

func (c *Checker) verifyProof(ctx context.Context, t *task, q Query, p *Proof) error {
	derivation, err := p.derivation(ctx)
	if err != nil {
		return err
	}
	steps := t.meter.Left()
	var rejected error
	for _, swapped := range orientations(q) {
		if derivation == nil {
			break
		}
		t.swapped = swapped
		err = c.checkDerivation(ctx, t, q, derivation)
		if err == nil {
			return nil
		}
		rejected = cmp.Or(rejected, err)
		t.meter.Reset(ctx, steps)
	}
	t.swapped = false
	if err := c.verifyDecls(ctx, t, q, p); err != nil {
		return errors.Join(rejected, err)
	}
	return nil
}

// orientations lists whether a proof of q may have had its sides swapped, the usual way first.
func orientations(q Query) []bool {
	if q.Subtype {
		return []bool{false}
	}
	usual := after(q.Left, q.Right)
	return []bool{usual, !usual}
}

// verifyDecls searches for a derivation with the help of the declarations of p.
func (c *Checker) verifyDecls(ctx context.Context, t *task, q Query, p *Proof) error {
	decls, err := p.decls(ctx)
	if err != nil {
		return err
	}
	var guesses []*kernel.Closure
	if len(decls) > 0 {
		adopted, err := c.adopt(ctx, t, decls)
		if errors.Is(err, errOtherNames) {
			return c.proveAnew(ctx, t, q, decls)
		}
		if err != nil {
			return err
		}
		c = adopted
		for _, d := range c.table.Equations() {
			c.nameEquation(ctx, t, d)
			if t.stopped != nil {
				return t.stopped
			}
			claim := t.claim
			guesses = append(guesses, &claim)
		}
	}
	c.nameQuery(t, q)
	if t.stopped != nil {
		return t.stopped
	}
	_, err = t.derive(guesses)
	return err
}

// derive has the rules prove the claim of t together with some closures, and the
// kernel check that.
func (t *task) derive(guesses []*kernel.Closure) (found *prove.Found, err error) {
	var failure *prove.Failure
	stopped := t.meter.Run(func() {
		search := func(restated []*kernel.Closure) (*prove.Found, *prove.Failure) {
			return (&prove.Search{Store: term.NewStore(&t.meter)}).Prove(&t.claim, false, slices.Concat(guesses, restated))
		}
		lists := prove.Restated(&t.meter, &t.claim, t.Nodes, nil, guesses)
		if lists == nil {
			lists = append(lists, nil)
		}
		for i := 0; i < len(lists) && found == nil; i++ {
			found, failure = prove.Winnow(lists[i], search)
		}
		if failure != nil {
			return
		}
		var theorem kernel.Theorem
		if theorem, err = kernel.Check(term.NewStore(&t.meter), found.Derivation(), nil); err == nil && !theorem.Proves(&t.stated) {
			err = errOtherClaim
		}
	})
	if failure != nil {
		left, right := (&describer{task: t}).sides(failure.Goal)
		err = fmt.Errorf("the rules do not close %s against %s", show(left), show(right))
	}
	return found, errors.Join(stopped, err)
}

var errOtherNames = errors.New("the proof gives an internal name another definition")

// proveAnew is for a proof whose internal names are not those of this release, as in release 2 for
// a rec that is never jumped to. The search starts afresh, with the eqtypes about the user's names.
func (c *Checker) proveAnew(ctx context.Context, t *task, q Query, decls []signature.Decl) error {
	equations := slices.DeleteFunc(slices.Clone(decls), func(d signature.Decl) bool { return definedBy(d) != "" })
	sig, _ := signature.Build(ctx, equations, signature.Extending(c.signature()))
	cfg := config{silent: t.config.silent, steps: t.meter.Left(), limited: true}
	helped, _ := Build(ctx, sig, Option{func(config) config { return cfg }})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	r, err := helped.answer(ctx, &q, cfg, cheapSteps)
	if err == nil && r.Verdict != Success {
		return fmt.Errorf("%w, and without it the query is not proved", errOtherNames)
	}
	return err
}

// adopt returns a checker, without lemmas, for the definitions of c after the
// naming pass and the declarations of a proof. These may repeat a definition,
// but not change it.
func (c *Checker) adopt(ctx context.Context, t *task, decls []signature.Decl) (*Checker, error) {
	var all []signature.Decl
	if err := t.meter.Run(func() { all = resugar.NewCatalog(&t.meter, c.table).Definitions() }); err != nil {
		return nil, err
	}
	own := make(map[string]signature.Decl, len(all))
	for _, d := range all {
		own[definedBy(d)] = d
	}
	for _, d := range decls {
		name := definedBy(d)
		if same := own[name]; same != nil && meaning(same) == meaning(d) {
			continue
		}
		if own[name] != nil && c.table.Lookup(name) == nil {
			return nil, errOtherNames
		}
		all = append(all, d)
	}
	// The query is valid in the user's signature, and the kernel needs no more than that.
	sig, err := signature.Build(validity.WithoutArithmetic(ctx), all)
	if err != nil {
		return nil, err
	}
	return &Checker{table: validity.TableOf(sig)}, nil
}

// meaning is the text of a declaration, without a constraint that has no bearing on how it unfolds.
func meaning(d signature.Decl) string {
	if def, ok := d.(signature.Def); ok {
		def.Constraint = nil
		return def.String()
	}
	return d.String()
}

// definedBy returns the name that a declaration defines, or "".
func definedBy(d signature.Decl) string {
	switch d := d.(type) {
	case signature.Def:
		return d.Name
	case signature.Base:
		return d.Name
	default:
		return ""
	}
}
