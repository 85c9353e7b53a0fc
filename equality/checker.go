package equality

import (
	"context"
	"errors"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/shortcut"
	"github.com/sessioneq/sessioneq/equality/internal/unfold"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A Checker answers queries about one signature. It is safe for many goroutines.
type Checker struct {
	table  *validity.Table
	config config
	theory *theory // the eqtype declarations; nil if there are none
	memory *memory // nil without [Remember]

	evident Proof // of every query that the shortcut answers without arithmetic

	unfoldings unfold.Cache // for [Scope.Unfold]

	renamed map[string]string // by [Diff]: from the spelling of each alias to that of the user's name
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
	c.evident.checker = c
	if c.config.remember {
		c.memory = newMemory(c.table.Size())
	}
	ctx, err := c.ready(ctx)
	if err == nil {
		err = desugar.Signature(ctx, c.table)
	}
	if err == nil {
		c.theory, err = c.proveEquations(ctx, c.config)
	}
	if err != nil {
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
	if cfg.async {
		return c.checkAsync(ctx, q, cfg)
	}
	if proof := c.byShortcut(ctx, &q); proof != nil && !cfg.silent {
		if cfg.observe != nil {
			observeShortcut(cfg.observe, q)
		}
		return Result{Verdict: Success, Proof: proof}, nil
	}
	if c.memory == nil {
		return c.answer(ctx, &q, cfg, cheapSteps)
	}
	t, err := c.begin(ctx, q, cfg)
	if err != nil {
		return Result{}, err
	}
	outcome := c.decide(ctx, t)
	return c.result(ctx, t, &outcome)
}

func (c *Checker) ready(ctx context.Context) (context.Context, error) {
	if c == nil || c.table == nil {
		return nil, errNoChecker
	}
	ctx = orBackground(ctx)
	return ctx, ctx.Err()
}

func (q *Query) context() validity.Context {
	return validity.Context{Vars: q.Vars, Sorts: q.Sorts, Constraint: q.Constraints}
}

// byShortcut returns a proof if q is valid, and one side is a copy or an unfolding of the other.
func (c *Checker) byShortcut(ctx context.Context, q *Query) *Proof {
	if len(q.Sorts) > 0 {
		return nil
	}
	side, calculated := shortcut.Original(c.table, q.Vars, q.Constraints, q.Left, q.Right)
	// If that side is not valid, neither is the other, and the long way reports both.
	if side == nil || !c.table.IsValid(ctx, q.Vars, q.Constraints, side) {
		return nil
	}
	if !calculated {
		return &c.evident
	}
	both := &struct {
		Proof
		Query
	}{Query: *q}
	both.checker = c
	both.query = &both.Query
	return &both.Proof
}

// validate returns the number of nodes in a valid query.
func (c *Checker) validate(ctx context.Context, q Query, cfg config) (int, error) {
	size, faults, err := c.table.Check(ctx, q.context(), q.Left, q.Right)
	if err == nil && len(faults) == 0 && cfg.silent {
		err = c.unsettled(ctx, cfg, q.context(), q.Left, q.Right)
	}
	if err != nil && errors.As(err, new(cycleError)) {
		return 0, signature.Errors{{Decl: -1, Code: signature.NotContractive, Message: err.Error()}}
	}
	if err != nil || len(faults) == 0 {
		return size, err
	}
	return 0, published(faults)
}

func published(faults []*validity.Fault) (all signature.Errors) {
	for _, f := range faults {
		all = append(all, &signature.Error{
			Decl: f.Decl, Path: f.Path, Code: signature.Code(f.Code), Message: f.Message, Values: f.Values, Name: f.Name, Goal: f.Goal,
		})
	}
	return all
}

// result turns what the kernel has checked into a verdict. Apart from the shortcut
// in [Checker.Check], and a deferred proof in [Checker.answer], no other place makes one.
func (c *Checker) result(ctx context.Context, t *task, outcome *decide.Outcome) (Result, error) {
	r := Result{Steps: t.meter.Used()}
	switch {
	case t.provedBy(outcome):
		r.Verdict = Success
		r.Proof = &Proof{checker: c, query: t.query, task: t, found: outcome.Proof}
	case t.refutedBy(outcome):
		r.Verdict = Counterexample
		r.Witness = t.witness(c.table, outcome.Refutation)
	case ctx.Err() != nil:
		return Result{}, ctx.Err()
	default:
		r.Reason = t.reason(*outcome)
		r.Reason.Missing = t.missing(c.table, *outcome)
	}
	return r, nil
}
