package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// blocks returns the fenced blocks of a page that are marked with language.
func blocks(t *testing.T, page, language string) []string {
	var found []string
	for _, match := range regexp.MustCompile("(?ms)^```"+language+"\n(.*?)^```").FindAllStringSubmatch(contents(t, page), -1) {
		found = append(found, match[1])
	}
	if found == nil {
		t.Fatalf("%s has no %s block", page, language)
	}
	return found
}

func TestTheWalkThroughQuotesTheCode(t *testing.T) {
	files, err := filepath.Glob("internal/*/*.go")
	if err != nil {
		t.Fatal(err)
	}
	var code strings.Builder
	for _, file := range append(files, "../classical/session.go", "../classical/call.go", "../../equality/scope_example_test.go") {
		code.WriteString(strings.ReplaceAll(contents(t, file), "\t", ""))
	}
	for _, block := range append(blocks(t, "../../docs/embedding.md", "go"), blocks(t, "../../docs/classical.md", "go")...) {
		for excerpt := range strings.SplitSeq(strings.ReplaceAll(block, "\t", ""), "\n...\n") {
			if !strings.Contains(code.String(), excerpt) {
				t.Errorf("the code no longer says:\n%s", excerpt)
			}
		}
	}
}

func TestTheWalkThroughsQueriesAreAsStated(t *testing.T) {
	for _, block := range blocks(t, "../../docs/classical.md", "rast") {
		invoke(save(t, "block.rast", block)).expect(t, 0, succeeded, "")
	}
}

func TestTheManualShowsWhatIsPrinted(t *testing.T) {
	t.Chdir("../..")
	for _, block := range blocks(t, "docs/rast.md", "console") {
		typed, shown, _ := strings.Cut(block, "\n")
		got := invoke(strings.Fields(strings.TrimPrefix(typed, "$ go run ./examples/rast"))...)
		if got.stderr+got.stdout != shown {
			t.Errorf("%s prints:\n%s%s", typed, got.stderr, got.stdout)
		}
	}
}
