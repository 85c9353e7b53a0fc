package equality

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/equality/internal/async/search"
	"github.com/sessioneq/sessioneq/equality/internal/async/source"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
)

// The functions here say why an asynchronous query has no verdict.

var suspicions = map[async.Fault]string{
	async.BadMessage: "the %s reads a message that its type does not allow",
	async.Deadlock:   "the %s waits for ever",
	async.Orphan:     "the %s ends with a message unread",
	async.BadEnd:     "the %s ends otherwise than the other party",
	async.Flood:      "the %s goes on sending for ever with a message unread",
}

// reason words an unknown, with the provider's type on the left.
func (t *asyncTask) reason(outcome search.Outcome) Reason {
	r := Reason{Cause: CauseQueue, Limit: "no invariant was found for what waits in the queues", Tried: slices.Clone(outcome.Tried)}
	var near *[2]async.Position
	if outcome.Longest.Length > 0 {
		near = &outcome.Longest.At
	}
	switch s, longest := outcome.Suspect, outcome.Longest; {
	case t.stopped != nil:
		r.Limit = "the two types have too many states, or ways through their conditionals"
	case s != nil:
		r.Limit = "a run in which " + fmt.Sprintf(suspicions[s.Fault], partyOf(s.Party)) + " was neither found nor ruled out"
		near = cmp.Or(s.Near, near)
	case longest.Length > 0:
		r.Limit = fmt.Sprintf("no invariant was found for what waits in the %v's queue, which got to a length of %d", partyOf(longest.Reader), longest.Length)
	}
	if near != nil {
		r.Left, r.Right = source.Type(near[async.Provider]), source.Type(near[async.Client])
	}
	var limit *budget.LimitError
	switch {
	case errors.As(outcome.Stopped, &limit):
		r.Cause = CauseTooLarge
		r.Limit = limit.Error()
	case outcome.Stopped != nil:
		r.Cause = CauseBudget
	}
	return r
}

// An outsideError is the fault of a query that leads to a form outside the relation.
type outsideError struct {
	signature.Errors
	at Location
}

func (e *outsideError) Unwrap() error { return e.Errors }

// Location is that of the form. The command turns it into a line and a column.
func (e *outsideError) Location() Location { return e.at }

// outsideFault puts the fault at the form itself if that is in the query, and else at the side that leads to it.
func outsideFault(e *async.OutsideError) error {
	const width = 60
	at := locationOf(e.At)
	fault := &signature.Error{Decl: -1, Path: at.Path, Code: signature.Unsupported, Name: at.Definition}
	fault.Message = "asynchronous subtyping is not defined for " + e.What + ", as at " + validity.Show(traversal.Clip(e.At.Tree.String(), width))
	if at.Definition != "" {
		fault.Message += " in " + showName(at.Definition)
		fault.Path = []int{leftOfQuery + int(e.Party)}
	}
	return &outsideError{signature.Errors{fault}, at}
}
