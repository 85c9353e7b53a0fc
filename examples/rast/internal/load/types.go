package load

import (
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/examples/rast/internal/session"
	"github.com/sessioneq/sessioneq/examples/rast/internal/typing"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// types adds the file's type and eqtype declarations and decides its queries. It reports whether
// there is a checker to go on with. A faulty declaration costs only those that use it.
func (l *loader) types() bool {
	f, earlier := l.File, len(l.sig.Equations())
	sig, err := signature.Build(l.ctx, f.Decls, signature.Extending(l.sig))
	l.located(f.Locate(err))
	if sig == nil {
		return false
	}
	checker, err := equality.Build(l.ctx, sig)
	if checker == nil {
		return l.ok(err)
	}
	l.sig = sig
	l.checker = typing.Checker{Env: session.NewEnv(sig, checker, l.decls), Implicit: !l.Options.Explicit}
	l.queries(checker)
	if err == nil {
		return true
	}
	for _, eq := range checker.Equations()[earlier:] {
		pos := f.Pos(f.DeclSpans[eq.Decl])
		switch eq.Result.Verdict {
		case equality.Counterexample:
			l.ok(pos.Errorf("the eqtype does not hold\n%s", typing.Evidence(eq.Result)))
		case equality.Unknown:
			l.ok(pos.Errorf("cannot prove the eqtype\n%s", typing.Evidence(eq.Result)))
		case equality.Success:
		}
	}
	return true
}

// queries decides the check and refute lines, each of which must be as stated.
func (l *loader) queries(checker *equality.Checker) {
	for _, q := range l.File.Queries {
		result, err := checker.Check(l.ctx, equality.Query{
			Vars: q.Vars, Sorts: q.Sorts, Constraints: q.Constraints, Left: q.Left, Right: q.Right, Subtype: q.Subtype,
		})
		switch pos := l.File.Pos(q.Span); {
		case err != nil:
			l.located(l.File.LocateQuery(q, err))
		case result.Verdict == equality.Unknown:
			l.ok(pos.Errorf("cannot decide %s\n%s", q.Name, typing.Evidence(result)))
		case result.Verdict == equality.Counterexample && !q.Refute:
			l.ok(pos.Errorf("%s does not hold\n%s", q.Name, typing.Evidence(result)))
		case result.Verdict == equality.Success && q.Refute:
			l.ok(pos.Errorf("%s holds, so it cannot be refuted", q.Name))
		}
	}
}

func (l *loader) located(faults syntax.Errors) {
	l.Errors = append(l.Errors, l.File.Faults(faults)...)
}
