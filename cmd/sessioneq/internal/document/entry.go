package document

import (
	"time"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/derivation"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/syntax"
)

// A Status is an exit status.
type Status int

// The exit statuses.
const (
	AsStated     Status = 0
	Contradicted Status = 1
	Invalid      Status = 2
	Unknown      Status = 3
	Interrupted  Status = 130 // as a shell reports Ctrl-C
)

// And returns the graver of two statuses.
func (s Status) And(t Status) Status {
	for _, grave := range [...]Status{Interrupted, Invalid, Contradicted, Unknown} {
		if s == grave || t == grave {
			return grave
		}
	}
	return AsStated
}

// A Kind is the keyword of an [Entry].
type Kind string

// The kinds.
const (
	Fault  Kind = ""
	Eqtype Kind = "eqtype"
	Check  Kind = "check"
	Refute Kind = "refute"
	When   Kind = "when" // a check or refute of which the condition was asked
)

// An Entry is one thing to report: a fault, or the verdict on an eqtype or a query.
type Entry struct {
	Kind     Kind
	Position syntax.Position // without a line if the file could not be read
	Span     syntax.Span
	Source   *syntax.Source
	Error    string // of a fault, and of an eqtype that was not proved
	Code     Code   // set together with Error

	Name        string // of a query, also with its faults
	Claim       string // of an eqtype
	Vars        []arith.Var
	Result      equality.Result
	Places      [2]Place           // of the mismatch of a counterexample
	Condition   equality.Condition // for When, in place of Result
	Elapsed     time.Duration
	Derivations *derivation.Log // if asked for; the first eqtype has those of all

	HoldsIfSilent bool // advice on a check that fails
	HoldsWith     Flag // likewise
}

// Status returns what the entry means for the exit status.
func (e Entry) Status() Status {
	switch {
	case e.Error != "":
		return Invalid
	case e.Kind == When && e.Condition.Exact:
		return AsStated
	case e.Kind == When || e.Result.Verdict == equality.Unknown:
		return Unknown
	case (e.Result.Verdict == equality.Counterexample) != (e.Kind == Refute):
		return Contradicted
	}
	return AsStated
}
