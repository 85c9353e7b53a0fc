package equality

import (
	"context"

	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A task is a query or an eqtype as the kernel takes it, and what is needed to word its result.
type task struct {
	desugar.Statement
	// A verdict is about stated, which no untrusted code ever gets. That works on claim, a copy.
	stated, claim kernel.Closure

	declared bool  // it is an eqtype
	swapped  bool  // the claim has the sides the other way round
	stopped  error // why the claim could not be made

	query  *Query // a copy, for a task whose proof may be kept
	config config
	theory *theory
	size   int // of the signature and the claim, in nodes
	meter  budget.Meter
}

// begin validates a query and makes its claim. If the budget does not allow for
// that, the task is stopped.
func (c *Checker) begin(ctx context.Context, q Query, cfg config) (*task, error) {
	t := new(task)
	if err := c.prepare(ctx, t, &q, cfg); err != nil {
		return nil, err
	}
	q = q.copied()
	t.query = &q
	c.nameQuery(t, q)
	return t, nil
}

// prepare is begin up to the claim, for a task that is still zero.
func (c *Checker) prepare(ctx context.Context, t *task, q *Query, cfg config) error {
	if cfg.async {
		return errOnlySynchronous
	}
	size, err := c.validate(ctx, *q, cfg)
	if err != nil {
		return err
	}
	// An equality is always worked on the same way round, so that swapping its
	// sides cannot change the verdict.
	t.swapped = !q.Subtype && !cfg.keepSides && after(q.Left, q.Right)
	t.config = cfg
	t.theory = c.theory
	t.size = size + c.table.Size()
	if cfg.silent != c.config.silent {
		reading := c.config
		reading.silent = cfg.silent
		reading.observe = nil
		t.theory, err = c.proveEquations(ctx, reading)
	}
	t.meter.Reset(ctx, cfg.budget(t.size))
	return err
}

func (c *Checker) nameQuery(t *task, q Query) {
	store := term.NewStore(&t.meter)
	defer store.Release()
	c.nameQueryIn(store, t, &q)
}

func (c *Checker) nameQueryIn(s *term.Store, t *task, q *Query) {
	left, right := q.Left, q.Right
	if t.swapped {
		left, right = right, left
	}
	t.stopped = t.meter.Run(func() { t.Statement = desugar.Query(s, c.table, q.context(), left, right) })
	t.makeClaim(q.Subtype)
}

func (c *Checker) nameEquation(ctx context.Context, t *task, d *validity.Decl) {
	t.stopped = c.unsettled(ctx, t.config, validity.Context{Vars: d.Vars}, d.Parts...)
	if t.stopped != nil {
		return
	}
	t.state(func(s *term.Store) desugar.Statement { return desugar.Equation(s, d) }, d.Subtype...)
}

// A cycleError names a type that, with silent promises, never comes to a message.
type cycleError string

func (e cycleError) Error() string {
	return "with silent promises, " + string(e) + " is a cycle of promises that never comes to a message"
}

// unsettled returns a cycleError if valid types reach such a type, or else the error of the context.
func (c *Checker) unsettled(ctx context.Context, cfg config, scope validity.Context, ts ...types.Type) error {
	if !cfg.silent {
		return nil
	}
	what, err := desugar.Unsettled(ctx, c.table, scope, ts...)
	if err == nil && what != "" {
		return cycleError(what)
	}
	return err
}

// state makes the statement of t, and its claim.
func (t *task) state(statement func(*term.Store) desugar.Statement, subtype ...bool) {
	store := term.NewStore(&t.meter)
	defer store.Release()
	t.stopped = t.meter.Run(func() { t.Statement = statement(store) })
	t.makeClaim(subtype...)
}

// makeClaim relates the first two terms of the statement, and makes a premise of each further two.
func (t *task) makeClaim(subtype ...bool) {
	if t.stopped != nil {
		return
	}
	t.stated = kernel.Closure{Constraint: t.Constraint, Scope: kernel.Scope{Vars: len(t.Variables)}}
	for i, sub := range subtype {
		pair := kernel.Pair{Left: t.Terms[2*i], Right: t.Terms[2*i+1], Subtype: sub, Silent: t.config.silent}
		if i == 0 {
			t.stated.Pair = pair
		} else {
			t.stated.Premises = append(t.stated.Premises, pair)
		}
	}
	t.claim = t.stated.Copy()
}

func (t *task) provedBy(o *decide.Outcome) bool {
	return o.Proof != nil && o.Proof.Theorem.Proves(&t.stated)
}

func (t *task) refutedBy(o *decide.Outcome) bool {
	return o.Refutation.Refutes(&t.stated)
}

func (t *task) decide() decide.Outcome {
	if t.stopped != nil {
		return decide.Outcome{Stopped: t.stopped}
	}
	return decide.Decide(&t.meter, t.problem())
}

func (t *task) problem() decide.Problem {
	problem := decide.Problem{Claim: &t.claim, Vars: t.Variables, Written: t.Nodes, Declared: t.declared, Paper: t.config.paper, Size: t.size}
	if t.theory != nil {
		problem.Lemmas = t.theory.lemmas
	}
	if t.config.observe != nil {
		o := &observer{describer: describer{task: t}, report: t.config.observe}
		problem.Observe = o.rule
		problem.Announce = o.stage
	}
	return problem
}
