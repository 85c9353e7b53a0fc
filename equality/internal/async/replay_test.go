package async_test

import (
	"slices"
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
		{" : +{ word : 1 } <= word * 1", "p:word", "none/message", "and is no label"},
		{" : text * 1 <= word * 1", "p:*word", "cannot be sent", "which is exactly the sender's"},
		{" : ?k. 1 <= 1", "p:-1", "cannot be sent", "a natural is not negative"},
		{" : +{ a : 1 } <= +{ a : ?{?x. ?y. ?z. x*x*x + y*y*y = z*z*z + 33 /\\ z > y}. 1 }", "p:a", "nonlinear", "a promise that cannot be decided is not false"},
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
		{deaf, "c:b loop 3( p:0,3,1 )", "flood/none", "it may begin with a repeat"},
		{" : +{ a : 1 } <= rec y. &{ b : y }", "p:a loop 3( c:b )", "orphan/flood", "of either party"},
		{deaf, "c:b loop 0( p:0 )", "needs messages", "and some message"},
		{" : rec x{i = 0}. +{ a : ?{i < 1_000_000}. x{i+1} } <= &{ b : 1 }", "c:b loop p:a", "not shown", "a million rounds are not for ever"},
		{" : rec x{i = 0}{j = 0}. +{ a : ?{j < 1_000_000}. x{i+1}{j+i} } <= &{ b : 1 }", "c:b loop p:a", "not shown", "nor if the guard moves unevenly"},
		{" : rec x{i = 0}{j = 0}. +{ a : ?{j < 9}. x{i+1}{if(i > 5000, 9, 0)} } <= &{ b : 1 }", "c:b loop p:a", "not shown", "or by way of another index"},
		{" : rec x{t = 0}{i = 0}{j = 0}. +{ a : ?{j < 1}. x{t+1}{if(t > 5000, 1, 0)}{i} } <= &{ b : 1 }", "c:b loop p:a", "not shown", "or of two"},
		{" : rec x{t = 0}{i = 0}. if(t < 5000, +{ a : x{t+1}{i+t} }, +{ a : ?{i < 1_000_000}. x{t}{i} }) <= &{ b : 1 }", "c:b loop p:a", "not shown", "or in a later phase"},
		{" : rec x{i = 1}{j = 0}. +{ a : ?{j >= 0}. x{(i*j + 1) mod 1009}{j+1} } <= &{ b : 1 }", "c:b loop p:a", "flood/orphan", "an index that no guard reads may move as it likes"},
		{" : rec x{i = 0}. +{ a : ?{i < 9}. x{(i+1) mod 3} } <= &{ b : 1 }", "c:b loop p:a", "flood/orphan", "an index may go round"},
		{pingPong, "p:a c:b loop p:a", "no message waits", "what can be read is"},
		{" : rec x. +{ a : &{ b : x } } <= rec y. &{ b : y }", "c:b c:b loop p:a", "not shown", "and the loop reads nothing"},
	} {
		if got := outcome(claim(t, tt.claim).pair(t), script(t, tt.run)); !strings.Contains(got, tt.want) {
			t.Fatalf("%s with %q: got %q, want %q (%s)", tt.claim, tt.run, got, tt.want, tt.why)
		}
	}
}

// Replay tries only likely periods. A leap must be right whichever it tries.
func TestReplayLeapsLandWhereStepsDo(t *testing.T) {
	const anything = " <= rec y. +{ a : y, b : y }"
	leaps := 0
	for _, tt := range []struct{ claim, run string }{
		{" : rec x{i = 0}. +{ a : x{i+1}, b : x{i+1} } <= rec y{i = 0}. +{ a : y{i+1}, b : y{i+1} }", "5( p:a ) 5( p:b ) 3( p:a p:b p:b )"},
		{" : +{ a : +{ a : rec x. +{ a : +{ a : +{ a : x } } } } }" + anything, "12( p:a )"},
		{" : rec x{i = 0}. +{ a : ?{i < 7}. x{if(i < 2, i+1, i+2)}, b : 1 }" + anything, "5( p:a ) p:b"},
		{" : rec x{i = 1}. +{ a : x{2*i} }" + anything, "8( p:a )"},
		{" : rec x{i = 0}{j = 0}. ?k. ?n. x{i+k}{n} <= rec y{i = 0}. ?k. y{k}", "4( p:1 p:0,2 ) 3( 2( p:0,5,1 ) ) p:7 p:7 p:7 p:7"},
		{" : rec x. ?k. x <= rec y. ?k. ?{k <> 104}. y", "9( 5( p:0,100,1 ) )"},
		{" : rec x. +{ a : &{ b : x } } <= rec y. &{ b : y }", "6( p:a c:b ) p:a"},
		{" : rec x. +{ a : &{ b : x } } <= rec y. &{ b : y }", "3( c:b ) 2( p:a p:a c:b ) 4( p:a ) 9( c:b )"},
		{" : rec x. &{ a : x, b : +{ a : +{ a : x } } } <= rec y. &{ a : y, b : y }", "4( c:b ) 2( p:a ) 3( p:a p:a ) 3( c:a ) c:b p:a"},
	} {
		pair := claim(t, tt.claim).pair(t)
		for _, party := range []async.Party{async.Provider, async.Client} {
			real, landings := pair.AllLeaps(meter(), script(t, tt.run), party, 4)
			for _, landing := range landings {
				leaps++
				if landing.Recent > 0 || landing.Events >= len(real) || !samePosition(landing.Position, real[landing.Events]) {
					t.Fatalf("%s with %q: a leap lands at %+v", tt.claim, tt.run, landing)
				}
			}
		}
	}
	if leaps < 100 {
		t.Fatalf("only %d leaps were taken", leaps)
	}
}

func samePosition(a, b async.Position) bool {
	return a.State == b.State && a.Sent.Equal(b.Sent) && a.Read.Equal(b.Read) && slices.EqualFunc(a.Values, b.Values, num.Int.Equal)
}
