package equality_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

func reading(silent bool) []equality.Option {
	if silent {
		return []equality.Option{equality.SilentGuards()}
	}
	return nil
}

// changeOfT compares the type t in two texts.
func changeOfT(t *testing.T, before, now string, opts ...equality.Option) equality.Change {
	t.Helper()
	old, _ := load(t, before)
	next, _ := load(t, now)
	changes, err := equality.Diff(ctx, old, next, []string{"t"}, opts...)
	if err != nil {
		t.Fatal(err)
	}
	return changes[0]
}

func where(at equality.Location) string { return fmt.Sprint(at.Definition, at.Path) }

func TestBreaks(t *testing.T) {
	for why, tt := range map[string]struct {
		old, new string
		silent   bool
		want     string // the places in the new version, sorted
	}{
		"each added label is a place": {"type t = +{a:1}", "type t = +{b:1, a:1, c:1}", false, "t[2 0] t[2 2]"},
		"also if promises are silent": {"type t = +{a:1}", "type t = +{b:1, a:1, c:1}", true, "t[2 0] t[2 2]"},
		"removed labels share one":    {"type t = &{a:1, b:1, c:1}", "type t = &{a:1}", false, "t[2]"},
		"one below a removed label":   {"type t = &{a:+{x:1}, b:1}", "type t = &{a:+{x:1, y:1}}", false, "t[2 0 1] t[2]"},
		"one place reached twice": {
			"type t = &{a:u, b:u * u} type u = +{x:1}", "type t = &{a:u, b:u * u} type u = &{x:1}", false, "u[2]"},
		"each use of a base type is a place": {
			"type p type q type t = p * p * 1", "type p type q type t = q * q * 1", false, "t[2 0] t[2 1 0]"},
		"a break behind a limit": {
			"type t = !n. !{n < 9}. +{x:1}", "type t = !n. !{n < 5}. +{x:1, y:1}", false, "t[2 0 1 1] t[2 0]"},
		"but not one that the limit rules out": {
			"type t = !n. !{n < 9}. ?{n < 7}. 1", "type t = !n. !{n < 5}. ?{true}. 1", false, "t[2 0]"},
		"each promise of a run": {
			"type t = !n. 1", "type t = !n. !{n > 0}. !{n < 5}. 1", true, "t[2 0 1] t[2 0]"},
		"dropped promises before one name": {
			"type t = +{a: ?n. ?{n > 0}. t, b: ?n. ?{n > 1}. t}", "type t = +{a: ?n. t, b: ?n. t}", true, "t[2 0 0] t[2 1 0]"},
		"a natural in place of an integer": {"type t = &{a: !n:int. 1, b:1}", "type t = &{a: !n. 1}", true, "t[2 0] t[2]"},
		"within a channel that is received": {
			"type t = +{x:1, y:1} -o +{x:1}", "type t = +{x:1} -o +{x:1, z:1}", false, "t[2 0] t[2 1 1]"},
		"through a dual and a rec": {
			"type t := dual(rec x. +{a:x, b:&{c:1}, d:1})", "type t := dual(rec x. +{a:x, b:&{c:1, e:1}})", false, "t[2 0 0 1 1] t[2 0 0]"},
		"a second one far away": {
			"type t := u{0} type u{n} = &{up: u{n+1}, get: ?k. ?{k = n}. 1, quit: 1}",
			"type t := u{0} type u{n} = &{up: u{n+1}, get: ?k. ?{k = n mod 65536}. 1}", true, "u[2 1 0] u[2]"},
	} {
		c := changeOfT(t, tt.old, tt.new, reading(tt.silent)...)
		breaks, err := c.Breaks(ctx)
		var places []string
		for _, w := range breaks {
			places = append(places, where(w.LeftAt))
		}
		if slices.Sort(places); err != nil || strings.Join(places, " ") != tt.want || breaks[0] != c.Witness {
			t.Errorf("%s: got %v and %v, want %s", why, places, err, tt.want)
		}
	}
}

func TestBreaksHaveALimit(t *testing.T) {
	var added strings.Builder
	for i := range 40 {
		fmt.Fprintf(&added, ", l%d : 1", i)
	}
	c := changeOfT(t, "type t = +{a : 1}", "type t = +{a : 1"+added.String()+"}")
	if breaks, _ := c.Breaks(ctx); len(breaks) != 32 {
		t.Errorf("got %d breaks", len(breaks))
	}
	ended, cancel := context.WithCancel(ctx)
	cancel()
	if breaks, err := c.Breaks(ended); len(breaks) != 1 || !errors.Is(err, context.Canceled) {
		t.Errorf("after the context has ended, got %d breaks and %v", len(breaks), err)
	}
}

func TestBreaksWhen(t *testing.T) {
	for _, tt := range []struct{ old, new, want string }{
		{"type t{n} = !k. !{k <= n}. 1", "type t{n} = !k. !{k <= n /\\ k <= 9}. 1", "n >= 10 true"},
		{"type t{n : int} = ?{n > 0}. 1", "type t{n : int} = ?{n <> 0}. 1", "n < 0 true"},
		{"type t{n} = +{a : 1}", "type t{n} = +{b : 1}", "<nil> false"},
	} {
		values, exact, err := changeOfT(t, tt.old, tt.new).BreaksWhen(ctx)
		if got := fmt.Sprint(values, " ", exact); got != tt.want || err != nil {
			t.Errorf("from %s to %s: got %s and %v, want %s", tt.old, tt.new, got, err, tt.want)
		}
	}
}

// The two sides of a random query become two versions of one type. The new version
// shares no name with the old, but for that type and the base types.
func TestDiffAgreesWithCheckAndItsBreaksReplay(t *testing.T) {
	testenv.Check(t, 60, func(t *rapid.T) {
		l := equalitytest.Language{Extended: true, Conditionals: rapid.Bool().Draw(t, "conditionals"), Silent: rapid.Bool().Draw(t, "silent")}
		p, opts := l.MutatedPairs().Draw(t, "pair"), append(reading(l.Silent), equality.Budget(200_000))
		q := p.Query
		q.Subtype = true
		version := func(side types.Type, suffix string) *signature.Signature {
			root := signature.Def{
				Name: "root", TypeVars: types.FreeTypeVars(types.Tensor(q.Left, q.Right)),
				Vars: q.Vars, Sorts: q.Sorts, Constraint: q.Constraints, Body: side, Alias: true,
			}
			sig, err := signature.New(signature.Rename(append(p.Signature.Decls(), root), func(name string) string {
				if _, defined := p.Signature.Lookup(name); defined {
					return name + suffix
				}
				return name
			})...)
			if err != nil {
				t.Skip("a side is a type variable, which no definition may be")
			}
			return sig
		}
		changes, err := equality.Diff(ctx, version(q.Right, ""), version(q.Left, "#2"), []string{"root"}, opts...)
		if err != nil {
			t.Fatal(err)
		}
		c, _ := equality.Build(ctx, p.Signature, opts...)
		r, _ := c.Check(ctx, q)
		if kind := changes[0].Kind; kind != equality.ChangeUnknown && r.Verdict != equality.Unknown && (kind == equality.ChangeBreaking) != (r.Witness != nil) {
			t.Fatalf("the change is %v, and the query %v", kind, r)
		}
		breaks, _ := changes[0].Breaks(ctx)
		seen := map[string]bool{}
		for _, w := range breaks {
			trace := *w
			trace.Left, trace.Right = nil, nil // they have the new version's names
			if err := l.Replay(p.Signature, q, &trace); err != nil && !errors.Is(err, equalitytest.ErrUndecided) {
				t.Fatalf("the oracle refuses %v: %v", w, err)
			}
			if err := c.Verify(ctx, q, equality.Result{Verdict: equality.Counterexample, Witness: w}); err != nil || seen[where(w.LeftAt)] {
				t.Fatalf("%v is a second break at %v, or else %v", w, w.LeftAt, err)
			}
			seen[where(w.LeftAt)] = true
		}
	})
}

func TestChangesCompare(t *testing.T) {
	change := func(limit string) equality.Change {
		return changeOfT(t, "type t = !n. !{n < 9}. 1", "type t = !n. !{n < "+limit+"}. 1")
	}
	if diff := cmp.Diff(change("5"), change("5")); diff != "" || cmp.Diff(change("5"), change("6")) == "" {
		t.Errorf("go-cmp is wrong about changes: %s", diff)
	}
	if got := change("9"); got != (equality.Change{Name: "t", Kind: equality.ChangeEqual}) {
		t.Errorf("got %+v", got)
	}
}
