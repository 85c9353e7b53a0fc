package desugar_test

import (
	"slices"

	"github.com/sessioneq/sessioneq/internal/arithmetic/piecewise"
	"github.com/sessioneq/sessioneq/internal/desugar"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/testenv/termtest"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// This file checks what the nodes say beyond their unfolding.

// checkQuery desugars a query, and checks its terms, its nodes and those of the table.
func checkQuery(t failer, s *term.Store, table *validity.Table, context validity.Context, trees ...types.Type) desugar.Statement {
	st := desugar.Query(s, table, context, trees...)
	compareAll(t, s, table, st, context, trees...)
	checkNodes(t, s, table, st)
	return st
}

func checkNodes(t failer, s *term.Store, table *validity.Table, st desugar.Statement) {
	nodes := desugar.Parts(s.Meter, st.Root)
	if len(nodes) != len(st.Nodes) {
		t.Fatalf("the statement has %d nodes, and %d parts", len(st.Nodes), len(nodes))
	}
	ids := map[uint64]bool{}
	for _, n := range nodes {
		if st.Nodes[n.Number] != n || n.Decl != st.Root.Decl || ids[n.ID] {
			t.Fatalf("%v has the wrong number, declaration or ID", resugar.Source(n))
		}
		ids[n.ID] = true
	}
	for _, decl := range table.Decls() {
		if decl.Equation {
			continue
		}
		if n, _ := desugar.Node(s.Meter, decl).Original(); n.Decl == decl { // and is no synonym
			parts := desugar.Parts(s.Meter, n)
			if slices.ContainsFunc(parts, func(part *term.Node) bool { return part.Decl != decl }) {
				t.Fatalf("%s has a part of another definition", decl.Name)
			}
			nodes = append(nodes, parts...)
		}
	}
	checkJoins(t, nodes)
	checkVariances(t, s, st, nodes)
}

// checkJoins checks that a part is a Join exactly if it is a rec, a type argument, or used twice.
func checkJoins(t failer, nodes []*term.Node) {
	uses := map[*term.Node]int{}
	counted := map[*term.Arguments]bool{}
	var count func(weight int, parts ...term.Use)
	count = func(weight int, parts ...term.Use) {
		for _, u := range parts {
			uses[u.Node] += weight
			if !counted[u.With] {
				counted[u.With] = true
				count(2, u.With.Types...)
			}
		}
	}
	for _, n := range nodes {
		count(1, n.Body...)
		if n.Alias {
			count(1, n.Opening.Use)
		}
	}
	for _, n := range nodes {
		if want := uses[n] > 1 || n.Rec != nil || n.IsDefinition(); n.Join != want {
			t.Fatalf("Join is %v for %v", n.Join, resugar.Source(n))
		}
	}
	if term.One().Node.Join {
		t.Fatalf("the node of 1, which all goroutines share, was written to")
	}
}

// checkVariances compares the variances with the least ones, which it finds by plain iteration on terms.
func checkVariances(t failer, s *term.Store, st desugar.Statement, nodes []*term.Node) {
	least := map[*term.Node][]term.Variance{}
	parts := map[*term.Node][]*term.Term{}
	nodes = slices.DeleteFunc(nodes, func(n *term.Node) bool {
		return n == st.Root || n.Form == term.Projection || len(n.Types)+len(n.Variance) == 0
	})
	for _, n := range nodes {
		least[n] = make([]term.Variance, len(n.Variance))
		generic := n.Generic()
		for i := range n.Parts() {
			parts[n] = append(parts[n], termtest.Follow(s, &piecewise.Locals{Next: n.Params()}, generic, i))
		}
	}
	grown := true
	var observe func(own []term.Variance, part *term.Term, at term.Variance)
	observe = func(own []term.Variance, part *term.Term, at term.Variance) {
		n, mirrored := part.Node, part.Mirrored
		if n != nil {
			n, mirrored = n.Original()
		}
		if mirrored {
			at = term.Contravariant.Times(at)
		}
		if n == nil && int(part.Var) < len(own) && at&^own[part.Var] != 0 {
			own[part.Var] |= at
			grown = true
		}
		for i, arg := range part.Args {
			observe(own, arg, at.Times(least[n][i]))
		}
	}
	for grown {
		grown = false
		for _, n := range slices.Backward(nodes) {
			for i, part := range parts[n] {
				at := term.Covariant
				if n.Form == term.Channel && n.Polarity == term.Receive && i == 0 {
					at = term.Contravariant
				}
				observe(least[n], part, at)
			}
		}
	}
	// A query without a rec or a type quantifier has no use for variances.
	needless := !slices.ContainsFunc(st.Nodes, func(n *term.Node) bool { return n.Rec != nil || n.Form == term.TypeQuantifier })
	for _, n := range nodes {
		want := least[n]
		if n.Wide || n.Decl == nil && needless {
			want = slices.Repeat([]term.Variance{term.Invariant}, len(want))
		}
		if !slices.Equal(n.Variance, want) || !n.Wide && len(want) != len(n.Types) {
			t.Fatalf("%v has the variances %v, want %v", resugar.Source(n), n.Variance, want)
		}
	}
}
