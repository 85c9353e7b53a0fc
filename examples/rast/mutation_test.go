package main

import (
	"errors"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/examples/rast/internal/diag"
	"github.com/sessioneq/sessioneq/examples/rast/internal/load"
	"github.com/sessioneq/sessioneq/examples/rast/internal/options"
	"github.com/sessioneq/sessioneq/examples/rast/internal/run"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

var (
	comment = regexp.MustCompile(`%.*`)
	word    = regexp.MustCompile(`[\w']+`)
	clause  = regexp.MustCompile(`[^;=>\n]+;`)
)

// mutate makes a slip that tends to leave the syntax intact.
func mutate(t *rapid.T, text string) string {
	unit := rapid.SampledFrom([]*regexp.Regexp{word, clause}).Draw(t, "unit")
	places := unit.FindAllStringIndex(text, -1)
	if len(places) == 0 {
		return text
	}
	i := rapid.IntRange(0, len(places)-1).Draw(t, "place")
	near := rapid.SampledFrom(places[max(0, i-12):min(len(places), i+12)]).Draw(t, "near")
	old, other := text[places[i][0]:places[i][1]], text[near[0]:near[1]]
	replacement := rapid.SampledFrom([]string{other, other, "", old + " " + other}).Draw(t, "replacement")
	return text[:places[i][0]] + replacement + text[places[i][1]:]
}

// After any slip a program is either rejected, with a place for each fault, or it
// runs without getting stuck.
func TestMutantsAreRejectedOrRun(t *testing.T) {
	files, err := programs([]string{"programs"})
	if err != nil {
		t.Fatal(err)
	}
	var texts []string
	for _, file := range append(files, filepath.Join("testdata", "exec.txt")) {
		chunks := strings.Split(contents(t, file), "\n=== ")
		if len(chunks) == 1 {
			texts = append(texts, chunks[0])
		}
		for _, chunk := range chunks[1:] {
			if _, program, _ := strings.Cut(chunk, "\n"); strings.Contains(program, "% prints") && !strings.Contains(program, "% stops") {
				texts = append(texts, program+"\n"+chunks[0])
			}
		}
	}
	accepted := 0
	testenv.Check(t, 3000, func(rt *rapid.T) {
		original := comment.ReplaceAllString(rapid.SampledFrom(texts).Draw(rt, "program"), "")
		text := mutate(rt, original)
		var prog load.Program
		errs := prog.Load(t.Context(), "mutant.rast", []byte(text), options.Options{}).Errors
		if slices.ContainsFunc(errs, func(err error) bool { return !errors.As(err, new(*diag.Error)) }) {
			rt.Fatalf("an error has no place: %v", errs)
		}
		if len(errs) > 0 {
			return
		}
		if text != original {
			accepted++
		}
		for _, e := range prog.Execs {
			_, err := run.New(prog.Procs, 10_000).Exec(e.Exec, true)
			if err != nil && !strings.Contains(err.Error(), "has not ended") {
				rt.Fatalf("%v\nin\n%s", err, text)
			}
		}
	})
	if accepted == 0 {
		t.Error("no mutant was accepted, so none was run")
	}
}
