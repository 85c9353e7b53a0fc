// Package testenv tells tests what is at hand: the corpus, z3, and how long to run.
package testenv

import (
	"cmp"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// Corpus returns a path inside the folder SESSIONEQ_CORPUS, or skips the test.
func Corpus(tb testing.TB, elem ...string) string {
	tb.Helper()
	root := os.Getenv("SESSIONEQ_CORPUS")
	if root == "" {
		tb.Skip("SESSIONEQ_CORPUS is not set")
	}
	return filepath.Join(append([]string{root}, elem...)...)
}

// FindZ3 returns the program SESSIONEQ_Z3, or else the z3 on the PATH, or "".
func FindZ3() string {
	path, _ := exec.LookPath("z3")
	return cmp.Or(os.Getenv("SESSIONEQ_Z3"), path)
}

// Z3 is [FindZ3], but skips the test if there is none.
func Z3(tb testing.TB) string {
	tb.Helper()
	if FindZ3() == "" {
		tb.Skip("z3 is not installed")
	}
	return FindZ3()
}

// Check tests a property on that many cases, from a fixed seed. The flags
// -rapid.checks and -rapid.seed ask for a longer run, or for other cases.
func Check(t *testing.T, cases int, property func(*rapid.T)) {
	t.Helper()
	if testing.Short() {
		cases *= 5 // rapid runs a fifth of them, too few for the floors that tests set on their counts
	}
	given := map[string]bool{}
	flag.Visit(func(f *flag.Flag) { given[f.Name] = true })
	for name, value := range map[string]string{
		"rapid.checks":     strconv.Itoa(cases),
		"rapid.seed":       "1",
		"rapid.nofailfile": "true",
	} {
		// Setting the value itself leaves the flag marked as not given.
		if !given[name] {
			if err := flag.Lookup(name).Value.Set(value); err != nil {
				t.Fatal(err)
			}
		}
	}
	rapid.Check(t, property)
}
