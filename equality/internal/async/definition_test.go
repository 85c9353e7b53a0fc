package async_test

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/signature"
)

const prelude = `
	type text  type word <= text  type token <= word  type other
	type reply[k] = &{ ok : k }
	type heed = &{ ok : 1 }
	type twice[k] := reply[reply[k]]
	type flip[k] := dual(k)
	type from{n} = ?k. ?{k = n}. &{ ok : from{n+1} }
	type acks{n} = if(n > 0, &{ ok : acks{n-1} }, 1)
	type burst{n}{out} = if(n > 0, +{ a : burst{n-1}{out+1} }, +{ b : acks{out} })
	type calls = +{ a : &{ ok : calls }, b : 1 }
`

func claim(t reporter, text string) problem {
	t.Helper()
	p := parse(t, prelude+"check q"+strings.TrimPrefix(text, "streams"))
	p.streams = strings.HasPrefix(text, "streams")
	return p
}

// A rule is a claim, which may begin with the word streams, and its fault or "holds".
type rule struct{ claim, want, why string }

var rules = []rule{
	{" : +{ a : &{ b : 1 } } <= &{ b : +{ a : 1 } }", "holds", "a subtype may send early"},
	{" : &{ b : +{ a : 1 } } <= +{ a : &{ b : 1 } }", "deadlock", "but not late"},
	{" : +{ a : &{ b : 1 } } <= &{ b : +{ c : 1 } }", "message", "an early label is judged later"},
	{" : +{ a : &{ b : 1 } } <= &{ b : +{ a : 1 }, c : +{ a : 1 } }", "message", "the provider reads too"},
	{" : +{ a : acks{1}, b : acks{1} } <= reply[+{ a : 1, b : text }]", "end", "each message that may wait counts"},
	{" : +{ a : heed, b : heed } <= reply[+{ a : 1 }]", "message", "also if the sender goes on alike"},
	{" : +{ a : +{ b : &{ c : 1 } } } <= &{ c : +{ b : +{ a : 1 } } }", "message", "a queue keeps its order"},
	{" : +{ a : heed, b : heed } <= +{ a : heed, b : heed }", "holds", "a type is below itself"},
	{" : +{ a : if(1 < 0, acks{-1}, 1) } <= +{ a : 1 }", "holds", "a dead branch plays no part"},
	{" : &{ a : 1 } <= 1", "deadlock", "the provider waits for a client that has ended"},
	{" : 1 <= +{ a : 1 }", "deadlock", "and the other way round"},
	{" : +{ a : 1 } <= &{ b : +{ a : 1 } }", "orphan", "the client is still to send"},
	{" : +{ a : &{ b : 1 } } <= &{ b : 1 }", "orphan", "a message is left in the client's queue"},
	{" : +{ a : ?{false}. 1 } <= 1", "orphan", "to be about to send is enough"},
	{" : +{ a : &{ b : word } } <= &{ b : +{ a : text } }", "holds", "ends are related as they are synchronously"},
	{" : +{ a : &{ b : text } } <= &{ b : +{ a : word } }", "end", "in that direction only"},
	{" : +{ a : &{ b : dual(text) } } <= &{ b : +{ a : dual(token) } }", "holds", "which dual turns round"},
	{" : dual(word) <= dual(text)", "end", "the same"},
	{" : 1 <= dual(1)", "end", "1 is not its dual"},
	{"[x][y] : x <= y", "end", "a variable is related only to itself"},
	{"[text] : +{ a : text } <= +{ a : reply[word] }", "orphan", "a variable is an end"},

	{" : token * &{ b : 1 } <= &{ b : text * 1 }", "holds", "a payload may be below the reader's"},
	{" : text * &{ b : 1 } <= &{ b : word * 1 }", "message", "but not above"},
	{" : word * &{ b : 1 } <= &{ b : other * 1 }", "message", "nor beside"},
	{" : +{ a : word -o 1 } <= text -o +{ a : 1 }", "message", "also when the client sends it"},
	{"[x] : x * 1 * &{ b : 1 } <= &{ b : x * 1 * 1 }", "holds", "1 and a variable are payloads"},
	{" : text * 1 <= +{ text : 1 }", "message", "a payload is no label"},
	{" : +{ word : 1 } <= text * 1", "message", "nor a label a payload"},
	{"{n} : if(n > 5, text, word) * 1 <= word * 1", "message", "a payload may be a conditional"},
	{"{n} : word * 1 <= if(n > 5, token, word) * 1", "message", "for the reader too"},
	{"{n | n <= 5} : if(n > 5, text, word) * &{ b : 1 } <= &{ b : word * 1 }", "holds", "under the constraint"},

	{" : ?y. ?{y = 0}. !x. 1 <= !x. ?y. ?{y <= x}. 1", "holds", "each party judges promises by its own indices"},
	{" : ?y. !x. 1 <= !x. ?y. ?{y = x}. 1", "message", "an early number cannot depend on a later one"},
	{" : ?y:int. !x. 1 <= !x. ?y. 1", "message", "a natural is not negative"},
	{" : ?y. !x:int. 1 <= !x. ?y:int. 1", "holds", "and is an integer"},
	{" : ?y. 1 <= +{ a : 1 }", "message", "a number is no label"},
	{"{n} : +{ a : &{ b : 1 } } <= &{ b : +{ a : ?{n < 9}. ?{n > 0}. 1 } }", "message", "all promises count"},
	{"{n} : +{ a : &{ b : 1 } } <= &{ b : +{ a : if(n > 3, ?{n < 9}. 1, 1) } }", "message", "also behind a conditional"},
	{"{n : int} : if(n < 0, +{ c : 1 }, 1) <= 1", "orphan", "a variable may be an integer"},
	{"{n : int} : rec x{i : int = n}. +{ a : if(i < -3, text, x{i-1}) } <= rec y. +{ a : y }", "deadlock", "and stays one"},
	{"{n : int | n >= 0} : +{ a : burst{n+1}{n+n} } <= +{ a : +{ c : 1 } }", "message", "from which a natural is made"},
	{" : +{ a : ?{false}. 1 } <= &{ b : +{ c : 1 } }", "holds", "a stuck sender is no fault"},
	{" : +{ a : +{ s : ?{false}. 1 } } <= &{ b : &{ b : +{ c : 1 } } }", "message", "but the other party goes on"},
	{" : +{ a : ?k. ?{k < 0}. 1 } <= &{ b : +{ c : 1 } }", "message", "also if no number is allowed"},
	{" : +{ a : ?{false}. 1 } <= rec x. &{ b : x }", "holds", "and floods nobody while its own queue is empty"},

	{" : rec x. +{ a : x } <= rec x. &{ b : +{ a : x } }", "flood", "the provider never reads"},
	{" : rec x. +{ a : x, c : reply[1] } <= &{ ok : rec y. +{ a : y, c : 1 } }", "flood", "it is enough that it can go on so"},
	{"streams : rec x. +{ a : x } <= rec x. &{ b : +{ a : x } }", "holds", "which streams allow"},
	{"streams : +{ c : rec x. +{ a : x } } <= &{ b : &{ b : +{ a : 1 } } }", "message", "but they allow no other fault"},
	{" : +{ a : rec x. &{ b : x } } <= rec x. &{ b : x }", "flood", "the client never reads"},
	{" : rec x. +{ a : x } <= &{ b : !{false}. 1 }", "holds", "a flood needs an unread message"},
	{" : rec x{n = 0}. ?k. ?{k = n}. x{n+1} <= from{0}", "flood", "the type need not come back"},
	{"{n} : burst{n}{0} <= calls", "holds", "a loop that ends is no flood"},
	{"{n} : burst{n}{1} <= calls", "deadlock", "one reply too many is awaited"},
	{" : burst{1_000_000}{1} <= calls", "deadlock", "a million rounds away"},

	{" : +{ a : +{ a : twice[+{ b : 1 }] } } <= calls", "holds", "aliases and type arguments are unfolded"},
	{" : +{ a : +{ a : twice[+{ c : 1 }] } } <= calls", "message", "and keep their arguments apart"},
	{" : +{ a : flip[&{ b : flip[reply[1]] }] } <= calls", "holds", "dual passes through them"},
	{" : +{ a : calls, b : dual(calls) } <= +{ a : calls, b : calls }", "deadlock", "a type is not its dual, though both are the same text"},
	{" : dual(word -o !k. !{k > 0}. +{ b : dual(1) }) <= &{ b : text * ?k. ?{k > 0}. 1 }", "holds", "and leaves payloads alone"},
	{"{n} : ?k. ?{k = n}. rec x{i = n+1}. ?k. ?{k = i}. &{ ok : x{i+1} } <= from{n}", "holds", "a rec has indices"},
	{"{n} : rec x. ?k. ?{k = n}. ?n. ?{n = k+1}. reply[reply[x]] <= from{n}", "message", "and goes round with the outer value of a name"},
	{"{n} : +{ a : rec x{n = 1}. ?k. x{n}, b : ?k. ?{k = n}. 1 } <= +{ a : rec y. ?k. y, b : ?k. ?{k = 1}. 1 }", "message", "its indices end with it"},
	{" : rec x. +{ a : rec x. +{ c : x }, b : x } <= rec y. +{ a : rec z. +{ c : z }, b : rec z. +{ c : z } }", "message", "and so does its name"},
	{"{n} : +{ a : ?n. ?{n = 1}. 1, b : ?k. ?{k = n}. 1 } <= +{ a : ?k. 1, b : ?k. ?{k = 1}. 1 }", "message", "a binder ends with its type"},
}

// After a burst of free choices there are too many runs to play them all.
func TestFaultBehindManyChoices(t *testing.T) {
	const length = 50
	var text strings.Builder
	for i := range length {
		fmt.Fprintf(&text, "type s%d = +{ a : s%d, b : s%[2]d } type r%[1]d = &{ a : r%[2]d, b : r%[2]d }\n", i, i+1)
	}
	fmt.Fprintf(&text, "type s%d := r0 type r%[1]d = &{ a : s0, b : s0 }\n", length)
	text.WriteString("type call = +{ a : back, b : back } type back = &{ a : call, b : call } check q : s0 <= call")
	if r := parse(t, text.String()).decide(t); r.Witness == nil || r.Witness.Mismatch != equality.MismatchDeadlock {
		t.Fatalf("got %v, since %v", r.Verdict, r.Reason)
	}
}

func TestDefinition(t *testing.T) {
	for _, tt := range rules {
		r := claim(t, tt.claim).decide(t, equality.Budget(4_000_000))
		got := map[equality.Verdict]string{equality.Success: "holds", equality.Unknown: "unknown"}[r.Verdict]
		if r.Witness != nil {
			got = r.Witness.Mismatch.String()
		}
		if got != tt.want {
			t.Fatalf("%s: got %s, want %s (%s)", tt.claim, got, tt.want, tt.why)
		}
	}
}

// styles covers each way of keeping a queue, with either party as the leader.
func styles(streams bool) (all []style) {
	for _, leader := range []async.Party{async.Provider, async.Client} {
		for _, s := range []style{
			{async.Recipe{Slots: 2}, ""},
			{async.Recipe{Stuck: true, Totals: true}, "none"},
			{async.Recipe{Stuck: true, Slots: 1, Totals: true}, "one"},
			{async.Recipe{Stuck: true, Echo: true, Totals: true}, "each"},
		} {
			s.Leader = leader
			s.Floods = streams
			all = append(all, s)
		}
	}
	return all
}

// Check finds these faults before it translates anything, so this shows that the translation has them too.
func TestNoRecipeProvesAFault(t *testing.T) {
	for _, tt := range rules {
		p := claim(t, tt.claim)
		for _, s := range styles(p.streams) {
			if pair := p.pair(t); tt.want != "holds" && verdict(t, pair, s.recipe(pair), 20_000) == equality.Success {
				t.Fatalf("%s is proved by %+v (%s)", tt.claim, s, tt.why)
			}
		}
	}
}

func forms(rows ...[]int64) (tuple []async.Form) {
	for _, row := range rows {
		var form async.Form
		for _, coefficient := range row {
			form = append(form, big.NewInt(coefficient))
		}
		tuple = append(tuple, form)
	}
	return tuple
}

func TestRanks(t *testing.T) {
	const silent = " <= &{ b : rec y. +{ a : y } }"
	for _, tt := range []struct {
		loop  string
		rank  []async.Form
		falls bool
		why   string
	}{
		{"rec x{i = 9}. +{ a : ?{i > 0}. x{i-1} }", forms([]int64{0, 1}), true, "i falls"},
		{"rec x{i = 9}. +{ a : ?{i > 0}. x{i-1} }", nil, false, "there is no rank"},
		{"rec x{i = 9}. +{ a : ?{i > 0}. x{i-1} }", []async.Form{{nil, big.NewInt(1), big.NewInt(7)}}, true, "a form may be too short or too long"},
		{"rec x{i = 0}. +{ a : ?{i < 9}. x{i+1} }", forms([]int64{9, -1}), true, "9-i falls"},
		{"rec x{i = 0}. +{ a : x{i+1} }", forms([]int64{9, -1}), false, "but not below 0"},
		{"rec x{i = 9}. +{ a : x{i} }", forms([]int64{0, 1}), false, "to stay is not to fall"},
		{"rec x{i = 9}. +{ a : ?{i > 0}. x{i-1} }", forms([]int64{3}, []int64{0, 1}), true, "a later form decides where the first stays"},
		{"rec x{i = 9}. +{ a : ?{i > 0}. +{ a : x{i-1} } }", forms([]int64{0, 1}), false, "every state needs a rank"},
		{"rec x{i = 0}. +{ a : x{(i+1) mod 2} }", forms([]int64{0, 1}, []int64{1, -1}), false, "but not where it rises"},
	} {
		pair := claim(t, " : "+tt.loop+silent).pair(t)
		recipe := style{async.Recipe{Stuck: true, Ranks: [2]map[int][]async.Form{{0: tt.rank}}}, "none"}.recipe(pair)
		if got := verdict(t, pair, recipe, 1_000_000); (got == equality.Success) != tt.falls || got == equality.Unknown {
			t.Fatalf("%s: got %v (%s)", tt.loop, got, tt.why)
		}
	}
}

func TestDefinitionLocatesWithinRecs(t *testing.T) {
	for text, want := range map[string][]int{
		" : rec x{i = 0}. +{ a : x{i} } <= 1":         {2, 1},
		" : rec x{i = 0 | i < 1}. +{ a : x{i} } <= 1": {2, 2},
	} {
		if got := claim(t, text).decide(t).Witness.LeftAt.Path; !slices.Equal(got, want) {
			t.Fatalf("%s: got %v", text, got)
		}
	}
}

func TestOutside(t *testing.T) {
	const growing = "type grow[k] = +{ a : grow[reply[k]], b : k }\n"
	for _, tt := range []struct{ side, want string }{
		{"?{true}. 1", "a promise"},
		{"&{ a : ?{true}. 1 }", "a promise"},
		{"+{ a : ?{true}. !{true}. 1 }", "a promise"},
		{"+{ a : dual(?{true}. 1) }", "a promise"},
		{"(?{true}. text) * 1", "a promise"},
		{"+{ a : if(false, calls * 1, 1) }", "a payload"},
		{"dual(text) * 1", "a payload"},
		{"?[x]. 1", "a type quantifier"},
		{"|{1}> 1", "potential"},
		{"({1}) 1", "time"},
		{"<> 1", "time"},
		{"grow[1]", "keeps growing"},
	} {
		for path, text := range map[int]string{2: tt.side + " <= 1", 3: "1 <= " + tt.side} {
			p := parse(t, prelude+growing+"check q : "+text)
			var fault *signature.Error
			_, err := p.checker(t).Check(background, p.query)
			if !errors.As(err, &fault) || fault.Code != signature.Unsupported || !strings.Contains(fault.Message, tt.want) || fault.Path[0] != path {
				t.Fatalf("%s: got %v", text, err)
			}
		}
	}
}
