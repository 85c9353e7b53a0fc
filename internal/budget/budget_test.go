package budget_test

import (
	"context"
	"errors"
	"testing"

	"github.com/sessioneq/sessioneq/internal/budget"
)

func spin(m *budget.Meter) func() {
	return func() {
		for {
			m.Spend(1)
		}
	}
}

func TestBudgetIsExact(t *testing.T) {
	for _, steps := range []int64{0, 1, 1023, 1024, 1025, 5000} {
		m, done := budget.New(t.Context(), steps), int64(0)
		err := m.Run(func() {
			for ; ; done++ {
				m.Spend(1)
			}
		})
		if !errors.Is(err, budget.ErrSpent) || done != steps || m.Used() != steps || m.Left() != 0 {
			t.Errorf("%d steps: did %d, used %d, %d left, %v", steps, done, m.Used(), m.Left(), err)
		}
	}
}

func TestTryStopsOnlyItsOwnSlice(t *testing.T) {
	m := budget.New(t.Context(), 10_000)
	err := m.Run(func() {
		if m.Try(100, spin(m)) || m.Try(100, func() { m.Spend(1 << 30) }) || m.Try(100, func() { m.Exceed("size") }) {
			t.Error("a slice that was stopped counts as finished")
		}
		if !m.Try(100, func() { m.Spend(100) }) || m.Used() > 310 {
			t.Errorf("a slice that fits did not finish, or %d steps are too many", m.Used())
		}
		if m.Try(50, func() { m.Try(500, spin(m)); t.Error("the inner slice outlived the outer") }) {
			t.Error("the outer slice finished")
		}
		m.Try(1<<62, spin(m))
		t.Error("a slice outlived the budget")
	})
	if !errors.Is(err, budget.ErrSpent) {
		t.Errorf("got %v", err)
	}
}

func TestRunNamesTheCause(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	m := budget.New(ctx, 1<<40)
	var limit *budget.LimitError
	if err := m.Run(func() { m.Exceed("size") }); !errors.As(err, &limit) || limit.What != "size" {
		t.Errorf("got %v, want a limit", err)
	}
	cancel()
	if err := m.Run(func() { m.Try(1<<30, spin(m)) }); !errors.Is(err, context.Canceled) || m.Used() > 2000 {
		t.Errorf("got %v after %d steps, want a prompt cancellation", err, m.Used())
	}
	defer func() {
		if r := recover(); r != "other" {
			t.Errorf("recovered %v", r)
		}
	}()
	t.Error("Run returned", m.Run(func() { m.Try(1, func() { panic("other") }) }))
}
