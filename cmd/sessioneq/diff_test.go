package main

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

const versions = root + "testdata/versions/"

func diffOf(t *testing.T, name string, args ...string) outcome {
	return sessioneq(t, "", append([]string{"diff", versions + name + "/old.rast", versions + name + "/new.rast"}, args...)...)
}

func TestVersionsAreAsExpected(t *testing.T) {
	for _, row := range strings.Split(strings.TrimSpace(readPage(t, versions+"expected.tsv")), "\n")[1:] {
		cells := strings.Split(row, "\t")
		name, roots, compatible, count := cells[0], strings.Split(cells[1], ","), cells[2] == "yes", cells[3]
		got := diffOf(t, name, append(roots, "-silent", "-json")...)
		lines := got.lines(t)
		if len(lines) != len(roots) || (got.status == document.AsStated) != compatible || got.status == document.Unknown {
			t.Errorf("%s: %v", name, got)
		}
		for _, l := range lines {
			if fmt.Sprint(len(l.Breaks)) != count || !compatible && !reflect.DeepEqual(l.Breaks[0], l.Counterexample) {
				t.Errorf("%s: want %s breaks, and the first as the counterexample: %s", name, count, got.out)
			}
			for _, b := range l.Breaks {
				if err := replayBreak(t, name, l.Name, b); err != nil {
					t.Errorf("%s: the oracle refuses %+v: %v", name, b, err)
				}
			}
		}
	}
}

// replayBreak follows a break as it was printed, in both versions put side by side.
func replayBreak(t *testing.T, name, rootType string, b *counterexample) error {
	older := equalitytest.Parse(t, readFile(t, versions+name+"/old.rast"))
	newer := equalitytest.Parse(t, readFile(t, versions+name+"/new.rast"))
	both, err := signature.New(append(older.Decls(), signature.Rename(newer.Decls(), func(name string) string { return "new " + name })...)...)
	if err != nil {
		return err
	}
	def, _ := older.Lookup(rootType)
	left, right := &types.Named{Name: "new " + rootType}, &types.Named{Name: rootType}
	w := &equality.Witness{Values: b.Values, Trace: stepsFrom(b.Trace), Label: b.Label}
	for _, x := range def.Vars {
		left.Indices, right.Indices = append(left.Indices, x), append(right.Indices, x)
	}
	if b.Mismatch == "label" {
		w.Mismatch = equality.MismatchLabel
	}
	q := equality.Query{Vars: def.Vars, Constraints: def.Constraint, Left: left, Right: right, Subtype: true}
	return equalitytest.Language{Silent: true}.Replay(both, q, w)
}

func stepsFrom(trace []traceStep) (steps []equality.Step) {
	for _, s := range trace {
		kind := equality.StepKind(slices.Index([]string{"label", "number", "channel", "continue", "repeat"}, s.Step))
		steps = append(steps, equality.Step{Kind: kind, Label: s.Label, Value: s.Value, Strides: s.Strides, Times: s.Times, Trace: stepsFrom(s.Trace)})
	}
	return steps
}

func TestDiffAdvises(t *testing.T) {
	const silent, roots = "with -silent", "naming the roots would pass"
	wantAll(t, diffOf(t, "catalogue").out, "entry: breaking: the type was removed, but lives on as product", roots+": catalogue\n")
	wantAll(t, diffOf(t, "mail", "-silent").out, "envelope: breaking: the type was removed\n", roots+": mail\n")
	wantAll(t, diffOf(t, "search").out, silent+", where a promise is no message, it is compatible")

	orders := diffOf(t, "orders").out
	wantAll(t, orders, "this break affects state, customer, staff", "left is at "+versions+"orders/new.rast:2:66, in state")
	if strings.Count(orders, "has the label returned") != 1 || strings.Contains(orders, silent) || strings.Contains(orders, roots) {
		t.Errorf("the break should be told once, and without advice:\n%s", orders)
	}

	older := writeFile(t, "old.rast", "type t = &{ a : !n. !{n < 9}. 1, b : 1, c : 1 } type gone = 1")
	mixed := sessioneq(t, "type t = &{ a : !n. 1 }", "diff", older, "-").out
	if wantAll(t, mixed, "also lacks c", "break 2 of 2"); strings.Count(mixed, silent) != 1 || strings.Contains(mixed, roots) {
		t.Errorf("only the lifted limit would vanish:\n%s", mixed)
	}
}

func TestDiffSuggestsTheRootOfAnInnerBreak(t *testing.T) {
	older := writeFile(t, "old.rast", "type req = +{ get : 1 }  type api = req -o 1")
	got := sessioneq(t, "type req = +{ get : 1, put : 1 }  type api = req -o 1", "diff", older, "-")
	wantAll(t, got.out, "req: breaking", "api: compatible", "naming the roots would pass: api\n")
}

func TestDiffMarksAWeakerPromise(t *testing.T) {
	older := writeFile(t, "old.rast", "type t = &{ get : ?n. ?{n < 4}. 1, put : !n. !{n < 4}. 1 }")
	const newer = "type t = &{ get : ?n. ?{n < 8}. 1, put : !n. !{n < 2}. 1 }"
	for flag, mark := range map[string]string{"-silent": "only promises less", "-json": `"promises_less":true},{`} {
		if got := sessioneq(t, newer, "diff", flag, older, "-").out; strings.Count(got, mark) != 1 {
			t.Errorf("just the first of two breaks should have %s:\n%s", mark, got)
		}
	}
}

func TestDiffPlacesACycleOfSilentPromises(t *testing.T) {
	older := writeFile(t, "old.rast", "type fine = 1 type t[a]{n | n > 0} = +{ a : 1 }")
	got := sessioneq(t, "type fine = 1\ntype t[a]{n | n > 0} = +{ a : idle } type idle = ?{true}. idle", "diff", "-silent", older, "-")
	if wantAll(t, got.out, "-:2:1: error: t cannot be compared: with silent promises, type idle is a cycle", "fine: equal"); got.status != document.Invalid {
		t.Errorf("status %d", got.status)
	}
}
