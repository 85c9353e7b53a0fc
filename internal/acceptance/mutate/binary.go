package main

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// patience is far more than the tests take. A mutant that hangs is caught.
const patience = 20 * time.Second

// build compiles the target's tests with all mutants, and leaves the source as it is.
func (t target) build(scratch, binary string) ([]mutant, error) {
	files, err := filepath.Glob(filepath.Join(t.dir, "*.go"))
	if err != nil {
		return nil, err
	}
	var in instrumenter
	sources := map[string]string{}
	for _, file := range files {
		if strings.HasSuffix(file, "_test.go") || t.files != nil && !slices.Contains(t.files, filepath.Base(file)) {
			continue
		}
		sources[file], err = in.instrument(file)
		if err != nil {
			return nil, err
		}
	}
	if len(sources) == 0 || t.files != nil && len(sources) != len(t.files) {
		return nil, errors.New("files are missing from " + t.dir)
	}
	sources[filepath.Join(t.dir, "mutant.go")] = "package " + filepath.Base(t.dir) + switchboard

	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for file, source := range sources {
		overlay.Replace[file] = filepath.Join(scratch, filepath.Base(file))
		if err := os.WriteFile(overlay.Replace[file], []byte(source), 0o600); err != nil {
			return nil, err
		}
	}
	listing, err := json.Marshal(overlay)
	if err != nil {
		return nil, err
	}
	overlayFile := filepath.Join(scratch, "overlay.json")
	if err := os.WriteFile(overlayFile, listing, 0o600); err != nil {
		return nil, err
	}
	compile := exec.Command("go", "test", "-c", "-vet=off", "-overlay", overlayFile, "-o", binary, "./"+t.dir)
	compile.Stderr = os.Stderr
	return in.mutants, compile.Run()
}

// passes runs the tests with one mutant, or with none if the number is -1.
func (t target) passes(binary string, number int) bool {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	tests := exec.CommandContext(ctx, binary, "-test.failfast", "-test.run="+t.tests)
	tests.Dir = t.dir
	tests.Env = append(os.Environ(), "MUTANT="+strconv.Itoa(number))
	return tests.Run() == nil
}

// switchboard follows the package clause in the file that instrumented code calls.
const switchboard = `

import (
	"os"
	"strconv"

	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
)

var activeMutant, _ = strconv.Atoi(os.Getenv("MUTANT"))

func unlessMutant(number int, f *logic.Formula) *logic.Formula {
	if number == activeMutant {
		return logic.True
	}
	return f
}
`
