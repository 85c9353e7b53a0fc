package async_test

import (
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
				t.Errorf("%s with %+v: got %v", text, tt.style, got)
			}
		}
		pair := claim(t, tt.fails).pair(t)
		for _, s := range styles(false) {
			if verdict(t, pair, s.recipe(pair), 20_000) == equality.Success {
				t.Errorf("%s is proved by %+v", tt.fails, s)
			}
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
			t.Errorf("%s: got %v", tt.why, err)
		}
	}
}
