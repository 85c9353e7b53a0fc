package document

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/parallel"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// Versions are two documents without faults, whose eqtypes are proved.
type Versions struct {
	Old, New *Document
	Options  []equality.Option
}

// A Diff is all that there is to report on two versions.
type Diff struct {
	Faults  []Entry // of the types that could not be compared
	Changes []Change

	// Roots is advice, if set: these types pass, and lead to all that do not.
	Roots []string
}

// A Change is that of one type.
type Change struct {
	equality.Change
	Position syntax.Position // in the new version, unless the type was removed
	Breaks   []Counterexample

	// The rest is advice, and is worked out only if the settings ask for that.
	When   arith.Prop // if set, only some values break, and these do
	Exact  bool       // no others do
	Silent *Change    // with silent promises, if the type breaks without

	PassesWith Flag // if it breaks even so
}

// Compare compares the named types, or all. It returns what it has if the context ends.
func (v Versions) Compare(ctx context.Context, names []string) (diff Diff, err error) {
	all := len(names) == 0
	if all {
		names = slices.DeleteFunc(slices.Clone(v.Old.names), func(name string) bool { return name == "" })
	}
	names, diff.Faults = v.withoutCycles(ctx, names)
	if len(names) == 0 {
		return diff, ctx.Err()
	}
	settings := v.Old.settings
	if diff.Changes, err = v.changes(ctx, names, settings.Advise, nil); err != nil || !settings.Advise {
		return diff, err
	}
	if !settings.Silent {
		v.addSilent(ctx, diff.Changes)
	}
	v.addAsync(ctx, diff.Changes)
	if all && len(diff.Faults) == 0 {
		diff.Roots = v.passingRoots(diff.Changes)
	}
	return diff, ctx.Err()
}

// withoutCycles sets aside the types that reach a cycle of silent promises in either version.
func (v Versions) withoutCycles(ctx context.Context, names []string) (others []string, faults []Entry) {
	if !v.Old.settings.Silent {
		return names, nil
	}
	for _, name := range names {
		if found := slices.Concat(v.Old.cycleIn(ctx, name), v.New.cycleIn(ctx, name)); len(found) > 0 {
			faults = append(faults, found...)
		} else {
			others = append(others, name)
		}
	}
	return others, faults
}

// cycleIn asks whether a type equals itself, which is a fault if it reaches a cycle.
func (d *Document) cycleIn(ctx context.Context, name string) []Entry {
	def, ok := d.Signature.Lookup(name)
	if !ok {
		return nil
	}
	// Under the constraint false, any arguments are valid.
	use := types.Instance(name, slices.Repeat([]types.Type{types.One}, len(def.TypeVars)), slices.Repeat([]arith.Expr{arith.Int(0)}, len(def.Vars))...)
	_, err := d.Checker.Check(ctx, equality.Query{Constraints: arith.False, Left: use, Right: use}, equality.Budget(0))
	var fault *signature.Error
	if !errors.As(err, &fault) {
		return nil
	}
	span, _ := d.definition(name)
	e := d.entry(Fault, span)
	e.Error = fmt.Sprintf("%s cannot be compared: %s%s", spelling.Name(name), fault.Message, d.outsideAt(err))
	e.Code = goName(fault.Code)
	return []Entry{e}
}

// changes compares the named types. Those that are passed over get no Breaks.
func (v Versions) changes(ctx context.Context, names []string, withValues bool, passOver map[string]bool) ([]Change, error) {
	found, err := equality.Diff(ctx, v.Old.Signature, v.New.Signature, names, v.Options...)
	examine := func(i int) Change {
		c, doc := Change{Change: found[i]}, v.New
		if _, kept := doc.definition(c.Name); !kept {
			doc = v.Old
		}
		span, _ := doc.definition(c.Name)
		c.Position = doc.File.Source.Position(span)
		if passOver[c.Name] {
			return c
		}
		breaks, _ := c.Change.Breaks(ctx) // the error is that of the context
		for _, w := range breaks {
			c.Breaks = append(c.Breaks, Counterexample{w, places(w, v.New, v.Old, syntax.Span{})})
		}
		if withValues {
			c.When, c.Exact, _ = c.BreaksWhen(ctx)
		}
		return c
	}
	return slices.Collect(parallel.Map(v.Old.settings.Cores, len(found), resultsAhead, examine, nil)), err
}

// addSilent compares once more, with silent promises, the types whose behaviour breaks.
func (v Versions) addSilent(ctx context.Context, changes []Change) {
	var names []string
	told := map[BreakKey]bool{}
	tellsNone := map[string]bool{} // earlier types have all its breaks, and the advice on them
	for _, c := range changes {
		if c.Witness == nil {
			continue
		}
		names = append(names, c.Name)
		tellsNone[c.Name] = !slices.ContainsFunc(c.Breaks, func(b Counterexample) bool { return !told[b.Key()] })
		for _, b := range c.Breaks {
			told[b.Key()] = b.Places[0].Position.Line > 0
		}
	}
	if len(names) == 0 {
		return
	}
	v.Options = append(slices.Clip(v.Options), equality.SilentGuards())
	silent, _ := v.changes(ctx, names, false, tellsNone) // a type that cannot be compared so gets no advice
	byName := map[string]*Change{}
	for i := range silent {
		byName[silent[i].Name] = &silent[i]
	}
	for i := range changes {
		changes[i].Silent = byName[changes[i].Name]
	}
}

// Passes reports whether the new type can stand in for the old.
func (c *Change) Passes() bool {
	return c.Kind == equality.ChangeEqual || c.Kind == equality.ChangeCompatible
}

// passingRoots returns some types that pass and lead to all that do not.
// It returns nil if there are no such, or if all pass.
func (v Versions) passingRoots(changes []Change) []string {
	passes, fails := map[string]bool{}, false
	for _, c := range changes {
		passes[c.Name] = c.Passes()
		fails = fails || !c.Passes()
	}
	if !fails {
		return nil
	}
	uses := v.Old.uses()
	var roots []string
	reached := map[string]bool{}
	for _, name := range usersFirst(changes, uses) {
		if _, defined := v.Old.Signature.Lookup(name); defined && passes[name] && !reached[name] {
			roots = append(roots, name)
			walk(name, uses, reached, func(string) {})
		}
	}
	if slices.ContainsFunc(changes, func(c Change) bool { return !c.Passes() && !reached[c.Name] }) {
		return nil
	}
	return roots
}

// uses returns, for each type, the names that its declaration mentions.
func (d *Document) uses() map[string][]string {
	uses := map[string][]string{}
	for _, decl := range d.Signature.Decls() {
		user := nameOf(decl)
		signature.Rename([]signature.Decl{decl}, func(name string) string {
			uses[user] = append(uses[user], name)
			return name
		})
	}
	return uses
}

// usersFirst lists the types in reverse postorder: a type comes before those that it
// leads to, unless they lead back to it.
func usersFirst(changes []Change, uses map[string][]string) (order []string) {
	seen := map[string]bool{}
	for _, c := range changes {
		walk(c.Name, uses, seen, func(name string) { order = append(order, name) })
	}
	slices.Reverse(order)
	return order
}

// walk goes depth first through the types not yet seen, and calls leave after each.
func walk(name string, uses map[string][]string, seen map[string]bool, leave func(string)) {
	if seen[name] {
		return
	}
	seen[name] = true
	for _, used := range uses[name] {
		walk(used, uses, seen, leave)
	}
	leave(name)
}
