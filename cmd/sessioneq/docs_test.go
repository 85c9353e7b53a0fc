package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/internal/testenv"
)

// blocks returns the fenced blocks of a page that are in this language.
func blocks(page, language string) (found []string) {
	for _, match := range regexp.MustCompile("(?ms)^```"+language+"\n(.*?)^```$").FindAllStringSubmatch(page, -1) {
		found = append(found, match[1])
	}
	return found
}

func readPage(t *testing.T, path string) string {
	return strings.ReplaceAll(readFile(t, path), "\r\n", "\n")
}

// In a console block, a line of "..." stands for any lines, and the numbers
// after "nanos" and "steps" for any number. Other programs are not run.
func TestConsoleExamples(t *testing.T) {
	t.Chdir(root)
	readme, _ := filepath.Glob("README.md")
	ran := 0
	for _, path := range append(glob(t, "docs/*.md"), readme...) {
		for _, block := range blocks(readPage(t, path), "console") {
			var last outcome
			for _, example := range strings.Split("\n"+block, "\n$ ")[1:] {
				typed, shown, _ := strings.Cut(example, "\n")
				got, visible, ours := runTyped(t, typed, last)
				if last = got; !ours {
					continue
				}
				ran++
				if visible && !matches(shown, got.out+got.err) || !visible && got.status == document.Invalid {
					t.Errorf("%s: $ %s\nshows:\n%s\nbut prints:\n%s%s", path, typed, shown, got.out, got.err)
				}
			}
		}
	}
	if ran == 0 {
		t.Error("no example was found")
	}
}

// runTyped runs a pipeline as far as it consists of sessioneq, echo and z3. The
// output is visible unless another program or a file takes it.
func runTyped(t *testing.T, typed string, last outcome) (got outcome, visible, ours bool) {
	if typed == "echo $?" {
		return outcome{out: fmt.Sprintln(int(last.status))}, true, true
	}
	if rest, ok := strings.CutPrefix(typed, "echo '"); ok {
		got.out, typed, _ = strings.Cut(rest, "' | ")
	}
	typed, _, _ = strings.Cut(typed, " #")
	if command, file, ok := strings.Cut(typed, " < "); ok {
		typed = command
		got.out = readFile(t, file)
	}
	typed, _, redirected := strings.Cut(typed, " > ")
	for stage := range strings.SplitSeq(typed, " | ") {
		words := strings.Fields(strings.Replace(stage, "go run ./cmd/sessioneq", "sessioneq", 1))
		if z3 := testenv.FindZ3(); z3 != "" && ours && slices.Index(words, "z3") == 0 {
			got.out = pipeTo(t, got.out, z3, words[1:]...)
			continue
		}
		if len(words) == 0 || words[0] != "sessioneq" {
			return got, false, ours
		}
		var args []string
		for _, word := range words[1:] {
			if strings.Contains(word, "*") {
				args = append(args, glob(t, word)...)
			} else {
				args = append(args, word)
			}
		}
		got, ours = sessioneq(t, got.out, args...), true
	}
	return got, !redirected, true
}

func matches(shown, printed string) bool {
	pattern := regexp.QuoteMeta(strings.TrimRight(shown, "\n") + "\n")
	pattern = regexp.MustCompile(`(?m)^ *\\\.\\\.\\\.\n`).ReplaceAllLiteralString(pattern, `(?:.*\n)*`)
	pattern = regexp.MustCompile(`("nanos"|"steps"):\d+`).ReplaceAllString(pattern, `$1:\d+`)
	return regexp.MustCompile(`\A` + pattern + `\z`).MatchString(printed)
}

func TestLanguageExamples(t *testing.T) {
	page := readPage(t, root+"docs/language.md")
	valid, invalid := blocks(page, "rast"), regexp.MustCompile("\\| `(type t.*)` \\|").FindAllStringSubmatch(page, -1)
	if len(valid) == 0 || len(invalid) == 0 {
		t.Fatal("no example was found")
	}
	for _, text := range valid {
		args := []string{"check", "-"}
		if strings.HasPrefix(text, "% with -silent") {
			args = []string{"check", "-silent", "-"}
		}
		if got := sessioneq(t, text, args...); got.status != document.AsStated {
			t.Errorf("%s\n%s", text, got.out)
		}
	}
	for _, match := range invalid {
		got := sessioneq(t, strings.ReplaceAll(match[1], `\|`, "|"), "check", "-")
		if got.status != document.Invalid || strings.Contains(got.out, "expected") {
			t.Errorf("%s should parse, and be invalid:\n%s", match[1], got.out)
		}
	}
}

func TestHelp(t *testing.T) {
	t.Chdir(root)
	overview, manual, comment := sessioneq(t, "", "--help").out, readFile(t, "docs/command.md"), readFile(t, "cmd/sessioneq/main.go")
	for _, cmd := range commands() {
		help := sessioneq(t, "", "help", cmd.name)
		if flagged := sessioneq(t, "", cmd.name, "-h"); help != flagged || help.status != document.AsStated {
			t.Errorf("help %s gives %v, and -h gives %v", cmd.name, help, flagged)
		}
		usage := strings.TrimPrefix(cmd.usage(), "usage: ")
		wantAll(t, help.out, usage, cmd.example)
		wantAll(t, overview, cmd.summary)
		wantAll(t, manual, strings.ReplaceAll(usage, "|", `\|`))
		wantAll(t, comment, usage)
		got, _, _ := runTyped(t, "sessioneq "+cmd.example, outcome{})
		if got.out == "" || got.err != "" || !slices.Contains([]document.Status{document.AsStated, document.Contradicted}, got.status) {
			t.Errorf("%s: %v", cmd.example, got)
		}
	}
}
