package sessioneq_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/sessioneq/sessioneq/"

// imports maps each package to what its files import, tests aside. Our own
// packages go by their folder.
func imports(t *testing.T) map[string][]string {
	graph := map[string][]string{}
	err := filepath.WalkDir(".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		folder := path.Dir(filepath.ToSlash(name))
		graph[folder] = slices.Grow(graph[folder], 1)
		for _, spec := range file.Imports {
			graph[folder] = append(graph[folder], strings.TrimPrefix(strings.Trim(spec.Path.Value, `"`), module))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

// reach lists all that a package depends on.
func reach(t *testing.T, graph map[string][]string, from string) []string {
	if graph[from] == nil {
		t.Fatalf("there is no package %s", from)
	}
	reached := []string{from}
	for i := 0; i < len(reached); i++ {
		for _, next := range graph[reached[i]] {
			if !slices.Contains(reached, next) {
				reached = append(reached, next)
			}
		}
	}
	return reached[1:]
}

func TestImportsRunOneWay(t *testing.T) {
	graph := imports(t)
	allowed := map[string][]string{
		"arith":          nil,
		"presburger":     {"arith"},
		"types":          {"arith"},
		"signature":      {"arith", "presburger", "types"},
		"internal_names": {"arith", "presburger", "types", "signature"},
		"syntax":         {"arith", "presburger", "types", "signature"},
		"equality":       {"arith", "presburger", "types", "signature", "internal_names", "syntax"},
		"lint":           {"arith", "presburger", "types", "signature", "internal_names", "syntax", "equality"},
		"monitor":        {"arith", "presburger", "types", "signature", "internal_names", "syntax", "equality"},
	}
	for from, below := range allowed {
		for _, to := range reach(t, graph, from) {
			first, _, _ := strings.Cut(to, "/")
			_, public := allowed[to]
			switch {
			case public && !slices.Contains(below, to):
				t.Errorf("%s depends on %s", from, to)
			case strings.Contains(first, "."):
				t.Errorf("%s depends on %s, which is not in the standard library", from, to)
			case slices.Contains([]string{"C", "os", "net", "syscall", "unsafe", "testing"}, first):
				t.Errorf("%s imports %s", from, to)
			}
		}
	}
}

func TestKernelImportsNoGuesser(t *testing.T) {
	for _, to := range reach(t, imports(t), "equality/internal/kernel") {
		if strings.HasPrefix(to, "equality") {
			t.Errorf("the kernel depends on %s", to)
		}
	}
}
