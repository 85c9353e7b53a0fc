package equality

import (
	"context"
	"reflect"
	"slices"

	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// versions holds two versions of a protocol in one signature. They share their base
// types, and the definitions that are the same and use only such. Any other new type
// whose name the old version has gets an alias.
type versions struct {
	old, new *validity.Table
	alias    map[string]string
	original map[string]string
	checker  *Checker

	added       []*validity.Decl // the definitions that only the new version has
	nextAdded   int              // where the search for a successor begins
	searchSteps int64            // what such searches have spent
}

func merge(ctx context.Context, oldSig, newSig *signature.Signature, opts []Option) (*versions, error) {
	v := &versions{old: validity.TableOf(oldSig), new: validity.TableOf(newSig), alias: map[string]string{}, original: map[string]string{}}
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
	// An eqtype that is not proved, as under another order of base types, is simply not used.
	if v.checker, err = Build(ctx, both, opts...); v.checker == nil {
		return nil, err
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
	if reordered, changed := v.inNewOrder(oldSig); changed {
		return append(reordered, decls...), nil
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
		case before != nil && !sameDefinition(before, now):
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

// sameDefinition compares the text. Two base types are the same, whatever they are below.
func sameDefinition(a, b *validity.Decl) bool {
	return a.Base == b.Base && a.Alias == b.Alias &&
		slices.Equal(a.TypeVars, b.TypeVars) && slices.Equal(a.Vars, b.Vars) && slices.Equal(a.Sorts, b.Sorts) &&
		reflect.DeepEqual(a.Constraint, b.Constraint) && (a.Base || reflect.DeepEqual(a.Parts, b.Parts))
}

// inNewOrder returns the old declarations with each base type below just those that
// the new version says, if that changes any.
func (v *versions) inNewOrder(oldSig *signature.Signature) (decls []signature.Decl, changed bool) {
	reordered := map[string][]string{}
	for _, before := range v.old.Decls() {
		if !before.Base {
			continue
		}
		var below []string
		if now := v.new.Lookup(before.Name); now != nil && now.Base {
			for _, name := range now.Below {
				below = append(below, lookupOrSame(v.alias)(name))
			}
		}
		if !slices.Equal(before.Below, below) {
			reordered[before.Name] = below
		}
	}
	if len(reordered) == 0 {
		return nil, false
	}
	decls = oldSig.Decls()
	for i, d := range decls {
		if below, ok := reordered[definedBy(d)]; ok {
			decls[i] = signature.Base{Name: definedBy(d), Below: below}
		}
	}
	return decls, true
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

// restoreWitness does so throughout the new side of a witness.
func (v *versions) restoreWitness(w *Witness) {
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
