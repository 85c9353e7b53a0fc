package main

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

func TestDiff(t *testing.T) {
	older := writeFile(t, "old.rast", "type same = 1\ntype wider = &{a:1}\ntype broken = +{a:1}\ntype removed = 1")
	const newer = "type broken = +{a:1, b:1} type wider = &{a:1, b:1}\ntype same = 1 type added = 1"
	got := sessioneq(t, newer, "diff", "-json", older, "-")
	var summary []string
	for _, l := range got.lines(t) {
		summary = append(summary, fmt.Sprintln(l.File == "-", l.Line, l.Name, l.Verdict, l.Counterexample != nil))
	}
	want := []string{"true 2 same equal false\n", "true 1 wider compatible false\n", "true 1 broken breaking true\n", "false 4 removed breaking false\n"}
	if diff := cmp.Diff(want, summary); diff != "" || got.status != document.Contradicted {
		t.Errorf("status %d\n%s", got.status, diff)
	}
	for _, tt := range []struct {
		text, args string
		want       document.Status
	}{
		{newer, "same wider", 0},
		{newer, "removed", 1},
		{newer, "misspelt", 2},
		{newer + " type bad = bad", "same", 2},
		{newer + " eqtype same = wider", "same", 2},
		{newer, "wider -budget 1", 3},
	} {
		if got := sessioneq(t, tt.text, append([]string{"diff", older, "-"}, strings.Fields(tt.args)...)...); got.status != tt.want {
			t.Errorf("%v: got %v", tt, got)
		}
	}
}

func TestCertifyKeepsTheQueries(t *testing.T) {
	const query = "check  spaced[c_1]{c_2} :  % why not\n   c_1 * c{0}{0} ≤ c_1 * (c{1}{1})"
	wantAll(t, sessioneq(t, counter+query+" proc x <- f = close x", "certify", "-").out, "\n"+query+"\n", "\neqtype ")
	checkCertificate(t, counter+query)
}

func TestNamesIsAValidSignature(t *testing.T) {
	for _, path := range glob(t, root+"testdata/challenge/*.rast") {
		named := sessioneq(t, "", "names", path)
		if got := sessioneq(t, named.out, "check", "-"); named.status != document.AsStated || got.status != document.AsStated {
			t.Errorf("%s: %s%s", path, named.err, got.out)
		}
	}
}

func pipeTo(t *testing.T, input, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Stdin = strings.NewReader(input)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return string(out)
}

func TestHornAgreesWithZ3(t *testing.T) {
	z3 := testenv.Z3(t)
	for query, want := range map[string]string{"from_zero": "sat", "off_by_one": "unsat"} {
		clauses := sessioneq(t, "", "horn", root+"examples/counter.rast", query).out
		if got := strings.TrimSpace(pipeTo(t, clauses, z3, "-in", "-T:20", "fp.spacer.global=true")); got != want {
			t.Errorf("%s: z3 says %s, want %s", query, got, want)
		}
	}
}

func TestGraph(t *testing.T) {
	const text = counter + open + `
type node[a]{n | n < 9} = &{ edge : ?{n > 0 /\ n < 5}. ?[b]. !k. |> () [] &{ x : b }, graph : &{y:1} -o node[a]{0} }
type far{n} = +{ go : far{n+1}, ask : ?{n < 1000000}. 1 }
refute far : far{0} = far{1}
refute at_once{n} : 1 = far{n}`
	for args, parts := range map[string][]string{
		"node":       {`node[a]{n}\lwhere n < 9`, `provider: assert n > 0 /\\ n < 5`, "client: graph, channel &amp;{ y : 1 } → node[a]{0}", "client: now, x"},
		"far":        {"provider: go", "provider: ask, assert n < 1000000, close"},
		"far -query": {"far: counterexample", "rounds in all"},
		"at_once":    {"with n = 0", "left: 1"},
		"open":       {"open: success", "expd", "def", "dashed"},
	} {
		t.Run(args, func(t *testing.T) {
			got := sessioneq(t, text, append([]string{"graph", "-"}, strings.Fields(args)...)...)
			if wantAll(t, got.out, parts...); got.status != document.AsStated {
				t.Errorf("%v", got)
			}
			dot, err := exec.LookPath("dot")
			if err != nil {
				t.Skip("Graphviz is not installed")
			}
			if svg := pipeTo(t, got.out, dot, "-Tsvg"); !strings.HasPrefix(svg, "<?xml") {
				t.Errorf("Graphviz complains: %.300s", svg)
			}
		})
	}
	if got := sessioneq(t, text, "graph", "-paper", "-", "open"); got.status != document.Unknown || got.out != "" {
		t.Errorf("an unknown gives %v", got)
	}
}
