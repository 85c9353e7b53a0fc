package acceptance

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"pgregory.net/rapid"
)

var background = context.Background()

var long = flag.Bool("long", false, "also run the hostile inputs and forgeries that take a second or more, and the shapes at full size")

// A reporter is a testing.TB or a *rapid.T.
type reporter interface {
	equalitytest.TB
	Fatalf(format string, args ...any)
}

// must ends the test if the call in its arguments failed: must(f())(t).
func must[T any](value T, err error) func(reporter) T {
	return func(t reporter) T {
		t.Helper()
		if err != nil {
			t.Fatalf("%v", err)
		}
		return value
	}
}

// A document is a valid file.
type document struct {
	*syntax.File
	name string
	sig  *signature.Signature
}

func load(t reporter, name string, text []byte) document {
	t.Helper()
	file := must(syntax.Parse(name, text))(t)
	return document{file, name, must(signature.New(file.Decls...))(t)}
}

func loadFolder(t reporter, folder string) (all []document) {
	t.Helper()
	for _, path := range must(filepath.Glob(filepath.Join(folder, "*.rast")))(t) {
		all = append(all, load(t, strings.TrimSuffix(filepath.Base(path), ".rast"), must(os.ReadFile(path))(t)))
	}
	if len(all) == 0 {
		t.Fatalf("%s holds no .rast file", folder)
	}
	return all
}

func challenges(t reporter) []document { return loadFolder(t, "../../testdata/challenge") }

func query(q syntax.Query) equality.Query {
	return equality.Query{Vars: q.Vars, Sorts: q.Sorts, Constraints: q.Constraints, Left: q.Left, Right: q.Right, Subtype: q.Subtype}
}

func stated(q syntax.Query) equality.Verdict {
	if q.Refute {
		return equality.Counterexample
	}
	return equality.Success
}

func swapped(q equality.Query) equality.Query {
	q.Left, q.Right = q.Right, q.Left
	return q
}

func printed(decls []signature.Decl) []byte {
	var text []byte
	for _, decl := range decls {
		text = fmt.Appendln(text, decl)
	}
	return text
}

// ask answers a pair's query with a fresh checker.
func ask(t reporter, p equalitytest.Pair, opts ...equality.Option) (*equality.Checker, equality.Result) {
	t.Helper()
	checker := must(equality.New(p.Signature))(t)
	return checker, must(checker.Check(background, p.Query, opts...))(t)
}

var (
	relatedPairs = rapid.OneOf(equalitytest.EqualPairs(), equalitytest.SubtypePairs())
	anyPairs     = rapid.OneOf(equalitytest.MutatedPairs(), relatedPairs)
	bounds       = equalitytest.Bounds{Pairs: 600, Number: 2}
)

// modest is for properties that hold at every budget. It keeps an unknown from taking a second.
var modest = equality.Budget(1_000_000)

// judge fails unless the definition bears out r, as far as the oracle sees.
func judge(t reporter, sig *signature.Signature, q equality.Query, r equality.Result) {
	t.Helper()
	judgeIn(t, equalitytest.Language{}, sig, q, r)
}

func judgeIn(t reporter, l equalitytest.Language, sig *signature.Signature, q equality.Query, r equality.Result) {
	t.Helper()
	if (r.Proof != nil) != (r.Verdict == equality.Success) || (r.Witness != nil) != (r.Verdict == equality.Counterexample) {
		t.Fatalf("the evidence does not fit the verdict: %+v", r)
	}
	switch r.Verdict {
	case equality.Success:
		if truth := must(l.Bisimulate(sig, q, bounds))(t); truth.Verdict == equality.Counterexample {
			t.Fatalf("wrong success for %v and %v:\n%v", q.Left, q.Right, truth.Witness)
		}
	case equality.Counterexample:
		if err := l.Replay(sig, q, r.Witness); err != nil {
			t.Fatalf("the witness for %v and %v does not replay: %v\n%v", q.Left, q.Right, err, r.Witness)
		}
	default:
		if r.Reason.String() == "" {
			t.Fatalf("an unknown gives no reason")
		}
	}
}

// beyondOracle reports whether r has a witness that the oracle can neither follow nor fault.
func beyondOracle(sig *signature.Signature, q equality.Query, r equality.Result) bool {
	return r.Witness != nil && errors.Is(equalitytest.Replay(sig, q, r.Witness), equalitytest.ErrUndecided)
}

// rejects reports whether the oracle is sure that w does not replay.
func rejects(l equalitytest.Language, sig *signature.Signature, q equality.Query, w equality.Witness) bool {
	w.Left, w.Right = nil, nil
	err := l.Replay(sig, q, &w)
	return err != nil && !errors.Is(err, equalitytest.ErrUndecided)
}

// A tally counts verdicts, so that no property holds for want of cases.
type tally struct {
	success, counterexample, unknown int
	undecided                        []string
}

func (c *tally) add(r equality.Result, input fmt.Stringer) {
	switch r.Verdict {
	case equality.Success:
		c.success++
	case equality.Counterexample:
		c.counterexample++
	default:
		c.unknown++
		c.undecided = append(c.undecided, fmt.Sprint(input, "% ", r.Reason))
	}
}

// floors are least shares, in percent.
type floors struct{ success, counterexample, decided float64 }

func (c *tally) require(t *testing.T, least floors) {
	t.Helper()
	total := c.success + c.counterexample + c.unknown
	share := func(count int) float64 { return 100 * float64(count) / float64(total) }
	t.Logf("%d cases: %.1f%% success, %.1f%% counterexample, %.1f%% unknown", total, share(c.success), share(c.counterexample), share(c.unknown))
	if !t.Failed() && !(share(c.success) >= least.success && share(c.counterexample) >= least.counterexample && share(total-c.unknown) >= least.decided) {
		t.Errorf("the shares are below %+v", least)
	}
}

// showUndecided logs the shortest inputs that stayed unknown.
func (c *tally) showUndecided(t *testing.T) {
	t.Helper()
	slices.SortStableFunc(c.undecided, func(a, b string) int { return len(a) - len(b) })
	for _, input := range c.undecided[:min(len(c.undecided), 12)] {
		t.Logf("unknown:\n%s", input)
	}
}
