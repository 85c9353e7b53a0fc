package main

import (
	"encoding/json"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/console"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
)

const root = "../../"

type outcome struct {
	out, err string
	status   document.Status
}

// sessioneq runs the command within the test's process.
func sessioneq(tb testing.TB, stdin string, args ...string) outcome {
	var out, err strings.Builder
	status := run(tb.Context(), args, strings.NewReader(stdin), console.Streams{Out: &out, Err: &err})
	return outcome{out.String(), err.String(), status}
}

// A line is what a program that reads the JSON would declare.
type line struct {
	File, Kind, Name, Verdict, Reason, Error string
	Code                                     string
	Line, Column                             int
	Nanos                                    *int64
	Counterexample                           *counterexample
	Breaks                                   []*counterexample
}

type counterexample struct {
	Values          arith.Model
	Trace           []traceStep
	Left, Right     string
	Mismatch, Label string
}

type traceStep struct {
	Step, Label  string
	Value, Times *big.Int
	Strides      []*big.Int
	Trace        []traceStep
}

func (o outcome) lines(tb testing.TB) (lines []line) {
	tb.Helper()
	for text := range strings.Lines(o.out) {
		var l line
		if err := json.Unmarshal([]byte(text), &l); err != nil {
			tb.Fatalf("%v in %s", err, text)
		}
		lines = append(lines, l)
	}
	return lines
}

func (l line) asStated() bool {
	return l.Kind == "refute" && l.Verdict == "counterexample" || l.Kind != "refute" && l.Verdict == "success"
}

func glob(tb testing.TB, pattern string) []string {
	tb.Helper()
	paths, err := filepath.Glob(pattern)
	if len(paths) == 0 {
		tb.Fatalf("nothing matches %s: %v", pattern, err)
	}
	return paths
}

func readFile(tb testing.TB, path string) string {
	tb.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

func writeFile(tb testing.TB, name, text string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func wantAll(tb testing.TB, text string, parts ...string) {
	tb.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			tb.Errorf("no %q in:\n%.3000s", part, text)
		}
	}
}
