package monitor

import (
	"errors"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/conversation"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Turn returns the party that sends the next message, or [Nobody] at the end.
func (m *Monitor) Turn() Party {
	_, n := m.at()
	if n == nil || n.Form == term.Unit {
		return Nobody
	}
	return sender(n)
}

// Ended reports whether the session has reached 1 or dual(1), or has had its
// last value. Closing the channel is no message.
func (m *Monitor) Ended() bool { return m.Turn() == Nobody }

// An Expectation says what may come next. At the end it is the zero value.
type Expectation struct {
	From Party
	Kind Kind

	// Labels, for KindLabel, are sorted. They leave out each label that is known
	// to lead straight to a false promise, so there may be none.
	Labels []string

	Name string     // the variable of a number or a type, or the base type of a value
	Sort arith.Sort // of a number
}

// Next says what may come next.
func (m *Monitor) Next() Expectation {
	c, n := m.at()
	if n == nil {
		return Expectation{}
	}
	e := Expectation{From: m.Turn()}
	switch n.Form {
	case term.Choice:
		e.Kind, e.Labels = KindLabel, openLabels(c)
	case term.IndexQuantifier:
		e.Kind, e.Name = KindNumber, resugar.Binder(n)
		if n.Integer {
			e.Sort = arith.Integer
		}
	case term.Base:
		e.Kind, e.Name = KindValue, baseName(n)
	case term.Channel:
		e.Kind = KindChannel
		if carried, err := c.Look(payload); err == nil && isValue(carried) {
			e.Kind, e.Name = KindValue, baseName(carried)
		}
	case term.TypeQuantifier:
		e.Kind, e.Name = KindType, resugar.Binder(n)
	case term.Potential, term.Modal:
		e.Kind = KindContinue
	default: // the end: no message is accepted
	}
	return e
}

// openLabels returns the labels of a choice that are not known to get a refusal.
func openLabels(c *conversation.Cursor) (labels []string) {
	all, steps := c.Node().Labels, int64(0)
	for i, label := range all {
		if steps > conversation.Steps { // many hard promises take no longer than one message may
			return append(labels, all[i:]...)
		}
		var blocked *conversation.Blocked
		if _, err := c.Look(i); !errors.As(err, &blocked) || blocked.Undecided {
			labels = append(labels, label)
		}
		steps += c.Used()
	}
	return labels
}

// String is a phrase such as "client sends get or put".
func (e Expectation) String() string {
	const mostLabels = 10 // a longer list helps nobody in a line of a log
	sends := e.From.String() + " sends "
	switch {
	case e.Kind == KindNone:
		return "the session has ended"
	case e.Kind == KindNumber && e.Sort == arith.Integer:
		return sends + "an integer " + showName(e.Name)
	case e.Kind == KindNumber:
		return sends + "a natural number " + showName(e.Name)
	case e.Kind != KindLabel:
		return Message{From: e.From, Kind: e.Kind, Name: e.Name}.String()
	case len(e.Labels) == 0:
		return sends + "a label, but each leads to a false promise"
	}
	var labels []string
	for _, label := range e.Labels[:min(len(e.Labels), mostLabels)] {
		labels = append(labels, showName(label))
	}
	if len(e.Labels) > mostLabels {
		labels = append(labels, "…")
	}
	return sends + strings.Join(labels, " or ")
}
