package equalitytest

import (
	"context"
	"fmt"
	"reflect"
	"strings"

	"github.com/sessioneq/sessioneq/internal/conversation"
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
// rapid shrinks the conversation. The log has its messages.
//
// The player aims at each branch, at both sides of the edge of each comparison, and at the steps of
// each div and mod. A conversation has -rapid.steps such aims and other errands on average, and may take
// thousands of exchanges to reach a limit. It stops early if the session ends or a party has no message,
// or if an exchange is skipped after its first message. The test fails if there can be no message at all,
// if exchange passes none, or if in every run it leaves out the first message of one party.
//
// The plans for a type are made once, if each call has the same signature: load that outside the property.
func Play(t *rapid.T, sig *signature.Signature, protocol types.Type, side monitor.Party, exchange func(*Player)) {
	t.Helper()
	m, err := monitor.New(sig, protocol)
	if err != nil {
		t.Fatalf("cannot play the type: %v", err)
	}
	prep := prepareType(sig, protocol)
	if prep.coverage != nil {
		m, _ = prep.coverage.Monitor()         // as above, but on the nodes that the plan knows
		conversation.CursorOf(m).Watcher = nil // nobody reads these counts
	}
	play(t, prep, m, side, exchange)
}

// PlayWith is [Play] on the type of a coverage, which counts what the conversation reaches.
func PlayWith(t *rapid.T, c *monitor.Coverage, side monitor.Party, exchange func(*Player)) {
	t.Helper()
	m, err := c.Monitor()
	if err != nil {
		t.Fatalf("cannot play the type: %v", err)
	}
	play(t, prepareCoverage(c), m, side, exchange)
}

// Covered asserts that each target of a coverage has been reached, unless it is proved unreachable.
func Covered(tb TB, c *monitor.Coverage) bool {
	tb.Helper()
	targets, err := c.Targets(context.Background())
	if err != nil {
		tb.Errorf("cannot list the targets: %v", err)
		return false
	}
	var missed []string
	for _, target := range targets {
		if target.Count == 0 {
			missed = append(missed, target.String())
		}
	}
	if len(missed) > 0 {
		tb.Errorf("%d of %d targets were not reached:\n%s", len(missed), len(targets), strings.Join(missed, "\n"))
	}
	return len(missed) == 0
}

// A game is what the players of one conversation share.
type game struct {
	t          *rapid.T
	transcript transcript
	channels   int // sent so far
}

// mostIdle is how many exchanges in a row may pass no message. One that does so only now and then,
// by chance or because it polls, all but never gets there.
const mostIdle = 200

func play(t *rapid.T, prep *preparation, m *monitor.Monitor, side monitor.Party, exchange func(*Player)) {
	t.Helper()
	if side != monitor.Provider && side != monitor.Client || exchange == nil {
		t.Fatalf("Play needs a function, and the provider or the client for a side")
	}
	if m.Ended() {
		t.Fatalf("cannot play the type: it has no message")
	}
	g := &game{t: t, transcript: transcript{t: t}}
	p := &Player{game: g, monitor: m, pilot: prep.plan.Fly(drawScript(t), conversation.CursorOf(m)), side: side}
	if !p.pilot.CanMove() {
		t.Fatalf("cannot play the type: it allows the %v no first message", m.Turn())
	}
	for _, remark := range prep.remarks {
		t.Logf("%s", remark)
	}
	defer g.transcript.flush()
	p.converse(exchange)
}

// converse calls exchange for as long as the script and the conversation last.
func (p *Player) converse(exchange func(*Player)) {
	p.t.Helper()
	completed := false
	p.pilot.Begin()
	for idle := 0; ; {
		before := p.pilot.Messages()
		how := p.attempt(exchange)
		moved := p.pilot.Messages() > before
		if moved {
			idle = 0
		} else {
			idle++
		}
		completed = completed || moved && how == returned
		switch {
		case p.t.Failed():
			return
		case how == skipped && (moved || idle == mostIdle) && !completed:
			p.t.Skip("no exchange was completed")
		case how == skipped && moved:
			p.stop("an exchange was skipped halfway")
			return
		case idle == mostIdle && before == 0:
			p.fail("the exchange function passed no message in %d calls, so nothing is tested", idle)
		case idle == mostIdle && p.channels == 0 && p.pilot.AwaitsFirst() && p.pilot.CanMove():
			// Another conversation may get further. If none does, rapid fails the test.
			p.t.Skipf("the exchange function passed no message of the %v, so nothing is tested", p.monitor.Turn())
		case idle == mostIdle:
			p.stop(fmt.Sprintf("the exchange function passed no message in %d calls", idle))
			return
		case how == gaveUp || p.monitor.Ended() || moved && !p.pilot.Exchanged():
			return
		}
	}
}

// An outcome is how an exchange has ended, short of a failure.
type outcome int

const (
	returned outcome = iota
	skipped          // by Skip, or by a Filter that found nothing
	gaveUp           // the player had no message
)

// skipType is that of the panic with which rapid skips, and which it does not export.
var skipType = func() (found reflect.Type) {
	defer func() { found = reflect.TypeOf(recover()) }()
	new(rapid.T).SkipNow()
	return nil
}()

func (p *Player) attempt(exchange func(*Player)) (how outcome) {
	defer func() {
		switch r := recover(); {
		case r == nil:
		case reflect.TypeOf(r) == skipType:
			how = skipped
		case r == any(p.game):
			how = gaveUp
		default:
			panic(r)
		}
	}()
	exchange(p)
	return returned
}

func (g *game) stop(why string) {
	g.t.Helper()
	g.transcript.flush()
	g.t.Logf("the conversation stops here: %s", why)
}

func (g *game) fail(format string, args ...any) {
	g.t.Helper()
	g.transcript.flush()
	g.t.Fatalf(format, args...)
}
