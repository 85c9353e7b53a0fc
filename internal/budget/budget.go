// Package budget counts steps of work and stops a computation that has used
// too many, has grown too large, or whose context has ended.
//
// A computation is stopped by a private panic that only [Meter.Run], [Meter.Try] and
// [Meter.RunWithin] recover, so running out can never be mistaken for an answer.
// One step stands for some tens of nanoseconds.
package budget

import (
	"context"
	"errors"
	"math"
)

// ErrSpent is what [Meter.Run] returns when the steps ran out.
var ErrSpent = errors.New("step budget spent")

// A LimitError says that a value grew past one of the size limits.
type LimitError struct{ What string }

func (e *LimitError) Error() string { return "size limit exceeded: " + e.What }

const maxSteps = math.MaxInt64 / 4 // leaves room to add without overflow

// A Meter counts the steps of one goroutine. The zero Meter allows none.
type Meter struct {
	fuel    int64 // steps until the next poll
	granted int64 // steps used, plus fuel
	limit   int64 // of the innermost Try, or total
	total   int64
	ctx     context.Context
}

// stop is the panic that unwinds a computation.
type stop struct {
	meter     *Meter
	err       error
	cancelled bool
}

// New returns a meter that allows the given number of steps.
func New(ctx context.Context, steps int64) *Meter {
	m := new(Meter)
	m.Reset(ctx, steps)
	return m
}

// Reset makes m as good as new.
func (m *Meter) Reset(ctx context.Context, steps int64) {
	steps = min(max(steps, 0), maxSteps)
	*m = Meter{limit: steps, total: steps, ctx: ctx}
}

// Spend charges n steps, and unwinds if they are not there or the context has ended.
func (m *Meter) Spend(n int) {
	m.fuel -= int64(uint(n)) // on 32 bits, a charge that has overflowed stays large
	if m.fuel < 0 {
		m.poll()
	}
}

func (m *Meter) poll() {
	used := m.granted - m.fuel
	if used > m.limit || used < 0 {
		// Work is charged before it is done, so a refused charge does not count in full.
		m.granted = m.limit + 1
		m.fuel = 0
		panic(stop{meter: m, err: ErrSpent})
	}
	m.granted = used
	m.fuel = 0
	if used >= PollEvery {
		Unwind()
	}
	if m.ctx != nil {
		if err := m.ctx.Err(); err != nil {
			panic(stop{meter: m, err: err, cancelled: true})
		}
	}
	m.fuel = min(PollEvery, m.limit-used)
	m.granted += m.fuel
}

// Exceed unwinds because the named size limit was hit.
func (m *Meter) Exceed(what string) {
	panic(stop{meter: m, err: &LimitError{What: what}})
}

// Used returns the steps spent so far, which is never more than the budget.
func (m *Meter) Used() int64 { return min(m.granted-m.fuel, m.total) }

// Left returns the steps that remain, within the innermost [Meter.Try].
func (m *Meter) Left() int64 { return max(m.limit-(m.granted-m.fuel), 0) }

// Run calls f. It returns nil if f returned, and otherwise [ErrSpent], a
// [*LimitError] or the error of the context. Other panics pass through.
func (m *Meter) Run(f func()) (err error) {
	defer func() {
		if r := recover(); r != nil {
			s, ok := r.(stop)
			if !ok || s.meter != m {
				panic(r)
			}
			err = s.err
		}
	}()
	f()
	return nil
}

// Try calls f with at most the given number of further steps, and reports
// whether it finished without using them up or hitting a size limit. It keeps
// unwinding if an enclosing budget is spent or the context has ended.
func (m *Meter) Try(steps int64, f func()) (finished bool) { return m.RunWithin(steps, f) == nil }

// RunWithin is [Meter.Try], but returns what stopped f: [ErrSpent] or a [*LimitError].
func (m *Meter) RunWithin(steps int64, f func()) (err error) {
	outer, used := m.limit, m.granted-m.fuel
	m.limit = min(outer, used+min(max(steps, 0), maxSteps))
	m.fuel = max(min(m.fuel, m.limit-used), 0)
	m.granted = used + m.fuel
	defer func() {
		m.limit = outer
		if r := recover(); r != nil {
			s, ok := r.(stop)
			if !ok || s.meter != m || s.cancelled {
				panic(r)
			}
			if m.granted-m.fuel > outer {
				panic(stop{meter: m, err: ErrSpent})
			}
			err = s.err
		}
	}()
	f()
	return nil
}
