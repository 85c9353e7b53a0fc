package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/examples/rast/internal/load"
	"github.com/sessioneq/sessioneq/examples/rast/internal/options"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// An example is one of the programs that come with Rast.
type example struct {
	name, path string
	wellTyped  bool
	study      string // its row in the paper's table, if any
}

func examples(tb testing.TB) []example {
	dir := testenv.Corpus(tb, "rast")
	var all []example
	for _, line := range strings.Split(strings.TrimSuffix(contents(tb, filepath.Join(dir, "outcomes.tsv")), "\n"), "\n")[1:] {
		fields := strings.Split(line, "\t")
		name := strings.TrimSuffix(fields[0], ".rast")
		// Rast rejects these two only because an option weakens its search.
		weakened := name == "tests/int-idx-refl" || name == "tests/int-idx-subsume"
		all = append(all, example{name, filepath.Join(dir, fields[0]), fields[1] == "success" || weakened, fields[3]})
	}
	return all
}

func TestCorpusOutcomes(t *testing.T) {
	for _, e := range examples(t) {
		t.Run(e.name, func(t *testing.T) {
			got := invoke("-q", e.path)
			if e.wellTyped {
				got.expect(t, 0, succeeded, "")
				return
			}
			first, _, _ := strings.Cut(got.stderr, "\n")
			fault, ok := faults[e.name]
			if got.expect(t, 1, rejected, ".rast:"); !ok || !strings.Contains(first, fmt.Sprintf(".rast:%d:", fault.line)) || !strings.Contains(first, fault.cause) {
				t.Errorf("got %s\nwant %v", first, fault)
			}
		})
	}
}

func TestCorpusChecksWithoutEqtypes(t *testing.T) {
	accepted, stripped, checked := 0, 0, 0
	for _, e := range examples(t) {
		if !e.wellTyped {
			continue
		}
		accepted++
		text := contents(t, e.path)
		bare := without(t, text, func(f *syntax.File) (spans []syntax.Span) {
			for i, decl := range f.Decls {
				if _, ok := decl.(signature.Equation); ok {
					spans = append(spans, f.DeclSpans[i])
				}
			}
			return spans
		})
		if bare != text {
			stripped++
		}
		if errs := check(bare).Errors; len(errs) > 0 {
			t.Errorf("%s needs an eqtype: %v", e.name, errs[0])
		} else {
			checked++
		}
	}
	t.Logf("%d of %d accepted files check without eqtypes; %d had some", checked, accepted, stripped)
}

// What --show prints must pass as explicit syntax, with no cost model to add more.
func TestShownProcessesCheckAsExplicit(t *testing.T) {
	roundTrip := func(t *testing.T, path string) {
		text := contents(t, path)
		rest := without(t, text, func(f *syntax.File) []syntax.Span {
			spans := f.Pragmas
			for _, span := range f.Processes {
				if strings.HasPrefix(f.Source.Text(span), "proc") {
					spans = append(spans, span)
				}
			}
			return spans
		})
		shown := invoke("-q", "--show", path).stdout
		got := invoke("-v", "--syntax=explicit", save(t, "explicit.rast", rest+"\n"+shown))
		got.expect(t, 0, invoke("-v", path).stdout, "")
	}
	own, err := programs([]string{"programs"})
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range own {
		t.Run(path, func(t *testing.T) { roundTrip(t, path) })
	}
	t.Run("corpus", func(t *testing.T) {
		for _, e := range examples(t) {
			if e.wellTyped {
				t.Run(e.name, func(t *testing.T) { roundTrip(t, e.path) })
			}
		}
	})
}

// without returns text with the chosen spans made blank.
func without(t *testing.T, text string, choose func(*syntax.File) []syntax.Span) string {
	f, err := syntax.Parse("", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	blanked := []byte(text)
	for _, span := range choose(f) {
		for i := span.Start; i < span.End; i++ {
			if blanked[i] != '\n' {
				blanked[i] = ' '
			}
		}
	}
	return string(blanked)
}

func check(text string) *load.Report {
	return new(load.Program).Load(context.Background(), "test.rast", []byte(text), options.Options{})
}

// BenchmarkCaseStudies parses and checks the paper's nine programs, each from scratch.
func BenchmarkCaseStudies(b *testing.B) {
	var texts []string
	for _, e := range examples(b) {
		if e.study != "" {
			texts = append(texts, contents(b, e.path))
		}
	}
	b.ReportAllocs()
	for b.Loop() {
		for _, text := range texts {
			if errs := check(text).Errors; len(errs) > 0 {
				b.Fatal(errs[0])
			}
		}
	}
}

// faults gives the line and the cause of the first fault in each faulty example.
var faults = map[string]struct {
	line  int
	cause string
}{
	"polytests/subtypes01":     {10, "nat is not a subtype of pos"},
	"polytests/subtypes02":     {10, "even is not a subtype of odd"},
	"polytests/subtypes03":     {14, "list[even] is not a subtype of nonempty[nat]"},
	"polytests/subtypes05":     {21, "stack[nat] is not a subtype of nonemptyStack[even]"},
	"polytests/subtypes06":     {21, "nonemptyStack[even] is not a subtype of stack[nat]"},
	"polytests/subtypes08":     {9, "the eqtype does not hold"},
	"tests/append-bug":         {25, "calls for a case, not sending a label"},
	"tests/bin-quant":          {7, "expected a comparison"},
	"tests/linlam-bug":         {31, "no branch for app"},
	"tests/linlam-mll":         {61, "channel v is repeated"},
	"tests/order04":            {8, "no branch for b1"},
	"tests/parse01":            {7, "expected a process"},
	"tests/parse02":            {8, "ends the process"},
	"tests/parse03":            {7, "ends the process"},
	"tests/parse04":            {6, "expected a process"},
	"tests/parse05":            {6, "expected a process"},
	"tests/parse06":            {6, "and the rest of the process"},
	"tests/parse07":            {6, "ends the process"},
	"tests/parse08":            {6, "expected a process"},
	"tests/poly-list":          {5, "negative when n = 0"},
	"tests/prop03":             {3, "comparison"},
	"tests/time2":              {139, "cannot pass r to elem"},
	"tests/tp-infix-error":     {10, "unbound"},
	"tests/tpeq-paren":         {11, "the eqtype does not hold"},
	"tests/trie-idx":           {23, "expected a channel"},
	"tests/trie-idx-recon":     {23, "expected a channel"},
	"tests/trie-idx-work-fail": {122, "cannot pass c to succ"},
	"tests/tries-fail":         {121, "takes 2 type arguments"},
	"tests/wrongtype02":        {10, "1 is not a subtype of nat"},
	"tests/wrongtype03":        {10, "1 is not a subtype of nat"},
}
