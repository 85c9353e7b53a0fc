package equality

import (
	"context"
	"errors"
	"fmt"

	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/equality/internal/async/search"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// The functions here make the verdicts of asynchronous subtyping. A success needs, for each
// direction of the query, a synchronous success: of that direction with silent promises, or
// of its translation by package async. A counterexample needs that package's replay, in async_run.go.

var (
	errOnlySynchronous = errors.New("equality: this call has no meaning for asynchronous subtyping")
	errPaperAsync      = errors.New("equality: the paper's rules do not decide asynchronous subtyping")
	errAsyncProof      = errors.New("equality: an asynchronous proof is about a translation, and has no declarations in the signature")
)

// A direction proves that one side of a query is below the other.
type direction struct {
	Recipe *async.Recipe `json:",omitempty"` // nil if it holds synchronously
	Proof  *Proof
}

// An asyncTask is a query as pairs of machines: for left <= right, and for an equality also for right <= left.
type asyncTask struct {
	checker *Checker
	query   Query
	config  config
	size    int
	pairs   []*async.Pair
	stopped error // why the pairs could not be made
}

// synchronous is the option under which a success is also one of cfg.
func (c config) synchronous(steps int64) Option {
	c.async = false
	c.streams = false
	return Option{func(config) config { return Budget(steps).apply(c) }}
}

// beginAsync validates a query, and sees that it is within the relation. Like validation, that has a budget of its own.
func (c *Checker) beginAsync(ctx context.Context, q Query, cfg config) (*asyncTask, error) {
	size, err := c.validate(ctx, q, cfg)
	if err != nil {
		return nil, err
	}
	t := &asyncTask{checker: c, query: q, config: cfg, size: size + c.table.Size()}
	m := budget.New(ctx, max(cfg.budget(t.size), config{}.budget(t.size)))
	t.stopped = m.Run(func() {
		for provider := 0; provider < t.directions() && err == nil; provider++ {
			pair, outside := t.pair(m, provider)
			if outside != nil {
				err = outsideFault(outside)
			}
			t.pairs = append(t.pairs, pair)
		}
	})
	if err == nil {
		err = ctx.Err()
	}
	return t, err
}

func (t *asyncTask) pair(m *budget.Meter, provider int) (*async.Pair, *async.OutsideError) {
	return async.NewPair(m, t.checker.table, t.query.context(), [2]types.Type{t.query.Left, t.query.Right}, provider)
}

func (t *asyncTask) directions() int {
	if t.query.Subtype {
		return 1
	}
	return 2
}

// direction returns the query that side i is below the other.
func (t *asyncTask) direction(i int) Query {
	q := t.query
	q.Subtype = true
	if i == 1 {
		q.Left, q.Right = q.Right, q.Left
	}
	return q
}

// budget is by default twice that of a synchronous query, since half may go to asking that first.
func (t *asyncTask) budget() int64 {
	if t.config.limited {
		return t.config.steps
	}
	return 2 * t.config.budget(t.size)
}

func (c *Checker) checkAsync(ctx context.Context, q Query, cfg config) (Result, error) {
	if cfg.paper {
		return Result{}, errPaperAsync
	}
	t, err := c.beginAsync(ctx, q, cfg)
	if err != nil {
		return Result{}, err
	}
	if t.stopped != nil {
		return Result{Reason: t.reason(search.Outcome{Stopped: t.stopped})}, nil
	}
	// Within the relation, whatever holds with silent promises holds.
	r, err := c.Check(ctx, q, cfg.synchronous(t.budget()/2))
	if err != nil || r.Verdict == Success {
		return r, err
	}
	// An equality is always worked on in the same order, so that swapping its sides cannot change the verdict.
	order := []int{0, 1}[:t.directions()]
	if !q.Subtype && after(q.Left, q.Right) {
		order = []int{1, 0}
	}
	whole := Result{Verdict: Success, Steps: r.Steps}
	proof := &Proof{directions: make([]direction, len(order))}
	for turn, i := range order {
		r, err = t.decide(ctx, i, (t.budget()-whole.Steps)/int64(len(order)-turn), &proof.directions[i])
		r.Steps += whole.Steps
		if err != nil || r.Verdict == Counterexample {
			return r, err
		}
		if r.Verdict == Unknown {
			whole = r
		}
		whole.Steps = r.Steps
	}
	if whole.Verdict == Success {
		whole.Proof = proof
	}
	return whole, nil
}

// decide works on one direction. With a success it sets the proof.
func (t *asyncTask) decide(ctx context.Context, i int, steps int64, proof *direction) (Result, error) {
	var spent int64
	if !t.query.Subtype {
		r, err := t.checker.Check(ctx, t.direction(i), t.config.synchronous(steps/2))
		if err != nil || r.Verdict == Success {
			proof.Proof = r.Proof
			return r, err
		}
		spent = r.Steps
	}
	if t.config.observe != nil {
		t.config.observe(Event{Rule: "start", Note: "asynchronous subtyping"})
	}
	p := &translationProver{ctx: ctx, m: budget.New(ctx, steps-spent), checkers: map[*async.Translation]*Checker{}}
	outcome := search.Search(p.m, t.pairs[i], t.config.streams, p.decide)
	r := Result{Steps: spent + p.m.Used()}
	if outcome.Run != nil {
		// The search had a quarter of its steps for this replay. Doing it again is not charged, like all wording.
		r.Witness = t.witness(budget.New(ctx, t.budget()), i, *outcome.Run)
	}
	switch {
	case p.proved.Proof != nil && t.allows(p.proved.Recipe):
		r.Verdict = Success
		*proof = p.proved
	case r.Witness != nil:
		r.Verdict = Counterexample
	case ctx.Err() != nil:
		return Result{}, ctx.Err()
	default:
		r.Reason = t.reason(outcome)
		if i == 1 {
			r.Reason.Left, r.Reason.Right = r.Reason.Right, r.Reason.Left
		}
	}
	return r, nil
}

// allows reports whether a recipe is for the task's relation, or for a stricter one.
func (t *asyncTask) allows(r *async.Recipe) bool { return t.config.streams || !r.Floods }

// A translationProver has translations decided as ordinary queries.
type translationProver struct {
	ctx      context.Context
	m        *budget.Meter
	checkers map[*async.Translation]*Checker
	proved   direction
}

// stepsPerNode is what it costs to copy and validate a translation, which has plain arithmetic.
const stepsPerNode = 4

func (p *translationProver) decide(t *async.Translation, steps int64) search.Answer {
	c, known := p.checkers[t]
	if !known {
		c, _ = translated(p.ctx, t) // one that is past the limits proves nothing
		p.checkers[t] = c
		if c != nil {
			p.m.Spend(stepsPerNode * c.table.Size())
		}
	}
	r, err := c.Check(p.ctx, question(t), Budget(min(steps, p.m.Left())))
	if err == nil && r.Verdict == Success {
		p.proved = direction{t.Recipe, r.Proof}
	}
	p.m.Spend(int(min(r.Steps, p.m.Left())))
	answer := search.Answer{Proved: p.proved.Proof != nil}
	if r.Witness != nil {
		answer.Trace = new(kernel.Trace)
		answer.Trace.Values, _ = exact(valuesOf(t.Vars, r.Witness.Values)) // a witness of our own has all its numbers
		answer.Trace.Steps, _ = unpublish(&traversal.Guard{}, r.Witness.Trace)
	}
	return answer
}

// translated returns a checker for the definitions of a translation.
func translated(ctx context.Context, t *async.Translation) (*Checker, error) {
	sig, err := signature.Build(ctx, t.Decls)
	if err != nil {
		return nil, err
	}
	return Build(ctx, sig)
}

func question(t *async.Translation) Query {
	return Query{Vars: t.Vars, Sorts: t.Sorts, Constraints: t.Constraint, Left: t.Left, Right: t.Right, Subtype: true}
}

// verifyAsync is [Checker.Verify] for an asynchronous checker.
func (c *Checker) verifyAsync(ctx context.Context, q Query, r Result) error {
	t, err := c.beginAsync(ctx, q, c.config)
	if err != nil {
		return err
	}
	m := budget.New(ctx, 2*max(t.budget(), config{}.budget(t.size), min(r.Steps, 1<<60)))
	var stopped error
	switch {
	case t.stopped != nil:
		stopped = t.stopped
	case r.Verdict == Success && r.Proof != nil && r.Proof.directions == nil:
		return t.synchronousChecker().Verify(ctx, q, r)
	case r.Verdict == Success && r.Proof != nil:
		stopped = m.Run(func() { err = t.verifyProof(ctx, m, r) })
	case r.Verdict == Counterexample && r.Witness != nil:
		stopped = m.Run(func() { err = t.verifyWitness(m, r.Witness) })
	default:
		return errNoEvidence
	}
	if err != nil || stopped != nil {
		return fmt.Errorf("equality: the evidence is rejected: %w", errors.Join(err, stopped))
	}
	return nil
}

func (t *asyncTask) synchronousChecker() *Checker {
	return &Checker{table: t.checker.table, config: t.config.synchronous(t.budget()).apply(t.config)}
}

func (t *asyncTask) verifyProof(ctx context.Context, m *budget.Meter, r Result) error {
	if len(r.Proof.directions) != t.directions() {
		return errors.New("an equality needs a proof for each direction, and a subtyping just one")
	}
	for i, d := range r.Proof.directions {
		checker, q := t.synchronousChecker(), t.direction(i)
		if d.Recipe != nil {
			if !t.allows(d.Recipe) {
				return errors.New("the proof does not rule out floods")
			}
			translation, err := t.pairs[i].Translate(m, d.Recipe)
			if err != nil {
				return err
			}
			checker, err = translated(ctx, translation)
			if err != nil {
				return err
			}
			q = question(translation)
		}
		if err := checker.Verify(ctx, q, Result{Verdict: Success, Proof: d.Proof, Steps: r.Steps}); err != nil {
			return err
		}
	}
	return nil
}
