package desugar_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// unfoldAll unfolds each node that the left side of the query reaches once, and returns them.
func unfoldAll(s *term.Store, src termtest.Source) []*term.Node {
	named := src.Query(s)
	var nodes []*term.Node
	seen := map[*term.Node]bool{}
	for queue, locals := named.Terms[:1:1], (piecewise.Locals{Next: len(named.Variables)}); len(queue) > 0; queue = queue[1:] {
		t := queue[0]
		if t.Node == nil || seen[t.Node] {
			continue
		}
		seen[t.Node], nodes = true, append(nodes, t.Node)
		if t.Node.Form == term.Guard {
			s.Cond(t, &locals)
		}
		for i := range t.Node.Parts() {
			queue = append(queue, termtest.Follow(s, &locals, t, i))
		}
	}
	return nodes
}

func TestStepsAreLinear(t *testing.T) {
	const q = "\ncheck q : t = 1"
	for name, text := range map[string]func(int) string{
		"numbers": func(n int) string {
			return "type t = " + termtest.Each(n, "?x#. ") + "?{" + termtest.Each(n, "x#+") + "0 > 0}. 1" + q
		},
		"integers": func(n int) string {
			return "type t = " + termtest.Each(n, "?x#:int. () ") + termtest.Each(n, "?{x# > 0}. ") + "1" + q
		},
		"types": func(n int) string {
			return "type t = dual(" + termtest.Each(n, "?[a#]. ") + termtest.Each(n, "a# * ") + "1)" + q
		},
		"in a rec": func(n int) string {
			return "type t = " + termtest.Each(n, "?x#. ") + "rec y. " + termtest.Each(n, "?{x# > 0}. ") + "y" + q
		},
		"nested recs": func(n int) string {
			return "type t = " + termtest.Each(n, "rec y#. <> ") + "+{" + termtest.Each(n, "l# : y#, ") + "z : 1}" + q
		},
		"delays": func(n int) string {
			return "type t" + termtest.Each(n, "{d#}") + " = " + termtest.Each(n, "({d#}) ") + "1\ncheck q" + termtest.Each(n, "{d#}") + " : t" + termtest.Each(n, "{d#}") + " = 1"
		},
		"parameters": func(n int) string {
			return "type t" + termtest.Each(n, "[a#]") + " = +{" + termtest.Each(n, "l# : a# * 1, ") + "z : 1}\ncheck q" + termtest.Each(n, "[a#]") + " : t" + termtest.Each(n, "[a#]") + " = 1"
		},
		"rotating parameters": func(n int) string {
			return "type t" + termtest.Each(n+1, "[a#]") + " = a0 * t" + termtest.Each(n, "[a@]") + "[a0]\ncheck q : t" + termtest.Each(n+1, "[1]") + " = 1"
		},
		"aliases": func(n int) string {
			return termtest.Each(n, "type a#{i} := () a@{i+1}\n") + fmt.Sprintf("type a%d{i} = |{i}> 1\ntype t := a0{0}", n) + q
		},
		"aliases, each used": func(n int) string {
			return termtest.Each(n, "type a#{i} := () a@{i+1}\n") + fmt.Sprintf("type a%d{i} = |{i}> 1\ntype t = +{", n) + termtest.Each(n, "l# : a#{0}, ") + "z : 1}" + q
		},
		"synonyms, each used": func(n int) string {
			return termtest.Each(n, "type a# = dual(a@)\n") + fmt.Sprintf("type a%d = <> 1\ntype t = +{", n) + termtest.Each(n, "l# : a#, ") + "z : 1}" + q
		},
		"aliases that double": func(n int) string {
			return termtest.Each(n, "type a#[k] := a@[a@[k]]\n") + fmt.Sprintf("type a%d[k] = k * 1\ntype t = dual(a0[1])", n) + q
		},
	} {
		steps := func(n int) int64 {
			src := termtest.Load(t, text(n))
			if name == "aliases that double" { // all of it would take 2^n steps
				return termtest.Run(t, func(s *term.Store) { termtest.Follow(s, nil, src.Query(s).Terms[0], 0, 0) })
			}
			return termtest.Run(t, func(s *term.Store) { unfoldAll(s, src) })
		}
		if small, large := steps(200), steps(2000); large > 13*small {
			t.Errorf("%s: at ten times the size, the steps go from %d to %d", name, small, large)
		}
	}
}

func TestArithmeticWaitsUntilItIsNeeded(t *testing.T) {
	power := strings.Repeat("(a+b+c+1)*", 12) + "1"
	src := termtest.Load(t, "type t{a}{b}{c} = +{ l : 1, m : |{"+power+"}> 1, n : t{"+power+"}{0}{0} }\ncheck q{a}{b}{c} : t{a}{b}{c} = 1")
	first := termtest.Run(t, func(s *term.Store) { termtest.Follow(s, nil, src.Query(s).Terms[0], 0) })
	last := termtest.Run(t, func(s *term.Store) { termtest.Follow(s, nil, src.Query(s).Terms[0], 2) })
	if 20*first > last {
		t.Errorf("the plain branch takes %d steps, and the costly one %d", first, last)
	}
}

const tangle = `
	type list[a]{n} = +{ nil : ?{n = 0}. 1, cons : ?{n > 0}. a * back[a]{n-1} }
	type back[a]{n} = () dual(forth[dual(a)]{n*n*n+(n+1)*(n+2)*(n+3)})
	type forth[a]{n} := dual(list[a]{n})
	type t = &{ a : list[t]{3}, b : rec x{i = 0}. back[x{max(i, 2) mod 5}]{i} }
	check q : t = list[t]{0}`

func TestStepsDoNotDependOnEarlierWork(t *testing.T) {
	src := termtest.Load(t, tangle)
	want := termtest.Run(t, func(s *term.Store) { unfoldAll(s, src) })
	for _, first := range []string{"list", "back", "forth", "t"} {
		src := termtest.Load(t, tangle)
		termtest.Run(t, func(s *term.Store) { termtest.Follow(s, &piecewise.Locals{Next: 1}, src.Generic(s, first), 0) })
		if got := termtest.Run(t, func(s *term.Store) { unfoldAll(s, src) }); got != want {
			t.Errorf("after %s: %d steps, but %d afresh", first, got, want)
		}
	}
	// An attempt that runs out leaves the meter in the same state too.
	for limit := int64(0); limit < want; limit += 7 {
		twice := func(src termtest.Source) int64 {
			return termtest.Run(t, func(s *term.Store) {
				s.Try(limit, func() { unfoldAll(s, src) })
				unfoldAll(s, src)
			})
		}
		if fresh, warm := twice(termtest.Load(t, tangle)), twice(src); fresh != warm {
			t.Fatalf("stopped at %d: %d steps afresh, %d later", limit, fresh, warm)
		}
	}
}

func TestGoroutinesShareTheirNodes(t *testing.T) {
	for range 50 {
		src := termtest.Load(t, tangle)
		var group sync.WaitGroup
		var nodes [4]string
		for i := range nodes {
			group.Add(1)
			go func() {
				defer group.Done()
				s := term.NewStore(budget.New(context.Background(), 1_000_000))
				nodes[i] = fmt.Sprint(unfoldAll(s, src), s.Used())
			}()
		}
		group.Wait()
		for _, other := range nodes {
			if other != nodes[0] {
				t.Fatalf("nodes and steps differ:\n%s\n%s", nodes[0], other)
			}
		}
	}
}

func TestEndedContextStopsThePass(t *testing.T) {
	src := termtest.Load(t, tangle)
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	s := term.NewStore(budget.New(ctx, 1_000_000))
	if err := s.Run(func() { unfoldAll(s, src) }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v from the pass", err)
	}
	if _, err := desugar.Unsettled(ctx, src.Table, validity.Context{}, src.Queries[0].Left); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v from Unsettled", err)
	}
}

// A tree with 2^40 paths costs what it does as a graph.
func TestSharedTreesTakeFewSteps(t *testing.T) {
	table := termtest.Load(t, library+"\ntype either[a][b]{n} := if(n > 0, a, b)").Table
	n, a := arith.Var("n"), types.Type(types.Var("a"))
	twice := func(name string) func(types.Type) types.Type {
		return func(t types.Type) types.Type { return types.Instance(name, []types.Type{t, t}, n) }
	}
	for name, tree := range map[string]types.Type{
		"a channel": doubled(a, func(t types.Type) types.Type { return types.Tensor(t, t) }),
		"two nodes": doubled(a, func(t types.Type) types.Type { return types.Tensor(types.Always(t), types.Exists("n", t)) }),
		"a rec": doubled(a, func(t types.Type) types.Type {
			return types.RecOver("x", "n", n, nil, types.Tensor(types.Always(t), t))
		}),
		"a name":      doubled(a, twice("both")),
		"no messages": doubled(a, twice("either")),
		"a sum":       types.Pay(doubled[arith.Expr](n, func(e arith.Expr) arith.Expr { return arith.Add(e, e) }), a),
		"an if":       types.Pay(doubled[arith.Expr](n, func(e arith.Expr) arith.Expr { return arith.If(arith.True, e, e) }), a),
		"a condition": types.Assert(doubled(arith.Gt(n, n), func(p arith.Prop) arith.Prop { return &arith.Compound{Left: p, Right: p} }), a),
	} {
		// The quantifier calls for variances, and the guard for settling.
		tree, scope := types.ExistsType("a", types.Assert(arith.True, tree)), validity.Context{Vars: []arith.Var{n}}
		s := term.NewStore(budget.New(context.Background(), 20_000))
		if err := s.Run(func() { desugar.Parts(s.Meter, desugar.Query(s, table, scope, tree).Root) }); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		// The cycle comes last, so it is found only if the check gets through the tree.
		behind := types.Tensor(tree, modals(300, types.Rec("idle", types.Assert(arith.True, types.Again("idle")))))
		if got, err := desugar.Unsettled(context.Background(), table, scope, behind); got != "rec idle" || err != nil {
			t.Fatalf("%s: got %q, %v from Unsettled", name, got, err)
		}
	}
}

// A small part costs what its text does, whatever was walked before.
func TestSmallSharedArithmeticIsWalkedAgain(t *testing.T) {
	table := termtest.Load(t, library).Table
	steps := func(amount arith.Expr) int64 {
		return termtest.Run(t, func(s *term.Store) { desugar.Query(s, table, validity.Context{}, types.Pay(amount, types.One)) })
	}
	steps(doubled(arith.Int(1), func(e arith.Expr) arith.Expr { return arith.Add(e, e) }))
	part := func() arith.Expr { return arith.Add(arith.Add(arith.Int(1), arith.Int(2)), arith.Int(3)) }
	one := part()
	if shared, apart := steps(arith.Add(one, one)), steps(arith.Add(part(), part())); shared != apart {
		t.Errorf("%d steps with a shared part, and %d with two copies", shared, apart)
	}
}

func doubled[T any](part T, double func(T) T) T {
	for range 40 {
		part = double(part)
	}
	return part
}
