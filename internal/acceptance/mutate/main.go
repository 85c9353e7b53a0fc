// Command mutate shows that the tests of a trusted package hold each of its conditions.
// It deletes or forces one condition at a time, and expects the tests to fail.
// Run it from the root of the repository:
//
//	go run ./internal/acceptance/mutate [-sample N] [NAME...]
//
// Each NAME, such as kernel, picks one of the targets below; the default is all.
// With -sample it tries about N mutants of each, evenly spread.
//
// All mutants of a target are compiled into one test binary, and a variable of the
// environment switches one of them on. A mutant may survive only if
// harmless/NAME.txt lists it, with the reason why it cannot change a verdict.
package main

import (
	"embed"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A target is a package, or some of its files, whose own tests must catch its mutants.
type target struct {
	name  string
	dir   string
	files []string // nil for all
	tests string   // a pattern for go test -run; empty for all
}

var targets = []target{
	{name: "kernel", dir: "equality/internal/kernel"},
	{name: "desugar", dir: "internal/desugar"},
	{name: "term", dir: "internal/term"},
	{name: "shortcut", dir: "equality/internal/shortcut"},
	{name: "plain", dir: "internal/validity", files: []string{"plain.go"}, tests: "Plain"},
	{
		name: "solver", dir: "internal/arithmetic/solver", tests: "Signs|Dividend|Congruences",
		files: []string{"congruence.go", "dividend.go", "signs.go"},
	},
	{
		name: "async", dir: "equality/internal/async", tests: "Definition|Recipe|Ranks|Outside|Replay|Queues|Pinned|Limit",
		// All but period.go, which only chooses where to leap.
		files: []string{
			"place.go", "build.go", "machine.go", "arithmetic.go", "stream.go", "replay.go", "leap.go",
			"recipe.go", "translate.go", "queue.go", "emit.go",
		},
	},
}

//go:embed harmless
var harmless embed.FS

func main() {
	sample := flag.Int("sample", 0, "try only about this many mutants of each target")
	flag.Parse()
	if err := run(flag.Args(), *sample); err != nil {
		fmt.Fprintln(os.Stderr, "mutate:", err)
		os.Exit(1)
	}
}

func run(names []string, sample int) error {
	for _, name := range names {
		if !slices.ContainsFunc(targets, func(t target) bool { return t.name == name }) {
			return fmt.Errorf("no target is called %q", name)
		}
	}
	var all error
	for _, t := range targets {
		if len(names) > 0 && !slices.Contains(names, t.name) {
			continue
		}
		if err := t.run(sample); err != nil {
			all = errors.Join(all, fmt.Errorf("%s: %w", t.name, err))
		}
	}
	return all
}

func (t target) run(sample int) error {
	excused, err := t.excuses()
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "mutate")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // a temporary folder
	binary := filepath.Join(scratch, "mutants.test")
	mutants, err := t.build(scratch, binary)
	if err != nil {
		return err
	}
	if !t.passes(binary, -1) {
		return errors.New("the tests fail without any mutant")
	}

	stride := 1
	if sample > 0 {
		stride = max(len(mutants)/sample, 1)
	}
	tried, caught, faults := 0, 0, 0
	for number := 0; number < len(mutants); number += stride {
		m := mutants[number]
		_, listed := excused[m.description]
		tried++
		switch {
		case !t.passes(binary, number):
			caught++
		case listed:
			excused[m.description] = true
		default:
			faults++
			fmt.Printf("%s: survived: %s\n", m.position, m.description)
		}
	}
	for description, used := range excused {
		if !used && stride == 1 {
			faults++
			fmt.Printf("harmless/%s.txt: no such mutant survives: %s\n", t.name, description)
		}
	}
	fmt.Printf("%s: %d of %d mutants tried, %d caught by the tests\n", t.name, tried, len(mutants), caught)
	if faults > 0 {
		return fmt.Errorf("the tests need a case for each survivor, or harmless/%s.txt a reason", t.name)
	}
	return nil
}

// excuses returns the descriptions of the harmless mutants, each as not yet met.
func (t target) excuses() (map[string]bool, error) {
	list, err := harmless.ReadFile("harmless/" + t.name + ".txt")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	excused := map[string]bool{}
	for line := range strings.Lines(string(list)) {
		line = strings.TrimSpace(line)
		if line != "" && !strings.HasPrefix(line, "#") {
			excused[line] = false
		}
	}
	return excused, nil
}
