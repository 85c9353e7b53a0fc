package budget

import "sync/atomic"

// A Shared is the result of some work that is kept for all meters, and that each
// is charged for as if it were the first to ask. No goroutine waits for another:
// both do the work, and both go on with the result that was ready first.
type Shared[T any] struct {
	result atomic.Pointer[sharedResult[T]]
}

type sharedResult[T any] struct {
	value T
	steps int64
}

// Get returns the result, and charges m for it. If there is none yet, work must
// fill it in, for the same number of steps whichever meter m is. So it must not
// look at any [Receipt].
func (s *Shared[T]) Get(m *Meter, work func(*T)) *T {
	if r := s.result.Load(); r != nil {
		for steps := r.steps; steps > 0; steps -= maxCharge {
			m.Spend(int(min(steps, maxCharge)))
		}
		return &r.value
	}
	r, before := new(sharedResult[T]), m.Used()
	work(&r.value)
	r.steps = m.Used() - before
	s.result.CompareAndSwap(nil, r)
	return s.Peek()
}

// maxCharge fits an int of 32 bits.
const maxCharge = 1 << 30

// Peek returns the result, or nil if there is none yet. It is for a caller that has paid.
func (s *Shared[T]) Peek() *T {
	if r := s.result.Load(); r != nil {
		return &r.value
	}
	return nil
}

// Steps returns what the result costs. There must be one.
func (s *Shared[T]) Steps() int64 { return s.result.Load().steps }

// A Receipt stands for some work that a meter need pay for only once. It is known by its address.
type Receipt struct{ _ byte }

// Holds reports whether m was given r since it was last reset.
func (m *Meter) Holds(r *Receipt) bool {
	_, ok := m.receipts.Get(r)
	return ok
}

// Give notes that m has paid for the work that r stands for.
func (m *Meter) Give(r *Receipt) {
	if !m.Holds(r) {
		m.receipts.Put(r, struct{}{})
	}
}

// Aside calls f, which charges other and not m, for work that is bounded in another
// way. Whatever else stops f stops m too: the context of m, or a size limit.
func (m *Meter) Aside(other *Meter, f func()) {
	other.Reset(m.ctx, maxSteps)
	if err := other.Run(f); err != nil {
		m.Poll()
		panic(stop{meter: m, err: err})
	}
}

// Poll unwinds if the context has ended. It is for work that was charged in advance.
func (m *Meter) Poll() {
	if m.ctx != nil && m.ctx.Err() != nil {
		panic(stop{meter: m, err: m.ctx.Err(), cancelled: true})
	}
}
