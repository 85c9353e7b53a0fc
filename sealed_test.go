package sessioneq_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// owners lists the types that the kernel shares with untrusted code, and the only folders
// that may write to one. Go cannot say that a value is read-only, so this test does.
var owners = map[string][]string{
	"internal/term.Term":                {"internal/term"},
	"internal/term.Node":                {"internal/term", "internal/desugar"},
	"internal/term.Parameters":          {"internal/term", "internal/desugar"},
	"internal/term.Arguments":           {"internal/term", "internal/desugar"},
	"internal/term.Opening":             {"internal/term", "internal/desugar"},
	"internal/term.BaseType":            {"internal/term"},
	"internal/arithmetic/logic.Formula": {"internal/arithmetic/logic"},
	"internal/arithmetic/solver.Facts":  {"internal/arithmetic/solver"},
	"internal/arithmetic/poly.Poly":     {"internal/arithmetic/poly"},
}

// writers are the functions that change their first argument.
var writers = regexp.MustCompile(`^(copy|clear|slices\.(Sort|SortFunc|SortStableFunc|Reverse|Delete|Compact|Insert|Replace)(Func)?)$`)

type listed struct {
	ImportPath, Dir, Export string
	GoFiles                 []string
}

func TestOnlyTheirOwnersWriteToTermsAndFormulas(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-export", "-deps", "-json=ImportPath,Dir,Export,GoFiles", "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	packages := map[string]listed{}
	for d := json.NewDecoder(bytes.NewReader(out)); d.More(); {
		var p listed
		if err := d.Decode(&p); err != nil {
			t.Fatal(err)
		}
		packages[p.ImportPath] = p
	}
	fset := token.NewFileSet()
	compiled := importer.ForCompiler(fset, "gc", func(path string) (io.ReadCloser, error) { return os.Open(packages[path].Export) })
	check := func(folder string, files ...*ast.File) []string {
		info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}}
		if _, err := (&types.Config{Importer: compiled}).Check(module+folder, fset, files, info); err != nil {
			t.Fatal(err)
		}
		return forbiddenWrites(fset, info, folder, files)
	}
	parse := func(name string, text []byte) *ast.File {
		file, err := parser.ParseFile(fset, name, text, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		return file
	}
	for path, p := range packages {
		folder, ours := strings.CutPrefix(path, module)
		if !ours {
			continue
		}
		var files []*ast.File
		for _, name := range p.GoFiles {
			text, err := os.ReadFile(filepath.Join(p.Dir, name))
			if err != nil {
				t.Fatal(err)
			}
			files = append(files, parse(filepath.Join(folder, name), text))
		}
		for _, write := range check(folder, files...) {
			t.Error(write)
		}
	}
	hostile := parse("hostile.go", []byte(`package hostile
		import ("slices"; "`+module+`equality/internal/kernel"; "`+module+`internal/arithmetic/logic")
		func f(c *kernel.Closure) {
			*c.Constraint = *logic.False
			logic.True = logic.False
			c.Left.Node = c.Right.Node
			c.Left.Args[0] = c.Right
			c.Left.Node.Labels[0] = "other"
			slices.Reverse(c.Left.Indices)
			p := c.Left.Delay()
			p.Terms[0] = p.Terms[1]

			c.Constraint = logic.False // a closure is a value, and the kernel has its own
			p.Terms = nil
		}`))
	if found := check("equality/hostile", hostile); len(found) != 7 {
		t.Errorf("want the first 7 writes of a hostile engine, and got %q", found)
	}
}

func forbiddenWrites(fset *token.FileSet, info *types.Info, folder string, files []*ast.File) (found []string) {
	written := func(e ast.Expr, indirect bool) {
		if what := sealedPart(info, folder, e, indirect); what != "" {
			found = append(found, fmt.Sprintf("%v: %s writes to %s", fset.Position(e.Pos()), types.ExprString(e), what))
		}
	}
	for _, file := range files {
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.AssignStmt:
				for _, target := range n.Lhs {
					written(target, false)
				}
			case *ast.IncDecStmt:
				written(n.X, false)
			case *ast.CallExpr:
				if writers.MatchString(types.ExprString(n.Fun)) {
					written(n.Args[0], true)
				}
			}
			return true
		})
	}
	return found
}

// sealedPart says what a write to e changes that is not the folder's to change, or returns "".
// If indirect is set, the write is to what e refers to.
func sealedPart(info *types.Info, folder string, e ast.Expr, indirect bool) string {
	var within ast.Expr
	switch e := ast.Unparen(e).(type) {
	case *ast.IndexExpr:
		return sealedPart(info, folder, e.X, true)
	case *ast.SliceExpr:
		return sealedPart(info, folder, e.X, true)
	case *ast.StarExpr:
		within = e.X
	case *ast.SelectorExpr:
		if v, ok := info.Uses[e.Sel].(*types.Var); ok && v.Parent() == v.Pkg().Scope() && strings.HasPrefix(v.Pkg().Path(), module) {
			return "a variable of another package"
		}
		within = e.X
	default:
		return ""
	}
	name := strings.TrimPrefix(types.TypeString(info.TypeOf(within), nil), "*")
	_, isPointer := info.TypeOf(within).(*types.Pointer)
	allowed, sealed := owners[strings.TrimPrefix(name, module)]
	// A Poly is a value, and only its list of terms is shared.
	shared := isPointer && !strings.HasSuffix(name, ".Poly") || indirect
	switch {
	case sealed && shared && !slices.Contains(allowed, folder):
		return "a " + path.Base(name)
	case isPointer:
		return ""
	}
	return sealedPart(info, folder, within, indirect)
}
