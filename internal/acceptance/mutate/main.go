// Command mutate shows that the kernel's tests hold each of its side conditions.
// It deletes or forces one condition at a time, and expects the tests to fail.
// Run it from the root of the repository:
//
//	go run ./internal/acceptance/mutate
//
// All mutants are compiled into one test binary, and a variable of the
// environment switches one of them on. A mutant may survive only if harmless.txt
// lists it, with the reason why it cannot change a verdict.
package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

const kernel = "equality/internal/kernel"

// patience is far more than the tests take. A mutant that hangs is caught.
const patience = 20 * time.Second

//go:embed harmless.txt
var harmless string

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "mutate:", err)
		os.Exit(1)
	}
}

func run() error {
	scratch, err := os.MkdirTemp("", "mutate")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // a temporary folder
	binary := filepath.Join(scratch, "kernel.test")
	mutants, err := build(scratch, binary)
	if err != nil {
		return err
	}
	if !passes(binary, -1) {
		return errors.New("the tests fail without any mutant")
	}

	excused := map[string]bool{}
	for line := range strings.Lines(harmless) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "#") {
			excused[line] = false
		}
	}
	caught, faults := 0, 0
	for number, m := range mutants {
		_, listed := excused[m.description]
		switch {
		case !passes(binary, number):
			caught++
		case listed:
			excused[m.description] = true
		default:
			faults++
			fmt.Printf("%s: survived: %s\n", m.position, m.description)
		}
	}
	for description, used := range excused {
		if !used {
			faults++
			fmt.Printf("harmless.txt: no such mutant survives: %s\n", description)
		}
	}
	fmt.Printf("%d mutants, %d caught by the tests\n", len(mutants), caught)
	if faults > 0 {
		return errors.New("the tests need a case for each survivor, or harmless.txt a reason")
	}
	return nil
}

// build compiles the kernel's tests with all mutants, and leaves the source as it is.
func build(scratch, binary string) ([]mutant, error) {
	files, err := filepath.Glob(filepath.Join(kernel, "*.go"))
	if err != nil {
		return nil, err
	}
	var in instrumenter
	sources := map[string]string{filepath.Join(kernel, "mutant.go"): switchboard}
	for _, file := range files {
		if !strings.HasSuffix(file, "_test.go") {
			if sources[file], err = in.instrument(file); err != nil {
				return nil, err
			}
		}
	}
	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for file, source := range sources {
		overlay.Replace[file] = filepath.Join(scratch, filepath.Base(file))
		err = errors.Join(err, os.WriteFile(overlay.Replace[file], []byte(source), 0o600))
	}
	listing, marshalling := json.Marshal(overlay)
	overlayFile := filepath.Join(scratch, "overlay.json")
	if err = errors.Join(err, marshalling, os.WriteFile(overlayFile, listing, 0o600)); err != nil {
		return nil, err
	}
	compile := exec.Command("go", "test", "-c", "-vet=off", "-overlay", overlayFile, "-o", binary, "./"+kernel)
	compile.Stderr = os.Stderr
	return in.mutants, compile.Run()
}

func passes(binary string, number int) bool {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	tests := exec.CommandContext(ctx, binary, "-test.failfast")
	tests.Dir, tests.Env = kernel, append(os.Environ(), "MUTANT="+strconv.Itoa(number))
	return tests.Run() == nil
}

// switchboard is the file that the instrumented kernel calls.
const switchboard = `package kernel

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
