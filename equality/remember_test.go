package equality_test

import (
	"fmt"
	"runtime"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// threeRings defines a ring a0, a1, ..., a copy b0, b1, ..., and a ring c0, c1, ... that is above both.
func threeRings(states int) string {
	var text strings.Builder
	for i := range states {
		for ring, more := range map[string]string{"a": "", "b": "", "c": ", more : 1"} {
			fmt.Fprintf(&text, "type %s%d = +{ l%d : &{ go : %s%d }%s }\n", ring, i, i, ring, (i+1)%states, more)
		}
	}
	return text.String()
}

func state(ring string, i int) types.Type { return types.Name(fmt.Sprint(ring, i)) }

func proved(t *testing.T, c *equality.Checker, q equality.Query) equality.Result {
	t.Helper()
	r, err := c.Check(ctx, q)
	if err != nil || r.Verdict != equality.Success {
		t.Errorf("%v against %v: got %v, %v", q.Left, q.Right, r, err)
	}
	return r
}

func TestEveryPairOfAProofServesLaterQueries(t *testing.T) {
	const states, fewSteps = 200, 200
	sig, _ := load(t, threeRings(states))
	c, forgetful := checker(t, sig, equality.Remember()), checker(t, sig)
	for _, above := range []string{"b", "c"} {
		at := func(i int) equality.Query {
			return equality.Query{Left: state("a", i), Right: state(above, i), Subtype: above == "c"}
		}
		if first := proved(t, c, at(0)); first.Steps < 10*fewSteps {
			t.Errorf("the first query took only %d steps", first.Steps)
		}
		for i := range states {
			if r := proved(t, c, at(i)); r.Steps > fewSteps {
				t.Fatalf("a%d against %s%d took %d steps", i, above, i, r.Steps)
			}
		}
		decls, err := proved(t, c, at(77)).Proof.Decls()
		alone := equality.Result{Verdict: equality.Success, Proof: equality.NewProof(decls...)}
		if err != nil || forgetful.Verify(ctx, at(77), alone) != nil {
			t.Errorf("the proof does not stand alone: %v, %v", err, forgetful.Verify(ctx, at(77), alone))
		}
	}
	if r, _ := c.Equal(nil, nil, state("a", 5), state("c", 5)); r.Verdict != equality.Counterexample {
		t.Errorf("a subtyping served as an equality: %v", r)
	}
}

func TestWhatIsRememberedKeepsItsConditions(t *testing.T) {
	sig, queries := load(t, `
		type up{n} = &{ use : !{n > 0}. up{n-1} }
		type down{n} = &{ use : !{0 < n}. down{n-1} }
		type box[a] = +{ next : a * box[a] }
		type bag[a] = +{ next : a * bag[a], end : 1 }
		check  a{m}{n | m >= n} : up{m} <= down{n}
		refute b{m}{n} : up{m} <= down{n}
		check  c{k} : up{k+3} <= down{k}
		refute d{k} : up{k+3} = down{k}
		check  e[x] : box[x] <= bag[x]
		refute f[x][y] : box[x] <= bag[y]
		check  g{k} : box[up{k+1}] <= bag[down{k}]
		check  h : rec x. +{ a : x, b : up{2} } = rec y. +{ a : y, b : down{2} }
		refute i : up{2} = down{3}`)
	c := checker(t, sig, equality.Remember())
	for _, q := range append(queries, queries...) {
		r := check(t, c, q)
		if err := c.Verify(ctx, query(q), r); err != nil || q.Refute != (r.Verdict == equality.Counterexample) {
			t.Errorf("%v: got %v, %v", q, r, err)
		}
	}
	script, err := check(t, c, queries[2]).Proof.SMTLIB(ctx, "c")
	if err != nil || !strings.Contains(script, "rule !") {
		t.Errorf("the facts leave out those of the remembered lemma: %v\n%s", err, script)
	}
}

func TestRememberingKeepsVerdictsAndEvidence(t *testing.T) {
	testenv.Check(t, 40, func(t *rapid.T) {
		language := equalitytest.Language{Extended: true, Conditionals: rapid.Bool().Draw(t, "conditionals"), Silent: rapid.Bool().Draw(t, "silent")}
		pair := rapid.OneOf(language.EqualPairs(), language.SubtypePairs(), language.MutatedPairs()).Draw(t, "pair")
		opts := []equality.Option{equality.Budget(100_000)}
		if language.Silent {
			opts = append(opts, equality.SilentGuards())
		}
		forgetful, _ := equality.New(pair.Signature, opts...)
		c, _ := equality.New(pair.Signature, append(opts, equality.Remember())...)
		for _, q := range relatives(pair.Query, pair.Lemmas) {
			want, _ := forgetful.Check(ctx, q)
			got, _ := c.Check(ctx, q)
			if want.Verdict == equality.Unknown {
				continue
			}
			if got.Verdict != want.Verdict {
				t.Fatalf("%v against %v: got %v, want %v", q.Left, q.Right, got, want)
			}
			if err := forgetful.Verify(ctx, q, got); err != nil && forgetful.Verify(ctx, q, want) == nil {
				t.Fatalf("%v against %v: %v", q.Left, q.Right, err)
			}
		}
	})
}

// relatives returns queries that are likely to meet the pairs of q, and of each other.
func relatives(q equality.Query, lemmas []signature.Equation) []equality.Query {
	converse := q
	converse.Left, converse.Right = q.Right, q.Left
	queries := []equality.Query{q, converse}
	for _, e := range lemmas[:min(len(lemmas), 2)] {
		queries = append(queries, equality.Query{Vars: e.Vars, Sorts: e.Sorts, Constraints: e.Constraint, Left: e.Left, Right: e.Right, Subtype: e.Subtype})
	}
	return append(queries, q)
}

func TestAMemoryIsSharedBetweenGoroutines(t *testing.T) {
	const states = 40
	sig, _ := load(t, threeRings(states))
	c := checker(t, sig, equality.Remember())
	var group sync.WaitGroup
	for worker := range 4 {
		group.Add(1)
		go func() {
			defer group.Done()
			for i := worker; i < states; i += 7 {
				q := equality.Query{Left: state("a", i), Right: state("c", i), Subtype: true}
				if err := c.Verify(ctx, q, proved(t, c, q)); err != nil {
					t.Error(err)
				}
			}
		}()
	}
	group.Wait()
}

func TestAMemoryIsBounded(t *testing.T) {
	// Each query is about another pair of type arguments, and leaves a ring of closures behind.
	const states, queries, maxBytes = 100, 600, 20 << 20
	var text strings.Builder
	for i := range states {
		for _, ring := range []string{"a", "b"} {
			fmt.Fprintf(&text, "type %s%d[x] = +{ l%d : x, go : %s%d[x] }\n", ring, i, i, ring, (i+1)%states)
		}
		fmt.Fprintf(&text, "type end%d[x] = +{ l%d : x }\n", i, i)
	}
	sig, _ := load(t, text.String()+"type n{k} = |{k}> 1")
	c := checker(t, sig, equality.Remember())
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := heap()
	for i := range queries {
		argument := types.Name("n", arith.Int(int64(i)))
		for _, end := range []int{i % states, i / states} {
			argument = types.Instance(fmt.Sprint("end", end), []types.Type{argument})
		}
		proved(t, c, equality.Query{Left: types.Instance("a0", []types.Type{argument}), Right: types.Instance("b0", []types.Type{argument})})
	}
	if grown := heap() - before; grown > maxBytes {
		t.Errorf("the heap has grown by %d bytes", grown)
	}
	runtime.KeepAlive(c)
}

// BenchmarkRemember asks again and again whether two copies of a ring are equal.
func BenchmarkRemember(b *testing.B) {
	for _, states := range []int{10, 1000} {
		file, _ := syntax.Parse("", []byte(threeRings(states)))
		sig, _ := signature.New(file.Decls...)
		for name, opt := range map[string]equality.Option{"with": equality.Remember(), "without": {}} {
			c, _ := equality.New(sig, opt)
			ask := func(i int) {
				if r, _ := c.Scope().Equal(ctx, state("a", i%states), state("b", i%states)); r.Verdict != equality.Success {
					b.Fatal(r)
				}
			}
			ask(0)
			b.Run(fmt.Sprint(name, "/", states), func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					ask(i)
				}
			})
		}
	}
}
