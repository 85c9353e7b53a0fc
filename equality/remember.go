package equality

import (
	"context"
	"sync/atomic"

	"github.com/sessioneq/sessioneq/equality/internal/decide"
	"github.com/sessioneq/sessioneq/equality/internal/prove"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Remember is an option for [New] and [Build]. It makes each pair of names that a query
// proves a lemma for later queries, so that a large protocol is paid for once. A proof
// that uses such lemmas still stands alone.
//
// The steps and the evidence of a query then depend on what was asked before, and an
// unknown may become a success. Whatever is decided without the option is decided with it.
// The memory is bounded in proportion to the signature, and starts afresh when it is full.
func Remember() Option {
	return Option{func(c config) config {
		c.remember = true
		return c
	}}
}

// A memory is full when its proofs have cost the kernel this many steps: some
// megabytes, and room to compare each definition of the signature a few times over.
const (
	memorySteps        = 500_000
	memoryStepsPerNode = 50
)

// recallPart is the part of the budget that a try with remembered lemmas gets. More
// lemmas can lead a search astray, so the whole budget is kept for a try without them.
const recallPart = 4

// A memory is the lemmas that the queries of a checker have left behind.
type memory struct {
	lemmas   atomic.Pointer[prove.Memory]
	capacity int64
}

// newMemory returns an empty memory for a signature of that many nodes.
func newMemory(size int) *memory {
	mem := &memory{capacity: memorySteps + memoryStepsPerNode*int64(size)}
	mem.lemmas.Store(new(prove.Memory))
	return mem
}

// decide works on a query, with the help of the checker's memory if it has one.
func (c *Checker) decide(ctx context.Context, t *task) decide.Outcome {
	if c.memory == nil || t.stopped != nil || t.config.paper || t.theory != c.theory {
		return t.decide()
	}
	lemmas := c.memory.lemmas.Load()
	problem := t.problem()
	problem.ListClosures = true
	outcome := t.recall(ctx, problem, lemmas)
	if outcome.Proof == nil && outcome.Refutation == nil {
		outcome = decide.Decide(&t.meter, problem)
	}
	if outcome.Proof != nil {
		c.memory.keep(budget.New(ctx, t.config.budget(t.size)), lemmas, outcome.Proof.Found)
	}
	return outcome
}

// recall tries a problem with remembered lemmas. It is charged only if that decides it.
func (t *task) recall(ctx context.Context, problem decide.Problem, lemmas *prove.Memory) decide.Outcome {
	if lemmas.Weight() == 0 {
		return decide.Outcome{}
	}
	problem.Lemmas = problem.Lemmas.Recalling(lemmas)
	aside := budget.New(ctx, t.meter.Left()/recallPart)
	outcome := decide.Decide(aside, problem)
	if outcome.Proof != nil || outcome.Refutation != nil {
		_ = t.meter.Run(func() { t.meter.Spend(int(aside.Used())) }) // the verdict stands even if the context has ended
	}
	return outcome
}

// keep adds the closures of a proof to the lemmas with which its query began.
func (mem *memory) keep(m *budget.Meter, lemmas *prove.Memory, found *prove.Found) {
	if lemmas.Weight() > mem.capacity && found.HasClosures() {
		fresh := new(prove.Memory)
		// A proof that rests on the old lemmas would keep them from being collected.
		if !mem.lemmas.CompareAndSwap(lemmas, fresh) || found.Recalls() {
			return
		}
		lemmas = fresh
	}
	_ = m.Run(func() { lemmas.Keep(m, found) }) // a proof that is not kept is only forgotten
}
