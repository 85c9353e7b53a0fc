package monitor_test

import (
	"cmp"
	"testing"

	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/types"
)

const client, provider = monitor.Client, monitor.Provider

// Each load is a protocol, and round i of a conversation that goes on for ever.
var loads = []struct {
	name, text string
	messages   int // in a round
	round      func(m *monitor.Monitor, i int64) error
}{
	{"labels", "type main = &{ get : +{ found : main, missing : main }, put : main, quit : 1 }", 2,
		func(m *monitor.Monitor, _ int64) error {
			return cmp.Or(m.Label(client, "get"), m.Label(provider, "found"))
		}},
	{"upload", `type main := t{0}
		type t{total} = &{ chunk : !size. !{0 < size /\ size <= 4096}. +{ ok : ?n. ?{n = total + size}. t{n}, failed : 1 }, done : 1 }`, 4,
		func(m *monitor.Monitor, i int64) error {
			return cmp.Or(m.Label(client, "chunk"), m.Number(client, 512), m.Label(provider, "ok"), m.Number(provider, 512*(i+1)))
		}},
	{"quantified", "type main = !n. !{?a. ?b. n = 3*a + 5*b}. main", 1,
		func(m *monitor.Monitor, i int64) error { return m.Number(client, 8+i) }},
	{"mod and dual", "type main = dual(seq{0}) type seq{n} = +{ data : ?k. ?{k = n}. seq{(n+1) mod 65536} }", 2,
		func(m *monitor.Monitor, i int64) error {
			return cmp.Or(m.Label(client, "data"), m.Number(client, i%65536))
		}},
	{"values", "type text type word <= text type main := log[text]{0} type log[a]{n} = &{ add : a -o log[a]{n+1} }", 2,
		func(m *monitor.Monitor, _ int64) error {
			return cmp.Or(m.Label(client, "add"), m.Value(client, "text"))
		}},
	{"unused argument", "type main := t[1] type t[a] = +{ more : t[a * a] }", 1,
		func(m *monitor.Monitor, _ int64) error { return m.Label(provider, "more") }},
}

// What allocates nothing cannot grow either.
func TestMessagesDoNotAllocate(t *testing.T) {
	for _, load := range loads {
		m, i := start(t, load.text), int64(0)
		rounds := func() {
			for range 1000 {
				if err := load.round(m, i); err != nil {
					t.Fatal(err)
				}
				i++
			}
		}
		if allocations := testing.AllocsPerRun(1, rounds); allocations > 0 {
			t.Errorf("%s: %v allocations in 1000 rounds", load.name, allocations)
		}
	}
}

func TestLabelFromBytesDoesNotAllocate(t *testing.T) {
	m := start(t, "type main = +{ more : main, stop : 1 }")
	wire := []byte("more")
	allocations := testing.AllocsPerRun(100, func() {
		if err := m.Label(provider, string(wire)); err != nil {
			t.Fatal(err)
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations for a label", allocations)
	}
}

func BenchmarkMessage(b *testing.B) {
	for _, load := range loads {
		b.Run(load.name, func(b *testing.B) {
			m, i := start(b, load.text), int64(0)
			b.ReportAllocs()
			for ; b.Loop(); i++ {
				if err := load.round(m, i); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(i)/float64(load.messages), "ns/message")
		})
	}
}

func BenchmarkNew(b *testing.B) {
	sig, main := equalitytest.Parse(b, loads[1].text), types.Name("main")
	b.ReportAllocs()
	for b.Loop() {
		if _, err := monitor.New(sig, main); err != nil {
			b.Fatal(err)
		}
	}
}
