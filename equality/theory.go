package equality

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/kernel"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// A theory is what became of the eqtype declarations of a signature. Those that
// were declared together are proved together, on top of the earlier ones. It never
// changes, so the checkers of a signature and of its extensions share it. Nil is empty.
type theory struct {
	earlier    *theory
	equations  []*equation
	lemmas     *prove.Lemmas     // all that were proved, here or earlier
	derivation kernel.Derivation // of those proved here

	failed int  // how many were not proved, here or earlier
	open   bool // one is unknown
}

type equation struct {
	task
	decl     *validity.Decl
	outcome  decide.Outcome
	checking int64 // its share of the kernel's steps
}

func (e *equation) failed() bool { return e.outcome.Proof == nil }

// theoryKey is all of a config on which a theory depends.
type theoryKey struct {
	steps                  int64
	limited, paper, silent bool
}

// proveEquations returns the theory of the checker's signature. The error is that of the context.
func (c *Checker) proveEquations(ctx context.Context, cfg config) (th *theory, err error) {
	// An observer is told of every proof, so it has no use for those that were kept.
	key, keep := theoryKey{cfg.steps, cfg.limited, cfg.paper, cfg.silent}, cfg.observe == nil
	var missing []*validity.Batch
	for b := c.table.Batch(); b != nil && th == nil; b = b.Earlier {
		if kept, ok := b.Proved.Load(key); ok && keep {
			th = kept.(*theory)
		} else {
			missing = append(missing, b)
		}
	}
	for _, b := range slices.Backward(missing) {
		if th, err = c.extend(ctx, cfg, th, b.Equations, b.Size); err != nil {
			return nil, err
		}
		if keep {
			// No goroutine waits for another. If two did the work, both go on from the first result.
			kept, _ := b.Proved.LoadOrStore(key, th)
			th = kept.(*theory)
		}
	}
	if th == nil || th.earlier == nil || !th.earlier.open {
		return th, nil
	}
	// A later declaration may be just what an earlier one was missing.
	var unknown []*validity.Decl
	for _, e := range th.all() {
		if e.failed() && e.outcome.Refutation == nil {
			unknown = append(unknown, e.decl)
		}
	}
	if th, err = c.extend(ctx, cfg, th, unknown, c.table.Size()); err == nil {
		th.failed -= len(unknown)
	}
	return th, err
}

// extend proves declarations together: each may use all, below a constructor.
// Those that fail are struck out, and whatever used them is proved again, until
// all that are left rest only on each other. The kernel then checks them as one.
func (c *Checker) extend(ctx context.Context, cfg config, earlier *theory, decls []*validity.Decl, size int) (*theory, error) {
	th := &theory{earlier: earlier}
	var base *prove.Lemmas
	if earlier != nil {
		base = earlier.lemmas
		th.failed = earlier.failed
		th.open = earlier.open
	}
	var standing []*equation
	for _, decl := range decls {
		e := &equation{task: task{declared: true, config: cfg, theory: th, size: size}, decl: decl}
		e.meter.Reset(ctx, cfg.budget(size))
		c.nameEquation(ctx, &e.task, decl)
		th.equations = append(th.equations, e)
		e.outcome.Stopped = e.stopped
		if e.stopped == nil {
			standing = append(standing, e)
		}
	}
	for open := slices.Clone(standing); len(standing) > 0 && ctx.Err() == nil; {
		struck := th.attempt(ctx, base, standing, open)
		if len(struck) == 0 {
			break
		}
		standing = slices.DeleteFunc(standing, (*equation).failed)
		open = nil
		for _, e := range standing {
			p := e.outcome.Proof
			p.Keep() // tidying could bring in a lemma that is struck out
			if p.Transitive || slices.ContainsFunc(p.Lemmas, func(l *kernel.Closure) bool { return struck[l] }) {
				open = append(open, e)
			}
		}
	}
	if len(standing) == 0 {
		th.lemmas = base
	}
	for _, e := range th.equations {
		if e.failed() {
			th.failed++
			th.open = th.open || e.outcome.Refutation == nil
		}
	}
	return th, ctx.Err()
}

// attempt takes the standing equations as lemmas, and proves those that are open.
// It returns the claims that failed. If none did, all have the kernel's theorem.
func (th *theory) attempt(ctx context.Context, base *prove.Lemmas, standing, open []*equation) map[*kernel.Closure]bool {
	claims, struck := make([]*kernel.Closure, len(standing)), map[*kernel.Closure]bool{}
	for i, e := range standing {
		claims[i] = &e.claim
	}
	var batch *prove.Batch
	// This is linear in the declarations, and so bounded as validation is.
	if m := budget.New(ctx, math.MaxInt64); m.Run(func() { th.lemmas, batch = base.With(m, claims) }) != nil {
		return nil
	}
	for _, e := range open {
		e.meter.Reset(ctx, e.config.budget(e.size))
		e.outcome = e.decide()
		if ctx.Err() != nil {
			return nil
		}
		if e.failed() {
			struck[&e.claim] = true
		}
	}
	if len(struck) > 0 {
		return struck
	}

	var proofs []*prove.Found
	var left int64
	for _, e := range standing {
		proofs, left = append(proofs, e.outcome.Proof.Found), min(left+e.meter.Left(), 1<<61)
	}
	th.derivation = batch.Derivation(proofs)
	m := budget.New(ctx, left)
	var err error
	store := term.NewStore(m)
	defer store.Release()
	stopped := m.Run(func() { batch.Theorem, err = kernel.Check(store, th.derivation, nil) })
	var rejection *kernel.Rejection
	errors.As(err, &rejection)
	owns := func(e *equation) bool {
		return rejection != nil && slices.Contains(e.outcome.Proof.Owned(), rejection.Closure)
	}
	culprit := slices.IndexFunc(standing, owns)
	for i, e := range standing {
		e.outcome.Proof.Theorem, e.checking = batch.Theorem, min(m.Used()/int64(len(standing)), e.meter.Left())
		if (stopped != nil || err != nil) && (culprit < 0 || culprit == i) {
			e.outcome = decide.Outcome{Stopped: stopped}
			struck[&e.claim] = true
			if err != nil {
				e.outcome.Tried = []string{decide.Refused + err.Error()}
			}
		}
	}
	return struck
}

func (th *theory) allLemmas() *prove.Lemmas {
	if th == nil {
		return nil
	}
	return th.lemmas
}

// all returns the equations in the order of their declarations, each at its last try.
func (th *theory) all() (equations []*equation) {
	var layers []*theory
	for ; th != nil; th = th.earlier {
		layers = append(layers, th)
	}
	position := map[*validity.Decl]int{}
	for _, layer := range slices.Backward(layers) {
		for _, e := range layer.equations {
			if i, again := position[e.decl]; again {
				equations[i] = e
			} else {
				position[e.decl] = len(equations)
				equations = append(equations, e)
			}
		}
	}
	return equations
}

// needed returns the claims of the equations on which some proofs rest, going by
// their outlines, or of all that were proved.
func (th *theory) needed(proofs []*Proof, all bool, outline func(*decide.Proof) prove.Outline) map[*kernel.Closure]bool {
	needed, proved := map[*kernel.Closure]bool{}, map[*kernel.Closure]*decide.Proof{}
	for _, e := range th.all() {
		if !e.failed() {
			proved[&e.claim] = e.outcome.Proof
		}
	}
	var queue []*decide.Proof
	for _, p := range proofs {
		if p != nil && p.found != nil {
			needed[&p.task.claim] = true
			queue = append(queue, p.found)
		}
	}
	for ; len(queue) > 0 && !all; queue = queue[1:] {
		o := outline(queue[0])
		all = o.Transitive
		for _, lemma := range o.Lemmas {
			if !needed[lemma] {
				needed[lemma], queue = true, append(queue, proved[lemma])
			}
		}
	}
	for claim := range proved {
		needed[claim] = needed[claim] || all
	}
	return needed
}
