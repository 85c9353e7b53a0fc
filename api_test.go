package sessioneq_test

import (
	"flag"
	"go/ast"
	"go/parser"
	"go/printer"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var update = flag.Bool("update", false, "rewrite api/api.txt")

// TestAPIListing keeps api/api.txt current, so that a change of the API shows in review.
func TestAPIListing(t *testing.T) {
	var listing strings.Builder
	for _, folder := range []string{"arith", "equality", "equality/equalitytest", "internal_names", "lint", "monitor", "presburger", "signature", "syntax", "types"} {
		for _, decl := range exported(t, folder) {
			listing.WriteString(folder + ": " + decl + "\n")
		}
	}
	if *update {
		if err := os.WriteFile("api/api.txt", []byte(listing.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff(read(t, "api/api.txt"), listing.String()); diff != "" {
		t.Errorf("the API has changed; run go test . -run APIListing -update\n%s", diff)
	}
}

func read(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// exported returns the exported declarations of a package, one to a line.
func exported(t *testing.T, folder string) (decls []string) {
	paths, _ := filepath.Glob(filepath.Join(folder, "*.go"))
	for _, path := range slices.DeleteFunc(paths, func(p string) bool { return strings.HasSuffix(p, "_test.go") }) {
		fset := token.NewFileSet()
		file, err := parser.ParseFile(fset, path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		ast.FileExports(file)
		for _, decl := range file.Decls {
			if f, ok := decl.(*ast.FuncDecl); ok {
				f.Body = nil
			}
			var text strings.Builder
			if err := printer.Fprint(&text, fset, decl); err != nil {
				t.Fatal(err)
			}
			if !privateReceiver.MatchString(text.String()) {
				decls = append(decls, oneLine(text.String()))
			}
		}
	}
	slices.Sort(decls)
	return decls
}

var privateReceiver = regexp.MustCompile(`^func \((\w+ )?\*?[a-z]\w*\)`)

func oneLine(decl string) string {
	var lines []string
	for line := range strings.Lines(decl) {
		if words := strings.Fields(line); len(words) > 0 && words[0] != "//" {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return strings.NewReplacer("{; ", "{ ", "(; ", "(", "; }", " }", "; )", ")").Replace(strings.Join(lines, "; "))
}

// What go doc shows of a package must make sense without the internal ones.
func TestAPINamesNothingInternal(t *testing.T) {
	qualifier := regexp.MustCompile(`\b([a-z]\w*)\.[A-Z]`)
	var internal []string
	for folder := range imports(t) {
		if slices.Contains(strings.Split(folder, "/"), "internal") {
			internal = append(internal, path.Base(folder))
		}
	}
	for line := range strings.Lines(read(t, "api/api.txt")) {
		for _, match := range qualifier.FindAllStringSubmatch(line, -1) {
			if slices.Contains(internal, match[1]) {
				t.Errorf("%s is internal, in %s", match[1], line)
			}
		}
	}
}
