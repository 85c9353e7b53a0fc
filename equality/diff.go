package equality

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/naming"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A Change says what became of one type between two versions of a protocol.
type Change struct {
	Name   string
	Kind   ChangeKind
	Detail string // why it is breaking or unknown, in one sentence

	// Witness shows a break in behaviour: its Left is the new type, its Right the
	// old. It is nil if the type was removed, or its parameters changed.
	Witness *Witness
}

// A ChangeKind classifies a [Change].
type ChangeKind int

// The kinds of change.
const (
	ChangeUnknown    ChangeKind = iota
	ChangeEqual                 // new = old
	ChangeCompatible            // new <= old: a new provider serves old clients
	ChangeBreaking
)

func (k ChangeKind) String() string { return nameOf(k, "unknown", "equal", "compatible", "breaking") }

// Diff compares the types of the same name in two versions of a protocol, for
// all values of their parameters that the old constraint allows. Without names
// it takes every type of the old version. If the context ends, it returns the
// changes so far with that error.
func Diff(ctx context.Context, oldSig, newSig *signature.Signature, names []string, opts ...Option) ([]Change, error) {
	ctx = orBackground(ctx)
	for _, name := range names {
		if _, ok := oldSig.Lookup(name); !ok {
			return nil, fmt.Errorf("equality: the old version has no type %s", validity.Show(name))
		}
	}
	if len(names) == 0 {
		for _, d := range oldSig.Decls() {
			if def, ok := d.(signature.Def); ok {
				names = append(names, def.Name)
			}
		}
	}
	v := versions{old: oldSig, new: newSig}
	if err := v.merge(ctx, opts); err != nil {
		return nil, err
	}
	var changes []Change
	for _, name := range names {
		change, err := v.compare(ctx, name)
		if err != nil {
			return changes, err
		}
		changes = append(changes, change)
	}
	return changes, nil
}

// versions holds both in one signature. They share the definitions that are the
// same and use only such; the other new ones get an alias.
type versions struct {
	old, new *signature.Signature
	alias    map[string]string
	original map[string]string
	checker  *Checker
}

func (v *versions) merge(ctx context.Context, opts []Option) error {
	decls := v.new.Decls()
	v.alias, v.original = map[string]string{}, map[string]string{}
	users := map[string][]string{}
	var changed []string
	for _, d := range decls {
		if def, ok := d.(signature.Def); ok {
			signature.Rename([]signature.Decl{d}, func(used string) string {
				users[used] = append(users[used], def.Name)
				return used
			})
			if before, ok := v.old.Lookup(def.Name); !ok || !reflect.DeepEqual(before, def) {
				changed = append(changed, def.Name)
			}
		}
	}
	for ; len(changed) > 0; changed = changed[1:] {
		if name := changed[0]; v.alias[name] == "" {
			alias := name + "'"
			for validity.TableOf(v.old).Lookup(alias) != nil || v.original[alias] != "" {
				alias += "'"
			}
			v.alias[name], v.original[alias], changed = alias, name, append(changed, users[name]...)
		}
	}
	decls = slices.DeleteFunc(decls, func(d signature.Decl) bool {
		def, ok := d.(signature.Def)
		return ok && v.alias[def.Name] == ""
	})
	both, err := signature.Build(ctx, signature.Rename(decls, lookupOrSame(v.alias)), signature.Extending(v.old))
	if err != nil {
		return err
	}
	// An eqtype that is not proved is simply not used.
	if v.checker, err = Build(ctx, both, opts...); v.checker == nil {
		return err
	}
	return nil
}

func lookupOrSame(names map[string]string) func(string) string {
	return func(name string) string {
		if other, ok := names[name]; ok {
			return other
		}
		return name
	}
}

func (v *versions) compare(ctx context.Context, name string) (Change, error) {
	before, _ := v.old.Lookup(name)
	now, ok := v.new.Lookup(name)
	switch {
	case !ok:
		return Change{name, ChangeBreaking, "the type was removed", nil}, nil
	case len(now.TypeVars) != len(before.TypeVars) || len(now.Vars) != len(before.Vars):
		return Change{name, ChangeBreaking, "the number of its parameters changed", nil}, nil
	case v.alias[name] == "":
		return Change{Name: name, Kind: ChangeEqual}, nil
	}
	q, allowed := v.query(before, now)
	answer, err := presburger.Entails(ctx, q.Constraints, allowed)
	switch {
	case err != nil:
		return Change{}, err
	case answer.Verdict == presburger.Refuted:
		return Change{name, ChangeBreaking, "the new constraint " + show(allowed) + " excludes " + show(answer.Values), nil}, nil
	case answer.Verdict != presburger.Proved:
		return Change{name, ChangeUnknown, "cannot tell whether the old constraint implies " + show(allowed), nil}, nil
	}
	equal, err := v.checker.Check(ctx, q)
	if err != nil || equal.Verdict == Success {
		return Change{Name: name, Kind: ChangeEqual}, err
	}
	q.Subtype = true
	r, err := v.checker.Check(ctx, q)
	switch r.Verdict {
	case Success:
		return Change{Name: name, Kind: ChangeCompatible}, nil
	case Counterexample:
		r.Witness.Left = v.restore(r.Witness.Left)
		return Change{name, ChangeBreaking, r.Witness.Summary(), r.Witness}, nil
	}
	r.Reason.Left, r.Reason.Right = v.restore(r.Reason.Left), v.restore(r.Reason.Right)
	return Change{Name: name, Detail: r.Reason.String()}, err
}

// query returns new = old on the old parameters, and the new constraint on them.
func (v *versions) query(before, now signature.Def) (q Query, allowed arith.Prop) {
	var names naming.Names
	for i, x := range before.Vars {
		if x != validity.Anonymous {
			names.Index(poly.Var(i), string(x))
		}
	}
	var args []types.Type
	var indices []arith.Expr
	oldNames := map[arith.Var]arith.Expr{}
	for _, a := range before.TypeVars {
		args = append(args, a)
	}
	for i := range before.Vars {
		x := names.Index(poly.Var(i), string(now.Vars[i]))
		q.Vars, indices, oldNames[now.Vars[i]] = append(q.Vars, x), append(indices, x), x
	}
	q.Sorts, q.Constraints = before.Sorts, before.Constraint
	q.Left, q.Right = types.Instance(v.alias[now.Name], args, indices...), types.Instance(before.Name, args, indices...)
	return q, arith.And(arith.SubstProp(now.Constraint, oldNames))
}

// restore puts back the user's names.
func (v *versions) restore(t types.Type) types.Type {
	return signature.Rename([]signature.Decl{signature.Def{Body: t}}, lookupOrSame(v.original))[0].(signature.Def).Body
}
