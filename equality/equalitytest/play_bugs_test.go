package equalitytest_test

import (
	"context"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// talk returns an exchange that passes one request to a server, and counts it.
func talk(serve server, requests *int) func(*equalitytest.Player) {
	return func(p *equalitytest.Player) {
		*requests++
		var label string
		var numbers []int64
		if p.Monitor().Turn() == monitor.Client {
			label = p.SendLabel()
		}
		for range numbersAfter[label] {
			numbers = append(numbers, p.SendNumber())
		}
		for _, message := range serve(label, numbers) {
			if n, isNumber := message.(int64); isNumber {
				p.ReceiveNumber(n)
			} else {
				p.ReceiveLabel(message.(string))
			}
		}
	}
}

var numbersAfter = map[string]int{
	"add": 1, "cost": 1, "append": 1, "pin": 1, "deposit": 1, "withdraw": 1, "write": 1, "sleep": 1, "acquire": 1, "resize": 1, "fetch": 2, "page": 2,
}

// eachSubject leaves out the slow ones unless more seeds are asked for.
func eachSubject(t *testing.T, test func(t *testing.T, s subject)) {
	for _, s := range subjects {
		if !s.slow || *playSeeds > 1 {
			t.Run(s.name, func(t *testing.T) { test(t, s) })
		}
	}
}

func TestPlayCoversCorrectServers(t *testing.T) {
	eachSubject(t, func(t *testing.T, s subject) {
		if !s.quick && *playSeeds == 1 {
			return
		}
		sig := equalitytest.Parse(t, s.text)
		requests := 0
		for seed := 1; seed <= *playSeeds; seed++ {
			coverage, err := monitor.NewCoverage(sig, types.Name("main"))
			if err != nil {
				t.Fatal(err)
			}
			log := testenv.Failure(t, seed, false, func(t *rapid.T) { equalitytest.PlayWith(t, coverage, monitor.Client, talk(s.server(""), &requests)) })
			if log != nil {
				t.Fatalf("seed %d: %s", seed, log[len(log)-1])
			}
			targets, _ := coverage.Targets(context.Background())
			var missed []string
			for _, target := range targets {
				if target.Count == 0 {
					missed = append(missed, target.String())
				}
			}
			if len(missed) != s.missed || len(targets) == 0 {
				t.Errorf("seed %d: of %d targets it misses %q", seed, len(targets), missed)
			}
		}
		t.Logf("%d requests in a test", requests / *playSeeds)
	})
}

func TestPlayFindsPlantedBugs(t *testing.T) {
	planted, found := 0, 0
	eachSubject(t, func(t *testing.T, s subject) {
		sig := equalitytest.Parse(t, s.text)
		for _, bug := range s.bugs {
			seeds, runs := 0, 0
			for seed := 1; seed <= *playSeeds; seed++ {
				log := testenv.Failure(t, seed, false, func(t *rapid.T) {
					runs++
					equalitytest.Play(t, sig, types.Name("main"), monitor.Client, talk(s.server(bug), new(int)))
				})
				if strings.Contains(strings.Join(log, "\n"), "the provider is at fault") {
					seeds++
				}
			}
			planted++
			if 5*seeds >= 4**playSeeds {
				found++
			}
			t.Logf("%s: found from %d of %d seeds, in %d runs on average", bug, seeds, *playSeeds, runs / *playSeeds - 2)
		}
	})
	t.Logf("%d of %d bugs are found from four of five seeds", found, planted)
	if 20*found < 19*planted {
		t.Error("that is less than 19 in 20")
	}
}
