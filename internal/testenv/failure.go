package testenv

import (
	"flag"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// A transcript takes the place of a test that is meant to fail.
type transcript struct {
	*testing.T
	lines  []string
	failed bool
}

func (r *transcript) Logf(format string, args ...any) {
	if line := fmt.Sprintf(format, args...); !strings.HasPrefix(line, "[rapid]") {
		r.lines = append(r.lines, line)
	}
}
func (r *transcript) Errorf(string, ...any) { r.failed = true }
func (r *transcript) Failed() bool          { return false }

// Failure runs a property rapid's default number of times, and returns the log of its
// failure without rapid's own lines, or nil if it passes. It sets rapid's flags meanwhile.
func Failure(t *testing.T, seed int, shrink bool, property func(*rapid.T)) []string {
	settings := map[string]string{
		// Run i of rapid starts from its seed plus 0+1+…+i, so seeds lie far apart.
		"rapid.seed": strconv.Itoa(seed * 100_000), "rapid.nofailfile": "true", "rapid.shrinktime": "30s",
		"rapid.checks": flag.Lookup("rapid.checks").DefValue, "test.short": "false",
	}
	if !shrink {
		settings["rapid.shrinktime"] = "0s"
	}
	for name, value := range settings {
		setting := flag.Lookup(name).Value
		defer func(old string) { _ = setting.Set(old) }(setting.String())
		if err := setting.Set(value); err != nil {
			t.Fatal(err)
		}
	}
	r := &transcript{T: t, lines: []string{}}
	rapid.Check(r, property)
	if !r.failed {
		return nil
	}
	return r.lines
}
