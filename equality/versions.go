package equality

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/internal/versioning"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// versions holds two versions of a protocol in one signature. They share the base types
// that have the same ones below them, and the definitions that are the same and use only
// what is shared. Any other new type whose name the old version has gets an alias.
type versions struct {
	old, new *validity.Table
	alias    map[string]string
	original map[string]string
	orders   *versioning.Orders // nil if the order of base types is unchanged
	checker  *Checker

	users  map[string][]string // for each name, the new definitions that mention it
	edited []string            // the types whose own declaration has changed
	rank   map[string]int      // those with an alias are numbered from the edited ones outwards
	added  []*validity.Decl    // the definitions that only the new version has

	large           bool      // so many types are compared that they share their refutations
	unequal, broken *failures // of new = old, and of new <= old
	successors      *successors
}

func merge(ctx context.Context, oldSig, newSig *signature.Signature, opts []Option) (*versions, error) {
	v := &versions{old: validity.TableOf(oldSig), new: validity.TableOf(newSig), alias: map[string]string{}, original: map[string]string{}}
	v.unequal = v.newFailures(false)
	v.broken = v.newFailures(true)
	var err error
	v.orders, err = versioning.Relate(ctx, v.old, v.new)
	if err != nil {
		return nil, fmt.Errorf("equality: %w", err)
	}
	// Copying and comparing a large declaration cannot be interrupted, so it is done
	// aside. If the context ends, that goroutine stops after the pass that it is in.
	var decls []signature.Decl
	var base *signature.Signature
	done := make(chan struct{})
	go func() {
		defer close(done)
		decls, base = v.declarations(ctx, oldSig, newSig)
	}()
	select {
	case <-done:
	case <-ctx.Done():
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	both, err := signature.Build(ctx, decls, signature.Extending(base))
	if err != nil {
		return nil, err
	}
	// An eqtype that is not proved is simply not used.
	if v.checker, err = Build(ctx, both, opts...); v.checker == nil {
		return nil, err
	}
	v.checker.renamed = map[string]string{}
	for alias, name := range v.original {
		v.checker.renamed[spelling.Name(alias)] = spelling.Name(name)
	}
	return v, nil
}

// declarations returns both versions, as what is to be added to a signature, which may be nil.
func (v *versions) declarations(ctx context.Context, oldSig, newSig *signature.Signature) ([]signature.Decl, *signature.Signature) {
	v.chooseAliases(ctx)
	if ctx.Err() != nil {
		return nil, nil
	}
	decls := slices.DeleteFunc(newSig.Decls(), func(d signature.Decl) bool {
		name := definedBy(d)
		return v.old.Lookup(name) != nil && v.alias[name] == ""
	})
	decls = signature.Rename(decls, lookupOrSame(v.alias))
	if v.orders != nil {
		return v.withBothOrders(oldSig.Decls(), decls), nil
	}
	return decls, oldSig
}

func (v *versions) chooseAliases(ctx context.Context) {
	users := map[string][]string{}
	v.users = users
	v.rank = map[string]int{}
	for _, now := range v.new.Decls() {
		if now.Equation || ctx.Err() != nil {
			continue
		}
		validity.EachUse(now.Parts, func(use *types.Named) {
			if list := users[use.Name]; len(list) == 0 || list[len(list)-1] != now.Name {
				users[use.Name] = append(list, now.Name)
			}
		})
		switch before := v.old.Lookup(now.Name); {
		case before == nil && !now.Base:
			v.added = append(v.added, now)
		case before != nil && !v.sameDefinition(before, now):
			v.edited = append(v.edited, now.Name)
		}
	}
	for changed := slices.Clone(v.edited); len(changed) > 0; changed = changed[1:] {
		name := changed[0]
		if v.alias[name] != "" || v.old.Lookup(name) == nil {
			continue // a user of a name that is new has changed itself
		}
		alias := name + "'"
		for v.old.Lookup(alias) != nil || v.new.Lookup(alias) != nil || v.original[alias] != "" {
			alias += "'"
		}
		v.alias[name] = alias
		v.original[alias] = name
		v.rank[name] = len(v.alias)
		changed = append(changed, users[name]...)
	}
}

// sameDefinition compares the text. DeepEqual visits each pair of pointers once, so a
// tree that shares its parts costs what it does as a graph.
func (v *versions) sameDefinition(a, b *validity.Decl) bool {
	if a.Base || b.Base {
		return a.Base == b.Base && v.sameBase(a.Name)
	}
	return a.Alias == b.Alias &&
		slices.Equal(a.TypeVars, b.TypeVars) && slices.Equal(a.Vars, b.Vars) && slices.Equal(a.Sorts, b.Sorts) &&
		reflect.DeepEqual(a.Constraint, b.Constraint) && reflect.DeepEqual(a.Parts, b.Parts)
}

func lookupOrSame(names map[string]string) func(string) string {
	return func(name string) string {
		if other, ok := names[name]; ok {
			return other
		}
		return name
	}
}

// restore puts back the user's names.
func (v *versions) restore(t types.Type) types.Type {
	return signature.Rename([]signature.Decl{signature.Def{Body: t}}, lookupOrSame(v.original))[0].(signature.Def).Body
}

// restoreWitness does so throughout the new side of a witness, and adds what the
// versions know of its mismatch.
func (v *versions) restoreWitness(w *Witness, turned bool) {
	w.Left = v.restore(w.Left)
	w.LeftAt.Definition = lookupOrSame(v.original)(w.LeftAt.Definition)
	v.restoreSteps(w.Trace)
	v.restoreSteps(w.Loop)
	v.blameOrder(w, turned)
}

func (v *versions) restoreSteps(steps []Step) {
	original := lookupOrSame(v.original)
	for i := range steps {
		steps[i].LeftAt.Definition = original(steps[i].LeftAt.Definition)
		v.restoreSteps(steps[i].Trace)
	}
}
