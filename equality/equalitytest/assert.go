package equalitytest

import (
	"context"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/position"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/lint"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// TB is what an assertion needs of a test. A [testing.TB] has it, and so has a *rapid.T.
type TB interface {
	Helper()
	Errorf(format string, args ...any)
	FailNow()
}

// Equal asserts that a equals b, for all values of their free variables.
// Like the other assertions, it reports whether it passed and lets the test go on.
func Equal(tb TB, sig *signature.Signature, a, b types.Type, opts ...equality.Option) bool {
	tb.Helper()
	return expect(tb, sig, universal(a, b, false), equality.Success, opts)
}

// NotEqual asserts that a and b differ, for some values of their free variables.
func NotEqual(tb TB, sig *signature.Signature, a, b types.Type, opts ...equality.Option) bool {
	tb.Helper()
	return expect(tb, sig, universal(a, b, false), equality.Counterexample, opts)
}

// Subtype asserts that a is a subtype of b, for all values of their free variables.
func Subtype(tb TB, sig *signature.Signature, a, b types.Type, opts ...equality.Option) bool {
	tb.Helper()
	return expect(tb, sig, universal(a, b, true), equality.Success, opts)
}

// NotSubtype asserts that a is no subtype of b, for some values of their free variables.
func NotSubtype(tb TB, sig *signature.Signature, a, b types.Type, opts ...equality.Option) bool {
	tb.Helper()
	return expect(tb, sig, universal(a, b, true), equality.Counterexample, opts)
}

// Compatible asserts that each named type of the new version can stand in for
// that of the old, as [equality.Diff] judges it. No names means all of old.
func Compatible(tb TB, old, new *signature.Signature, names ...string) bool {
	tb.Helper()
	return CompatibleWith(tb, old, new, names)
}

// CompatibleWith is [Compatible] with options, such as [equality.SilentGuards].
func CompatibleWith(tb TB, old, new *signature.Signature, names []string, opts ...equality.Option) bool {
	tb.Helper()
	changes, err := equality.Diff(context.Background(), old, new, names, opts...)
	if err != nil {
		tb.Errorf("cannot compare the versions: %v", err)
		return false
	}
	passed := true
	for _, change := range changes {
		switch {
		case change.Kind == equality.ChangeEqual || change.Kind == equality.ChangeCompatible:
			continue
		case change.Kind != equality.ChangeBreaking:
			tb.Errorf("it is unknown whether the new %s can stand in for the old: %s", change.Name, change.Detail)
		case change.Witness != nil:
			breaks, _ := change.Breaks(context.Background()) // only a context can fail it
			for _, w := range breaks {
				tb.Errorf("the new %s (left) cannot stand in for the old (right):\n%s", change.Name, placed(w, new, old))
			}
		default:
			tb.Errorf("the new %s cannot stand in for the old: %s", change.Name, change.Detail)
		}
		passed = false
	}
	return passed
}

// Lint asserts that [lint.Check] finds nothing in the conversations that begin at
// the starts, or with no start at the roots of the signature.
func Lint(tb TB, sig *signature.Signature, starts []types.Type, opts ...lint.Option) bool {
	tb.Helper()
	findings, err := lint.Check(context.Background(), sig, starts, opts...)
	if err != nil {
		tb.Errorf("cannot lint: %v", err)
	}
	for _, finding := range findings {
		tb.Errorf("%v", finding)
	}
	return err == nil && len(findings) == 0
}

// placed tells a witness, and where the two sides of its mismatch are written, if that is in a file with a name.
func placed(w *equality.Witness, left, right *signature.Signature) string {
	text := w.String()
	add := func(side string, sig *signature.Signature, at equality.Location, t types.Type) {
		choice, ok := t.(*types.Choice)
		hasLabel := ok && slices.ContainsFunc(choice.Branches, func(b types.Branch) bool { return b.Label == w.Label })
		if p := position.Of(sig, at, hasLabel); p.File != "" {
			text += "\n" + position.Prefix(p) + "the " + side + " type differs here"
		}
	}
	add("left", left, w.LeftAt, w.Left)
	add("right", right, w.RightAt, w.Right)
	return text
}

// universal asks about all values of the free variables.
func universal(a, b types.Type, subtype bool) equality.Query {
	// In sorted order, the query does not depend on which side is which.
	vars := slices.Sorted(slices.Values(types.FreeVars(types.Tensor(a, b))))
	return equality.Query{Vars: vars, Left: a, Right: b, Subtype: subtype}
}

func expect(tb TB, sig *signature.Signature, q equality.Query, want equality.Verdict, opts []equality.Option) bool {
	tb.Helper()
	checker, err := equality.New(sig, opts...)
	if err != nil {
		tb.Errorf("cannot use the signature: %v", err)
		return false
	}
	result, err := checker.Check(context.Background(), q)
	switch {
	case err != nil:
		tb.Errorf("cannot ask whether %s: %v", claim(q), err)
	case result.Verdict == want:
		return true
	case result.Verdict == equality.Counterexample:
		tb.Errorf("%s does not hold:\n%s", claim(q), placed(result.Witness, sig, sig))
	case result.Verdict == equality.Success:
		tb.Errorf("%s holds, but should not", claim(q))
	default:
		tb.Errorf("it is unknown whether %s: %v", claim(q), result.Reason)
	}
	return false
}

func claim(q equality.Query) string {
	const width = 200 // a few lines, so that a huge type does not bury the failure
	relation := " = "
	if q.Subtype {
		relation = " <= "
	}
	text := traversal.Clip(fmt.Sprint(q.Left), width) + relation + traversal.Clip(fmt.Sprint(q.Right), width)
	if q.Constraints != nil {
		text += " where " + traversal.Clip(q.Constraints.String(), width)
	}
	return text
}
