package monitor_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

func Example() {
	file, _ := syntax.Parse("", []byte(`
		type drive{used} = &{ put   : !size. !{used + size <= 5000}. drive{used+size},
		                      usage : ?n. ?{n = used}. drive{used},
		                      quit  : 1 }`))
	sig, _ := signature.New(file.Decls...)
	m, _ := monitor.New(sig, types.Name("drive", arith.Int(4000)))

	fmt.Println(m.Next())
	fmt.Println(m.Label(monitor.Client, "put"))
	fmt.Println(m.Number(monitor.Client, 1001))
	fmt.Println(m.Number(monitor.Client, 1000))
	// Output:
	// client sends put or quit or usage
	// <nil>
	// the client is at fault: client sends size = 1001, and that leads to the promise used+size <= 5000 (size = 1001, used = 4000), which is false; before that: client sends put
	// <nil>
}

// A false promise is the fault of the party that made it, whoever sent the message.
func ExampleRefusal() {
	n := arith.Var("n")
	m, _ := monitor.New(nil, types.Forall(n, types.Assert(arith.Lt(n, arith.Int(5)), types.One)))

	var refusal *monitor.Refusal
	if errors.As(m.Number(monitor.Client, 7), &refusal) {
		fmt.Printf("%v, but the %v promised %v\n", refusal.Message, refusal.Blame, refusal.Promise)
	}
	// Output:
	// client sends n = 7, but the provider promised n < 5
}

func ExampleMonitor_Pipeline() {
	file, _ := syntax.Parse("", []byte(`type quota{n} = &{ use : !{n > 0}. +{ ok : quota{n-1} } }`))
	sig, _ := signature.New(file.Decls...)
	m, _ := monitor.New(sig, types.Name("quota", arith.Int(1)))
	m.Pipeline(8)

	fmt.Println(m.Label(monitor.Client, "use"))
	fmt.Println(m.Label(monitor.Client, "use"))
	fmt.Println(m.Label(monitor.Provider, "ok"))
	// Output:
	// <nil>
	// <nil>
	// the client is at fault: client sends use, and that leads to the promise n > 0 (n = 0), which is false; before that: client sends use, provider sends ok
}

func ExampleCoverage() {
	file, _ := syntax.Parse("pool.rast", []byte(`
		type pool{n} = &{ get : +{ ok   : ?{n < 2}. pool{n+1},
		                           full : ?{n = 2}. pool{n},
		                           over : ?{n > 5}. 1 } }`))
	sig, _ := file.Signature(context.Background())
	coverage, _ := monitor.NewCoverage(sig, types.Name("pool", arith.Int(0)))

	m, _ := coverage.Monitor() // one for each conversation
	for range 2 {
		_ = m.Label(monitor.Client, "get")
		_ = m.Label(monitor.Provider, "ok")
	}
	targets, _ := coverage.Targets(context.Background())
	for _, target := range targets {
		fmt.Println(target.Count, target)
	}
	// Output:
	// 2 pool.rast:2:21: the branch get
	// 2 pool.rast:2:30: the branch ok
	// 0 pool.rast:2:30: the edge n = 2, which bars the branch ok
	// 1 pool.rast:2:37: the edge n = 1
	// 0 pool.rast:3:30: the branch full
	// 1 pool.rast:3:30: the edge n = 1, which bars the branch full
	// 0 pool.rast:3:37: the edge n = 2
}

func TestManualShowsTheseExamples(t *testing.T) {
	testenv.ShownIn(t, "../docs/monitor.md", "example_test.go")
}
