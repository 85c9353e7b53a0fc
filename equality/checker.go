package equality

import (
	"context"
	"errors"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/naming"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A Checker answers queries about one signature. It is safe for many goroutines.
type Checker struct {
	table     *validity.Table
	config    config
	equations []*equation
	lemmas    *kernel.Lemmas // the equations that were proved; nil if there are none
	plain     Proof          // of every query that needs no closure
}

// A Query asks whether Left equals Right, or is a subtype of it, for all
// values of Vars that satisfy Constraints. Nil Constraints mean true. A free
// type variable equals only itself.
type Query struct {
	Vars        []arith.Var
	Constraints arith.Prop
	Left, Right types.Type
	Subtype     bool
	Sorts       []arith.Sort // of Vars; those past its end are naturals
}

// New returns a checker for sig, and proves its eqtype declarations. If one is
// not proved, it returns nil and an [*EquationError] for each such. A nil
// signature is empty.
func New(sig *signature.Signature, opts ...Option) (*Checker, error) {
	c, err := Build(context.Background(), sig, opts...)
	if err != nil {
		return nil, err
	}
	return c, nil
}

// Build is [New] with a context. Beside the errors it returns a checker that
// does without the declarations that were not proved. The checker is nil only
// if the context ended.
func Build(ctx context.Context, sig *signature.Signature, opts ...Option) (*Checker, error) {
	c := &Checker{table: validity.TableOf(sig), config: config{}.with(opts)}
	if err := c.proveEquations(orBackground(ctx)); err != nil {
		return nil, err
	}
	return c, c.unproved()
}

func orBackground(ctx context.Context) context.Context {
	if ctx == nil {
		return context.Background()
	}
	return ctx
}

// Equal asks whether a = b for all values of vars that satisfy constraints.
func (c *Checker) Equal(vars []arith.Var, constraints arith.Prop, a, b types.Type) (Result, error) {
	return c.Check(context.Background(), Query{vars, constraints, a, b, false, nil})
}

// Subtype asks whether a <= b for all values of vars that satisfy constraints,
// that is, whether a provider of a may stand in where b is expected.
func (c *Checker) Subtype(vars []arith.Var, constraints arith.Prop, a, b types.Type) (Result, error) {
	return c.Check(context.Background(), Query{vars, constraints, a, b, true, nil})
}

var errNoChecker = errors.New("equality: the Checker was not made by New or Build")

// Check answers a query. The error is [signature.Errors] if the query is not
// valid, or else that of the context.
func (c *Checker) Check(ctx context.Context, q Query, opts ...Option) (Result, error) {
	ctx, err := c.ready(ctx)
	if err != nil {
		return Result{}, err
	}
	cfg := c.config.with(opts)
	size, verbatim, err := c.validate(ctx, q)
	switch {
	case err != nil:
		return Result{}, err
	case verbatim:
		if cfg.observe != nil {
			observeVerbatim(cfg.observe, q)
		}
		return Result{Verdict: Success, Proof: &c.plain}, nil
	}
	return c.decide(ctx, q, cfg, size+c.table.Size())
}

func (c *Checker) ready(ctx context.Context) (context.Context, error) {
	if c == nil || c.table == nil {
		return nil, errNoChecker
	}
	ctx = orBackground(ctx)
	return ctx, ctx.Err()
}

// validate also reports whether one side is a mere copy or unfolding of the other.
func (c *Checker) validate(ctx context.Context, q Query) (size int, verbatim bool, err error) {
	known, other := q.Left, q.Right
	if _, ok := other.(*types.Named); ok {
		known, other = other, known
	}
	in := validity.Context{Vars: q.Vars, Sorts: q.Sorts, Constraint: q.Constraints}
	size, faults, err := c.table.Check(ctx, in, known)
	if err == nil && len(faults) == 0 && kernel.Verbatim(c.table, q.Vars, q.Constraints, known, other, size) {
		return size, true, nil
	}
	if size, faults, err = c.table.Check(ctx, in, q.Left, q.Right); err != nil {
		return 0, false, err
	}
	if len(faults) == 0 {
		// Both ways round, so that the order of the sides cannot matter.
		return size, !q.Subtype && kernel.Verbatim(c.table, q.Vars, q.Constraints, other, known, size), nil
	}
	var all signature.Errors
	for _, f := range faults {
		all = append(all, &signature.Error{Decl: f.Decl, Path: f.Path, Code: signature.Code(f.Code), Message: f.Message, Values: f.Values})
	}
	return 0, false, all
}

var errIntegers = &budget.LimitError{What: "variables that range over the integers"}

// A task is a claim after the naming pass, and what is needed to word its result.
type task struct {
	naming.Statement
	claim    kernel.Closure
	declared bool
	swapped  bool // the claim has the sides the other way round
	meter    budget.Meter
}

func (c *Checker) nameQuery(ctx context.Context, t *task, q Query) error {
	if slices.Contains(q.Sorts, arith.Integer) {
		return errIntegers
	}
	return c.name(ctx, t, q.Vars, q.Constraints, []types.Type{q.Left, q.Right}, q.Subtype)
}

func (c *Checker) nameEquation(ctx context.Context, t *task, d *validity.Decl) error {
	if slices.Contains(d.Sorts, arith.Integer) {
		return errIntegers
	}
	return c.name(ctx, t, d.Vars, d.Constraint, d.Parts, d.Subtype...)
}

// name runs the naming pass on a claim and its premises, each a pair of ts.
func (c *Checker) name(ctx context.Context, t *task, vars []arith.Var, constraints arith.Prop, ts []types.Type, subtype ...bool) error {
	return t.meter.Run(func() {
		t.Statement = naming.Program{Table: c.table}.Name(&t.meter, validity.Context{Vars: vars, Constraint: constraints}, ts...)
		if len(t.Variables) > len(vars) {
			t.meter.Exceed("min, max, if, div or mod, which the kernel does not know")
		}
		t.claim = kernel.Closure{Constraint: t.Constraint, Vars: poly.Var(len(vars))}
		for i, sub := range subtype {
			if pair := (kernel.Pair{Left: t.Terms[2*i], Right: t.Terms[2*i+1], Subtype: sub}); i == 0 {
				t.claim.Pair = pair
			} else {
				t.claim.Premises = append(t.claim.Premises, pair)
			}
		}
	})
}

func (c *Checker) decide(ctx context.Context, q Query, cfg config, size int) (Result, error) {
	// An equality is always worked on the same way round, so that swapping its
	// sides cannot change the verdict.
	t := &task{swapped: !q.Subtype && after(q.Left, q.Right)}
	if t.swapped {
		q.Left, q.Right = q.Right, q.Left
	}
	t.meter.Reset(ctx, cfg.budget(size))
	outcome := decide.Outcome{Stopped: c.nameQuery(ctx, t, q)}
	if outcome.Stopped == nil {
		outcome = t.decide(cfg, c.lemmas, size)
	}
	return c.result(ctx, t, outcome)
}

func (t *task) decide(cfg config, lemmas *kernel.Lemmas, size int) decide.Outcome {
	problem := decide.Problem{Claim: &t.claim, Declared: t.declared, Swapped: t.swapped, Lemmas: lemmas, Paper: cfg.paper, Size: size}
	if cfg.observe != nil {
		o := &observer{describer: describer{task: t}, report: cfg.observe}
		problem.Observe, problem.Announce = o.rule, o.stage
	}
	return decide.Decide(&t.meter, problem)
}

func (c *Checker) result(ctx context.Context, t *task, outcome decide.Outcome) (Result, error) {
	r := Result{Steps: t.meter.Used()}
	switch p := outcome.Proof; {
	case p != nil && len(p.Closures)+len(p.Lemmas) == 0 && !p.Transitive:
		r.Verdict, r.Proof = Success, &c.plain
	case p != nil:
		r.Verdict, r.Proof = Success, &Proof{checker: c, found: p, swapped: t.swapped}
	case outcome.Refutation != nil:
		r.Verdict, r.Witness = Counterexample, t.witness(c.table, outcome.Refutation)
	case ctx.Err() != nil:
		return Result{}, ctx.Err()
	default:
		r.Reason = t.reason(outcome)
	}
	return r, nil
}
