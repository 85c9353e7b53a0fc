package acceptance

import (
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
	testenv.Check(t, 150, func(t *rapid.T) {
		sig := anyPairs.Draw(t, "pair").Signature
		named := load(t, "named", printed(must(internal_names.Apply(sig))(t).Decls()))
		apart := signature.Rename(named.Decls, func(name string) string { return name + "_named" })
		both := must(signature.New(append(sig.Decls(), apart...)...))(t)
		for _, decl := range sig.Decls() {
			def := decl.(signature.Def)
			q := equality.Query{Vars: def.Vars, Constraints: def.Constraint, Left: generic(def, def.Name), Right: generic(def, def.Name+"_named")}
			if r := must(equalitytest.Bisimulate(both, q, equalitytest.Bounds{Pairs: 200, Number: 2}))(t); r.Verdict == equality.Counterexample {
				t.Fatalf("naming changed %s:\n%s\n%v", def.Name, printed(named.Decls), r.Witness)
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
