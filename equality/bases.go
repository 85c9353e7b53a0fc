package equality

import (
	"slices"

	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// Where the order of base types has changed, a base type of the new version need not
// mean what its namesake did. Each then gets a declaration of its own, and the order
// between all of them is the one that package versioning works out.

// sameBase reports whether a name that is a base type in both versions has the same ones below it.
func (v *versions) sameBase(name string) bool {
	return v.orders == nil || v.orders.OldTwin(name) == name
}

// withBothOrders puts the edges of both orders, and those between them, on the base types
// among the old and the new declarations. The new ones have their aliases already.
func (v *versions) withBothOrders(oldDecls, newDecls []signature.Decl) []signature.Decl {
	// A new base type that means the same as an old one is that one, or the order would have a cycle.
	merged := func(newName string) string {
		if twin := v.orders.OldTwin(newName); twin != "" {
			return twin
		}
		return lookupOrSame(v.alias)(newName)
	}
	above := map[string][]string{}
	add := func(lower string, oldNames, newNames []string) {
		above[lower] = append(above[lower], oldNames...)
		for _, name := range newNames {
			above[lower] = append(above[lower], merged(name))
		}
	}
	for _, d := range v.old.Decls() {
		if d.Base {
			add(d.Name, d.Below, v.orders.NewAbove(d.Name))
		}
	}
	for _, d := range v.new.Decls() {
		if d.Base {
			add(merged(d.Name), v.orders.OldAbove(d.Name), d.Below)
		}
	}

	decls := slices.Concat(oldDecls, newDecls)
	for i, d := range decls {
		base, ok := d.(signature.Base)
		if !ok {
			continue
		}
		if name := merged(lookupOrSame(v.original)(base.Name)); i >= len(oldDecls) && name != base.Name {
			decls[i] = signature.Def{Name: base.Name, Alias: true, Body: types.Name(name)}
			continue
		}
		others := slices.DeleteFunc(above[base.Name], func(name string) bool { return name == base.Name })
		slices.Sort(others)
		decls[i] = signature.Base{Name: base.Name, Below: slices.Compact(others)}
	}
	return decls
}

// blameOrder names, in a witness that ends at two base types, one that is below the sender's
// and not below the receiver's. It does so only if that is not the sender's type itself.
// To an asynchronous witness it only adds a note.
func (v *versions) blameOrder(w *Witness, turned bool) {
	if v.orders != nil && (w.Mismatch == MismatchEnd || w.Mismatch == MismatchMessage && hasPayload(w.Left, w.Right)) {
		w.Notes = append(w.Notes, "the order of base types has changed, and each party goes by that of its own version")
	}
	if v.orders == nil || w.Mismatch != MismatchBase {
		return
	}
	newName, dual := baseName(w.Left)
	oldName, _ := baseName(w.Right)
	if name := v.orders.OnlyBelow(oldName, newName, turned == dual); name != oldName && name != newName {
		w.Label = name
	}
}

// hasPayload reports whether one of some types begins with a payload.
func hasPayload(sides ...types.Type) bool {
	return slices.ContainsFunc(sides, func(t types.Type) bool {
		_, is := t.(*types.Channel)
		return is
	})
}

func baseName(t types.Type) (name string, dual bool) {
	if mirror, ok := t.(*types.Mirror); ok {
		t = mirror.Of
		dual = true
	}
	if named, ok := t.(*types.Named); ok {
		name = named.Name
	}
	return name, dual
}
