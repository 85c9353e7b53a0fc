package equality

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/internal/versioning"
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
	// old. It is nil if the type was removed, or its parameters changed. Where more
	// than 16 types are compared, witnesses share memory, and are for reading only.
	Witness *Witness

	broken *brokenType // set with Witness
}

// Equal reports whether two changes agree in their exported fields, going by what a
// Witness holds. It lets go-cmp compare changes.
func (c Change) Equal(other Change) bool {
	return c.Name == other.Name && c.Kind == other.Kind && c.Detail == other.Detail && c.Witness.equal(other.Witness)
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
// all values of their parameters that the old version allows. Without names it
// takes every type of the old version. For a protocol on a wire, give [SilentGuards].
//
// Each party goes by the order of base types in its own version. So it is a break if
// a base type that the client sends loses one below it, or one that the provider sends
// gains one. The Label of the witness then names the one lost or gained.
//
// With that option, a type that reaches a cycle of promises is a fault: it gets no
// change, and the error names it. If the context ends, Diff returns the changes so
// far with that error.
func Diff(ctx context.Context, oldSig, newSig *signature.Signature, names []string, opts ...Option) ([]Change, error) {
	ctx = orBackground(ctx)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	old := validity.TableOf(oldSig)
	for _, name := range names {
		if old.Lookup(name) == nil {
			return nil, fmt.Errorf("equality: the old version has no type %s", showName(name))
		}
	}
	if len(names) == 0 {
		names = definedIn(old)
	}
	if len(names) > manyTypes {
		opts = append(slices.Clip(opts), Remember())
	}
	v, err := merge(ctx, oldSig, newSig, opts)
	if err != nil {
		return nil, err
	}
	v.large = len(names) > manyTypes && !v.checker.config.async
	if v.large {
		v.broken.seed(ctx)
		v.unequal.seed(ctx)
	}
	changes, err := v.compareAll(ctx, names)
	v.shareOut(changes)
	return changes, err
}

// compareAll returns the changes in the order of the names, but works outwards from the
// declarations that were edited. A type then finds those that it uses settled already.
func (v *versions) compareAll(ctx context.Context, names []string) (changes []Change, err error) {
	order := make([]int, len(names))
	for i := range order {
		order[i] = i
	}
	if v.large {
		slices.SortStableFunc(order, func(i, j int) int { return v.rank[names[i]] - v.rank[names[j]] })
	}
	found, faults := make([]*Change, len(names)), make([]error, len(names))
	for _, i := range order {
		var change Change
		change, faults[i] = v.compare(ctx, names[i])
		if faults[i] == nil {
			found[i] = &change
		}
		if ctx.Err() != nil {
			break
		}
	}
	for _, change := range found {
		if change != nil {
			changes = append(changes, *change)
		}
	}
	if ctx.Err() != nil {
		return changes, ctx.Err()
	}
	return changes, errors.Join(faults...)
}

func definedIn(table *validity.Table) (names []string) {
	for _, d := range table.Decls() {
		if !d.Equation {
			names = append(names, d.Name)
		}
	}
	return names
}

func (v *versions) compare(ctx context.Context, name string) (Change, error) {
	before, now := v.old.Lookup(name), v.new.Lookup(name)
	if err := v.settles(ctx, "old", v.old, before); err != nil {
		return Change{}, err
	}
	if now == nil {
		return Change{Name: name, Kind: ChangeBreaking, Detail: "the type was removed" + v.successor(ctx, before)}, ctx.Err()
	}
	if err := v.settles(ctx, "new", v.new, now); err != nil {
		return Change{}, err
	}
	switch {
	case !sameArity(before, now):
		return Change{Name: name, Kind: ChangeBreaking, Detail: "the number of its parameters changed"}, nil
	case v.alias[name] == "", before.Base && now.Base: // a change in the order shows in the types that send one
		return Change{Name: name, Kind: ChangeEqual}, nil
	}
	change, err := v.compareDefinitions(ctx, before, now)
	if err != nil && ctx.Err() == nil {
		// The arithmetic of a constraint is past a limit.
		change = Change{Detail: err.Error()}
		err = nil
	}
	change.Name = name
	return change, err
}

func sameArity(a, b *validity.Decl) bool {
	return len(a.TypeVars) == len(b.TypeVars) && len(a.Vars) == len(b.Vars)
}

// settles returns an error if promises are silent and d reaches a cycle of them, or
// if subtyping is asynchronous and d lies outside that relation.
func (v *versions) settles(ctx context.Context, version string, table *validity.Table, d *validity.Decl) error {
	if !v.checker.config.silent {
		return nil
	}
	indices := make([]arith.Expr, len(d.Vars))
	for i := range indices {
		indices[i] = arith.Int(0) // only the names matter
	}
	alone, use := &Checker{table: table}, types.Instance(d.Name, typeParams(d), indices...)
	err := alone.unsettled(ctx, v.checker.config, validity.Context{}, use)
	if err == nil && v.checker.config.async {
		_, err = alone.beginAsync(ctx, Query{Constraints: arith.False, Left: use, Right: use, Subtype: true}, v.checker.config)
	}
	if err != nil {
		return fmt.Errorf("equality: the %s version of %s: %w", version, showName(d.Name), err)
	}
	return nil
}

func typeParams(d *validity.Decl) (args []types.Type) {
	for _, a := range d.TypeVars {
		args = append(args, a)
	}
	return args
}

func (v *versions) compareDefinitions(ctx context.Context, before, now *validity.Decl) (Change, error) {
	q, allowed := v.query(before, now)
	answer, err := presburger.Entails(ctx, q.Constraints, allowed, q.integers())
	switch {
	case err != nil:
		return Change{}, err
	case answer.Verdict == presburger.Refuted:
		return Change{Kind: ChangeBreaking, Detail: "the new constraint " + show(allowed) + " excludes " + show(answer.Values)}, nil
	case answer.Verdict != presburger.Proved:
		return Change{Detail: "cannot tell whether the old constraint implies " + show(allowed)}, nil
	}
	if v.checker.config.async {
		return v.compareAsync(ctx, q)
	}
	name := before.Name
	if v.broken.of[name] == nil {
		if equal, err := v.unequal.verdict(ctx, name, q); err != nil || equal.Verdict == Success {
			return Change{Kind: ChangeEqual}, err
		}
	}
	r, err := v.broken.verdict(ctx, name, q)
	if err != nil || r.Verdict != Counterexample {
		return v.unbroken(r), err
	}
	f := v.broken.of[name]
	w := v.witnessOf(f)
	return Change{Kind: ChangeBreaking, Detail: detailOf(w), Witness: w, broken: &brokenType{versions: v, query: f.query, first: f.last.found, steps: v.share(1)}}, nil
}

func (v *versions) compareAsync(ctx context.Context, q Query) (Change, error) {
	if equal, err := v.checker.Check(ctx, q); err != nil || equal.Verdict == Success {
		return Change{Kind: ChangeEqual}, err
	}
	q.Subtype = true
	r, err := v.checker.Check(ctx, q)
	if r.Verdict != Counterexample {
		return v.unbroken(r), err
	}
	v.restoreWitness(r.Witness, false)
	return Change{Kind: ChangeBreaking, Detail: detailOf(r.Witness), Witness: r.Witness}, nil
}

// unbroken words a result of new <= old that is no counterexample.
func (v *versions) unbroken(r Result) Change {
	if r.Verdict == Success {
		return Change{Kind: ChangeCompatible}
	}
	// An eqtype cannot relate two versions, so there is none to suggest.
	r.Reason.Left, r.Reason.Right, r.Reason.Missing = v.restore(r.Reason.Left), v.restore(r.Reason.Right), nil
	return Change{Detail: r.Reason.String()}
}

// detailOf sums up a break.
func detailOf(w *Witness) string {
	if w.Mismatch == MismatchGuard && versioning.PromisesLess(w.Left, w.Right) {
		return w.Summary() + "; here the new provider only promises less"
	}
	return w.Summary()
}

// comparison returns new = old for a name, if that is a definition in both versions which may have changed.
func (v *versions) comparison(name string) (Query, bool) {
	before, now := v.old.Lookup(name), v.new.Lookup(name)
	if before == nil || now == nil || v.alias[name] == "" || before.Base && now.Base || !sameArity(before, now) {
		return Query{}, false
	}
	q, _ := v.query(before, now)
	return q, true
}

// query returns new = old on the old parameters, and what the new version asks of them.
func (v *versions) query(before, now *validity.Decl) (q Query, allowed arith.Prop) {
	var names resugar.Names
	for i, x := range before.Vars {
		if x != validity.Anonymous {
			names.Index(poly.Var(i), string(x))
		}
	}
	var indices []arith.Expr
	var asked []arith.Prop
	oldNames := map[arith.Var]arith.Expr{}
	for i := range before.Vars {
		x := names.Index(poly.Var(i), string(now.Vars[i]))
		q.Vars, indices, oldNames[now.Vars[i]] = append(q.Vars, x), append(indices, x), x
		if validity.SortAt(before.Sorts, i) == arith.Integer && validity.SortAt(now.Sorts, i) == arith.Natural {
			asked = append(asked, arith.Ge(x, arith.Int(0)))
		}
	}
	if now.Constraint != nil {
		asked = append(asked, arith.SubstProp(now.Constraint, oldNames))
	}
	args := typeParams(before)
	q.Sorts = before.Sorts
	q.Constraints = before.Constraint
	q.Left, q.Right = types.Instance(lookupOrSame(v.alias)(now.Name), args, indices...), types.Instance(before.Name, args, indices...)
	return q, arith.And(asked...)
}

// integers tells package presburger the sorts of the variables.
func (q *Query) integers() presburger.Option {
	var vars []arith.Var
	for i, x := range q.Vars {
		if validity.SortAt(q.Sorts, i) == arith.Integer {
			vars = append(vars, x)
		}
	}
	return presburger.Integers(vars...)
}
