package monitor_test

import (
	"errors"
	"math/big"
	"strings"
	"sync"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/types"
)

func TestNewRefuses(t *testing.T) {
	sig := equalitytest.Parse(t, `
		type idle = ?{true}. idle
		type door = &{ wait : idle, leave : 1 }
		type u := g[u]
		type g[a] = ?{true}. a`)
	cyclic := &types.Modal{}
	cyclic.Next = cyclic
	for _, tt := range []struct {
		typ           types.Type
		outcome, text string
	}{
		{nil, "error", "nil"},
		{cyclic, "error", "cyclic"},
		{types.Name("nosuch"), "error", "nosuch"},
		{types.Assert(arith.Gt(arith.Var("n"), arith.Int(0)), types.One), "error", "n"},
		{types.Tensor(types.Var("a"), types.One), "error", "the type variable a is free"},
		{types.Name("idle"), "error", "cycle of promises"},
		{types.Name("door"), "error", "cycle of promises"},
		{types.Name("u"), "error", "cycle of promises"},
		{types.Assert(arith.False, types.One), "p", "the provider is at fault: the type starts with the promise false"},
		{types.Assume(arith.False, types.One), "c", "the client is at fault"},
	} {
		if m, err := monitor.New(sig, tt.typ); m != nil || outcome(err) != tt.outcome || !strings.Contains(err.Error(), tt.text) {
			t.Errorf("want %q (%s), got %v", tt.text, tt.outcome, err)
		}
	}
	if m, err := monitor.New(nil, types.One); err != nil || !m.Ended() {
		t.Errorf("a nil signature is empty, but got %v", err)
	}
}

func TestMisuseBlamesNobody(t *testing.T) {
	m := start(t, "type main = ?n. 1")
	errs := []error{
		m.Number(monitor.Nobody, 1), m.Number(7, 1), m.BigNumber(monitor.Provider, nil),
		m.BigNumber(monitor.Provider, new(big.Int).Lsh(big.NewInt(1), 1<<20)),
	}
	for _, unmade := range []*monitor.Monitor{nil, {}} {
		_, err := unmade.Channel(monitor.Client)
		errs = append(errs, err, unmade.Label(monitor.Client, "a"), unmade.Number(monitor.Client, 1),
			unmade.Value(monitor.Client, "a"), unmade.Type(monitor.Client, nil), unmade.Continue(monitor.Client))
		if !unmade.Ended() || unmade.Next().Kind != monitor.KindNone {
			t.Error("a monitor that New did not make expects a message")
		}
	}
	for i, err := range errs {
		if outcome(err) != "error" {
			t.Errorf("call %d: got %v", i, err)
		}
	}
	run(t, m, "p:1 end")
}

func TestIndexThatKeepsSquaring(t *testing.T) {
	m := start(t, "type main := t{2} type t{n} = +{ square : t{n*n}, stop : 1 }")
	var err error
	for i := 0; i < 20 && err == nil; i++ {
		err = m.Label(monitor.Provider, "square")
	}
	if outcome(err) != "error" || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
	run(t, m, "p:stop end")
}

func TestLabelOffTheWireStaysText(t *testing.T) {
	err := start(t, "type main = +{ a : 1 }").Label(monitor.Provider, "\x1b[2J\n"+strings.Repeat("x", 1<<20))
	if text := err.Error(); !errors.As(err, new(*monitor.Refusal)) || len(text) > 300 || strings.ContainsAny(text, "\x1b\n") {
		t.Errorf("got %.400q", text)
	}
}

func TestMonitorsShareASignature(t *testing.T) {
	sig := equalitytest.Parse(t, "type even = !n. !{?k. n = 2*k}. even")
	var wg sync.WaitGroup
	for range 8 {
		wg.Add(1)
		go func() {
			defer wg.Done()
			m, err := monitor.New(sig, types.Dual(types.Name("even")))
			if err != nil || m.Number(monitor.Provider, 4) != nil || m.Number(monitor.Provider, 5) == nil {
				t.Errorf("4 alone is even (%v)", err)
			}
		}()
	}
	wg.Wait()
}
