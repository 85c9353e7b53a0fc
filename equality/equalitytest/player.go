package equalitytest

import (
	"errors"
	"fmt"

	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/pilot"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/conversation"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/monitor"
)

// A Player is one end of a channel in [Play]. Its Send methods pick a message that
// the type allows, for the caller to pass on. Its Receive methods check a message
// of the other end. A refusal, or a call out of turn, ends the test.
//
// Call the methods from the goroutine of the test.
type Player struct {
	*game
	monitor *monitor.Monitor
	pilot   *pilot.Pilot
	side    monitor.Party
	prefix  string // names the channel in the log
}

// Monitor returns the monitor of the channel. It tells what may come next, and
// takes the messages for which a Player has no method, such as big numbers and types.
func (p *Player) Monitor() *monitor.Monitor { return p.monitor }

// SendLabel picks a label, among those after which the player can keep its promises.
// It is the next on the way to the player's aim, or one by chance if there is none.
func (p *Player) SendLabel() string {
	if p.transcript.isLive() {
		p.t.Helper()
	}
	choice := p.expect(monitor.KindLabel)
	branch, found, err := p.pilot.Label()
	p.require(found, err)
	label := choice.Labels[branch]
	p.tell(p.labelled(p.side, label))
	return label
}

// SendNumber picks a number with which the player can keep its promises. It is often next to
// where a promise ahead, of either party, turns from true to false, or a div or a mod takes a step.
// A number that the type does not bound may be huge.
func (p *Player) SendNumber() int64 {
	if p.transcript.isLive() {
		p.t.Helper()
	}
	p.expect(monitor.KindNumber)
	n, found, err := p.pilot.Number()
	if !found && err == nil && p.pilot.CanMove() {
		p.t.Helper()
		p.outOfRange()
	}
	p.require(found, err)
	p.tell(p.numbered(p.side, n))
	return n
}

// SendValue returns the base type of the value to send, which the caller draws.
func (p *Player) SendValue() string {
	if p.transcript.isLive() {
		p.t.Helper()
	}
	p.expect(monitor.KindValue)
	base := p.monitor.Next().Name
	p.tell(p.valued(p.side, base))
	return base
}

// SendChannel returns a player for the channel to send. It is that channel's provider.
func (p *Player) SendChannel() *Player {
	p.t.Helper()
	p.expect(monitor.KindChannel)
	return p.channel(p.side, monitor.Provider)
}

// ReceiveLabel checks a label from the other end.
func (p *Player) ReceiveLabel(label string) {
	if p.transcript.isLive() {
		p.t.Helper()
	}
	p.tell(p.labelled(p.other(), label))
}

// ReceiveNumber checks a number from the other end.
func (p *Player) ReceiveNumber(n int64) {
	if p.transcript.isLive() {
		p.t.Helper()
	}
	p.tell(p.numbered(p.other(), n))
}

// ReceiveValue checks a value of the named base type from the other end.
func (p *Player) ReceiveValue(base string) {
	if p.transcript.isLive() {
		p.t.Helper()
	}
	p.tell(p.valued(p.other(), base))
}

// ReceiveChannel checks that the other end may send a channel, and returns a
// player for it. It is that channel's client.
func (p *Player) ReceiveChannel() *Player {
	p.t.Helper()
	return p.channel(p.other(), monitor.Client)
}

func (p *Player) other() monitor.Party { return monitor.Provider + monitor.Client - p.side }

func (p *Player) node() *term.Node { return conversation.CursorOf(p.monitor).Node() }

// expect ends the test unless the player is to send that kind of message.
func (p *Player) expect(kind monitor.Kind) *term.Node {
	n := p.node()
	// Next would try the promises of each label, which takes longer than all else in a message.
	if kind == monitor.KindLabel && n.Form == term.Choice && p.monitor.Turn() == p.side {
		return n
	}
	if next := p.monitor.Next(); next.From != p.side || next.Kind != kind {
		p.t.Helper()
		p.fail("%sthe test would send a %v for the %v, but the type says: %v", p.prefix, kind, p.side, next)
	}
	return n
}

// require acts on the pilot's search for a message.
func (p *Player) require(found bool, err error) {
	if err != nil {
		p.t.Helper()
		p.fail("%scannot find a message that the type allows: %v", p.prefix, err)
	}
	if !found {
		p.t.Helper()
		p.giveUp()
	}
}

// The three methods below pass a message to the monitor, and return it with the answer.

func (p *Player) labelled(from monitor.Party, label string) (entry, error) {
	return entry{prefix: p.prefix, from: from, kind: monitor.KindLabel, word: label}, p.monitor.Label(from, label)
}

func (p *Player) numbered(from monitor.Party, n int64) (entry, error) {
	message := entry{prefix: p.prefix, from: from, kind: monitor.KindNumber, number: n}
	if due := p.node(); due.Form == term.IndexQuantifier {
		message.word = resugar.Binder(due)
	}
	return message, p.monitor.Number(from, n)
}

func (p *Player) valued(from monitor.Party, base string) (entry, error) {
	return entry{prefix: p.prefix, from: from, kind: monitor.KindValue, word: base}, p.monitor.Value(from, base)
}

func (p *Player) channel(from, side monitor.Party) *Player {
	p.t.Helper()
	second, err := p.monitor.Channel(from)
	p.tell(entry{prefix: p.prefix, from: from, kind: monitor.KindChannel}, err)
	p.channels++
	prefix := fmt.Sprintf("on channel %d: ", p.channels)
	return &Player{game: p.game, monitor: second, pilot: p.pilot.Board(conversation.CursorOf(second)), side: side, prefix: prefix}
}

// tell logs a message, and acts on the monitor's answer to it.
func (p *Player) tell(message entry, answer error) {
	if answer != nil || p.transcript.isLive() {
		p.t.Helper()
	}
	// A value or a channel leaves nothing to choose, so the player may be unable to avoid a refusal.
	forced := message.kind == monitor.KindValue || message.kind == monitor.KindChannel
	if answer != nil && forced && message.from == p.side && errors.As(answer, new(*monitor.Refusal)) {
		p.giveUp()
	}
	if answer != nil && message.from == p.side && errors.As(answer, new(*budget.LimitError)) {
		p.stop(answer.Error()) // the code is not to blame for where the player has led
		panic(p.game)
	}
	p.transcript.add(message)
	if answer != nil {
		p.fail("%s%v", p.prefix, answer)
	}
}

// outOfRange skips an exchange in which the type allows the player only numbers that it cannot return.
func (p *Player) outOfRange() {
	p.t.Helper()
	const why = "no number that the type allows here fits in an int64; pass one to Monitor().BigNumber"
	if p.pilot.Messages() == 0 {
		p.fail("cannot play the type: %s", why)
	}
	p.transcript.flush()
	p.t.Skip(p.prefix + why)
}

// giveUp ends the conversation, from within an exchange, without a failure. Unlike
// after a skip, the run counts even if this was its only exchange.
func (p *Player) giveUp() {
	p.t.Helper()
	if p.pilot.Messages() == 0 {
		p.fail("cannot play the type: it allows the %v no first message", p.side)
	}
	p.transcript.flush()
	p.t.Logf("%sthe type allows the %v no message here", p.prefix, p.side)
	panic(p.game)
}
