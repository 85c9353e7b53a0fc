package acceptance

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"pgregory.net/rapid"
)

// A largeDiff is two versions of any size, all of whose types change in one way.
type largeDiff struct {
	name     string
	old, new func(size int) string
	want     equality.ChangeKind
}

// ringWith writes a ring in which the type in the middle has extra in place of MORE.
func ringWith(def, extra string) func(int) string {
	return func(size int) string {
		lines := strings.SplitAfter(levels("t", size, true, def), "\n")
		lines[size/2] = strings.ReplaceAll(lines[size/2], "MORE", extra)
		return strings.ReplaceAll(strings.Join(lines, ""), "MORE", "")
	}
}

func largeDiffs() (all []largeDiff) {
	for _, ring := range [][2]string{
		{"plain", "THIS = &{ n : NEXT, q : 1 MORE }"},
		{"down", "THIS{n} = &{ n : !{n > 0}. NEXT{n-1}, up : THIS{n+1} MORE }"},
		{"up", "THIS{n} = &{ n : NEXT{n+1}, read : ?k. ?{k = n}. 1 MORE }"},
		{"generic", "THIS[a] = &{ n : a -o NEXT[a], q : 1 MORE }"},
		{"conditional", "THIS{n} = if(n < 5, &{ n : NEXT{n} MORE }, +{ reset : THIS{0} })"},
	} {
		without, with := ringWith(ring[1], ""), ringWith(ring[1], ", x : 1")
		all = append(all,
			largeDiff{ring[0] + "/added", without, with, equality.ChangeCompatible},
			largeDiff{ring[0] + "/lost", with, without, equality.ChangeBreaking})
	}
	star := func(hub string) func(int) string {
		return func(size int) string { return levels("t", size, false, "THIS = &{ l# : hub }") + "type hub = " + hub }
	}
	ring := ringWith("THIS = &{ n : NEXT, q : 1 }", "")
	flat := func(name, label string) func(int) string {
		return func(size int) string { return levels(name, size, false, "THIS = &{ "+label+"# : 1 }") }
	}
	return append(all,
		largeDiff{"star/lost", star("&{ a : hub, b : 1 }"), star("&{ a : hub }"), equality.ChangeBreaking},
		largeDiff{"reordered", ring, ringWith("THIS = &{ q : 1, n : NEXT }", ""), equality.ChangeEqual},
		largeDiff{"renamed", ring, func(size int) string { return levels("u", size, true, "THIS = &{ n : NEXT, q : 1 }") }, equality.ChangeBreaking},
		largeDiff{"replaced", flat("t", "l"), flat("u", "m"), equality.ChangeBreaking})
}

// prepare returns the comparison of the versions at one size.
func (d largeDiff) prepare(t reporter, size int) func() []equality.Change {
	old, updated := load(t, "old", []byte(d.old(size))).sig, load(t, "new", []byte(d.new(size))).sig
	return func() []equality.Change {
		changes := must(equality.Diff(background, old, updated, nil))(t)
		for _, c := range changes {
			if c.Kind != d.want || d.name == "renamed" && !strings.HasSuffix(c.Detail, "lives on as u"+c.Name[1:]) {
				t.Fatalf("%s is %v: %s", c.Name, c.Kind, c.Detail)
			}
		}
		return changes
	}
}

// Bytes stand in for time. A search from each type would cost a hundred times as much.
func TestLargeDiffsAreLinear(t *testing.T) {
	for _, d := range largeDiffs() {
		t.Run(d.name, func(t *testing.T) {
			few, many := d.prepare(t, 40), d.prepare(t, 400)
			fewBytes, bytes := allocated(func() { few() }), allocated(func() { many() })
			if bytes > mostGrowth*fewBytes {
				t.Errorf("for ten times the types, bytes go from %.0f to %.0f", fewBytes, bytes)
			}
		})
	}
}

// BenchmarkLargeDiff times the comparison of 2,000 types, with the search for all their breaks.
func BenchmarkLargeDiff(b *testing.B) {
	for _, d := range largeDiffs() {
		b.Run(d.name, func(b *testing.B) {
			compare := d.prepare(b, 2000)
			for b.Loop() {
				for _, c := range compare() {
					must(c.Breaks(background))(b)
				}
			}
		})
	}
}

// requireWitness has the oracle and Verify follow the witness of a change. In both, the
// new version has its names in capitals.
func requireWitness(t reporter, in reading, old, both *signature.Signature, c equality.Change) {
	def, _ := old.Lookup(c.Name)
	q := equality.Query{Vars: def.Vars, Left: generic(def, strings.ToUpper(def.Name)), Right: generic(def, def.Name), Subtype: true}
	err := in.checker(t, both).Verify(background, q, equality.Result{Verdict: equality.Counterexample, Witness: c.Witness})
	if err != nil || rejects(in.Language, both, q, *c.Witness) {
		t.Fatalf("this does not show that %s breaks: %v\n%v", c.Name, err, c.Witness)
	}
}

func bothVersions(t reporter, old, updated document) *signature.Signature {
	return must(signature.New(slices.Concat(old.Decls, signature.Rename(updated.Decls, strings.ToUpper))...))(t)
}

func TestWitnessesThatShareATraceReplay(t *testing.T) {
	// Each type of the ring is also entered from outside, so two traces extend each one.
	entries := levels("entry", 70, false, "THIS{n} = +{ in : ?{n > 2}. t#{n-2} }")
	const def = "THIS{n} = &{ n : !{n > 0}. NEXT{n-1} MORE }"
	old, updated := load(t, "old", []byte(ringWith(def, ", x : 1")(70)+entries)), load(t, "new", []byte(ringWith(def, "")(70)+entries))
	both := bothVersions(t, old, updated)
	for _, c := range must(equality.Diff(background, old.sig, updated.sig, nil))(t) {
		requireWitness(t, reading{}, old.sig, both, c)
		if at := c.Witness.Trace; len(at) > 0 && at[0].LeftAt.Definition != c.Name || c.Witness.LeftAt.Definition != "t35" {
			t.Fatalf("the witness of %s has other places: %+v", c.Name, c.Witness)
		}
	}
}

var manyVersions = grammar{
	"B": {"&{ get : T }", "&{ get : T, put : T }", "+{ ok : T, no : T }", "if(G, &{ get : T }, +{ ok : T })", "() &{ get : T }", "?{G}. +{ ok : T }"},
	"T": {"N[a]{x}", "N[a]{x+1}", "a", "?{G}. N[a]{x}", "!{x > 0}. N[a]{x-1}", "?k. N[a]{k}", "N[a]{0} -o T", "N[1]{x} * T", "() T", "dual(T)", "if(G, T, T)"},
	"G": {"x > 0", "true", "x < 3", "x mod 2 = 0"},
	"N": strings.Fields(each(18, false, "t#", " ")),
}

func TestLargeDiffAgreesWithOneTypeAtATime(t *testing.T) {
	seen := map[equality.ChangeKind]int{}
	testenv.Check(t, 16, func(t *rapid.T) {
		in := rapid.SampledFrom([]reading{paperReading, silentReading}).Draw(t, "reading")
		define := func(i int) string { return manyVersions.expand(t, fmt.Sprintf("type t%d[a]{x} = B\n", i), 2) }
		var before []string
		for i := range manyVersions["N"] {
			before = append(before, define(i))
		}
		after, i := slices.Clone(before), rapid.IntRange(0, 3).Draw(t, "changed") // rapid mostly draws the first names
		after[i] = strings.Replace(before[i], "&{", "&{ more : 1,", 1)
		if rapid.Bool().Draw(t, "redrawn") {
			after[i] = define(i)
		}
		old, updated := load(t, "old", []byte(strings.Join(before, ""))), load(t, "new", []byte(strings.Join(after, "")))
		t.Logf("old:\n%snew:\n%s", printed(old.Decls), after[i])
		both := bothVersions(t, old, updated)
		opts := append([]equality.Option{equality.Budget(100_000)}, in.opts...)
		for _, c := range must(equality.Diff(background, old.sig, updated.sig, nil, opts...))(t) {
			seen[c.Kind]++
			if c.Witness != nil {
				requireWitness(t, in, old.sig, both, c)
			}
			alone := must(equality.Diff(background, old.sig, updated.sig, []string{c.Name}, opts...))(t)[0]
			// With more lemmas, an equality may be proved that alone is not.
			if alone.Kind != c.Kind && alone.Kind != equality.ChangeUnknown && (alone.Kind != equality.ChangeCompatible || c.Kind != equality.ChangeEqual) {
				t.Fatalf("%s is %v, but alone %v", c.Name, c.Kind, alone.Kind)
			}
		}
	})
	if t.Log(seen); min(seen[equality.ChangeEqual], seen[equality.ChangeCompatible], seen[equality.ChangeBreaking]) < 10 {
		t.Error("a kind of change is too rare")
	}
}
