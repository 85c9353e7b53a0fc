package async_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/internal/budget"
)

// Each true claim needs all that its style keeps of the queue. The false one beside it differs
// only in what that queue holds, so the style must not assume too much.
var queues = []struct {
	style        style
	holds, fails string
}{
	{
		style{async.Recipe{Slots: 2}, ""},
		" : ?x. ?y:int. ?{y < x}. twice[1] <= reply[?x. reply[?y:int. ?{y < x}. 1]]",
		" : ?x. ?y:int. ?{y < x}. twice[1] <= reply[?x. reply[?y:int. ?{0 <= y /\\ y < x}. 1]]",
	},
	{
		style{async.Recipe{Slots: 1}, "each"},
		" : +{ a : +{ b : +{ c : reply[1] } } } <= reply[+{ a : +{ b : +{ c : 1 } } }]",
		" : +{ a : +{ b : +{ c : reply[1] } } } <= reply[+{ b : +{ c : +{ a : 1 } } }]",
	},
	{
		style{async.Recipe{Slots: 1}, "each"},
		" : +{ a : +{ b : reply[+{ c : reply[1] }] } } <= reply[+{ a : reply[+{ b : +{ c : 1 } }] }]",
		" : +{ a : +{ b : reply[+{ c : reply[1] }] } } <= reply[+{ a : reply[+{ c : +{ b : 1 } }] }]",
	},
	{
		style{async.Recipe{}, "none"},
		" : ?x. +{ a : reply[1] } <= reply[?x. +{ a : 1 }]",
		" : ?x:int. +{ a : reply[1] } <= reply[?x. +{ a : 1 }]",
	},
	{
		style{async.Recipe{}, "one"},
		" : +{ a : +{ a : rec x. +{ a : &{ ok : x } } } } <= rec y. +{ a : &{ ok : y } }",
		" : +{ a : +{ a : rec x. +{ a : twice[x] } } } <= rec y. +{ a : &{ ok : y } }",
	},
	{
		style{async.Recipe{}, "each"},
		" : rec x. +{ a : +{ b : twice[x] } } <= rec y. +{ a : reply[+{ b : reply[y] }] }",
		" : rec x. +{ a : +{ b : +{ a : +{ b : reply[x] } } } } <= reply[+{ a : +{ b : reply[+{ a : +{ b : +{ a : +{ c : 1 } } } }] } }]",
	},
	{
		style{async.Recipe{Echo: true}, "each"},
		"{n} : rec x{i = n}. ?k. ?{k = i}. ?j. ?{j = i+1}. &{ ok : x{i+2} } <= from{n}",
		"{n} : rec x{i = n}. ?k. ?{k = i}. ?j. ?{j = i+1}. &{ ok : x{i+3} } <= reply[from{n}]",
	},
	{
		style{async.Recipe{Echo: true}, "each"},
		"{n} : ?k. ?{k = n}. !i. ?j. ?{j = n+1}. reply[1] <= !i. reply[?k. ?j. ?{j = k+1}. 1]",
		"{n} : ?k. ?{k = n}. !i. ?j. ?{j = n+i}. reply[1] <= !i. reply[?k. ?j. ?{j = k+1}. 1]",
	},
	{
		style{async.Recipe{Totals: true}, "one"},
		" : ?x:int. ?{x = -3}. ?y. ?{y = 1}. reply[1] <= reply[?x:int. ?y. ?{x+y = -2}. 1]",
		" : ?x:int. ?{x = -3}. ?y. ?{y = 1}. reply[1] <= reply[?x:int. ?y. ?{x+y > 0}. 1]",
	},
	{
		style{async.Recipe{Totals: true}, "one"},
		" : ?x. ?{x < 5}. +{ a : ?y. ?{y < 5}. reply[1] } <= reply[?x. ?{x < 9}. +{ a : ?y. ?{x+y < 9}. 1 }]",
		" : ?x. ?{x < 5}. +{ a : ?y:int. ?{x+y = 0}. reply[1] } <= reply[?x. ?{x < 4}. +{ a : ?y:int. 1 }]",
	},
	{
		style{async.Recipe{Totals: true}, "each"},
		" : ?x:int. ?{x = -3}. reply[1] <= reply[?x:int. ?{x = -3}. 1]",
		" : ?x:int. ?{x = -3}. reply[1] <= reply[?x. 1]",
	},
	{
		style{async.Recipe{Stuck: true}, "each"},
		" : +{ a : +{ s : ?{false}. 1 } } <= reply[+{ a : reply[+{ b : 1 }] }]",
		" : +{ a : +{ s : ?{false}. 1 } } <= reply[+{ a : reply[1] }]",
	},
	{
		style{async.Recipe{Stuck: true}, "each"},
		" : +{ a : +{ s : ?{false}. 1 } } <= reply[+{ a : rec y. reply[y] }]",
		" : +{ a : +{ s : ?{false}. 1 } } <= rec y. reply[y]",
	},
}

func TestQueues(t *testing.T) {
	for _, tt := range queues {
		for text, want := range map[string]equality.Verdict{tt.holds: equality.Success, tt.fails: equality.Counterexample} {
			pair := claim(t, text).pair(t)
			if got := verdict(t, pair, tt.style.recipe(pair), 1_000_000); got != want {
				t.Fatalf("%s with %+v: got %v", text, tt.style, got)
			}
		}
		pair := claim(t, tt.fails).pair(t)
		for _, s := range styles(false) {
			if verdict(t, pair, s.recipe(pair), 20_000) == equality.Success {
				t.Fatalf("%s is proved by %+v", tt.fails, s)
			}
		}
	}
}

// Links that no run uses lose precision, and nothing else.
func TestRecipeWithIdleLinks(t *testing.T) {
	for _, tt := range queues {
		pair := claim(t, tt.fails).pair(t)
		recipe := style{async.Recipe{Stuck: true, Echo: true}, "each"}.recipe(pair)
		for from := range recipe.Nodes {
			for to, node := range recipe.Nodes {
				recipe.Links = append(recipe.Links, async.Link{From: from, Edge: node.Edge, Follower: 0, To: to})
			}
		}
		if verdict(t, pair, recipe, 20_000) == equality.Success {
			t.Fatalf("%s is proved", tt.fails)
		}
	}
}

func TestForgedRecipes(t *testing.T) {
	// The provider's edges are a, b and c at the start, and then those of the number, the integer and the two replies.
	pair := claim(t, "{n} : +{ a : ?k. 1, b : ?k:int. 1, c : ?{n > 0}. &{ a : +{ c : 1 } } } <= reply[1]").pair(t)
	const a, b, guardedC, natural, integer, readA, plainC = 0, 1, 2, 3, 4, 5, 6
	standsFor := func(node, edge int) async.Recipe {
		return async.Recipe{Nodes: []async.Node{{Edge: node}}, Links: []async.Link{{From: async.None, Edge: edge}}}
	}
	echoing := func(r async.Recipe) async.Recipe {
		r.Echo = true
		return r
	}
	one := []async.Node{{}}
	for _, tt := range []struct {
		recipe async.Recipe
		fits   bool
		why    string
	}{
		{async.Recipe{}, true, "nothing waits"},
		{async.Recipe{Leader: 2}, false, "there are two parties"},
		{async.Recipe{Leader: -1}, false, "the same"},
		{async.Recipe{Nodes: []async.Node{{Edge: 7}}}, false, "a node needs an edge"},
		{async.Recipe{Nodes: []async.Node{{Counter: 1}}}, false, "there are no more counters than nodes"},
		{async.Recipe{Nodes: one, Links: []async.Link{{From: 1}}}, false, "a link begins at a node"},
		{async.Recipe{Nodes: one, Links: []async.Link{{To: async.None}}}, false, "and ends at one"},
		{async.Recipe{Nodes: one, Links: []async.Link{{Edge: 7}}}, false, "and has an edge"},
		{async.Recipe{Ranks: [2]map[int][]async.Form{{0: make([]async.Form, budget.MaxDepth+1)}}}, false, "a rank has a limit"},
		{standsFor(a, b), false, "a node stands only for its own message"},
		{standsFor(natural, integer), false, "of its own sort"},
		{standsFor(readA, a), false, "in its own direction"},
		{standsFor(guardedC, plainC), true, "whatever the promises"},
		{echoing(standsFor(guardedC, plainC)), false, "unless the echo goes by them"},
		{echoing(standsFor(plainC, guardedC)), false, "either way round"},
		{echoing(standsFor(guardedC, guardedC)), true, "an edge stands for itself"},
	} {
		if _, err := pair.Translate(meter(), &tt.recipe); (err == nil) != tt.fits {
			t.Fatalf("%s: got %v", tt.why, err)
		}
	}
}

// With an echo, one edge stands for another only if neither has arithmetic or variables.
func TestRecipeWithEcho(t *testing.T) {
	for _, tt := range []struct {
		side  string
		alike bool
	}{
		{"+{ a : +{ a : 1 } }", true},
		{"+{ a : +{ a : ?{1 > 0}. 1 } }", false},
		{"+{ a : +{ a : 1, b : acks{n} } }", false},
		{"+{ a : 1, b : +{ a : 1, c : acks{n} } }", false},
	} {
		edges := claim(t, "{n} : "+tt.side+" <= 1").pair(t).Machines[async.Provider].Edges
		second := 1 + slices.IndexFunc(edges[1:], func(e *async.Edge) bool { return e.Word == "a" })
		if got := (&async.Recipe{Echo: true}).Alike(edges[0], edges[second]); got != tt.alike {
			t.Fatalf("%s: got %t", tt.side, got)
		}
	}
}

func TestRecipeLinksForOneFollower(t *testing.T) {
	pair := claim(t, " : +{ a : reply[1] } <= reply[+{ a : 1 }]").pair(t)
	for follower, want := range []equality.Verdict{equality.Success, equality.Counterexample} {
		recipe := &async.Recipe{Nodes: []async.Node{{}}, Links: []async.Link{{From: async.None, Follower: follower}}}
		if got := verdict(t, pair, recipe, 100_000); got != want {
			t.Fatalf("with a link for state %d: got %v", follower, got)
		}
	}
}

func TestLimitBetweenMessages(t *testing.T) {
	async.LimitSize(t, 50)
	if r := claim(t, " : "+strings.Repeat("+{ a : ?{true}. ", 60)+"1"+strings.Repeat(" }", 60)+" <= 1").decide(t); r.Verdict == equality.Unknown {
		t.Fatalf("the limit is for each message, but %v", r.Reason)
	}
	for _, tt := range []struct {
		base, level string
		levels      int
	}{
		{"if(true, k, 1)", "a%d[a%[1]d[k]{n}]{n}", 30},
		{"?{true}. k", "a%d[a%[1]d[k]{n}]{n}", 30},
		{"?{n > 0}. k", "a%d[k]{n+n}", 6},
	} {
		text := "type a0[k]{n} := " + tt.base + "\n"
		for i := range tt.levels {
			text += fmt.Sprintf("type a%d[k]{n} := ", i+1) + fmt.Sprintf(tt.level+"\n", i)
		}
		r := parse(t, text+fmt.Sprintf("check q{n} : +{ a : a%d[1]{n} } <= 1", tt.levels)).decide(t)
		if !strings.Contains(r.Reason.String(), "the arithmetic between two messages") {
			t.Fatalf("%s: got %v, since %v", tt.base, r.Verdict, r.Reason)
		}
	}
}
