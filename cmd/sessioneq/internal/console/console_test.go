package console

import (
	"strings"
	"testing"
	"time"
)

func TestProgressMakesWayForOutput(t *testing.T) {
	for progress, want := range map[bool]string{
		true:  "first\n2s slow\\u001b\r\x1b[Ksecond\n3s slow\\u001b\r\x1b[K",
		false: "first\nsecond\n",
	} {
		var terminal strings.Builder
		c := Open(Streams{Out: &terminal, Err: &terminal, Progress: progress})
		c.Doing(func() string { return "slow\x1b" })
		c.Out.Line("first")
		c.refresh(quietAtFirst / 2)
		c.refresh(2 * time.Second)
		c.Out.Line("second")
		c.refresh(3 * time.Second)
		if err := c.Close(); err != nil || terminal.String() != want {
			t.Errorf("got %q, %v; want %q", terminal.String(), err, want)
		}
	}
}
