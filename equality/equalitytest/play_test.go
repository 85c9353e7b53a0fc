package equalitytest_test

import (
	"flag"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

var playSeeds = flag.Int("play.seeds", 1, "from how many seeds a planted bug must be found")

func TestMain(m *testing.M) { testenv.Main(m) }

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

func TestPlayStopsWhereAnIndexOutgrowsTheMonitor(t *testing.T) {
	testenv.Check(t, 3, play(t, "type main := t{2} type t{n} = &{ square : t{n*n*n*n} }", monitor.Client, func(p *equalitytest.Player) {
		for range 20 {
			p.SendLabel()
		}
		t.Error("the conversation went past the limit on the size of numbers")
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
	log := testenv.Failure(t, 1, false, play(t, text, monitor.Client, func(p *equalitytest.Player) {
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
		{"the exchange does nothing", "type main = &{ get : main }", monitor.Client, func(*equalitytest.Player) {},
			[]string{"the exchange function passed no message in 200 calls, so nothing is tested"}},
		{"the first message is impossible", "type main = &{ put : !n. !{n > 10 /\\ n < 5}. main }", monitor.Client, func(*equalitytest.Player) {},
			[]string{"cannot play the type: it allows the client no first message"}},
		{"so is that of the other side", "type main = ?n. ?{2*n = 1}. main", monitor.Client, func(*equalitytest.Player) {},
			[]string{"cannot play the type: it allows the provider no first message"}},
		{"the first number is too large", "type main = !n. !{n > 2^70}. main", monitor.Client, func(p *equalitytest.Player) { p.SendNumber() },
			[]string{"cannot play the type: no number that the type allows here fits in an int64; pass one to Monitor().BigNumber"}},
		{"there is no message", "type main = 1", monitor.Client, func(*equalitytest.Player) {},
			[]string{"cannot play the type: it has no message"}},
		{"there is no side", "type main = 1", monitor.Nobody, func(*equalitytest.Player) {},
			[]string{"Play needs a function, and the provider or the client for a side"}},
	} {
		if got := testenv.Failure(t, 1, true, play(t, tt.text, tt.side, tt.exchange)); !slices.Equal(got, tt.want) {
			t.Errorf("%s: got %q", tt.why, got)
		}
	}
}

func TestPlayFailsIfNoConversationTestsAnything(t *testing.T) {
	onlySend := func(p *equalitytest.Player) {
		if p.Monitor().Turn() == monitor.Client {
			p.SendLabel()
		}
	}
	onlyReceive := func(p *equalitytest.Player) {
		if p.Monitor().Turn() == monitor.Provider {
			p.ReceiveLabel("hello")
		}
	}
	request := func(p *equalitytest.Player) {
		p.SendLabel()
		p.SendNumber()
	}
	for _, tt := range []struct {
		why, text string
		exchange  func(*equalitytest.Player)
		fails     bool
	}{
		{"no reply is checked", "type main = &{ get : +{ ok : main } }", onlySend, true},
		{"no request follows the greeting", "type main = +{ hello : &{ quit : 1 } }", onlyReceive, true},
		{"no request can be finished", "type main = &{ put : !n. !{n > 2^70}. main }", request, true},
		{"the type has no reply", "type main = &{ put : &{ quit : 1 } }", onlySend, false},
		{"the type allows none", "type main = &{ get : +{ ok : ?{false}. 1 } }", onlySend, false},
		{"some requests can be finished", "type main = &{ put : !n. !{n > 2^70}. 1, get : !n. 1 }", request, false},
	} {
		if log := testenv.Failure(t, 1, false, play(t, tt.text, monitor.Client, tt.exchange)); (log != nil) != tt.fails {
			t.Errorf("%s: got %q", tt.why, log)
		}
	}
}

func TestPlayShrinksToTheEdgeOfAFailure(t *testing.T) {
	for _, tt := range []struct {
		why, text string
		accepts   func(n int64) bool
		want      string
	}{
		{"one number", "type main = !n. !{n <= 1000000}. +{ ok : main }",
			func(n int64) bool { return n <= 5000 }, "client sends n = 5001"},
		{"a negative number", "type main = !n:int. !{n >= -1000000}. +{ ok : main }",
			func(n int64) bool { return n >= -5000 }, "client sends n = -5001"},
		{"no limit", "type main = !n. +{ ok : main }",
			func(n int64) bool { return n <= 5000 }, "client sends n = 5001"},
	} {
		sig := equalitytest.Parse(t, tt.text)
		for seed := 1; seed <= *playSeeds; seed++ {
			log := testenv.Failure(t, seed, true, func(t *rapid.T) {
				equalitytest.Play(t, sig, types.Name("main"), monitor.Client, func(p *equalitytest.Player) {
					p.ReceiveLabel(when(tt.accepts(p.SendNumber()), "ok", "error"))
				})
			})
			if len(log) != 3 || log[0] != tt.want {
				t.Errorf("%s, seed %d: got %q", tt.why, seed, log)
			}
		}
	}
}

func TestPlayShrinksATotalToTheEdgeOfAFailure(t *testing.T) {
	sig := equalitytest.Parse(t, `type main := t{0} type t{total} = !n. !{n <= 1500 /\ total + n <= 1000000}. +{ ok : t{total+n} }`)
	exact := 0
	for seed := 1; seed <= *playSeeds; seed++ {
		var total int64
		log := testenv.Failure(t, seed, true, func(t *rapid.T) {
			total = 0
			equalitytest.Play(t, sig, types.Name("main"), monitor.Client, func(p *equalitytest.Player) {
				total += p.SendNumber()
				p.ReceiveLabel(when(total <= 5000, "ok", "error"))
			})
		})
		if total <= 5000 || len(log) > 20 {
			t.Errorf("seed %d: the total is %d, after %q", seed, total, log)
		}
		exact += when(total == 5001, 1, 0)
	}
	if 5*exact < 4**playSeeds {
		t.Errorf("the total shrinks to 5001 from only %d of %d seeds", exact, *playSeeds)
	}
}

func TestPlayGoesSomeWayTowardsALimitThatIsTooDeep(t *testing.T) {
	sig := equalitytest.Parse(t, "type main := t{0} type t{n} = &{ add : !{n < 2^40}. +{ ok : t{n+1} }, reset : main, quit : 1 }")
	property := func(most int) func(*rapid.T) {
		return func(t *rapid.T) {
			n := 0
			equalitytest.Play(t, sig, types.Name("main"), monitor.Client, func(p *equalitytest.Player) {
				if p.SendLabel() != "add" {
					n = 0
					return
				}
				n++
				p.ReceiveLabel(when(n <= most, "ok", "error"))
			})
		}
	}
	if log := testenv.Failure(t, 1, false, property(1<<30)); log != nil {
		t.Errorf("a correct server fails: %q", log)
	}
	log := testenv.Failure(t, 1, false, property(5000))
	if len(log) == 0 || len(log) > 700 || !strings.Contains(log[0], "is too deep to reach") || log[len(log)-2] != "provider sends error" {
		t.Errorf("got %d lines: %q", len(log), log[:min(len(log), 5)])
	}
}

func TestSkipInAnExchangeFailsNoCorrectCode(t *testing.T) {
	const text = "type main := t{0} type t{n} = &{ add : +{ ok : ?{n < 100}. t{n+1}, full : ?{n = 100}. t{n} } }"
	sig := equalitytest.Parse(t, text)
	even := rapid.IntRange(0, 99).Filter(func(n int) bool { return n%2 == 0 })
	property := func(before, halfway func(*rapid.T), limit int) func(*rapid.T) {
		return func(t *rapid.T) {
			n := 0
			equalitytest.Play(t, sig, types.Name("main"), monitor.Client, func(p *equalitytest.Player) {
				before(t)
				p.SendLabel()
				halfway(t)
				n++
				p.ReceiveLabel(when(n <= limit, "ok", "full"))
			})
		}
	}
	nothing := func(*rapid.T) {}
	filter := func(t *rapid.T) { even.Draw(t, "even") }
	skip := func(t *rapid.T) {
		if rapid.Bool().Draw(t, "skip") {
			t.SkipNow()
		}
	}
	for _, tt := range []struct {
		why             string
		before, halfway func(*rapid.T)
		limit           int
		fails           bool
	}{
		{"a filter halfway", nothing, filter, 100, false},
		{"a skip halfway", nothing, skip, 100, false},
		{"a skip before the first message", skip, nothing, 100, false},
		{"which does not keep the player from the limit", skip, nothing, 99, true},
		{"no exchange is ever completed", nothing, (*rapid.T).SkipNow, 100, true},
	} {
		for seed := 1; seed <= *playSeeds; seed++ {
			if log := testenv.Failure(t, seed, false, property(tt.before, tt.halfway, tt.limit)); (log != nil) != tt.fails {
				t.Errorf("%s, seed %d: got %q", tt.why, seed, log)
			}
		}
	}
}

func TestPlayAimsWithinAChannelThatIsSent(t *testing.T) {
	sig := equalitytest.Parse(t, `type main = &{ open : file{0} * main, quit : 1 }
		type file{n} = &{ write : !{n < 50}. file{n+1}, close : ?k. ?{k = n}. 1 }`)
	coverage, err := monitor.NewCoverage(sig, types.Name("main"))
	if err != nil {
		t.Fatal(err)
	}
	testenv.Check(t, 20, func(t *rapid.T) {
		equalitytest.PlayWith(t, coverage, monitor.Client, func(p *equalitytest.Player) {
			if p.SendLabel() == "open" {
				file := p.ReceiveChannel()
				var n int64
				for file.SendLabel() == "write" {
					n++
				}
				file.ReceiveNumber(n)
			}
		})
	})
	equalitytest.Covered(t, coverage)
}

func TestPlayEndsWhereTheTestStaysOnAChannelThatWasSent(t *testing.T) {
	sig := equalitytest.Parse(t, `type main = &{ open : feed{0} * main }
		type feed{n} = &{ next : !{n < 300}. feed{n+1}, rewind : feed{0} }`)
	var furthest int
	testenv.Check(t, 5, func(t *rapid.T) {
		var feed *equalitytest.Player
		var n, exchanges int
		equalitytest.Play(t, sig, types.Name("main"), monitor.Client, func(p *equalitytest.Player) {
			if exchanges++; exchanges > endless {
				t.Fatal("the conversation does not end")
			}
			if feed == nil {
				p.SendLabel()
				feed = p.ReceiveChannel()
				return
			}
			n = when(feed.SendLabel() == "next", n+1, 0)
			furthest = max(furthest, n)
		})
	})
	if furthest != 300 {
		t.Errorf("the feed got only to %d", furthest)
	}
}

// endless is more exchanges than a conversation with limits of a few hundred has.
const endless = 50_000

// A script's ceiling on numbers is now and then below the limit, and so keeps done from being sent.
func TestPlayEndsWhereAReplyNeverComes(t *testing.T) {
	sig := equalitytest.Parse(t, "type main = !n. t{n} type t{n} = +{ tick : ?{n <= 10^11}. t{n}, done : ?{n > 10^11}. main }")
	testenv.Check(t, 30, func(t *rapid.T) {
		exchanges := 0
		equalitytest.Play(t, sig, types.Name("main"), monitor.Client, func(p *equalitytest.Player) {
			if exchanges++; exchanges > endless {
				t.Fatal("the conversation does not end")
			}
			if p.Monitor().Turn() == monitor.Client {
				p.SendNumber()
			}
			p.ReceiveLabel(p.Monitor().Next().Labels[0])
		})
	})
}

func TestPlayGoesOnBeyondItsPlan(t *testing.T) {
	for why, text := range map[string]string{
		"a type is sent":    "type main = ?[a]. a type sent = !n. !{7 < n /\\ n < 10}. sent",
		"an argument grows": "type main := t[sent] type t[k] = &{ push : t[u[k]], pop : k } type u[k] = &{ pop : k } type sent = !n. !{7 < n /\\ n < 10}. sent",
	} {
		numbers := map[int64]bool{}
		testenv.Check(t, 10, play(t, text, monitor.Client, func(p *equalitytest.Player) {
			switch p.Monitor().Next().Kind {
			case monitor.KindType:
				_ = p.Monitor().Type(monitor.Provider, types.Name("sent"))
			case monitor.KindLabel:
				p.SendLabel()
			default:
				numbers[p.SendNumber()] = true
			}
		}))
		if len(numbers) != 2 {
			t.Errorf("%s: the numbers are %v", why, numbers)
		}
	}
}

func TestCoveredListsWhatWasMissed(t *testing.T) {
	coverage, err := monitor.NewCoverage(equalitytest.Parse(t, "type main = &{ get : +{ found : main, missing : main } }"), types.Name("main"))
	if err != nil {
		t.Fatal(err)
	}
	testenv.Check(t, 5, func(t *rapid.T) {
		equalitytest.PlayWith(t, coverage, monitor.Client, func(p *equalitytest.Player) {
			p.SendLabel()
			p.ReceiveLabel("found")
		})
	})
	var r recorder
	if equalitytest.Covered(&r, coverage) || r.String() != "1 of 3 targets were not reached:\n1:39: the branch missing\n" {
		t.Errorf("got %q", r.String())
	}
}

func TestPlayReachesAnEdgeThatTakesTheSolver(t *testing.T) {
	sig := equalitytest.Parse(t, `type main = !a. !b. !{a >= 5 /\ b >= 5 /\ 37*a + 91*b <= 10000}. main`)
	coverage, err := monitor.NewCoverage(sig, types.Name("main"))
	if err != nil {
		t.Fatal(err)
	}
	testenv.Check(t, 10, func(t *rapid.T) {
		equalitytest.PlayWith(t, coverage, monitor.Client, func(p *equalitytest.Player) { p.SendNumber() })
	})
	equalitytest.Covered(t, coverage)
}

func TestParallelTestsShareAPlan(t *testing.T) {
	sig := equalitytest.Parse(t, login.text)
	coverage, err := monitor.NewCoverage(sig, types.Name("main"))
	if err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	for worker := range 4 {
		group.Add(1)
		go func() {
			defer group.Done()
			conversations := rapid.Custom(func(t *rapid.T) (requests int) {
				equalitytest.PlayWith(t, coverage, monitor.Client, talk(login.server(""), &requests))
				return requests
			})
			for i := range 25 {
				conversations.Example(25*worker + i)
			}
		}()
	}
	group.Wait()
	equalitytest.Covered(t, coverage)
}
