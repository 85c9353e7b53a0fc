package oracle

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/types"
)

// This file has the definition of asynchronous subtyping: two parties, and a queue for each.

const provider, client = 0, 1

// senders has the Sender of a [Step] for each party.
var senders = [2]int{provider: 1, client: -1}

// A letter is a message on its way.
type letter struct {
	form   string // label, number or channel
	label  string
	number *big.Int
	value  side // of a payload
}

// A party is at an output, an input or an end, and has some letters that it has not read.
type party struct {
	side
	queue []letter
}

// A configuration is the provider and the client.
type configuration [2]party

func (s side) isEnd() bool { return s.form == "1" || s.form == "base" || s.form == "variable" }

func (c *configuration) ended(who int) bool { return c[who].isEnd() }

func (c *configuration) sends(who int) bool {
	return !c.ended(who) && (c[who].polarity == types.Send) == (who == provider)
}

func (c *configuration) reads(who int) bool { return !c.ended(who) && !c.sends(who) }

func (c *configuration) waits(who int) bool { return c.reads(who) && len(c[who].queue) == 0 }

// arrive unfolds a type, and passes the promises that follow a message, which may be nil.
// It reports whether they hold.
func (m *machine) arrive(c *closure, message *side) (side, bool, error) {
	for {
		m.fuel--
		if m.fuel < 0 {
			return side{}, false, fmt.Errorf("too many steps: %w", ErrUndecided)
		}
		delay, head, err := m.head(c)
		if err != nil {
			return side{}, false, err
		}
		s, err := m.observe(head)
		promise := s.form == "guard" && message != nil && s.polarity == message.polarity
		switch {
		case err != nil:
			return s, false, err
		case delay.Sign() > 0 || !promise && !s.isEnd() && !slices.Contains([]string{"label", "number", "channel"}, s.form):
			return s, false, fmt.Errorf("asynchronous subtyping is not defined for %v", c.node)
		case !promise:
			return s, true, nil
		case s.guard == maybe:
			return s, false, fmt.Errorf("a guard has no clear value: %w", ErrUndecided)
		case s.guard == no:
			return s, false, nil
		}
		c = m.after(s, Step{}, nil)
	}
}

// begin returns the first configuration. If swapped, the right type is the provider's.
func (m *machine) begin(ns numbers, swapped bool) (c configuration, err error) {
	root := m.root(ns)
	c[provider].side, _, err = m.arrive(root.left, nil)
	if err == nil {
		c[client].side, _, err = m.arrive(root.right, nil)
	}
	if swapped {
		c[provider], c[client] = c[client], c[provider]
	}
	return c, err
}

// payload returns that of a side whose form is channel.
func (m *machine) payload(s side) (side, error) {
	value, _, err := m.arrive(m.after(s, Step{Kind: "channel"}, nil), nil)
	if err == nil && (!value.isEnd() || value.mirrored) {
		err = fmt.Errorf("asynchronous subtyping is not defined for the payload of %v", s.node)
	}
	return value, err
}

// endBelow is synchronous subtyping on ends.
func (m *machine) endBelow(low, high side) bool {
	if low.mirrored {
		low, high = high, low
	}
	if low.form != high.form || low.mirrored != high.mirrored {
		return false
	}
	mismatch, _ := m.exceeds(low, high)
	return mismatch == ""
}

// allows reports whether a type allows a letter, and returns the type after it.
func (m *machine) allows(s side, l letter) (side, bool, error) {
	fits := s.form == l.form
	switch {
	case !fits:
	case l.form == "label":
		fits = branch(s, l.label) != nil
	case l.form == "number":
		fits = s.signed || l.number.Sign() >= 0
	default:
		own, err := m.payload(s)
		if err != nil {
			return s, false, err
		}
		fits = m.endBelow(l.value, own)
	}
	if !fits {
		return s, false, nil
	}
	return m.arrive(m.after(s, Step{Label: l.label, Value: l.number}, nil), &s)
}

// send has a party that is to send take a step, and reports whether its type allows that.
func (m *machine) send(c configuration, who int, s Step) (next configuration, allowed bool, err error) {
	l := letter{form: s.Kind, label: s.Label, number: s.Value}
	switch {
	case s.Kind == "continue" && c[who].form == "channel":
		l = letter{form: "channel"}
		l.value, err = m.payload(c[who].side)
	case s.Kind != "label" && (s.Kind != "number" || s.Value == nil):
		return c, false, nil
	}
	if err == nil {
		c[who].side, allowed, err = m.allows(c[who].side, l)
	}
	c[1-who].queue = append(c[1-who].queue, l)
	return c, allowed, err
}

// read has a party take the first letter of its queue, and reports whether it could.
func (m *machine) read(c configuration, who int) (configuration, bool, error) {
	if !c.reads(who) || c.waits(who) {
		return c, false, nil
	}
	next, allowed, err := m.allows(c[who].side, c[who].queue[0])
	if allowed {
		c[who] = party{next, c[who].queue[1:]}
	}
	return c, allowed, err
}

// faults lists those of a configuration, but for a flood.
func (m *machine) faults(c configuration) (faults []string, err error) {
	for who := range c {
		other := 1 - who
		_, allowed, err := m.read(c, who)
		switch {
		case err != nil:
			return nil, err
		case c.reads(who) && !c.waits(who) && !allowed:
			faults = append(faults, "message")
		case c.waits(who) && (c.waits(other) || c.ended(other)):
			faults = append(faults, "deadlock")
		case c.ended(who) && (len(c[who].queue) > 0 || c.sends(other)):
			faults = append(faults, "orphan")
		}
	}
	if c.ended(provider) && c.ended(client) && !m.endBelow(c[provider].side, c[client].side) {
		faults = append(faults, "end")
	}
	return faults, nil
}
