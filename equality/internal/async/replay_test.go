package async_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
)

// script reads a run. A word is =3 for the value of a variable, or p: or c: and then a label,
// *payload, or a number with its strides such as 5,1,0. A repeat is 9( … ), and the word loop begins one.
func script(t *testing.T, text string) (run async.Run) {
	number := func(word string) num.Int { return num.Of(must(strconv.ParseInt(word, 10, 64))(t)) }
	open := []*[]async.Step{&run.Steps}
	for word := range strings.FieldsSeq(text) {
		steps := open[len(open)-1]
		switch {
		case word == "loop":
			open[0] = &run.Loop
		case word == ")":
			open = open[:len(open)-1]
		case word[0] == '=':
			run.Values = append(run.Values, number(word[1:]))
		case strings.HasSuffix(word, "("):
			*steps = append(*steps, async.Step{Times: number(word[:len(word)-1]), Body: []async.Step{}})
			open = append(open, &(*steps)[len(*steps)-1].Body)
		default:
			step := async.Step{Sender: async.Party(strings.Index("pc", word[:1])), Message: async.Message{Word: word[2:]}}
			if word[2] == '*' {
				step.Message = async.Message{Kind: async.KindPayload, Word: word[3:]}
			} else if word[2] < 'a' {
				numbers := strings.Split(word[2:], ",")
				step.Message = async.Message{Kind: async.KindNumber}
				step.Value = number(numbers[0])
				for _, stride := range numbers[1:] {
					step.Strides = append(step.Strides, number(stride))
				}
			}
			*steps = append(*steps, step)
		}
	}
	return run
}

// outcome names the fault at each party, or is the error.
func outcome(pair *async.Pair, run async.Run) string {
	var end async.Ending
	var err error
	m := meter()
	if stopped := m.Run(func() { end, err = pair.Replay(m, run, nil) }); stopped != nil {
		return stopped.Error()
	}
	if err != nil {
		return err.Error()
	}
	names := [...]string{"none", "message", "deadlock", "orphan", "end", "flood"}
	return names[end.Faults[async.Provider]] + "/" + names[end.Faults[async.Client]]
}

func TestReplay(t *testing.T) {
	const (
		early    = " : +{ a : &{ b : 1 } } <= &{ b : +{ c : 1 } }"
		bounded  = "{n | n < 5} : +{ a : 1 } <= 1"
		limited  = " : rec x{i = 0}. ?k. ?{k = i /\\ k < 1_000_000}. x{i+1} <= rec y. ?k. y"
		deaf     = " : rec x{i = 0}. ?k. ?{k = i}. x{i+1} <= &{ b : rec y. ?k. y }"
		pingPong = " : rec x. +{ a : &{ b : x } } <= rec y. +{ a : &{ b : y } }"
		counts   = " : rec x. +{ a : x, b : 1 } <= rec y{i = 0}. +{ a : y{i+1}, b : ?{i = 1_000_000}. 1 }"
		grid     = " : rec x{i = 0}. ?k. ?{k = i}. x{i+1} <= rec y{i = 0}. ?k. ?{k = i /\\ k < 999_999}. y{i+1}"
	)
	for _, tt := range []struct{ claim, run, want, why string }{
		{early, "p:a c:b", "none/message", "the client reads at last"},
		{early, "c:b p:a", "none/message", "in either order"},
		{early, "p:a", "none/none", "a run may stop short"},
		{early, "p:c", "message 1 of the run cannot be sent", "a sender keeps to its type"},
		{early, "p:a c:b p:a", "message 3 of the run cannot be sent", "and to its end"},
		{early, "p:a 0( p:z ) 7( ) c:b", "none/message", "a repeat may be empty"},
		{early, "-1( p:a )", "negative count", "but not less"},
		{" : &{ b : +{ a : 1 } } <= +{ a : &{ b : 1 } }", "p:a c:b", "cannot be sent", "nobody reads what is sent later"},
		{" : &{ b : +{ a : 1 } } <= +{ a : &{ b : 1 } }", "", "deadlock/deadlock", "so both wait"},
		{" : &{ b : 1 } <= &{ c : +{ a : 1 } }", "c:c", "message/none", "who has a message does not wait"},
		{" : text * 1 <= word * 1", "p:*text", "none/message", "a payload is judged by its type"},
		{" : text * 1 <= word * 1", "p:*word", "cannot be sent", "which is exactly the sender's"},
		{" : ?k. 1 <= 1", "p:-1", "cannot be sent", "a natural is not negative"},
		{" : ?k. 1 <= 1", "p:1,1", "one stride for each", "strides need repeats"},

		{bounded, "=4", "none/orphan", "values meet the constraint"},
		{bounded, "=5", "constraint", "or else"},
		{bounded, "=-1", "negative", "and their sorts"},
		{bounded, "", "do not fit", "and are all there"},
		{"{n : int} : +{ a : 1 } <= 1", "=-1", "none/orphan", "an integer may be negative"},

		{limited, "1000000( p:0,1 )", "none/none", "a long repeat is crossed by a leap"},
		{limited, "1000001( p:0,1 )", "message 1000001 of", "which stops where a promise fails"},
		{limited, "500000( p:0,1 ) 100( p:0,1 )", "message 500001 of", "or the repeat ends"},
		{grid, "1000( 1000( p:0,1000,1 ) )", "none/message", "repeats nest"},
		{grid, "999( 1001( p:0,1001,1 ) )", "none/none", "and every round counts"},
		{grid, "100000( 3( p:0,3,1 ) )", "none/none", "a leap may cross a short inner repeat"},
		{counts, "1000000( p:a ) p:b", "none/none", "a reader leaps too"},
		{counts, "999999( p:a ) p:b", "none/message", "and lands exactly"},
		{pingPong, "1000000000( p:a c:b )", "none/none", "each reads what was sent in time"},
		{pingPong, "1000000000( p:a ) 1000000000( c:b )", "message 2 of", "and only that"},
		{" : rec x. +{ a : &{ b : x } } <= rec y. &{ b : y }", "5000( c:b ) 100000( p:a p:a c:b ) 200000( c:b )", "message 20002 of", "also when a lead is used up late"},
		{" : rec x{i = 1}. +{ a : ?{i < 1000}. x{2*i} } <= rec y. +{ a : y }", "100000( p:a )", "message 11 of", "indices need not move evenly"},
		{" : rec x{i = 0}. +{ a : ?{i < 60}. x{if(i = 50, 0, i+1)} } <= rec y{i = 0}. +{ a : y{min(i+1, 5000)}, b : 1 }", "10000( p:a )", "none/none", "or may stop doing so"},
		{" : rec x{i = 0}. +{ a : x{min(i+1, 5000)}, b : ?{i = 5000}. 1 } <= rec y. +{ a : y, b : 1 }", "1000000( p:a ) p:b", "none/none", "far into a repeat"},

		{deaf, "c:b loop p:0,1", "flood/none", "a loop goes on for ever"},
		{deaf, "loop p:0,1", "no message waits", "while a message waits"},
		{deaf, "c:b loop p:0", "not shown", "each round is allowed"},
		{deaf, "c:b loop p:0,1,1", "one stride for each", "the loop is one repeat"},
		{deaf, "c:b loop p:0,1 c:b", "all of one sender", "it has one sender"},
		{deaf, "c:b loop 0( p:0 )", "needs messages", "and some message"},
		{" : rec x{i = 0}. +{ a : ?{i < 1_000_000}. x{i+1} } <= &{ b : 1 }", "c:b loop p:a", "not shown", "a million rounds are not for ever"},
		{" : rec x{i = 0}{j = 0}. +{ a : ?{j < 1_000_000}. x{i+1}{j+i} } <= &{ b : 1 }", "c:b loop p:a", "not shown", "nor if the guard moves unevenly"},
		{" : rec x{i = 0}{j = 0}. +{ a : ?{j < 9}. x{i+1}{if(i > 5000, 9, 0)} } <= &{ b : 1 }", "c:b loop p:a", "not shown", "or by way of another index"},
		{" : rec x{i = 1}{j = 0}. +{ a : ?{j >= 0}. x{2*i}{j+1}, z : acks{i} } <= &{ b : 1 }", "c:b loop p:a", "flood/orphan", "an index that no guard reads may move as it likes"},
		{" : rec x{i = 0}. +{ a : ?{i < 9}. x{(i+1) mod 3} } <= &{ b : 1 }", "c:b loop p:a", "flood/orphan", "an index may go round"},
		{pingPong, "p:a c:b loop p:a", "no message waits", "what can be read is"},
		{" : rec x. +{ a : &{ b : x } } <= rec y. &{ b : y }", "c:b c:b loop p:a", "not shown", "and the loop reads nothing"},
	} {
		if got := outcome(claim(t, tt.claim).pair(t), script(t, tt.run)); !strings.Contains(got, tt.want) {
			t.Errorf("%s with %q: got %q, want %q (%s)", tt.claim, tt.run, got, tt.want, tt.why)
		}
	}
}
