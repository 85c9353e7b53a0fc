package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// An outcome is what a user sees of one run.
type outcome struct {
	status         int
	stdout, stderr string
}

func invoke(args ...string) outcome {
	var stdout, stderr strings.Builder
	status := rast(context.Background(), args, &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

// save writes a file, and returns its path.
func save(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func contents(tb testing.TB, path string) string {
	tb.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

var (
	expectation = regexp.MustCompile(`% (error|error above|stops|prints): (.*)`)
	headline    = regexp.MustCompile(`(?m)^\S.*\.rast:(\d+):\d+: .*(\n    .*)*`)
)

// TestRules runs the programs in testdata. Each starts at a line "=== why", and
// shares the pragmas and declarations at the top of its file. Comments say what
// to expect, and nothing else may be reported:
//
//	% error: text    checking fails on this line, with that in the message
//	% stops: text    the same for running
//	% prints: text   the output of this exec, under -v
func TestRules(t *testing.T) {
	files, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(files) == 0 {
		t.Fatal("no test data", err)
	}
	for _, file := range files {
		chunks := strings.Split(contents(t, file), "\n=== ")
		pragmas, shared := "", chunks[0]
		if strings.HasPrefix(shared, "#") {
			pragmas, shared, _ = strings.Cut(shared, "\n")
		}
		for _, chunk := range chunks[1:] {
			why, program, _ := strings.Cut(chunk, "\n")
			t.Run(filepath.Base(file)+"/"+why, func(t *testing.T) {
				meets(t, pragmas+"\n"+program+"\n"+shared)
			})
		}
	}
}

func meets(t *testing.T, program string) {
	got := invoke("-v", "--steps=100000", save(t, "test.rast", program))
	reported := map[string]string{}
	for _, match := range headline.FindAllStringSubmatch(got.stderr, -1) {
		// The second line is the source, which has the expectation in it.
		lines := strings.Split(match[0], "\n")
		_, message, _ := strings.Cut(lines[0], ": ")
		if reported[match[1]] != "" {
			t.Errorf("line %s has two errors:\n%s", match[1], got.stderr)
		}
		reported[match[1]] = message + "\n" + strings.Join(lines[3:], "\n")
	}

	want, last := outcome{stderr: got.stderr}, "% success"
	lines := strings.Split(program, "\n")
	for i, line := range lines {
		match := expectation.FindStringSubmatch(line)
		if match == nil {
			continue
		}
		kind, text, at := match[1], match[2], fmt.Sprint(i+1)
		switch kind {
		case "prints":
			want.stdout += "exec " + strings.Fields(line)[1] + "\n" + text + "\n"
			continue
		case "stops":
			last = "exec f\n% execution failed"
		case "error above":
			at = fmt.Sprint(i)
			fallthrough
		default:
			last = "% parsing or type-checking failed"
		}
		if !strings.Contains(reported[at], text) {
			t.Errorf("%s\ngot: %s", line, reported[at])
		}
		delete(reported, at)
		want.status = 1
	}
	for line, message := range reported {
		t.Errorf("unexpected error on line %s: %s", line, message)
	}
	want.stdout += last + "\n"
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(outcome{})); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}
