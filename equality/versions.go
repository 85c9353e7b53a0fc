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

	added       []*validity.Decl // the definitions that only the new version has
	nextAdded   int              // where the search for a successor begins
	searchSteps int64            // what such searches have spent
}

func merge(ctx context.Context, oldSig, newSig *signature.Signature, opts []Option) (*versions, error) {
	v := &versions{old: validity.TableOf(oldSig), new: validity.TableOf(newSig), alias: map[string]string{}, original: map[string]string{}}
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
	if v.chooseAliases(ctx); ctx.Err() != nil {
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
	var changed []string
	for _, now := range v.new.Decls() {
		if now.Equation || ctx.Err() != nil {
			continue
		}
		validity.EachUse(now.Parts, func(use *types.Named) { users[use.Name] = append(users[use.Name], now.Name) })
		switch before := v.old.Lookup(now.Name); {
		case before == nil && !now.Base:
			v.added = append(v.added, now)
		case before != nil && !v.sameDefinition(before, now):
			changed = append(changed, now.Name)
		}
	}
	for ; len(changed) > 0; changed = changed[1:] {
		name := changed[0]
		if v.alias[name] != "" || v.old.Lookup(name) == nil {
			continue // a user of a name that is new has changed itself
		}
		alias := name + "'"
		for v.old.Lookup(alias) != nil || v.new.Lookup(alias) != nil || v.original[alias] != "" {
			alias += "'"
		}
		v.alias[name], v.original[alias], changed = alias, name, append(changed, users[name]...)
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
	original := lookupOrSame(v.original)
	var inSteps func([]Step)
	inSteps = func(steps []Step) {
		for i := range steps {
			steps[i].LeftAt.Definition = original(steps[i].LeftAt.Definition)
			inSteps(steps[i].Trace)
		}
	}
	w.Left, w.LeftAt.Definition = v.restore(w.Left), original(w.LeftAt.Definition)
	inSteps(w.Trace)
	inSteps(w.Loop)
	v.blameOrder(w, turned)
}

// A type that was only renamed is proved equal within a few milliseconds. All
// searches for successors together may spend as much as one query, and a try counts
// for at least its validation.
const (
	successorEffort = 100_000
	stepsPerTry     = 200
)

// successor looks for a type that only the new version has, and that equals one
// that was removed. It returns the words that say so, or nothing.
func (v *versions) successor(ctx context.Context, removed *validity.Decl) string {
	total := v.checker.config.budget(v.checker.table.Size())
	// Types that are renamed mostly keep their order, so it goes on from the last one found.
	for i := 0; i < len(v.added) && v.searchSteps < total && ctx.Err() == nil; i++ {
		position := (v.nextAdded + i) % len(v.added)
		candidate := v.added[position]
		if v.searchSteps++; !sameArity(removed, candidate) {
			continue
		}
		q, _ := v.query(removed, candidate)
		r, err := v.checker.Check(ctx, q, Budget(min(successorEffort, total)), Observe(nil))
		if v.searchSteps += stepsPerTry + r.Steps; err == nil && r.Verdict == Success {
			v.nextAdded = position + 1
			return ", but lives on as " + showName(candidate.Name)
		}
	}
	return ""
}
