package testenv

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// ShownIn fails unless each block of code or output on a page of the manual is
// part of one of the test files, layout and comment marks aside.
func ShownIn(t *testing.T, page string, testFiles ...string) {
	t.Helper()
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	words := func(text string) string { return strings.Join(strings.Fields(strings.ReplaceAll(text, "//", "")), " ") }
	var source string
	for _, path := range testFiles {
		source += words(read(path))
	}
	blocks := regexp.MustCompile("(?s)```(?:go|rast|text)\r?\n(.*?)```").FindAllStringSubmatch(read(page), -1)
	if len(blocks) == 0 {
		t.Errorf("%s has no example", page)
	}
	for _, block := range blocks {
		if !strings.Contains(source, words(block[1])) {
			t.Errorf("no example runs this:\n%s", block[1])
		}
	}
}
