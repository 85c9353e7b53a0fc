package versioning_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// drawOrder returns some base types, and for each the names at or below it.
func drawOrder(t *rapid.T) (decls []signature.Decl, values map[string][]string) {
	names := rapid.Permutation([]string{"a", "b", "c", "d", "e"}).Draw(t, "names")[:rapid.IntRange(1, 5).Draw(t, "count")]
	values = map[string][]string{}
	for i, name := range names {
		values[name] = append(values[name], name)
		base := signature.Base{Name: name}
		for _, upper := range names[i+1:] {
			if rapid.Bool().Draw(t, "edge") {
				base.Below = append(base.Below, upper)
				values[upper] = append(values[upper], values[name]...)
			}
		}
		decls = append(decls, base)
	}
	return decls, values
}

func subset(a, b []string) bool {
	return !slices.ContainsFunc(a, func(name string) bool { return !slices.Contains(b, name) })
}

// The orders are tested through Diff, which puts them into one signature.
func TestBaseTypesAreComparedAsSets(t *testing.T) {
	testenv.Check(t, 100, func(t *rapid.T) {
		oldDecls, oldValues := drawOrder(t)
		newDecls, newValues := drawOrder(t)
		want := map[string]equality.ChangeKind{}
		kind := func(fits, fitsBack bool) equality.ChangeKind {
			switch {
			case !fits:
				return equality.ChangeBreaking
			case fitsBack:
				return equality.ChangeEqual
			}
			return equality.ChangeCompatible
		}
		var names []string
		define := func(name string, before, now types.Type, k equality.ChangeKind) {
			oldDecls = append(oldDecls, signature.Def{Name: name, Body: before})
			newDecls = append(newDecls, signature.Def{Name: name, Body: now})
			names = append(names, name)
			want[name] = k
		}
		for _, o := range oldDecls[:len(oldValues)] {
			for _, n := range newDecls[:len(newValues)] {
				before, now := types.Name(o.(signature.Base).Name), types.Name(n.(signature.Base).Name)
				narrower := subset(newValues[now.String()], oldValues[before.String()])
				wider := subset(oldValues[before.String()], newValues[now.String()])
				define(fmt.Sprint("sends ", before, now), types.Tensor(before, types.One), types.Tensor(now, types.One), kind(narrower, wider))
				define(fmt.Sprint("takes ", before, now), types.Lolli(before, types.One), types.Lolli(now, types.One), kind(wider, narrower))
			}
		}
		oldSig, _ := signature.New(oldDecls...)
		newSig, _ := signature.New(newDecls...)
		changes, err := equality.Diff(t.Context(), oldSig, newSig, names)
		if err != nil || len(changes) != len(names) {
			t.Fatal(changes, err)
		}
		for _, c := range changes {
			if c.Kind != want[c.Name] {
				t.Fatalf("%s is %v, want %v: %s", c.Name, c.Kind, want[c.Name], c.Detail)
			}
		}
	})
}
