package monitor_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/monitor"
)

func TestPipeline(t *testing.T) {
	const store = `type text type word <= text
		type main = &{ put : !n. !{n < 5}. text -o +{ ok : main, bye : 1 }, quit : 1 }`
	for _, tt := range []struct {
		why, text string
		depth     int
		// A word of the script may end in ! and the party to blame, and then in the message that is refused.
		script string
		next   string
	}{
		{"without a depth nothing waits", store, 0, "p:ok!p!ok", "client sends put or quit"},
		{"nor with a negative one", store, -1, "p:ok!p!ok", "client sends put or quit"},
		{"labels, numbers and values wait", store, 4, "c:put c:1 c:=text c:put c:2 c:=word c:quit p:ok p:ok", "the session has ended"},
		{"they are judged only up to the other's turn", store, 4, "c:put c:1 c:=text c:put c:2 c:=word c:quit p:ok", "provider sends bye or ok"},
		{"the provider may be early too", store, 1, "p:ok c:put c:1 c:=text", "client sends put or quit"},
		{"a message in turn never waits", store, 4, "c:get!c!get c:3!c!3", "client sends put or quit"},
		{"a fault drops what is behind it, and keeps what came before", store, 4,
			"c:put c:1 c:=text c:put c:7 c:3 p:ok!c!7", "client sends a natural number n"},
		{"what was dropped does not come back", store, 4, "c:put c:1 c:=text c:get c:quit p:ok!c!get c:put c:1 c:=text p:ok", "client sends put or quit"},
		{"a full pipeline changes nothing", store, 1, "c:put c:1 c:=text c:put c:9!c!9 p:ok c:2", "client sends a value of type text"},
		{"the end refuses what waits", store, 2, "c:put c:1 c:=text c:quit p:bye!c!quit", "the session has ended"},
		{"so does an end that a waiting message brings", store, 2, "c:put c:1 c:=text c:quit c:put p:ok!c!put", "the session has ended"},
		{"and a last value", "type text type main := text", 2, "c:more p:=text!c!more", "the session has ended"},
		{"nothing waits after the end", store, 2, "c:quit c:put!c!put p:ok!p!ok", "the session has ended"},
		{"other kinds cannot wait", "type main = +{ a : 1 -o [] 1 }", 2, "c:*!c!channel c:>!c!goes c:[main]!c!type p:a", "client sends a channel"},
		{"but they let a waiting message through", "type main = <> &{ a : 1 }", 2, "c:a p:>", "the session has ended"},
		{"a waiting message may break the other's promise", "type main = +{ a : !n. ?{n < 5}. 1 }", 2, "c:7 p:a!p!7", "client sends a natural number n"},
		{"a refused message in turn leaves the pipeline alone", store, 2, "c:put c:1 c:=text c:quit p:no!p!no p:ok", "the session has ended"},
	} {
		t.Run(tt.why, func(t *testing.T) {
			m := start(t, tt.text)
			m.Pipeline(tt.depth)
			for i, word := range strings.Fields(tt.script) {
				message, fault, _ := strings.Cut(word, "!")
				blamed, refused, _ := strings.Cut(fault, "!")
				_, err := say(m, message)
				var refusal *monitor.Refusal
				if outcome(err) != blamed || errors.As(err, &refusal) && !strings.Contains(refusal.Message.String(), " "+refused) {
					t.Fatalf("word %d, %s: got %v", i, word, err)
				}
			}
			if got := m.Next().String(); got != tt.next {
				t.Errorf("next is %q, want %q", got, tt.next)
			}
		})
	}
}

func TestFullPipelineSaysSo(t *testing.T) {
	m := start(t, "type main = +{ a : &{ b : main } }")
	m.Pipeline(2)
	err := errors.Join(m.Label(monitor.Client, "b"), m.Label(monitor.Client, "b"), m.Label(monitor.Client, "b"))
	if want := "the client is at fault: client sends b before its turn, but the pipeline is full at 2"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestChannelStandsWhenItRevealsAFault(t *testing.T) {
	m := start(t, "type main = +{ a : 1 } * &{ b : 1 }")
	m.Pipeline(1)
	if err := m.Label(monitor.Client, "c"); err != nil {
		t.Fatal(err)
	}
	second, err := m.Channel(monitor.Provider)
	if outcome(err) != "c" || second == nil {
		t.Fatalf("got the monitor %v and the error %v", second, err)
	}
	run(t, second, "c:a!c p:a end")
	run(t, m, "c:b end")
}
