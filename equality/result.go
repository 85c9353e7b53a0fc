package equality

import (
	"fmt"
	"strings"

	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// A Verdict is the answer to a query.
type Verdict int

// The verdicts.
const (
	Unknown        Verdict = iota // neither proved nor refuted
	Success                       // the query holds for all values of its variables
	Counterexample                // it fails for some
)

func (v Verdict) String() string { return nameOf(v, "unknown", "success", "counterexample") }

func nameOf[E ~int](e E, names ...string) string {
	if e < 0 || int(e) >= len(names) {
		return fmt.Sprintf("%T(%d)", e, int(e))
	}
	return names[e]
}

// A Result is a verdict with its evidence.
type Result struct {
	Verdict Verdict
	Proof   *Proof   // for Success
	Witness *Witness // for Counterexample
	Reason  Reason   // for Unknown
	Steps   int64    // the part of the budget that was spent
}

// String gives the verdict, and the mismatch or the reason in one sentence.
func (r Result) String() string {
	switch {
	case r.Verdict == Counterexample && r.Witness != nil:
		return "counterexample: " + r.Witness.Summary()
	case r.Verdict == Unknown:
		return "unknown: " + r.Reason.String()
	}
	return r.Verdict.String()
}

// A Reason says why a query is [Unknown].
type Reason struct {
	Cause Cause
	// Left and Right are the pair at which the rules stopped.
	Left, Right types.Type
	// Missing, if set, is an eqtype to complete. Its sides are a pair of your names that
	// recurs, and its constraint is what is known to hold there. That is too weak: add
	// what else always holds of the indices, and declare it.
	Missing *signature.Equation
	// Limit names the limit for CauseTooLarge, and the type for CauseCycle. For an
	// asynchronous query it says what was left open.
	Limit string
	// Tried names the methods that had a turn. It is for people, and its words may change.
	Tried []string
}

// A Cause classifies a [Reason]. Later releases may add causes.
type Cause int

// The causes.
const (
	CauseNone      Cause = iota // the verdict is not Unknown
	CauseBudget                 // the budget was spent; a larger one may help
	CauseInvariant              // a pair recurs, and nothing covers it; an eqtype may help
	CauseNonlinear              // a product of variables is beyond the solver
	CauseTooLarge               // a number or a polynomial grew past a limit
	CauseCycle                  // with silent promises, an eqtype reaches a cycle of promises
	CausePremises               // the premises of a scope do not prove the claim, and it is not refuted at their bounds
	CauseQueue                  // an asynchronous query, in which what may wait in a queue is beyond every method
)

func (c Cause) String() string {
	return nameOf(c, "none", "budget", "invariant", "nonlinear", "too large", "cycle", "premises", "queue")
}

func (r Reason) String() string {
	var b strings.Builder
	switch r.Cause {
	case CauseBudget:
		b.WriteString("the budget is spent")
	case CauseInvariant:
		b.WriteString("no closure covers a pair of names that recurs")
	case CauseNonlinear:
		b.WriteString("a nonlinear fact was neither proved nor refuted")
	case CausePremises:
		b.WriteString("the premises do not prove it, and it is not refuted at their bounds")
	case CauseTooLarge, CauseCycle, CauseQueue:
		b.WriteString(r.Limit)
	default:
		return "no reason"
	}
	where := "; the rules stopped at "
	if r.Cause == CauseBudget && r.Limit != "" {
		b.WriteString("; " + r.Limit)
	}
	if r.Cause == CauseQueue || r.Cause == CauseBudget && r.Limit != "" {
		where = ", near "
	}
	if r.Left != nil && r.Right != nil {
		b.WriteString(where + show(r.Left) + " against " + show(r.Right))
	}
	if r.Missing != nil {
		b.WriteString("; an invariant is missing: add what else holds of the indices to `" + r.Missing.String() + "` and declare it")
	}
	if len(r.Tried) > 0 {
		b.WriteString("; tried " + strings.Join(r.Tried, ", "))
	}
	return b.String()
}

// show prints a tree for a message.
func show(t fmt.Stringer) string {
	if t == nil {
		return "<nil>"
	}
	return validity.Show(t.String())
}
