package presburger

import (
	"strconv"

	"github.com/sessioneq/sessioneq/arith"
)

// A Verdict says what became of a claim.
type Verdict int

// The verdicts.
const (
	Unknown Verdict = iota // neither proved nor refuted; see the Cause
	Proved
	Refuted
)

func (v Verdict) String() string {
	return enumerate("Verdict", int(v), "unknown", "proved", "refuted")
}

// A Cause says why a question was left open.
type Cause int

// The causes. More may be added.
const (
	CauseNone      Cause = iota // the question was not left open
	CauseBudget                 // a larger [Budget] may help
	CauseNonlinear              // products of variables were beyond the solver
	CauseTooLarge               // a number or a polynomial outgrew a fixed limit
)

func (r Cause) String() string {
	return enumerate("Cause", int(r), "none", "budget", "nonlinear", "too large")
}

func enumerate(kind string, n int, names ...string) string {
	if 0 <= n && n < len(names) {
		return names[n]
	}
	return kind + "(" + strconv.Itoa(n) + ")"
}

// An Answer is the outcome of [Entails] or [Satisfiable].
type Answer struct {
	Verdict Verdict
	// Values has a value for every free variable if [Entails] is Refuted or
	// [Satisfiable] is Proved. It was confirmed by evaluation.
	Values arith.Model
	Cause  Cause // why the Verdict is Unknown
	Steps  int64 // of the budget that were used
}

// An Elimination is the outcome of [Eliminate] or [Simplify].
type Elimination struct {
	// Prop is equivalent to the given proposition, under the facts if there are
	// any. It has no quantifier, unless there is a Cause: then it is the given one.
	Prop  arith.Prop
	Cause Cause
	Steps int64 // of the budget that were used
}
