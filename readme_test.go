package sessioneq_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestReadmeProgram(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```go\n(package main.*?)```\\s*```text\n(.*?)```").FindStringSubmatch(read(t, "README.md"))
	if blocks == nil {
		t.Fatal("the README has no program followed by its output")
	}
	program := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(program, []byte(blocks[1]), 0o600); err != nil {
		t.Fatal(err)
	}
	output, err := exec.Command("go", "run", program).CombinedOutput()
	if diff := cmp.Diff(blocks[2], string(output)); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

// The map from the paper to the code names tests, which must exist.
func TestAlgorithmPageNamesRealTests(t *testing.T) {
	var sources string
	for _, pattern := range []string{"*/*_test.go", "internal/*/*_test.go", "equality/internal/*/*_test.go"} {
		paths, _ := filepath.Glob(pattern)
		for _, path := range paths {
			sources += read(t, path)
		}
	}
	for _, name := range regexp.MustCompile("`((?:Test|Example)\\w+)`").FindAllStringSubmatch(read(t, "docs/algorithm.md"), -1) {
		if !regexp.MustCompile(`func ` + name[1] + `\(`).MatchString(sources) {
			t.Errorf("there is no %s", name[1])
		}
	}
}
