package main

import (
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const (
	succeeded = "% success\n"
	rejected  = "% parsing or type-checking failed\n"
	stopped   = "% execution failed\n"
)

func (got outcome) expect(t *testing.T, status int, stdout, inStderr string) {
	t.Helper()
	if got.status != status || got.stdout != stdout || !strings.Contains(got.stderr, inStderr) || inStderr == "" && got.stderr != "" {
		t.Errorf("got status %d, output %.500q and errors\n%.2000s\nwant status %d, output %.500q and errors with %q",
			got.status, got.stdout, got.stderr, status, stdout, inStderr)
	}
}

func TestOnlyTheExportedAPIIsUsed(t *testing.T) {
	const module = "github.com/sessioneq/sessioneq/"
	library := 0
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			if !strings.HasPrefix(imported, module+"examples/rast/") && strings.Contains(imported+"/", "/internal/") || imported == "unsafe" {
				t.Errorf("%s imports %s, which a program outside the module could not", path, imported)
			}
			if imported == module+"equality" {
				library++
			}
		}
		return nil
	})
	if err != nil || library == 0 {
		t.Fatalf("found %d imports of package equality, and error %v", library, err)
	}
}

func TestPrograms(t *testing.T) {
	want := map[string]string{
		"ledger.rast":  "{70} ; close",
		"queue.rast":   "(red ; close) ; (blue ; close) ; close",
		"relay.rast":   "beat ; end ; close",
		"reverse.rast": "cons ; (hi ; close) ; cons ; (lo ; close) ; nil ; close",
	}
	files, err := programs([]string{"programs"})
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		invoke("-v", file).expect(t, 0, "exec main\nout = "+want[filepath.Base(file)]+"\n"+succeeded, "")
	}
}

func TestFlags(t *testing.T) {
	number := save(t, "number.rast", "decl f : . |- (y : ?n. 1) proc y <- f = send y {5} ; close y exec f")
	explicit := save(t, "explicit.rast", "decl f : . |- (y : ?{true}. 1) proc y <- f = assert y {true} ; close y")
	pragma := save(t, "pragma.rast", "#options --work=none\ndecl f : . |- (y : 1) proc y <- f = close y")
	for _, tt := range []struct {
		why            string
		args           []string
		status         int
		stdout, stderr string
	}{
		{"numbers are hidden", []string{number}, 0, "exec f\ny = close\n" + succeeded, ""},
		{"-v shows them", []string{"--verbose", number}, 0, "exec f\ny = {5} ; close\n" + succeeded, ""},
		{"-q leaves the last line", []string{number, "-q"}, 0, succeeded, ""},
		{"-q still runs", []string{"-q", "--steps=1", number}, 1, stopped, "after 1 steps"},
		{"the limit is exact", []string{"-q", "--steps", "2", number}, 0, succeeded, ""},
		{"implicit is the default", []string{explicit}, 1, rejected, "not allowed in implicit"},
		{"--syntax", []string{"--syntax=explicit", explicit}, 0, succeeded, ""},
		{"the later flag wins", []string{"--syntax=explicit", "--syntax", "implicit", explicit}, 1, rejected, "not allowed in implicit"},
		{"--work", []string{"--work=send", number}, 1, rejected, "not enough potential"},
		{"--time", []string{"--time=send", number}, 1, rejected, "no --time but none"},
		{"the file wins", []string{"--work=send", pragma}, 0, succeeded, ""},
		{"Rast's search options", []string{"--equality=refl", "--expd_depth=0", "--", pragma}, 0, succeeded, ""},
		{"--show", []string{"--show", "--work=free", pragma}, 0, "proc y <- f =\n  close y\n\n" + succeeded, ""},
		{"help", []string{"-h"}, 0, usage, ""},
		{"no file", nil, 1, "", "no file"},
		{"help in Go's style", []string{"-help"}, 0, usage, ""},
		{"short options", []string{"-w", "none", "-tnone", "-s", "explicit", "-u", "refl", "-x3", explicit}, 0, succeeded, ""},
		{"the last of a bundle wins", []string{"-qv", number}, 0, "exec f\ny = {5} ; close\n" + succeeded, ""},
		{"a bundle ends in a value", []string{"-qwsend", number}, 1, rejected, "not enough potential"},
		{"--debug", []string{"--debug", pragma}, 0, "proc y <- f =\n  close y\n\n" + succeeded, ""},
		{"an abbreviation is of one of Rast's options", []string{"--s=explicit", explicit}, 0, succeeded, ""},
		{"and of one only", []string{"--e=refl", pragma}, 1, "", "--equality or --expd_depth"},
		{"a file's -q is its own", []string{save(t, "quiet.rast", "#options -q\ndecl g : . |- (y : 1) proc y <- g = close y exec g"), number}, 0, "exec f\ny = close\n" + succeeded, ""},
		{"a value too many", []string{"--quiet=yes", pragma}, 1, "", "takes no value"},
		{"unknown flag", []string{"-qz", pragma}, 1, "", `unknown option "-z"`},
		{"unknown value", []string{"--work=all", pragma}, 1, "", "none|free|recv|send|recvsend"},
		{"no value", []string{pragma, "--work"}, 1, "", "needs a value"},
		{"no steps", []string{"--steps=0", pragma}, 1, "", "positive"},
		{"missing file", []string{"missing.rast"}, 1, rejected, "missing.rast"},
		{"a folder", []string{"programs"}, 1, rejected, "programs"},
		{"an empty folder", []string{"--table", t.TempDir()}, 1, "", "no .rast file"},
	} {
		t.Run(tt.why, func(t *testing.T) { invoke(tt.args...).expect(t, tt.status, tt.stdout, tt.stderr) })
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestLostOutputIsAFailure(t *testing.T) {
	for _, args := range [][]string{{"programs/queue.rast"}, {"--table", "programs/queue.rast"}, {"--help"}} {
		var stderr strings.Builder
		if status := rast(t.Context(), args, fullDisk{}, &stderr); status != 1 || stderr.String() != "rast: cannot write the output: no space left\n" {
			t.Errorf("%v: got status %d and errors %q", args, status, stderr.String())
		}
	}
}

func TestFilesAreLoadedInOrder(t *testing.T) {
	library := save(t, "library.rast", `#options --syntax=explicit
		type nat{n} = +{z : ?{n = 0}. 1, s : ?{n > 0}. nat{n-1}}
		type unit = 1
		type box[a] = +{l : a}
		eqtype nat{n+0} = nat{n}
		decl zero : . |- (n : nat{0})
		proc n <- zero = n.z ; assert n {true} ; close n
		decl later : . |- (n : nat{1})
		exec zero`)
	client := save(t, "client.rast", `eqtype box[unit] = box[1]
		proc n <- later = n.s ; n <- zero
		exec later`)
	wrong := save(t, "wrong.rast", "type t = 1\neqtype nat{n} = nat{1}")

	invoke(library, client).expect(t, 0, "exec zero\nn = z ; close\nexec later\nn = s ; z ; close\n"+succeeded, "")
	invoke(client, library).expect(t, 1, rejected, "client.rast:2:3: process later has no decl")
	invoke(library, library).expect(t, 1, rejected, "already has a decl, at "+library+":6:3")
	invoke(library, wrong).expect(t, 1, rejected, "wrong.rast:2:1: the eqtype does not hold")
	if got := invoke(library, wrong, client); strings.Count(got.stderr, ".rast:") != 1 {
		t.Errorf("one fault is reported as:\n%s", got.stderr)
	}
}

func TestErrorsCannotDriveATerminal(t *testing.T) {
	got := invoke(save(t, "escape.rast", "exec f % \x1b[2J"), "\x1b[2J.rast")
	if got.expect(t, 1, rejected, "no proc"); strings.Contains(got.stderr, "\x1b") {
		t.Errorf("got %q", got.stderr)
	}
}

func TestTable(t *testing.T) {
	good := save(t, "good.rast", `#options --work=send
		% Two lines of code, to which an assert, a charge and a surplus are added.

		decl f : . |{2}- (y : ?{true}. 1) (* a comment
		of two lines *)
		proc y <- f = close y`)
	times := regexp.MustCompile(` +\d+\.\d{3}`)
	const table = "Module   iLOC   eLOC  #Defs   P (ms)   R (ms)   T (ms)  All (ms)\n" +
		"good        2      5      1\n" +
		"good        2      5      1\n" +
		"Total       4     10      2\n"

	got := invoke("--table", filepath.Dir(good), good, save(t, "bad.rast", "exec f"))
	if n := len(times.FindAllString(got.stdout, -1)); n != 3*4 {
		t.Errorf("got %d times in\n%s", n, got.stdout)
	}
	got.stdout = times.ReplaceAllString(got.stdout, "")
	got.expect(t, 1, table+"% 1 of 3 files do not check, and are left out\n", "bad.rast:1:1")
}

func TestLargePrograms(t *testing.T) {
	const nat = "type nat = +{z : 1, s : nat} type tree = +{leaf : 1, node : tree * 1} type ones = &{l : ones} "
	// power builds 2^n in unary.
	power := func(n int) string {
		return nat + `decl one : . |- (y : nat) proc y <- one = y.s ; y.z ; close y
			decl double : (x : nat) |- (y : nat)
			proc y <- double x = case x (z => y.z ; y <-> x | s => y.s ; y.s ; y <- double x)
			decl power : . |- (y : nat)
			proc y <- power = x <- one ; ` + strings.Repeat("x <- double x ; ", n) + "y <-> x exec f "
	}
	nested := func(n int) string {
		return nat + "decl f : . |- (y : ones) proc y <- f = " + strings.Repeat("case y (l => ", n) + "y <- f" + strings.Repeat(")", n)
	}
	const depth = 1 << 16
	for _, tt := range []struct {
		why, program   string
		status         int
		stdout, stderr string
	}{
		{
			"a long process keeps a short budget",
			"#options --work=send\n" + nat + "decl f{n} : . |{n+50002}- (y : nat) proc y <- f{n} = " + strings.Repeat("y.s ; ", 50_000) + "y.z ; close y",
			0, succeeded, "",
		},
		{
			"and a short index",
			"type nat{n} = +{z : ?{n = 0}. 1, s : ?{n > 0}. nat{n-1}} decl f : . |- (y : nat{50000}) proc y <- f = " + strings.Repeat("y.s ; ", 50_000) + "y.z ; close y",
			0, succeeded, "",
		},
		{"cases nested to the limit", nested(10_000), 0, succeeded, ""},
		{"and past it", nested(10_001), 1, rejected, "limit of 10000"},
		{
			"a type that outgrows the limits",
			"type t[a] = ![b]. ![c]. " + strings.Repeat("1 * ", 60_000) + "a decl f : (x : t[" + strings.Repeat("1 * ", 60_000) + "1]) |- (y : 1) " +
				"proc y <- f x = send x [1] ; y <-> x",
			1, rejected, "has grown past the limits",
		},
		{
			"a deep run with a deep output",
			power(16) + `decl nest : (x : nat) |- (y : tree)
				proc y <- nest x = case x (z => y.leaf ; y <-> x | s => t <- nest x ; y.node ; send y t ; close y)
				decl f : . |- (y : tree) proc y <- f = x <- power ; y <- nest x`,
			0, fmt.Sprintf("exec f\ny = %sleaf ; close%s\n%s", strings.Repeat("node ; (", depth), strings.Repeat(") ; close", depth), succeeded), "",
		},
		{
			"a deep type in the output",
			power(14) + `decl wrap[t] : (x : nat) |- (y : ?[u]. 1)
				proc y <- wrap[t] x = case x (z => send y [t] ; y <-> x | s => y <- wrap[1 * t] x)
				decl f : . |- (y : ?[u]. 1) proc y <- f = x <- power ; y <- wrap[1] x`,
			1, "exec f\n" + stopped, "nested more than",
		},
		{
			"an endless recursion",
			"decl f : . |- (y : 1) proc y <- f = x <- f ; y <-> x exec f",
			1, "exec f\n" + stopped, "recursion may be endless",
		},
	} {
		t.Run(tt.why, func(t *testing.T) {
			invoke(save(t, "large.rast", tt.program)).expect(t, tt.status, tt.stdout, tt.stderr)
		})
	}
}
