package async_test

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/equality/internal/async"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

var background = context.Background()

// A reporter is a testing.TB or a *rapid.T.
type reporter interface {
	Helper()
	Fatalf(format string, args ...any)
}

// must ends the test if the call in its arguments failed: must(f())(t).
func must[T any](value T, err error) func(reporter) T {
	return func(t reporter) T {
		t.Helper()
		if err != nil {
			t.Fatalf("%v", err)
		}
		return value
	}
}

// A problem is a query, and the relation in which it is asked.
type problem struct {
	sig     *signature.Signature
	query   equality.Query
	streams bool
}

// parse reads a text with one query.
func parse(t reporter, text string) problem {
	t.Helper()
	file := must(syntax.Parse("", []byte(text)))(t)
	q := file.Queries[0]
	return problem{
		sig:   must(signature.New(file.Decls...))(t),
		query: equality.Query{Vars: q.Vars, Sorts: q.Sorts, Constraints: q.Constraints, Left: q.Left, Right: q.Right, Subtype: q.Subtype},
	}
}

func (p problem) checker(t reporter, opts ...equality.Option) *equality.Checker {
	opts = append(opts, equality.Asynchronous())
	if p.streams {
		opts = append(opts, equality.Streams())
	}
	return must(equality.New(p.sig, opts...))(t)
}

func (p problem) oracle() equalitytest.Language {
	return equalitytest.Language{Async: true, Streams: p.streams}
}

// decide returns a result that the oracle bears out, and whose evidence passes through JSON and Verify.
func (p problem) decide(t reporter, opts ...equality.Option) equality.Result {
	t.Helper()
	checker := p.checker(t, opts...)
	r := must(checker.Check(background, p.query))(t)
	switch r.Verdict {
	case equality.Unknown:
		return r
	case equality.Success:
		truth := must(p.oracle().Bisimulate(p.sig, p.query, equalitytest.Bounds{Pairs: 300, Number: 2}))(t)
		if truth.Verdict == equality.Counterexample {
			t.Fatalf("a wrong success:\n%v", truth.Witness)
		}
	case equality.Counterexample:
		if err := p.oracle().Replay(p.sig, p.query, r.Witness); err != nil && !errors.Is(err, equalitytest.ErrUndecided) {
			t.Fatalf("the witness does not replay: %v\n%v", err, r.Witness)
		}
	}
	var stored equality.Result
	if err := json.Unmarshal(must(json.Marshal(r))(t), &stored); err != nil {
		t.Fatalf("%v", err)
	}
	if !r.Proof.Equal(stored.Proof) || r.Witness.String() != stored.Witness.String() {
		t.Fatalf("JSON changes the evidence:\n%v\n%v", r.Witness, stored.Witness)
	}
	if err := checker.Verify(background, p.query, stored); err != nil {
		t.Fatalf("%v", err)
	}
	return r
}

func meter() *budget.Meter { return budget.New(background, 1<<21) }

func (p problem) pair(t reporter) *async.Pair {
	t.Helper()
	q := p.query
	in := validity.Context{Vars: q.Vars, Sorts: q.Sorts, Constraint: q.Constraints}
	pair, outside := async.NewPair(meter(), validity.TableOf(p.sig), in, [2]types.Type{q.Left, q.Right}, 0)
	if outside != nil {
		t.Fatalf("%v", outside)
	}
	return pair
}

// A style is a way to fill in a recipe without any search.
type style struct {
	async.Recipe
	counters string // none, one, two or each; without them the recipe has no nodes
}

// recipe has a node for each edge of the leader that is queued, and a link wherever one may follow another.
func (s style) recipe(pair *async.Pair) *async.Recipe {
	r := s.Recipe
	if s.counters == "" {
		return &r
	}
	edges := pair.Machines[r.Leader].Edges
	for _, e := range edges {
		if r.Queued(e) {
			counter := map[string]int{"none": async.None, "one": 0, "two": len(r.Nodes) % 2, "each": len(r.Nodes)}[s.counters]
			r.Nodes = append(r.Nodes, async.Node{Edge: e.ID, Counter: counter})
		}
	}
	for to, node := range r.Nodes {
		r.Links = append(r.Links, async.Link{From: async.None, Edge: node.Edge, Follower: async.None, To: to})
	}
	for from, last := range r.Nodes {
		reached := map[*async.State]bool{edges[last.Edge].To: true}
		for open := []*async.State{edges[last.Edge].To}; len(open) > 0; open = open[1:] {
			for _, e := range open[0].Edges {
				if !r.Queued(e) && !reached[e.To] {
					reached[e.To] = true
					open = append(open, e.To)
				}
			}
		}
		for to, node := range r.Nodes {
			if reached[edges[node.Edge].From] {
				r.Links = append(r.Links, async.Link{From: from, Edge: node.Edge, Follower: async.None, To: to})
			}
		}
	}
	return &r
}

// verdict is that of the synchronous query into which a recipe translates a pair.
func verdict(t reporter, pair *async.Pair, r *async.Recipe, steps int64) equality.Verdict {
	t.Helper()
	out := must(pair.Translate(meter(), r))(t)
	checker := must(equality.New(must(signature.New(out.Decls...))(t), equality.Budget(steps)))(t)
	q := equality.Query{Vars: out.Vars, Sorts: out.Sorts, Constraints: out.Constraint, Left: out.Left, Right: out.Right, Subtype: true}
	return must(checker.Check(background, q))(t).Verdict
}
