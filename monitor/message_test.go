package monitor_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/sessioneq/sessioneq/monitor"
)

func TestRefusalsCanBeCompared(t *testing.T) {
	refusal := func(first, second int64) error {
		m := start(t, "type main = !a. !b. !{b < 5}. 1")
		if err := m.Number(monitor.Client, first); err != nil {
			t.Fatal(err)
		}
		return m.Number(monitor.Client, second)
	}
	if diff := cmp.Diff(refusal(1, 7), refusal(1, 7)); diff != "" {
		t.Error(diff)
	}
	if cmp.Equal(refusal(1, 7), refusal(1, 8)) || cmp.Equal(refusal(1, 7), refusal(2, 7)) {
		t.Error("refusals with other numbers are equal")
	}
}
