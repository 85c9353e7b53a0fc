package equalitytest

import (
	"context"
	"errors"
	"math/big"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/oracle"
	"github.com/sessioneq/sessioneq/equality/equalitytest/internal/pilot"
	"github.com/sessioneq/sessioneq/internal/conversation"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
	"pgregory.net/rapid"
)

// The properties of package monitor are here, where the oracle can be imported.

var (
	wholeLanguage = Language{Extended: true, Silent: true}
	parties       = map[int]monitor.Party{1: monitor.Provider, 0: monitor.Nobody, -1: monitor.Client}
)

// messagesPerRun is enough to go several times round the small types that are drawn.
const messagesPerRun = 30

// say tells m a message of the oracle.
func say(m *monitor.Monitor, msg oracle.Message) (*monitor.Monitor, error) {
	switch from := parties[msg.Sender]; msg.Kind {
	case "label":
		return nil, m.Label(from, msg.Word)
	case "number":
		return nil, m.BigNumber(from, msg.Number)
	case "value":
		return nil, m.Value(from, msg.Word)
	case "channel":
		return m.Channel(from)
	case "type":
		return nil, m.Type(from, msg.Type)
	default:
		return nil, m.Continue(from)
	}
}

// blamed returns whom the error of a monitor blames. It reports false if that is undecided.
func blamed(t *rapid.T, err error) (party monitor.Party, known bool) {
	var refusal *monitor.Refusal
	switch {
	case err == nil:
		return monitor.Nobody, true
	case errors.As(err, &refusal):
		return refusal.Blame, true
	case !errors.As(err, new(*monitor.UndecidedError)):
		t.Fatal(err)
	}
	return monitor.Nobody, false
}

// judged reports whether the oracle could tell.
func judged(t *rapid.T, err error) bool {
	if err != nil && !errors.Is(err, ErrUndecided) {
		t.Fatal(err)
	}
	return err == nil
}

// A tally counts what a property has seen, so that it cannot hold for want of cases.
type tally map[string]int

func (seen tally) atLeast(t *testing.T, floor int, keys ...string) {
	t.Helper()
	t.Log(seen)
	for _, key := range keys {
		if seen[key] < floor && !t.Failed() {
			t.Errorf("%s: only %d cases", key, seen[key])
		}
	}
}

// drawMessage draws a likely message, or now and then a wild one.
func drawMessage(t *rapid.T, c oracle.Conversation, payloads *rapid.Generator[types.Type]) oracle.Message {
	var msg oracle.Message
	if likely := c.Candidates(); len(likely) > 0 && rapid.IntRange(0, 7).Draw(t, "likely") > 0 {
		msg = rapid.SampledFrom(likely).Draw(t, "message")
	} else {
		msg = oracle.Message{
			Sender: rapid.SampledFrom([]int{1, -1}).Draw(t, "sender"), Word: "stray",
			Kind:   rapid.SampledFrom([]string{"number", "label", "value", "channel", "type", "continue"}).Draw(t, "kind"),
			Number: new(big.Int).Mul(big.NewInt(rapid.Int64().Draw(t, "number")), big.NewInt(3)),
		}
	}
	if msg.Kind == "type" {
		msg.Type = payloads.Draw(t, "type")
	}
	return msg
}

func TestMonitorAcceptsWhatTheOracleDoes(t *testing.T) {
	seen := tally{}
	testenv.Check(t, 300, func(t *rapid.T) {
		sig := wholeLanguage.Signatures().Draw(t, "signature")
		closed := wholeLanguage.Types(sig)
		typ := closed.Draw(t, "type")
		answer, oracleErr := oracle.Converse(wholeLanguage.question(sig, equality.Query{Left: typ}))
		m, err := monitor.New(sig, typ)
		agree := func(what string) bool {
			party, known := blamed(t, err)
			if !judged(t, oracleErr) || !known {
				seen["undecided"]++
				return false
			}
			if party != parties[answer.Blame] {
				t.Fatalf("the oracle blames %v, and the monitor says: %v", parties[answer.Blame], err)
			}
			seen[what+" blames "+party.String()]++
			return true
		}
		if !agree("start") || answer.Blame != 0 {
			return
		}
		// A refused message is passed over, which shows that it has left the monitor as it was.
		for c, i := answer.Next, 0; i < messagesPerRun; i++ {
			if m.Turn() != parties[c.Turn()] {
				t.Fatalf("the oracle waits for %v, and the monitor says: %v", parties[c.Turn()], m.Next())
			}
			msg := drawMessage(t, c, closed)
			var second *monitor.Monitor
			answer, oracleErr = c.Say(msg)
			if second, err = say(m, msg); !agree(msg.Kind) || m.Ended() && answer.Blame != 0 {
				return
			}
			switch {
			case answer.Blame != 0:
			case second != nil && rapid.Bool().Draw(t, "follow the payload"):
				m, c = second, answer.Payload
			default:
				c = answer.Next
			}
		}
	})
	seen.atLeast(t, 5, "label blames nobody", "label blames provider", "label blames client", "number blames nobody", "number blames provider",
		"number blames client", "value blames nobody", "channel blames nobody", "type blames nobody", "continue blames nobody")
}

// instance puts values that meet the constraint, and 1 for each type variable, into both sides of q.
func instance(t *rapid.T, q equality.Query) (left, right types.Type) {
	with := types.Substitution{Types: map[types.Var]types.Type{}, Indices: map[arith.Var]arith.Expr{}}
	var integers []arith.Var
	wanted := q.Constraints
	for i, v := range q.Vars {
		wanted = arith.And(wanted, arith.Ge(v, arith.Int(rapid.Int64Range(-3, 4).Draw(t, "at least"))))
		if validity.SortAt(q.Sorts, i) == arith.Integer {
			integers = append(integers, v)
		}
	}
	found, err := presburger.Satisfiable(context.Background(), wanted, presburger.Integers(integers...))
	if err != nil || found.Verdict != presburger.Proved {
		t.Skip("no values")
	}
	for _, v := range q.Vars {
		with.Indices[v] = arith.Big(found.Values[v])
	}
	for _, a := range types.FreeTypeVars(types.Tensor(q.Left, q.Right)) {
		with.Types[a] = types.One
	}
	return types.Subst(q.Left, with), types.Subst(q.Right, with)
}

// An end is a monitor, with the oracle beside it to find messages that it allows.
type end struct {
	monitor *monitor.Monitor
	oracle  oracle.Conversation
}

// serve runs a provider of sub against a client of super. Each keeps to its own
// type, so the other's monitor must never blame it.
func serve(t *rapid.T, sig *signature.Signature, sub, super types.Type, seen tally) {
	ends := map[monitor.Party]*end{}
	blames := map[monitor.Party]monitor.Party{}
	for _, own := range []struct {
		party monitor.Party
		typ   types.Type
	}{{monitor.Provider, sub}, {monitor.Client, super}} {
		answer, oracleErr := oracle.Converse(wholeLanguage.question(sig, equality.Query{Left: own.typ}))
		m, err := monitor.New(sig, own.typ)
		party, known := blamed(t, err)
		if !judged(t, oracleErr) || !known {
			return
		}
		ends[own.party], blames[own.party] = &end{m, answer.Next}, party
	}
	if blames[monitor.Provider] == monitor.Provider || blames[monitor.Client] == monitor.Client {
		return // never, or anything
	}
	if blames[monitor.Provider] != monitor.Nobody || blames[monitor.Client] != monitor.Nobody {
		t.Fatalf("at the start, the types blame %v", blames)
	}

	for range messagesPerRun {
		from := ends[monitor.Provider].monitor.Turn()
		if other := ends[monitor.Client].monitor.Turn(); from != other {
			t.Fatalf("the subtype waits for %v, and the supertype for %v", from, other)
		}
		if from == monitor.Nobody {
			return
		}
		to := monitor.Provider + monitor.Client - from
		speaker, listener := ends[from], ends[to]
		msg := drawMessage(t, speaker.oracle, wholeLanguage.Types(sig))
		said, err := speaker.oracle.Say(msg)
		if !judged(t, err) || said.Blame != 0 {
			continue
		}
		sent, speakerErr := say(speaker.monitor, msg)
		received, listenerErr := say(listener.monitor, msg)
		party, known := blamed(t, listenerErr)
		if speakerErr == nil && party == from {
			t.Fatalf("the %v keeps to its own type, but: %v", from, listenerErr)
		}
		heard, err := listener.oracle.Say(msg)
		if speakerErr != nil || !known || party == to || !judged(t, err) {
			return // by its own type, the listener cannot let the conversation come here
		}
		seen[from.String()+" sends a "+msg.Kind]++
		speaker.oracle, listener.oracle = said.Next, heard.Next
		if sent != nil && rapid.Bool().Draw(t, "follow the payload") {
			ends[monitor.Provider], ends[monitor.Client] = &end{sent, said.Payload}, &end{received, heard.Payload}
		}
	}
}

func TestMonitorOfASupertypeAcceptsItsSubtype(t *testing.T) {
	seen := tally{}
	testenv.Check(t, 200, func(t *rapid.T) {
		pair := wholeLanguage.SubtypePairs().Draw(t, "pair")
		sub, super := instance(t, pair.Query)
		serve(t, pair.Signature, sub, super, seen)
	})
	seen.atLeast(t, 10, "provider sends a label", "client sends a label", "provider sends a number", "client sends a number",
		"provider sends a channel", "client sends a channel")
}

// A mutation may or may not keep a subtype one. Where the checker proves that it does, the monitors must agree.
func TestMonitorAgreesWithTheChecker(t *testing.T) {
	seen := tally{}
	testenv.Check(t, 60, func(t *rapid.T) {
		pair := wholeLanguage.MutatedPairs().Draw(t, "pair")
		checker, err := equality.New(pair.Signature, equality.SilentGuards(), equality.Budget(100_000))
		if err != nil {
			t.Fatal(err)
		}
		result, err := checker.Check(context.Background(), pair.Query)
		if err != nil {
			t.Fatal(err)
		}
		if result.Verdict == equality.Success {
			sub, super := instance(t, pair.Query)
			serve(t, pair.Signature, sub, super, seen)
		}
	})
	seen.atLeast(t, 20, "provider sends a label", "client sends a label")
}

// A Player ends the test if a monitor refuses what it has drawn.
func TestPlayerDrawsOnlyWhatTheTypeAllows(t *testing.T) {
	seen := tally{}
	testenv.Check(t, 30, func(t *rapid.T) {
		sig := wholeLanguage.Signatures().Draw(t, "signature")
		typ := wholeLanguage.Types(sig).Draw(t, "type")
		m, err := monitor.New(sig, typ)
		if _, _ = blamed(t, err); err != nil || m.Ended() {
			return
		}
		if !prepareType(sig, typ).plan.Fly(pilot.Script{}, conversation.CursorOf(m)).CanMove() {
			return
		}
		Play(t, sig, typ, m.Turn(), func(p *Player) {
			next := p.Monitor().Next()
			p.side = next.From // it plays against itself
			switch next.Kind {
			case monitor.KindLabel:
				p.SendLabel()
			case monitor.KindNumber:
				p.SendNumber()
			case monitor.KindValue:
				p.SendValue()
			case monitor.KindChannel:
				p.SendChannel()
			case monitor.KindType:
				_ = p.Monitor().Type(next.From, types.One)
			default:
				_ = p.Monitor().Continue(next.From)
			}
			seen[next.Kind.String()]++
		})
	})
	seen.atLeast(t, 20, "label", "number", "channel")
}
