package equalitytest_test

import (
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

var playSeeds = flag.Int("play.seeds", 8, "from how many seeds a planted bug must be found")

// A transcript takes the place of a test that is meant to fail.
type transcript struct {
	*testing.T
	lines  []string
	failed bool
}

func (r *transcript) Logf(format string, args ...any) {
	if line := fmt.Sprintf(format, args...); !strings.HasPrefix(line, "[rapid]") {
		r.lines = append(r.lines, line)
	}
}
func (r *transcript) Errorf(string, ...any) { r.failed = true }
func (r *transcript) Failed() bool          { return false }

// failure runs a property rapid's default number of times, and returns the log of its failure, or nil.
func failure(t *testing.T, seed int, shrink bool, property func(*rapid.T)) []string {
	settings := map[string]string{
		// Run i of rapid starts from its seed plus 0+1+…+i, so seeds lie far apart.
		"rapid.seed": strconv.Itoa(seed * 100_000), "rapid.nofailfile": "true", "rapid.shrinktime": "30s",
		"rapid.checks": flag.Lookup("rapid.checks").DefValue, "test.short": "false",
	}
	if !shrink {
		settings["rapid.shrinktime"] = "0s"
	}
	for name, value := range settings {
		setting := flag.Lookup(name).Value
		defer func(old string) { _ = setting.Set(old) }(setting.String())
		if err := setting.Set(value); err != nil {
			t.Fatal(err)
		}
	}
	r := &transcript{T: t}
	if rapid.Check(r, property); !r.failed {
		return nil
	}
	return r.lines
}

// play returns the property that plays the type main of a text.
func play(t *testing.T, text string, side monitor.Party, exchange func(*equalitytest.Player)) func(*rapid.T) {
	sig := equalitytest.Parse(t, text)
	return func(t *rapid.T) { equalitytest.Play(t, sig, types.Name("main"), side, exchange) }
}

func TestPlayReachesEdges(t *testing.T) {
	for text, edges := range map[string][]int64{
		`type main = !n. !{70000 < n /\ n < 900000}. main`:                               {70001, 899999},
		`type main = !n:int. !{-70000 <= n /\ n <> 12345}. main`:                         {-70000, -1, 0, 12344, 12346},
		`type main = !n. !{512 | n}. !{n <= 50000}. main`:                                {0, 512, 49664},
		`type main = !n. !{?k. n = 7*k /\ k < 1000}. main`:                               {6993},
		`type main = !n. t{min(n, 30000)} type t{n} = !k. !{k = n}. main`:                {29999, 30000},
		`type main = !n. +{ small : ?{3*n < 100000}. main, large : ?{n > 33333}. main }`: {33333, 33334},
		`type main = !n. !{?k. n = k*k}. main`:                                           {0, 1, 4},
		`type main = !n. !{n < 70000}. t{n} type t{n} = !k. !{k < 70000}. t{n*n mod 7}`:  {69999},
		`type main = !a. !b. !{a + b = 77777}. main`:                                     {77777},
	} {
		var drawn []int64
		testenv.Check(t, 5, play(t, text, monitor.Client, func(p *equalitytest.Player) {
			if drawn = append(drawn, p.SendNumber()); p.Monitor().Turn() == monitor.Provider {
				p.ReceiveLabel(p.Monitor().Next().Labels[0])
			}
		}))
		for _, edge := range edges {
			if !slices.Contains(drawn, edge) {
				t.Errorf("%s: %d is not among %d numbers", text, edge, len(drawn))
			}
		}
	}
}

func TestPlayLooksNoFurtherThanItCan(t *testing.T) {
	testenv.Check(t, 3, play(t, "type main = !n. +{ stop : 1, go : t{n} } type t{n} = +{ square : t{n*n} }", monitor.Client, func(p *equalitytest.Player) {
		p.SendNumber()
		p.ReceiveLabel("stop")
	}))
}

func TestPlayAvoidsARequestThatItCannotFinish(t *testing.T) {
	requests := 0
	const text = "type main = &{ a : !x. !y. !{x + y = 10}. main, b : !x. 1 -o !{x < 0}. main }"
	testenv.Check(t, 10, play(t, text, monitor.Client, func(p *equalitytest.Player) {
		requests++
		defer func() {
			if p.Monitor().Next().Kind != monitor.KindLabel {
				t.Errorf("the player is stuck where the %v", p.Monitor().Next())
			}
		}()
		p.SendLabel()
		p.SendNumber()
		p.SendNumber()
	}))
	if requests < 50 {
		t.Errorf("only %d requests", requests)
	}
}

func TestPlayStopsWhereNothingIsAllowed(t *testing.T) {
	uses, longest := 0, 0
	property := play(t, "type main := q{3} type q{n} = &{ use : !{n > 0}. q{n-1} }", monitor.Client, func(p *equalitytest.Player) {
		p.SendLabel()
		uses++
	})
	testenv.Check(t, 10, func(t *rapid.T) {
		uses = 0
		property(t)
		longest = max(longest, uses)
	})
	if longest != 3 {
		t.Errorf("the longest conversation has %d messages", longest)
	}
}

func TestPlayDrivesACounterToItsLimit(t *testing.T) {
	const text = "type main := s{0} type s{n} = &{ push : !{n < 20}. s{n+1}, clear : main, peek : s{n}, quit : 1 }"
	log := failure(t, 1, false, play(t, text, monitor.Client, func(p *equalitytest.Player) {
		if p.SendLabel() == "push" && !slices.Contains(p.Monitor().Next().Labels, "push") {
			panic("full")
		}
	}))
	if log == nil {
		t.Error("the stack was never full")
	}
}

func TestPlayFailures(t *testing.T) {
	for _, tt := range []struct {
		why, text string
		side      monitor.Party
		exchange  func(*equalitytest.Player)
		want      []string
	}{
		{"the code never replies", "type main = &{ get : +{ ok : main } }", monitor.Client,
			func(p *equalitytest.Player) { p.SendLabel() },
			[]string{"client sends get", "the test would send a label for the client, but the type says: provider sends ok"}},
		{"the test plays the provider, and channels change hands", "type text type main = text * (!n. !{n > 0}. 1) * (?k. ?{k = 1}. 1) -o 1", monitor.Provider,
			func(p *equalitytest.Player) {
				p.SendValue()
				p.SendChannel().ReceiveNumber(1)
				p.ReceiveChannel().ReceiveNumber(2)
			},
			[]string{
				"provider sends a value of type text", "provider sends a channel", "on channel 1: client sends n = 1",
				"client sends a channel", "on channel 2: provider sends k = 2",
				"on channel 2: the provider is at fault: provider sends k = 2, and that leads to the promise k = 1 (k = 2), which is false",
			}},
		{"a value is of the wrong type", "type text type blob type main = text * 1", monitor.Client,
			func(p *equalitytest.Player) { p.ReceiveValue("blob") },
			[]string{
				"provider sends a value of type blob",
				"the provider is at fault: provider sends a value of type blob, but the type says that the provider sends a value of type text",
			}},
		{"there is no side", "type main = 1", monitor.Nobody, func(*equalitytest.Player) {},
			[]string{"Play needs a function, and the provider or the client for a side"}},
	} {
		if got := failure(t, 1, true, play(t, tt.text, tt.side, tt.exchange)); !slices.Equal(got, tt.want) {
			t.Errorf("%s: got %q", tt.why, got)
		}
	}
}
