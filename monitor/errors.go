package monitor

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/conversation"
	"github.com/sessioneq/sessioneq/internal/position"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// A Refusal says that the type does not allow a message, and who is at fault.
type Refusal struct {
	// Blame is the party whose Promise is false, or else the sender. The two differ
	// in !n. ?{n < 5}. 1: the client may send 7, and the provider has promised too much.
	Blame Party

	// Message was refused. It is the zero value if the type starts with a false promise.
	Message  Message
	Expected Expectation // what the monitor was, and still is, waiting for

	// Promise is false with the Values of its variables. It is nil if the Message
	// is out of turn, of the wrong kind, or a label or base type that is not allowed.
	Promise arith.Prop
	Values  arith.Model

	History []Message // the last few before Message, oldest first

	// Waiting, if Message found the pipeline full, is how many were in it. See [Monitor.Pipeline].
	Waiting int

	// Position is where the Promise is written, or else what was Expected. It is the zero
	// value unless the signature came from [syntax.File.Signature], of a file with a name.
	Position syntax.Position
}

func (r *Refusal) Error() string {
	if r == nil {
		return "<nil>"
	}
	if r.Position.Line == 0 {
		return r.fault()
	}
	return r.fault() + "; see " + r.Position.String()
}

func (r *Refusal) fault() string {
	fault := "the " + r.Blame.String() + " is at fault: "
	switch {
	case r.Promise != nil:
		return fault + leadsTo(r.Message, r.Promise, r.Values) + ", which is false" + after(r.History)
	case r.Waiting > 0:
		return fault + r.Message.String() + " before its turn, but the pipeline is full at " + strconv.Itoa(r.Waiting) + after(r.History)
	case r.Expected.Kind == KindNone:
		return fault + r.Message.String() + ", but " + r.Expected.String() + after(r.History)
	}
	return fault + r.Message.String() + ", but the type says that the " + r.Expected.String() + after(r.History)
}

// An UndecidedError says that a message leads to a promise which the solver could
// neither prove nor refute. It blames nobody. That takes a quantifier, over a
// variable that is multiplied by another or in a very hard proposition.
type UndecidedError struct {
	Message Message     // the zero value if the type starts with the promise
	Promise arith.Prop  // nil if what is undecided is the condition of an if in an index
	Values  arith.Model // of the variables of Promise
	History []Message   // the last few before Message, oldest first
}

func (e *UndecidedError) Error() string {
	if e == nil {
		return "<nil>"
	}
	return leadsTo(e.Message, e.Promise, e.Values) + ", which could not be decided" + after(e.History)
}

func leadsTo(m Message, promise arith.Prop, values arith.Model) string {
	text := m.String() + ", and that leads to"
	if m.Kind == KindNone {
		text = "the type starts with"
	}
	if promise == nil {
		return text + " the condition of an if"
	}
	text += " the promise " + show(promise)
	if len(values) > 0 {
		text += " (" + show(values) + ")"
	}
	return text
}

func after(history []Message) string {
	if len(history) == 0 {
		return ""
	}
	lines := make([]string, len(history))
	for i, m := range history {
		lines[i] = m.String()
	}
	return "; before that: " + strings.Join(lines, ", ")
}

// unexpected returns the error for a message that the current node does not take, unless it can wait.
func (m *Monitor) unexpected(r record) error {
	if c, _ := m.at(); c == nil {
		return errNoMonitor
	}
	if r.from != Provider && r.from != Client {
		return fmt.Errorf("monitor: a message comes from the provider or the client, not from %v", r.from)
	}
	if m.mayWait(r) {
		return m.wait(r)
	}
	return m.broken(r, r.from, nil, nil)
}

func (m *Monitor) broken(r record, blame Party, promise arith.Prop, values arith.Model) *Refusal {
	refusal := &Refusal{Blame: blame, Message: r.message(), Expected: m.Next(), Promise: promise, Values: values, History: m.history.messages()}
	_, due := m.at()
	refusal.Position = m.positionOf(due)
	return refusal
}

func (m *Monitor) positionOf(n *term.Node) syntax.Position {
	if n != nil && validity.PlacesOf(m.sig) != nil {
		if _, p := new(position.Finder).Find(m.sig, n, -1); p.File != "" {
			return p
		}
	}
	return syntax.Position{}
}

// ofPayload marks an error of the cursor that arose on a channel that is being sent.
type ofPayload struct{ error }

func (e ofPayload) Unwrap() error { return e.error }

// stopped words an error of the cursor.
func (m *Monitor) stopped(r record, err error) error {
	var blocked *conversation.Blocked
	if !errors.As(err, &blocked) {
		return fmt.Errorf("monitor: cannot follow the type any further: %w", err)
	}
	promise, values := asWritten(blocked)
	if blocked.Undecided {
		return &UndecidedError{Message: r.message(), Promise: promise, Values: values, History: m.history.messages()}
	}
	blame := sender(blocked.Guard)
	if errors.As(err, new(ofPayload)) && r.from == Client {
		// Whoever sends a channel is its provider, so here the parties change places.
		blame = Provider + Client - blame
	}
	refusal := m.broken(r, blame, promise, values)
	refusal.Position = m.positionOf(blocked.Guard)
	return refusal
}

// asWritten returns a copy of the user's promise, and the values of its variables.
func asWritten(b *conversation.Blocked) (arith.Prop, arith.Model) {
	if b.Guard == nil {
		return nil, nil
	}
	written := &validity.Decl{Constraint: resugar.Source(b.Guard).(*types.Guard).Cond}
	promise, values := written.Copy(nil).Constraint, arith.Model{}
	free := map[arith.Var]bool{}
	for _, v := range arith.FreeVars(promise) {
		free[v] = true
	}
	_, names := resugar.ParamNames(b.Guard)
	for i, name := range names { // an inner variable comes after one that it hides
		if v := arith.Var(name); free[v] {
			values[v] = b.Values[i].Big()
		}
	}
	return promise, values
}
