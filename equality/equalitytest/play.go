package equalitytest

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// Play holds one conversation of the closed type protocol with the code under
// test, in which the test plays the given side. Call it within rapid.Check.
//
// It calls exchange again and again. Each call should carry out one request: take
// the messages to send from the [Player], pass them to the code, and tell the
// Player what came back. A reply that the type does not allow fails the test, and
// rapid shrinks the conversation by leaving out exchanges. Every message is logged.
//
// The conversation stops when the session ends, when the type allows the player
// no message, or after a random number of exchanges, -rapid.steps on average.
func Play(t *rapid.T, sig *signature.Signature, protocol types.Type, side monitor.Party, exchange func(*Player)) {
	t.Helper()
	if side != monitor.Provider && side != monitor.Client || exchange == nil {
		t.Fatalf("Play needs a function, and the provider or the client for a side")
	}
	m, err := monitor.New(sig, protocol)
	if err != nil {
		t.Fatalf("cannot play the type: %v", err)
	}
	g := &game{t: t, habitual: rapid.Bool().Draw(t, "habitual"), habits: map[*term.Node]string{}}
	p := &Player{game: g, monitor: m, side: side}
	t.Repeat(map[string]func(*rapid.T){"exchange": func(*rapid.T) {
		defer func() {
			if r := recover(); r != nil && r != any(g) {
				panic(r)
			}
		}()
		if !g.stuck && !m.Ended() {
			exchange(p)
		}
	}})
}

// A Player is one end of a channel in [Play]. Its Send methods draw a message that
// the type allows, for the caller to pass on. Its Receive methods check a message
// of the other end. A refusal, or a call out of turn, ends the test.
//
// Call the methods from the goroutine of the test.
type Player struct {
	*game
	monitor *monitor.Monitor
	side    monitor.Party
	prefix  string // names the channel in the log
}

// A game is what the players of one conversation share.
type game struct {
	t        *rapid.T
	channels int  // sent so far
	stuck    bool // a player had no message to send

	// A habitual game mostly repeats the label that it last took at a choice.
	// That drives a counter to its limit, which a random walk seldom does.
	habitual bool
	habits   map[*term.Node]string
}

// Monitor returns the monitor of the channel. It tells what may come next, and
// takes the messages for which a Player has no method, such as big numbers and types.
func (p *Player) Monitor() *monitor.Monitor { return p.monitor }

// SendLabel draws a label, among those after which the player can keep its
// promises. It seldom draws one that brings the session to an end.
func (p *Player) SendLabel() string {
	p.t.Helper()
	label := p.drawLabel(p.expect(monitor.KindLabel).Labels)
	p.label(p.side, label)
	return label
}

// SendNumber draws a number with which the player can keep its promises. Half
// of the time it is as close as allowed to where a promise ahead, of either party,
// turns from true to false. A number that the type does not bound may be huge.
func (p *Player) SendNumber() int64 {
	p.t.Helper()
	n := p.drawNumber(p.expect(monitor.KindNumber).Name)
	p.number(p.side, n)
	return n
}

// SendValue returns the base type of the value to send, which the caller draws.
func (p *Player) SendValue() string {
	p.t.Helper()
	base := p.expect(monitor.KindValue).Name
	p.value(p.side, base)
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
	p.t.Helper()
	p.label(p.other(), label)
}

// ReceiveNumber checks a number from the other end.
func (p *Player) ReceiveNumber(n int64) {
	p.t.Helper()
	p.number(p.other(), n)
}

// ReceiveValue checks a value of the named base type from the other end.
func (p *Player) ReceiveValue(base string) {
	p.t.Helper()
	p.value(p.other(), base)
}

// ReceiveChannel checks that the other end may send a channel, and returns a
// player for it. It is that channel's client.
func (p *Player) ReceiveChannel() *Player {
	p.t.Helper()
	return p.channel(p.other(), monitor.Client)
}

func (p *Player) other() monitor.Party { return monitor.Provider + monitor.Client - p.side }

// expect ends the test unless the player is to send that kind of message.
func (p *Player) expect(kind monitor.Kind) monitor.Expectation {
	p.t.Helper()
	next := p.monitor.Next()
	if next.From != p.side || next.Kind != kind {
		p.t.Fatalf("%sthe test would send a %v for the %v, but the type says: %v", p.prefix, kind, p.side, next)
	}
	return next
}

func (p *Player) label(from monitor.Party, label string) {
	p.t.Helper()
	p.tell(monitor.Message{From: from, Kind: monitor.KindLabel, Label: label}, p.monitor.Label(from, label))
}

func (p *Player) number(from monitor.Party, n int64) {
	p.t.Helper()
	message := monitor.Message{From: from, Kind: monitor.KindNumber, Number: big.NewInt(n)}
	if next := p.monitor.Next(); next.Kind == monitor.KindNumber {
		message.Name = next.Name
	}
	p.tell(message, p.monitor.Number(from, n))
}

func (p *Player) value(from monitor.Party, base string) {
	p.t.Helper()
	p.tell(monitor.Message{From: from, Kind: monitor.KindValue, Name: base}, p.monitor.Value(from, base))
}

func (p *Player) channel(from, side monitor.Party) *Player {
	p.t.Helper()
	second, err := p.monitor.Channel(from)
	p.tell(monitor.Message{From: from, Kind: monitor.KindChannel}, err)
	p.channels++
	return &Player{game: p.game, monitor: second, side: side, prefix: fmt.Sprintf("on channel %d: ", p.channels)}
}

// tell logs a message, and acts on the monitor's answer to it.
func (p *Player) tell(message monitor.Message, answer error) {
	p.t.Helper()
	// A value or a channel leaves nothing to choose, so the player may be unable to avoid a refusal.
	forced := message.Kind == monitor.KindValue || message.Kind == monitor.KindChannel
	if forced && message.From == p.side && errors.As(answer, new(*monitor.Refusal)) {
		p.giveUp()
	}
	p.t.Logf("%s%v", p.prefix, message)
	if answer != nil {
		p.t.Fatalf("%s%v", p.prefix, answer)
	}
}

// giveUp ends the conversation, from within an exchange, without a failure. A
// skip would not do: rapid would forget the draws that the code has already seen.
func (p *Player) giveUp() {
	p.t.Helper()
	p.t.Logf("%sthe type allows the %v no message here", p.prefix, p.side)
	p.stuck = true
	panic(p.game)
}
