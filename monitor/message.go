package monitor

import (
	"fmt"
	"math/big"
	"strconv"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// A Party is one end of a channel. A type is written from the provider's side.
type Party = equality.Party

// The parties.
const (
	Nobody   = equality.Nobody
	Provider = equality.Provider
	Client   = equality.Client
)

// sender returns the party that sends the message, or makes the promise, of n.
func sender(n *term.Node) Party {
	if n.Polarity == term.Send {
		return Provider
	}
	return Client
}

// A Kind of message is named after the method of [Monitor] that checks it.
type Kind int

// The kinds. Later releases may add more.
const (
	KindNone Kind = iota // there is no message
	KindLabel
	KindNumber
	KindValue
	KindChannel
	KindType
	KindContinue
)

func (k Kind) String() string {
	names := [...]string{"none", "label", "number", "value", "channel", "type", "continue"}
	if k < 0 || int(k) >= len(names) {
		return "Kind(" + strconv.Itoa(int(k)) + ")"
	}
	return names[k]
}

// A Message is what a monitor was told in one call.
type Message struct {
	From   Party
	Kind   Kind
	Label  string   // for KindLabel
	Number *big.Int // for KindNumber

	// Name is the base type of a value. For a number or a type it is the
	// variable that was waiting for it, if any.
	Name string
}

// Equal reports whether two messages are the same in every field. It lets go-cmp compare
// messages, and the errors that hold them.
func (m Message) Equal(other Message) bool {
	sameNumber := m.Number == other.Number || m.Number != nil && other.Number != nil && m.Number.Cmp(other.Number) == 0
	return sameNumber && m.From == other.From && m.Kind == other.Kind && m.Label == other.Label && m.Name == other.Name
}

// String is one line of a conversation, such as "client sends size = 3".
func (m Message) String() string {
	sends := m.From.String() + " sends "
	switch m.Kind {
	case KindLabel:
		return sends + showName(m.Label)
	case KindNumber:
		if m.Name == "" {
			return sends + "the number " + show(m.Number)
		}
		return sends + showName(m.Name) + " = " + show(m.Number)
	case KindValue:
		return sends + "a value of type " + showName(m.Name)
	case KindChannel:
		return sends + "a channel"
	case KindType:
		if m.Name == "" {
			return sends + "a type"
		}
		return sends + "a type " + showName(m.Name)
	case KindContinue:
		return m.From.String() + " goes on"
	default:
		return "no message"
	}
}

func show(s fmt.Stringer) string { return validity.Show(fmt.Sprint(s)) }

// showName writes a name as the text form does. It may have come off a wire, so it is cut short.
func showName(name string) string {
	const width = 100
	return spelling.Name(traversal.Clip(name, width))
}

// A record is a [Message] that costs no allocation.
type record struct {
	from   Party
	kind   Kind
	word   string // the Label or the Name
	number num.Int
}

func (r record) message() Message {
	m := Message{From: r.from, Kind: r.kind, Name: r.word}
	if r.kind == KindLabel {
		m.Label = r.word
		m.Name = ""
	}
	if r.kind == KindNumber {
		m.Number = r.number.Big()
	}
	return m
}

// remembered is the length of an error's History: a few requests with their replies.
const remembered = 8

// A history is a ring of the last messages that were accepted.
type history struct {
	ring  [remembered]record
	count uint64
}

func (h *history) add(r record) {
	h.ring[h.count%remembered] = r
	h.count++
}

// messages returns the history, oldest first.
func (h *history) messages() (list []Message) {
	for i := h.count - min(h.count, remembered); i < h.count; i++ {
		list = append(list, h.ring[i%remembered].message())
	}
	return list
}
