package acceptance

import (
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

var versions = grammar{
	"B": {"&{ get : T }", "&{ get : T, put : T }", "&{ get : T, put : q[a]{0}{0} -o T }"},
	"T": {"a", "a", "?{G}. N[a]{x+1}{y}", "!{G}. N[a]{x+1}{y+1}"},
	"G": {"true", "x > 0", "x > y"},
	"C": {"true", "true", "x > 0"},
	"N": {"p", "q"},
}

func TestDiff(t *testing.T) {
	seen := map[equality.ChangeKind]int{}
	testenv.Check(t, 150, func(t *rapid.T) {
		// The new version redraws one definition, and may call each index by the other's name.
		lines := []string{"type p[a]{x}{y | C} = B\n", "type q[a]{x}{y} = B\n"}
		before := []string{versions.expand(t, lines[0], 3), versions.expand(t, lines[1], 3)}
		after, i := slices.Clone(before), rapid.IntRange(0, 1).Draw(t, "redrawn")
		after[i] = versions.expand(t, lines[i], 3)
		newText := strings.Join(after, "")
		if rapid.Bool().Draw(t, "renamed") {
			newText = strings.NewReplacer("type", "type", "x", "y", "y", "x").Replace(newText)
		}
		old, updated := load(t, "old", []byte(strings.Join(before, ""))), load(t, "new", []byte(newText))
		t.Logf("old:\n%snew:\n%s", printed(old.Decls), newText)
		both := must(signature.New(slices.Concat(old.Decls, signature.Rename(updated.Decls, strings.ToUpper))...))(t)

		for _, change := range must(equality.Diff(background, old.sig, updated.sig, nil, modest))(t) {
			seen[change.Kind]++
			def, _ := old.sig.Lookup(change.Name)
			q := equality.Query{
				Vars: def.Vars, Constraints: def.Constraint, Subtype: change.Kind != equality.ChangeEqual,
				Left: generic(def, strings.ToUpper(def.Name)), Right: generic(def, def.Name),
			}
			// The query is invalid if the new constraint rules out values that the old allowed.
			truth, narrowed := equalitytest.Bisimulate(both, q, bounds)
			switch {
			case change.Kind == equality.ChangeEqual || change.Kind == equality.ChangeCompatible:
				if narrowed != nil || truth.Verdict == equality.Counterexample {
					t.Fatalf("%s is %v, but: %v\n%v", change.Name, change.Kind, narrowed, truth.Witness)
				}
			case change.Kind == equality.ChangeBreaking && narrowed == nil:
				if change.Witness == nil || rejects(equalitytest.Language{}, both, q, *change.Witness) {
					t.Fatalf("%s is breaking, but this does not show it: %s\n%v", change.Name, change.Detail, change.Witness)
				}
			}
		}
	})
	if t.Log(seen); min(seen[equality.ChangeEqual], seen[equality.ChangeCompatible], seen[equality.ChangeBreaking]) < 10 {
		t.Error("a kind of change is too rare")
	}
}

func TestExtendingChangesNoVerdict(t *testing.T) {
	var seen tally
	testenv.Check(t, 100, func(t *rapid.T) {
		p := anyPairs.Draw(t, "pair")
		_, whole := ask(t, p, modest)

		// The names of one side have a prime. A decoy gives them other bodies on the same base first.
		var first, rest, decoys []signature.Decl
		for _, decl := range p.Signature.Decls() {
			if def := decl.(signature.Def); strings.Contains(def.Name, "'") {
				rest = append(rest, def)
				def.Body = types.One
				decoys = append(decoys, def)
			} else {
				first = append(first, def)
			}
		}
		base := must(signature.New(first...))(t)
		var r equality.Result
		for _, added := range [][]signature.Decl{decoys, rest} {
			var checker *equality.Checker
			p.Signature = must(signature.Build(background, added, signature.Extending(base)))(t)
			checker, r = ask(t, p, modest)
			judge(t, p.Signature, p.Query, r)
			checkEvidence(t, checker, p.Query, r)
		}
		if seen.add(r, p); contradict(r, whole) {
			t.Fatalf("%v when built whole, but %v when extended", whole.Verdict, r.Verdict)
		}
	})
	seen.require(t, floors{success: 40, counterexample: 10, decided: 95})
}
