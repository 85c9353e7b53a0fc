package presburger_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/presburger"
)

// TestManual runs the rows of the tables in docs/arithmetic.md. Its Go snippet is ExampleEntails.
func TestManual(t *testing.T) {
	page, err := os.ReadFile("../docs/arithmetic.md")
	if err != nil {
		t.Fatal(err)
	}
	rows := func(pattern string) [][]string {
		found := regexp.MustCompile("(?m)^"+pattern+"\r?$").FindAllStringSubmatch(strings.ReplaceAll(string(page), `\|`, "|"), -1)
		if len(found) < 5 {
			t.Fatalf("only %d rows match %s", len(found), pattern)
		}
		return found
	}
	for _, row := range rows("\\| `([?!][^`]+)` \\| `([^`]+)` \\|") {
		if got, err := presburger.Eliminate(t.Context(), parse(t, row[1])); err != nil || got.Prop.String() != row[2] {
			t.Errorf("%s: got %v, %v", row[0], got.Prop, err)
		}
	}
	for _, row := range rows("\\| `([^`]+)` \\| `([^`]+)` \\| `([^`]+)` \\|") {
		if got, err := presburger.Simplify(t.Context(), parse(t, row[1]), parse(t, row[2])); err != nil || got.Prop.String() != row[3] {
			t.Errorf("%s: got %v, %v", row[0], got.Prop, err)
		}
	}
	for _, row := range rows("\\| [^`|][^|]+ \\| `([^`]+)` \\| `([^`]+)` \\| (proved|refuted) \\|") {
		if got, err := presburger.Entails(t.Context(), parse(t, row[1]), parse(t, row[2])); err != nil || got.Verdict.String() != row[3] {
			t.Errorf("%s: got %v, %v", row[0], got.Verdict, err)
		}
	}
}
