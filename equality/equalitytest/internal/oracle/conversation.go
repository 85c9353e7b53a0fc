package oracle

import (
	"maps"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/types"
)

// A Conversation is one closed type, settled, to judge a monitor by. It is a
// value: saying a message gives another. The zero value has been refused.
type Conversation struct {
	m  *machine
	at side
}

// A Message is a step of a Conversation.
type Message struct {
	Sender int    // 1 for the provider, -1 for the client
	Kind   string // label, number, value, channel, type or continue
	Word   string // a label, or the base type of a value
	Number *big.Int
	Type   types.Type
}

// An Answer says where a message leads, or else who is to blame for it.
type Answer struct {
	Next, Payload Conversation
	Blame         int // as a Sender, or 0 if the message is allowed
}

// Converse starts a conversation of q.Left, which is closed.
func Converse(q Question) (Answer, error) {
	const fuel = 1_000_000 // for the quantifiers of a whole conversation
	q.Silent = true
	q.Right = q.Left
	m := newMachine(q, fuel)
	if err := m.settles(); err != nil {
		return Answer{}, err
	}
	return m.reach(m.close(q.Left, environment{}))
}

// reach blames the provider for never, and the client for anything.
func (m *machine) reach(c *closure) (Answer, error) {
	s, err := m.settle(c)
	if err != nil || s.form == "guard" {
		return Answer{Blame: senderOf(s)}, err
	}
	return Answer{Next: Conversation{m, s}}, nil
}

func senderOf(s side) int {
	if s.polarity == types.Send {
		return 1
	}
	return -1
}

// Turn returns the sender of the next message, or 0 at the end.
func (c Conversation) Turn() int {
	if c.at.form == "1" {
		return 0
	}
	return senderOf(c.at)
}

// Say judges a message.
func (c Conversation) Say(msg Message) (Answer, error) {
	m, at := c.m, c.at
	switch {
	case msg.Sender != c.Turn():
	case at.form == "channel" && (msg.Kind == "channel" || msg.Kind == "value"):
		return c.carry(msg)
	case at.form == "base" && c.takes(msg):
		return m.reach(m.close(types.One, environment{}))
	case at.form == "type" && msg.Kind == "type":
		return m.reach(m.after(at, Step{}, m.close(msg.Type, environment{})))
	case at.form == msg.Kind, msg.Kind == "continue" && (at.form == "potential" || at.form == "modality"):
		return m.reach(m.after(at, Step{Kind: msg.Kind, Label: msg.Word, Value: msg.Number}, nil))
	}
	return Answer{Blame: msg.Sender}, nil
}

// takes reports whether msg is a value of the base type at which c stands.
func (c Conversation) takes(msg Message) bool {
	return msg.Kind == "value" && c.m.below(msg.Word, c.at.node.(*types.Named).Name)
}

// carry judges the payload of * or -o, whose provider is its sender.
func (c Conversation) carry(msg Message) (Answer, error) {
	payload, err := c.m.reach(c.m.after(c.at, Step{Kind: "channel"}, nil))
	if err != nil || payload.Blame != 0 {
		return Answer{Blame: payload.Blame * msg.Sender}, err
	}
	isValue := payload.Next.at.form == "base" && payload.Next.Turn() == 1
	if isValue != (msg.Kind == "value") || isValue && !payload.Next.takes(msg) {
		return Answer{Blame: msg.Sender}, nil
	}
	answer, err := c.m.reach(c.m.after(c.at, Step{Kind: "continue"}, nil))
	answer.Payload = payload.Next
	return answer, err
}

// Candidates returns messages that are likely to be allowed, or nearly so. It
// leaves the Type of one for the caller to fill in.
func (c Conversation) Candidates() (messages []Message) {
	add := func(kind, word string, n *big.Int) {
		messages = append(messages, Message{Sender: c.Turn(), Kind: kind, Word: word, Number: n})
	}
	switch c.at.form {
	case "label":
		for _, label := range labels(c.at) {
			add("label", label, nil)
		}
	case "number":
		small := searcher{Bounds: Bounds{Number: 3, Pairs: 3}}
		for _, n := range small.candidates(boundaries(c.at), true) {
			add("number", "", n)
		}
	case "channel", "base":
		add("channel", "", nil)
		for _, base := range slices.Sorted(maps.Keys(c.m.Bases)) {
			add("value", base, nil)
		}
	case "type":
		add("type", "", nil)
	case "potential", "modality":
		add("continue", "", nil)
	}
	return messages
}
