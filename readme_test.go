package sessioneq_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestReadmeProgram(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```go\n(package main.*?)```\\s*```text\n(.*?)```").FindStringSubmatch(read(t, "README.md"))
	if blocks == nil {
		t.Fatal("the README has no program followed by its output")
	}
	clone, err := os.Getwd()
	module := t.TempDir()
	err = errors.Join(err, os.WriteFile(filepath.Join(module, "main.go"), []byte(blocks[1]), 0o600))
	if err != nil {
		t.Fatal(err)
	}
	// It is built in a module of its own, in the way that the README says needs no network.
	depend := strings.Fields(regexp.MustCompile(`go (mod edit .*)`).FindStringSubmatch(read(t, "README.md"))[1])
	depend[len(depend)-1] = strings.Replace(depend[len(depend)-1], "/path/to/clone", clone, 1)
	var output []byte
	for _, args := range [][]string{{"mod", "init", "example.com/user"}, depend, {"run", "."}} {
		command := exec.Command("go", args...)
		command.Dir, command.Env = module, append(os.Environ(), "GOPROXY=off", "GOFLAGS=", "GOMODCACHE="+filepath.Join(module, "empty"))
		if output, err = command.CombinedOutput(); err != nil {
			t.Fatalf("go %v: %v\n%s", args, err, output)
		}
	}
	if diff := cmp.Diff(blocks[2], string(output)); diff != "" {
		t.Error(diff)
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
