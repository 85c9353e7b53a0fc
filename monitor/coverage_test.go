package monitor_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

func newCoverage(t *testing.T, text string) *monitor.Coverage {
	coverage, err := monitor.NewCoverage(equalitytest.Parse(t, text), types.Name("main"))
	if err != nil {
		t.Fatal(err)
	}
	return coverage
}

// counts lists each target after its count.
func counts(t *testing.T, coverage *monitor.Coverage) (lines []string) {
	targets, err := coverage.Targets(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	for _, target := range targets {
		_, text, _ := strings.Cut(target.String(), ": the ")
		lines = append(lines, fmt.Sprint(target.Count, " ", text))
	}
	return lines
}

func TestCoverageCounts(t *testing.T) {
	for _, tt := range []struct {
		why, text, script string
		want              []string
	}{
		{"a refused message reaches nothing, and what cannot be sent is no target",
			"type main = !n. !{n <= 5}. main", "c:5 c:6!c c:5 c:4", []string{"2 edge n = 5"}},
		{"the false side of a promise is where its branch is barred",
			"type main := t{0} type t{n} = &{ add : !{n < 2}. t{n+1}, ask : t{n} }", "c:add c:add c:ask",
			[]string{"2 branch add", "1 edge n = 2, which bars the branch add", "1 edge n = 1", "1 branch ask"}},
		{"it takes an invariant to leave out the branch odd",
			"type main := t{0}{0} type t{a}{b} = &{ both : t{a+1}{b+1}, odd : !{a > b + 5}. 1 }", "", []string{"0 branch both"}},
		{"a conditional has edges",
			"type main := t{0} type t{n} = if(n < 1, &{ up : t{n+1} }, &{ down : t{0} })", "c:up",
			[]string{"1 edge n = 0", "1 edge n = 1", "1 branch up", "0 branch down"}},
		{"a mod has steps, and 0 is none",
			"type main = !n. t{n mod 10} type t{k} = ?r. main", "c:0 p:0 c:19 p:0",
			[]string{"0 step n mod 10 = 0", "1 step n mod 10 = 9"}},
		{"a place counts once, under dual and in a channel too",
			"type main = t * dual(t) type t = +{ a : 1, b : 1 }", "p:* ( p:a ) c:a", []string{"2 branch a", "0 branch b"}},
		{"and with any type argument",
			"type main := t[t[1]] type t[k] = +{ a : k }", "p:a p:a", []string{"2 branch a"}},
	} {
		coverage := newCoverage(t, tt.text)
		m, err := coverage.Monitor()
		if err != nil {
			t.Fatal(err)
		}
		run(t, m, tt.script)
		if diff := cmp.Diff(tt.want, counts(t, coverage)); diff != "" {
			t.Errorf("%s: %s", tt.why, diff)
		}
	}
}

func TestCoverageIsSharedByGoroutines(t *testing.T) {
	coverage := newCoverage(t, "type main = &{ get : main }")
	var group sync.WaitGroup
	for range 4 {
		group.Add(1)
		go func() {
			defer group.Done()
			m, _ := coverage.Monitor()
			for range 100 {
				_ = m.Label(client, "get")
			}
		}()
	}
	group.Wait()
	if diff := cmp.Diff([]string{"400 branch get"}, counts(t, coverage)); diff != "" {
		t.Error(diff)
	}
}

func TestRefusalNamesItsPlace(t *testing.T) {
	file, _ := syntax.Parse("put.rast", []byte("type main = &{ put : dual(size) }\ntype size = ?n. ?{n < 5}. 1"))
	sig, _ := file.Signature(context.Background())
	for script, want := range map[string]string{"c:get": "put.rast:1:13", "c:put c:-1": "put.rast:2:13", "c:put c:7": "put.rast:2:17"} {
		m, err := monitor.New(sig, types.Name("main"))
		for word := range strings.FieldsSeq(script) {
			_, err = say(m, word)
		}
		var refusal *monitor.Refusal
		if !errors.As(err, &refusal) || refusal.Position.String() != want || !strings.HasSuffix(err.Error(), "; see "+want) {
			t.Errorf("%s: got %v, want a refusal at %s", script, err, want)
		}
	}
}

func TestValueTakesAnAlias(t *testing.T) {
	const text = `type text type blob type word <= text
		type id := text type key := id type short := word type bytes := blob type taker := dual(text) type list[a] := text
		type main = text -o main`
	run(t, start(t, text), "c:=id c:=key c:=id c:=short c:=bytes!c c:=taker!c c:=list!c c:=main!c c:=nothing!c")
	run(t, start(t, "type text type word <= text type id := text type main = word -o id"), "c:=id!c c:=word p:=id")
}

func BenchmarkCounting(b *testing.B) {
	load := loads[1]
	coverage, _ := monitor.NewCoverage(equalitytest.Parse(b, load.text), types.Name("main"))
	m, _ := coverage.Monitor()
	for i := 0; i < b.N; i += load.messages {
		if err := load.round(m, int64(i/load.messages)); err != nil {
			b.Fatal(err)
		}
	}
}
