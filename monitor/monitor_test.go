package monitor_test

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/monitor"
	"github.com/sessioneq/sessioneq/types"
)

// start returns a monitor of the type main, which the text defines.
func start(tb testing.TB, text string) *monitor.Monitor {
	tb.Helper()
	m, err := monitor.New(equalitytest.Parse(tb, text), types.Name("main"))
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// say passes on a word of a script: p or c for the sender, a colon, and then a
// number, =base for a value, * for a channel, [name] for a type, > to continue, or a label.
func say(m *monitor.Monitor, word string) (second *monitor.Monitor, err error) {
	from, message := map[byte]monitor.Party{'p': monitor.Provider, 'c': monitor.Client}[word[0]], word[2:]
	switch n, isNumber := new(big.Int).SetString(message, 10); {
	case isNumber && n.IsInt64():
		return nil, m.Number(from, n.Int64())
	case isNumber:
		return nil, m.BigNumber(from, n)
	case message[0] == '=':
		return nil, m.Value(from, message[1:])
	case message[0] == '[':
		return nil, m.Type(from, types.Name(strings.Trim(message, "[]")))
	case message == "*":
		return m.Channel(from)
	case message == ">":
		return nil, m.Continue(from)
	}
	return nil, m.Label(from, message)
}

// run follows a script. A word is accepted, unless it ends in !p or !c for the party
// to blame, or in !? for undecided. After a channel, ( and ) enclose what is said on it.
func run(t *testing.T, m *monitor.Monitor, script string) {
	t.Helper()
	var outer []*monitor.Monitor
	var second *monitor.Monitor
	for i, word := range strings.Fields(script) {
		switch word {
		case "(":
			outer, m = append(outer, m), second
			continue
		case ")":
			outer, m = outer[:len(outer)-1], outer[len(outer)-1]
			continue
		case "end":
			if !m.Ended() || m.Turn() != monitor.Nobody {
				t.Fatalf("word %d: the session goes on: %v", i, m.Next())
			}
			continue
		}
		message, want, _ := strings.Cut(word, "!")
		before := m.Next()
		var err error
		second, err = say(m, message)
		if got := outcome(err); got != want {
			t.Fatalf("word %d, %s: got %q (%v)", i, word, got, err)
		}
		if err == nil && before.From.String()[0] != word[0] || err != nil && !cmp.Equal(before, m.Next()) {
			t.Fatalf("word %d, %s: the monitor expected %v, and now %v", i, word, before, m.Next())
		}
	}
}

func outcome(err error) string {
	var refusal *monitor.Refusal
	switch {
	case err == nil:
		return ""
	case errors.As(err, &refusal):
		return refusal.Blame.String()[:1]
	case errors.As(err, new(*monitor.UndecidedError)):
		return "?"
	}
	return "error"
}

func TestConversations(t *testing.T) {
	const huge = "18446744073709551616"
	for _, tt := range []struct{ why, text, script string }{
		{"a wrong message blames its sender", "type main = &{ get : ?n. main, quit : 1 }",
			"p:get!p c:put!c c:3!c c:*!c c:>!c c:get c:3!c p:get!p p:-1!p p:3 c:quit end c:get!c p:0!p"},
		{"a refusal changes no index", "type main := q{2} type q{n} = &{ use : !k. !{k <= n}. q{n-k} }",
			"c:use c:3!c c:1 c:use c:2!c c:1 c:use c:1!c c:0"},
		{"a false promise blames its maker, not the sender", "type main = !n. ?{n < 5}. +{ a : !{n > 0}. 1, b : 1 }", "c:7!p c:0 p:a!c p:b end"},
		{"the first false promise decides", "type main = !n. !{n > 0}. ?{n > 1}. !{n > 2}. 1", "c:0!c c:1!p c:2!c c:3 end"},
		{"settling stops at the next message", "type main = +{ a : +{ b : ?{false}. 1 } }", "p:a p:b!p"},
		{"promises cross names, type arguments and delays", "type main = ?n. () pos[({2}) ?{n < 9}. 1]{n} type pos[a]{n} = ?{n > 0}. () a",
			"p:0!p p:9!p p:8 end"},
		{"an inner variable hides an outer one", "type main = !n. !m. !n. ?k. ?{k = n + m}. 1", "c:1 c:10 c:100 p:11!p p:110 end"},
		{"sums go past 64 bits", "type main = !a. !b. ?s. ?{s = a + b + 2}. 1", "c:9223372036854775807 c:9223372036854775807 p:0!p p:" + huge + " end"},
		{"products go past 64 bits", "type main = !a. !{a * a <> 0}. ?s. ?{s = a * a}. 1", "c:4294967296 p:-" + huge + "!p p:" + huge},
		{"integers may be negative", "type main := t{0} type t{x : int} = !d:int. !{x + d >= -40}. t{x + d}", "c:-41!c c:-40 c:-1!c c:5 c:-5"},
		{"min, max and if", "type main = !d:int. t{max(-4, min(d, 5))} type t{x : int} = ?k. ?{k = if(x < 0, -x, 2*x)}. main",
			"c:9 p:18!p p:10 c:-9 p:9!p p:4 c:-2 p:2"},
		{"div and mod are Euclidean and total", "type main = !a:int. !b:int. ?q:int. ?{q = a div b}. ?r:int. ?{r = a mod b}. main",
			"c:-7 c:2 p:-3!p p:-4 p:1 c:7 c:-2 p:-3 p:1 c:-7 c:-2 p:4 p:1 c:-7 c:0 p:0 p:-7"},
		{"a counter wraps round", "type main := s{2} type s{n} = ?k. ?{k = n}. s{(n+1) mod 3}", "p:2 p:3!p p:0 p:1"},
		{"linear quantifiers", "type main = !n. !{?a. ?b. n = 3*a + 5*b}. !{!k. k < n => k < 20}. main", "c:7!c c:8 c:4!c c:0 c:20 c:21!c"},
		{"a quantifier over the integers", "type main = !n. !{?k:int. n + 3*k = 1 /\\ k < 0}. main", "c:1!c c:4 c:5!c"},
		{"a quantifier within if", "type main = !n. ?k. ?{k = if(?h. n = 2*h, 0, 1)}. main", "c:4 p:1!p p:0 c:5 p:1"},
		{"a square is decided for each number", "type main = !n. !{?k. n = k*k}. main", "c:49 c:50!c"},
		{"Fermat's cubes are not", "type main = !n. !{n = 0 \\/ ?a. ?b. ?c. a > 0 /\\ b > 0 /\\ a*a*a + b*b*b = c*c*c}. 1", "c:1!? c:0 end"},
		{"nor in an index", "type main = !n. t{if(n > 0 /\\ ?a. ?b. ?c. a*b > 0 /\\ a*a*a + b*b*b = c*c*c, 1, 2)} type t{n} = ?k. ?{k = n}. 1", "c:1!? c:0 p:2 end"},
		{"rec keeps outer variables as they were", "type main = !n. rec x{i = 0}. +{ a : ?{i < n}. ?n. x{i+1}, z : 1 }",
			"c:2 p:a p:100 p:a p:100 p:a!p p:z end"},
		{"dual swaps senders and promises", "type main = dual(s{1}) type s{n} = &{ a : !k. !{k < n}. s{n+1}, z : 1 }",
			"c:a!c p:a p:1!p p:0 p:a p:1 p:z end"},
		{"dual leaves payloads alone", "type main = dual(+{ a : 1 } * +{ b : 1 })", "p:*!p c:* ( p:a end ) c:b end"},
		{"dual waits for a type argument", "type main := flip[+{ a : 1 }] type flip[a] = +{ stop : a, more : flip[dual(a)] }",
			"p:more p:more p:more p:stop p:a!p c:a end"},
		{"an alias of a dual", "type main := c{3} type c{n} := dual(s{min(n, 2)}) type s{n} = ?k. ?{k = n}. 1", "c:3!c c:2 end"},
		{"a channel has its own monitor", "type main = !n. (?k. ?{k = n}. 1) * (&{ a : 1 } -o main)",
			"c:4 c:*!c p:* ( p:5!p p:4 end ) c:* ( p:a!p c:a end ) c:5"},
		{"who sends a channel provides it", "type main = (?{false}. 1) -o 1", "c:*!c"},
		{"who receives a channel is its client", "type main = (!{false}. 1) -o 1", "c:*!p"},
		{"a provider's channel keeps the parties", "type main = +{ a : (!{false}. 1) * 1 }", "p:a p:*!c"},
		{"a refused continuation keeps the channel", "type main = 1 * ?{false}. 1", "p:*!p p:*!p"},
		{"a value may be of a lower base type", "type text type word <= text type pin <= word type main = text -o word * main",
			"c:*!c c:=bytes!c c:=main!c p:=text!p c:=pin p:=text!p p:=word c:=text"},
		{"a base type is a last value", "type text type main = &{ get : text, put : dual(text) * dual(text) }",
			"c:put p:=text!p p:* ( p:=text!p c:=text end ) c:=text end"},
		{"a type argument is a value", "type text type main := list[text] type list[a] = +{ cons : a * list[a], nil : 1 }", "p:cons p:=text p:nil end"},
		{"a sent type is followed", "type text type bit = +{ on : 1 } type main = ![a]. a -o a * main",
			"p:[bit]!p c:[nosuch]!error c:[bit] c:* ( p:on ) p:* ( p:off!p ) c:[text] c:=text p:=text"},
		{"potential and modalities are messages", "type main = |{2}> <| <> [] 1", "c:>!c p:> c:> p:> p:>!p c:> end"},
		{"type arguments are a stack", "type main := d[+{ done : 1 }] type d[k] = +{ open : d[d[k]], close : k }",
			"p:open p:open p:close p:close p:done!p p:close p:done end"},
		{"an argument keeps the values that it was made with", "type main := t[1] type t[k] = +{ push : ?n. t[?m. ?{m = n}. t[k]], pop : k }",
			"p:push p:1 p:push p:2 p:pop p:1!p p:2 p:pop p:1 p:pop end"},
	} {
		t.Run(tt.why, func(t *testing.T) { run(t, start(t, tt.text), tt.script) })
	}
}

// The naming pass treats a constructor with many variables in scope differently.
func TestManyVariables(t *testing.T) {
	const count = 300
	var text, sum, script strings.Builder
	for i := range count {
		fmt.Fprintf(&text, "!x%d. ", i)
		fmt.Fprintf(&sum, "+ x%d", i)
		fmt.Fprintf(&script, "c:%d ", i)
	}
	m := start(t, fmt.Sprintf("type id[a] = +{ go : a } type main = %s id[?s. ?{min(s, 99999) = 0 %s}. main]", &text, &sum))
	run(t, m, fmt.Sprintf("%s p:go p:1!p p:%d c:0", &script, count*(count-1)/2))
}

func TestRefusalTellsAll(t *testing.T) {
	m := start(t, "type main := t{0}{7} type t{used}{other} = &{ put : !size. !{used + size <= 10}. t{used+size}{other} }")
	run(t, m, "c:put c:0 c:put c:1 c:put c:2 c:put c:3 c:put")
	var got *monitor.Refusal
	if !errors.As(m.Number(monitor.Client, 5), &got) {
		t.Fatal("no refusal")
	}
	size := func(n int64) monitor.Message {
		return monitor.Message{From: monitor.Client, Kind: monitor.KindNumber, Name: "size", Number: big.NewInt(n)}
	}
	put := monitor.Message{From: monitor.Client, Kind: monitor.KindLabel, Label: "put"}
	want := &monitor.Refusal{
		Blame: monitor.Client, Message: size(5),
		Expected: monitor.Expectation{From: monitor.Client, Kind: monitor.KindNumber, Name: "size"},
		Promise:  arith.Le(arith.Add(arith.Var("used"), arith.Var("size")), arith.Int(10)),
		Values:   arith.Model{"used": big.NewInt(6), "size": big.NewInt(5)},
		History:  []monitor.Message{size(0), put, size(1), put, size(2), put, size(3), put},
	}
	sameNumber := cmp.Comparer(func(a, b *big.Int) bool { return a.String() == b.String() })
	if diff := cmp.Diff(want, got, sameNumber); diff != "" {
		t.Error(diff)
	}

	got.Promise.(*arith.Comparison).Op = arith.OpGt
	if err := m.Number(monitor.Client, 5); !strings.Contains(err.Error(), "<= 10") {
		t.Errorf("changing a refusal changed the signature: %v", err)
	}
}

func TestTypeThatIsGiven(t *testing.T) {
	even := arith.Exists("h", arith.Eq(arith.Int(6), arith.Mul(arith.Int(2), arith.Var("h"))))
	later := &types.Choice{Branches: []types.Branch{types.On("a", types.Name("is", arith.Int(0)))}}
	sig := equalitytest.Parse(t, "type is{n} = ?k. ?{k = n}. 1 type then[a]{n} = is{n} * a")
	m, err := monitor.New(sig, types.Instance("then", []types.Type{later}, arith.If(even, arith.Int(7), arith.Int(8))))
	if err != nil {
		t.Fatal(err)
	}
	later.Branches[0] = types.On("b", nil) // the monitor has its own copy
	run(t, m, "p:* ( p:8!p p:7 end ) p:a p:0 end")
}

func TestNext(t *testing.T) {
	for text, want := range map[string]string{
		"type main = &{ b : 1, a : 1, c : !{false}. 1, d : ?{false}. 1 }": "client sends a or b",
		"type main = +{ a : ?{false}. 1 }":                                "provider sends a label, but each leads to a false promise",
		`type main = +{ "250 OK" : 1 }`:                                   `provider sends "250 OK"`,
		"type main = ?{true}. () !n. 1":                                   "client sends a natural number n",
		"type main = ?n:int. 1":                                           "provider sends an integer n",
		"type text type main = text -o 1":                                 "client sends a value of type text",
		"type main = 1 * 1":                                               "provider sends a channel",
		"type main = ?[a]. a":                                             "provider sends a type a",
		"type main = [] 1":                                                "client goes on",
		"type main = dual(1)":                                             "the session has ended",
	} {
		if got := start(t, text).Next().String(); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
