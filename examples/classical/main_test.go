package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func contents(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func printed(t *testing.T, path string) string {
	var out strings.Builder
	run(t.Context(), []string{path}, &out)
	return out.String()
}

func TestErrorsAreWhereTheCommentsSay(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.session")
	if len(paths) == 0 {
		t.Fatal("there are no programs")
	}
	for _, path := range paths {
		var want strings.Builder
		for i, line := range strings.Split(contents(t, path), "\n") {
			if _, message, faulty := strings.Cut(line, "% error: "); faulty {
				fmt.Fprintf(&want, `%s:%d:\d+: .*%s.*\n`, regexp.QuoteMeta(path), i+1, regexp.QuoteMeta(message))
			}
		}
		if got := printed(t, path); !regexp.MustCompile(`\A` + want.String() + `\z`).MatchString(got) {
			t.Errorf("%s has these errors:\n%s", path, got)
		}
	}
}

func TestDamagedProgramsCauseNoPanic(t *testing.T) {
	src, refused := regexp.MustCompile(`%.*`).ReplaceAllString(contents(t, "shop.session"), ""), 0
	for _, gap := range regexp.MustCompile(`\w+|\S`).FindAllStringIndex(src, -1) {
		if prog, err := parse("", []byte(src[:gap[0]]+src[gap[1]:])); err == nil && check(t.Context(), prog) != nil {
			refused++
		}
	}
	if refused < 10 {
		t.Errorf("only %d programs came to a type error", refused)
	}
	if _, err := parse("", []byte("type T = "+strings.Repeat("(", 1e6))); err == nil || !strings.Contains(err.Error(), "nested") {
		t.Errorf("got %v", err)
	}
}

func TestTheManualShowsWhatIsPrinted(t *testing.T) {
	t.Chdir("../..")
	page := contents(t, "docs/classical.md")
	for _, path := range []string{"examples/classical/shop.session", "examples/classical/greedy.session"} {
		if want := "$ go run ./examples/classical " + path + "\n" + printed(t, path); !strings.Contains(page, want) {
			t.Errorf("the manual does not show:\n%s", want)
		}
	}
	programs := contents(t, "examples/classical/shop.session") + contents(t, "examples/classical/greedy.session")
	for _, block := range regexp.MustCompile("(?s)```text\n(.*?)```").FindAllStringSubmatch(page, -1) {
		for excerpt := range strings.SplitSeq(block[1], "...\n") {
			if !strings.Contains(programs, excerpt) {
				t.Errorf("no program says:\n%s", excerpt)
			}
		}
	}
}
