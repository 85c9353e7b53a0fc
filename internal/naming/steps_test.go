package naming_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
)

// each joins format for every i below n, where # stands for i and @ for i+1.
func each(n int, format string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.ReplaceAll(strings.ReplaceAll(format, "#", fmt.Sprint(i)), "@", fmt.Sprint(i+1)))
	}
	return text.String()
}

// unfoldAll unfolds each node that the left side of the query reaches once, and returns them.
func (s source) unfoldAll(m *budget.Meter) []*term.Node {
	named := s.name(m)
	var nodes []*term.Node
	seen := map[*term.Node]bool{}
	for queue, locals := named.Terms[:1:1], (piecewise.Locals{Next: len(named.Variables)}); len(queue) > 0; queue = queue[1:] {
		t := queue[0]
		if t.Node == nil || seen[t.Node] {
			continue
		}
		seen[t.Node], nodes = true, append(nodes, t.Node)
		if t.Node.Form == term.Guard {
			t.Cond(m, &locals)
		}
		for i := range t.Node.Parts() {
			queue = append(queue, follow(m, &locals, t, i))
		}
	}
	return nodes
}

func TestStepsAreLinear(t *testing.T) {
	const q = "\ncheck q : t = 1"
	for name, text := range map[string]func(int) string{
		"numbers":  func(n int) string { return "type t = " + each(n, "?x#. ") + "?{" + each(n, "x#+") + "0 > 0}. 1" + q },
		"integers": func(n int) string { return "type t = " + each(n, "?x#:int. () ") + each(n, "?{x# > 0}. ") + "1" + q },
		"types":    func(n int) string { return "type t = dual(" + each(n, "?[a#]. ") + each(n, "a# * ") + "1)" + q },
		"in a rec": func(n int) string {
			return "type t = " + each(n, "?x#. ") + "rec y. " + each(n, "?{x# > 0}. ") + "y" + q
		},
		"nested recs": func(n int) string {
			return "type t = " + each(n, "rec y#. <> ") + "+{" + each(n, "l# : y#, ") + "z : 1}" + q
		},
		"delays": func(n int) string {
			return "type t" + each(n, "{d#}") + " = " + each(n, "({d#}) ") + "1\ncheck q" + each(n, "{d#}") + " : t" + each(n, "{d#}") + " = 1"
		},
		"parameters": func(n int) string {
			return "type t" + each(n, "[a#]") + " = +{" + each(n, "l# : a# * 1, ") + "z : 1}\ncheck q" + each(n, "[a#]") + " : t" + each(n, "[a#]") + " = 1"
		},
		"rotating parameters": func(n int) string {
			return "type t" + each(n+1, "[a#]") + " = a0 * t" + each(n, "[a@]") + "[a0]\ncheck q : t" + each(n+1, "[1]") + " = 1"
		},
		"aliases": func(n int) string {
			return each(n, "type a#{i} := () a@{i+1}\n") + fmt.Sprintf("type a%d{i} = |{i}> 1\ntype t := a0{0}", n) + q
		},
		"synonyms, each used": func(n int) string {
			return each(n, "type a# = dual(a@)\n") + fmt.Sprintf("type a%d = <> 1\ntype t = +{", n) + each(n, "l# : a#, ") + "z : 1}" + q
		},
		"aliases that double": func(n int) string {
			return each(n, "type a#[k] := a@[a@[k]]\n") + fmt.Sprintf("type a%d[k] = k * 1\ntype t = dual(a0[1])", n) + q
		},
	} {
		steps := func(n int) int64 {
			s := load(t, text(n))
			if name == "aliases that double" { // all of it would take 2^n steps
				return run(t, func(m *budget.Meter) { follow(m, nil, s.name(m).Terms[0], 0, 0) })
			}
			return run(t, func(m *budget.Meter) { s.unfoldAll(m) })
		}
		if small, large := steps(200), steps(2000); large > 13*small {
			t.Errorf("%s: at ten times the size, the steps go from %d to %d", name, small, large)
		}
	}
}

func TestArithmeticWaitsUntilItIsNeeded(t *testing.T) {
	power := strings.Repeat("(a+b+c+1)*", 12) + "1"
	s := load(t, "type t{a}{b}{c} = +{ l : 1, m : |{"+power+"}> 1, n : t{"+power+"}{0}{0} }\ncheck q : t{1}{2}{3} = 1")
	first := run(t, func(m *budget.Meter) { follow(m, nil, s.name(m).Terms[0], 0) })
	last := run(t, func(m *budget.Meter) { follow(m, nil, s.name(m).Terms[0], 2) })
	if 20*first > last {
		t.Errorf("the plain branch takes %d steps, and the costly one %d", first, last)
	}
}

const tangle = `
	type list[a]{n} = +{ nil : ?{n = 0}. 1, cons : ?{n > 0}. a * back[a]{n-1} }
	type back[a]{n} = () dual(forth[dual(a)]{n*n*n+(n+1)*(n+2)*(n+3)})
	type forth[a]{n} := dual(list[a]{n})
	type t = &{ a : list[t]{3}, b : rec x{i = 0}. back[x{max(i, 2) mod 5}]{i} }
	check q : t = 1`

func TestStepsDoNotDependOnEarlierWork(t *testing.T) {
	s := load(t, tangle)
	want := run(t, func(m *budget.Meter) { s.unfoldAll(m) })
	for _, first := range []string{"list", "back", "forth", "t"} {
		s := load(t, tangle)
		run(t, func(m *budget.Meter) { follow(m, &piecewise.Locals{Next: 1}, s.Node(m, first).Generic(), 0) })
		if got := run(t, func(m *budget.Meter) { s.unfoldAll(m) }); got != want {
			t.Errorf("after %s: %d steps, but %d afresh", first, got, want)
		}
	}
	// An attempt that runs out leaves the meter in the same state too.
	for limit := int64(0); limit < want; limit += 7 {
		twice := func(s source) int64 {
			return run(t, func(m *budget.Meter) {
				m.Try(limit, func() { s.unfoldAll(m) })
				s.unfoldAll(m)
			})
		}
		if fresh, warm := twice(load(t, tangle)), twice(s); fresh != warm {
			t.Fatalf("stopped at %d: %d steps afresh, %d later", limit, fresh, warm)
		}
	}
}

func TestGoroutinesShareTheirNodes(t *testing.T) {
	for range 50 {
		s := load(t, tangle)
		var group sync.WaitGroup
		var nodes [4]string
		for i := range nodes {
			group.Add(1)
			go func() {
				defer group.Done()
				m := budget.New(context.Background(), 1_000_000)
				nodes[i] = fmt.Sprint(s.unfoldAll(m), m.Used())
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
	s := load(t, tangle)
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	m := budget.New(ctx, 1_000_000)
	if err := m.Run(func() { s.unfoldAll(m) }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v from the pass", err)
	}
	if _, err := s.Unsettled(ctx, s.Queries[0].Left); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v from Unsettled", err)
	}
}
