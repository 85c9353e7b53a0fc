package acceptance

import (
	"slices"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/internal_names"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

func TestNamingPreservesMeaning(t *testing.T) {
	extended := equalitytest.Language{Extended: true, Conditionals: true}
	pairs := rapid.OneOf(anyPairs, extended.EqualPairs(), extended.MutatedPairs())
	testenv.Check(t, 150, func(t *rapid.T) {
		sig := pairs.Draw(t, "pair").Signature
		named := load(t, "named", printed(must(internal_names.Apply(sig))(t).Decls()))
		// A base type equals only itself, so the two signatures share theirs.
		bases := map[string]bool{}
		defs := slices.DeleteFunc(named.Decls, func(d signature.Decl) bool {
			base, ok := d.(signature.Base)
			bases[base.Name] = ok
			return ok
		})
		apart := signature.Rename(defs, func(name string) string {
			if bases[name] {
				return name
			}
			return name + "_named"
		})
		both := must(signature.New(append(sig.Decls(), apart...)...))(t)
		for _, decl := range sig.Decls() {
			def, ok := decl.(signature.Def)
			if !ok {
				continue
			}
			q := equality.Query{Vars: def.Vars, Sorts: def.Sorts, Constraints: def.Constraint, Left: generic(def, def.Name), Right: generic(def, def.Name+"_named")}
			if r := must(equalitytest.Bisimulate(both, q, equalitytest.Bounds{Pairs: 200, Number: 2}))(t); r.Verdict == equality.Counterexample {
				t.Fatalf("naming changed %s:\n%s\n%v", def.Name, printed(apart), r.Witness)
			}
		}
	})
}

// generic applies name to the parameters of def.
func generic(def signature.Def, name string) types.Type {
	use := &types.Named{Name: name}
	for _, v := range def.TypeVars {
		use.TypeArgs = append(use.TypeArgs, v)
	}
	for _, v := range def.Vars {
		use.Indices = append(use.Indices, v)
	}
	return use
}
