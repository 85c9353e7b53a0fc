package equalitytest

import (
	"math/big"

	"github.com/sessioneq/sessioneq/monitor"
	"pgregory.net/rapid"
)

// A transcript logs the messages of a conversation: the first as they come, and of the rest only the last.
type transcript struct {
	t      *rapid.T
	logged int
	held   int // since then
	last   [lastMessages]entry
}

const (
	firstMessages = 600 // the way to a limit of 100 and back fits
	lastMessages  = 40
)

// An entry is a message that costs no allocation.
type entry struct {
	prefix string
	from   monitor.Party
	kind   monitor.Kind
	word   string // the label or the name
	number int64
}

func (e entry) String() string {
	return e.prefix + monitor.Message{From: e.from, Kind: e.kind, Label: e.word, Name: e.word, Number: big.NewInt(e.number)}.String()
}

// isLive reports whether the next message is logged at once. Only then do its callers need
// to mark themselves as helpers, which takes several times as long as a message.
func (s *transcript) isLive() bool { return s.logged < firstMessages }

func (s *transcript) add(message entry) {
	if s.isLive() {
		s.t.Helper()
		s.t.Logf("%v", message)
		s.logged++
		return
	}
	s.last[s.held%lastMessages] = message
	s.held++
}

// flush logs the last of the messages that were held back.
func (s *transcript) flush() {
	s.t.Helper()
	first := max(s.held-lastMessages, 0)
	if first > 0 {
		s.t.Logf("… %d more messages", first)
	}
	for i := first; i < s.held; i++ {
		s.t.Logf("%v", s.last[i%lastMessages])
	}
	s.held = 0
}
