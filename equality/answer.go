package equality

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/sessioneq/sessioneq/equality/internal/decide"
)

// cheapSteps is about a millisecond. A compiler reads hardly any of its proofs, so one that
// took fewer steps is not kept: the next query reuses its memory, and it is made again
// if it is read. That gives the very same proof, as a result depends only on its query.
const cheapSteps = 20_000

// A desk is all the memory of a query, which the next one uses again if nothing of it is kept.
type desk struct {
	task      *task
	workspace *decide.Workspace
}

var spareDesks = sync.Pool{New: func() any { return &desk{new(task), new(decide.Workspace)} }}

// recycle empties d for the next query, unless its workspace has served long enough.
func (d *desk) recycle() {
	if d.workspace.Recycle() {
		*d.task = task{}
		spareDesks.Put(d)
	}
}

// answer decides a query in a workspace. A proof that took fewer than forgetBelow steps is deferred.
func (c *Checker) answer(ctx context.Context, q *Query, cfg config, forgetBelow int64) (Result, error) {
	d := spareDesks.Get().(*desk)
	t, w := d.task, d.workspace
	w.Begin(&t.meter)
	if err := c.prepare(ctx, t, q, cfg); err != nil {
		d.recycle()
		return Result{}, err
	}
	c.nameQueryIn(w.Store, t, q)
	if t.stopped != nil {
		w.Release()
		return c.result(ctx, t, &decide.Outcome{Stopped: t.stopped})
	}
	problem := t.problem()
	outcome := w.Decide(&problem)
	if t.provedBy(outcome) && t.meter.Used() >= forgetBelow {
		own := q.copied()
		t.query = &own
		defer w.Release()
		return c.result(ctx, t, outcome)
	}
	// No other result has a pointer to a task, a node or a term.
	defer d.recycle()
	if t.provedBy(outcome) {
		return Result{Verdict: Success, Proof: c.deferProof(q, cfg), Steps: t.meter.Used()}, nil
	}
	return c.result(ctx, t, outcome)
}

// copied shares only the trees. A compiler may well keep its variables on a stack.
func (q *Query) copied() Query {
	own := *q
	own.Vars = slices.Clone(q.Vars)
	own.Sorts = slices.Clone(q.Sorts)
	return own
}

// A deferred is the query of a proof that was not kept.
type deferred struct {
	query  Query
	config config

	once  sync.Once
	proof *Proof
}

func (c *Checker) deferProof(q *Query, cfg config) *Proof {
	both := new(struct {
		proof    Proof
		deferred deferred
	})
	both.proof.checker = c
	both.proof.deferred = &both.deferred
	both.deferred.query = q.copied()
	both.deferred.config = cfg
	both.deferred.config.observe = nil
	return &both.proof
}

var errTreesChanged = errors.New("equality: the trees of a query were changed before its proof was read")

// whole returns p, or if that was deferred, the proof that it stands for.
func (p *Proof) whole() (*Proof, error) {
	if p == nil || p.deferred == nil {
		return p, nil
	}
	d := p.deferred
	d.once.Do(func() {
		r, _ := p.checker.answer(context.Background(), &d.query, d.config, 0)
		d.proof = r.Proof
	})
	if d.proof == nil {
		return nil, errTreesChanged
	}
	return d.proof, nil
}

func wholeProofs(proofs []*Proof) ([]*Proof, error) {
	whole := make([]*Proof, len(proofs))
	for i, p := range proofs {
		var err error
		whole[i], err = p.whole()
		if err != nil {
			return nil, err
		}
	}
	return whole, nil
}
