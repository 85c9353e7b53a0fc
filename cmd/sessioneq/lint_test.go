package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
)

func TestLintIsAsStated(t *testing.T) {
	t.Chdir(root + "testdata/lint")
	expected := map[string][]string{} // by the arguments
	for _, row := range strings.Split(strings.TrimSpace(readPage(t, "expected.tsv")), "\n")[1:] {
		cells := strings.Split(row, "\t")
		args := strings.TrimSuffix(cells[0]+" "+cells[1], " -")
		expected[args] = append(expected[args], strings.Join(cells[2:], " "))
	}
	for args, want := range expected {
		got := sessioneq(t, "", append([]string{"lint", "-json"}, strings.Fields(args)...)...)
		var found []string
		for text := range strings.Lines(got.out) {
			var f struct {
				Finding, Party, Label string
				Line                  int
			}
			if err := json.Unmarshal([]byte(text), &f); err != nil {
				t.Fatal(err)
			}
			found = append(found, fmt.Sprint(f.Finding, " ", cmp.Or(f.Party, f.Label), " ", f.Line))
		}
		status := document.Contradicted
		if found == nil {
			found = []string{"none - -"}
			status = document.AsStated
		}
		if !slices.Equal(found, want) || got.status != status {
			t.Errorf("%s: got %q and status %d, want %q", args, found, got.status, want)
		}
	}
}

func TestLintOutput(t *testing.T) {
	const text = `const most = 2 type "a b"{n} = &{ x : !k. ?{k + n < most}. 1 }`
	for _, tt := range []struct {
		args   []string
		want   string
		status document.Status
	}{
		{[]string{"-json", "a b"}, `{"file":"-","line":1,"column":43,"finding":"broken","party":"provider","start":"a b","values":{"n":0},"trace":[` +
			`{"step":"label","sender":"client","label":"x"},{"step":"number","sender":"client","name":"k","value":2}]}`, document.Contradicted},
		{[]string{"-json", `?{most < 2}. 1`}, `"line":0,"column":0,"finding":"broken","party":"provider","start":"?{most < 2}. 1","values":{},"trace":[]}`, document.Contradicted},
		{[]string{"-json", "-budget", "0"}, `"finding":"unknown"`, document.Unknown},
		{[]string{"1"}, "no party is stuck", document.AsStated},
		{[]string{"other"}, "other", document.Invalid},
		{[]string{"+{"}, "cannot be read", document.Invalid},
	} {
		got := sessioneq(t, text, append([]string{"lint", "-"}, tt.args...)...)
		if !strings.Contains(got.out+got.err, tt.want) || got.status != tt.status {
			t.Errorf("%q: got %v", tt.args, got)
		}
	}
	if got := sessioneq(t, "type t = u", "lint", "-"); got.status != document.Invalid {
		t.Errorf("got %v", got)
	}
}
