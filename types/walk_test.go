package types_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// Sequential composition puts what follows in place of each end, but for those of payloads.
func ExampleRewrite() {
	first := types.Plus(types.On("done", types.One), types.On("give", types.Tensor(types.One, types.One)))
	fmt.Println(types.Rewrite(first, func(node types.Type, rewrite func(types.Type) types.Type) types.Type {
		switch node := node.(type) {
		case types.Unit:
			return types.Name("rest")
		case *types.Channel:
			return &types.Channel{Polarity: node.Polarity, Payload: node.Payload, Next: rewrite(node.Next)}
		}
		return types.Map(node, rewrite)
	}))
	// Output: +{ done : rest, give : 1 * rest }
}

func bodyOf(t *testing.T, text string) (signature.Decl, types.Type) {
	t.Helper()
	file, err := syntax.Parse("", []byte("type t[a]{n} = "+text))
	if err != nil {
		t.Fatal(err)
	}
	return file.Decls[0], file.Decls[0].(signature.Def).Body
}

// The word fault stands for a name or a variable that is not defined.
func TestFollowReadsThePathsOfFaults(t *testing.T) {
	for _, text := range []string{
		"+{ a : 1, b : fault }", "fault * 1", "1 -o fault", "?{n > 0}. fault", "!k. ?[b]. <> fault", "|{n}> ({n}) fault",
		"+{ a : t[fault]{n} }", "+{ a : dual(fault) }", "+{ a : if(n > 0, fault, 1) }", "+{ a : if(n > 0, 1, fault) }",
		"rec x{i = 0}. +{ a : fault }", "rec x{i = 0}{j = 1 | j > 0}. +{ a : fault }",
		"?{n > 0 /\\ ~(?k. 3 | k - fault)}. 1", "|{if(n > 0, 1, -fault)}> 1", "+{ a : t[a]{1+fault} }",
		"rec x{i = 0 | i < fault+1}. 1", "rec x{i = 0}. +{ a : x{fault} }",
	} {
		decl, body := bodyOf(t, text)
		_, err := signature.New(decl)
		var fault *signature.Error
		if !errors.As(err, &fault) {
			t.Fatalf("%s has no fault", text)
		}
		way, term := types.Follow(body, fault.Path[1:])
		if term != arith.Var("fault") && (term != nil || way[len(way)-1].String() != "fault") {
			t.Errorf("%s: the path %v leads to %v and %v", text, fault.Path, way, term)
		}
		for i, node := range way[1:] {
			found := false
			for step, part := range types.Parts(way[i]) {
				found = found || step == fault.Path[1+i] && part == node
			}
			if !found {
				t.Errorf("%s: step %d is not among the parts", text, i)
			}
		}
		renamed := types.Rewrite(body, func(node types.Type, rewrite func(types.Type) types.Type) types.Type {
			if node.String() == "fault" {
				return types.Name("fault")
			}
			return types.Map(node, rewrite)
		})
		if renamed.String() != body.String() || (renamed == body) != (term != nil) {
			t.Errorf("%s is rewritten to %v", text, renamed)
		}
	}
}

func TestASharedPartIsVisitedOnce(t *testing.T) {
	const levels = 100
	tree := types.Name("leaf")
	for range levels {
		tree = types.Tensor(tree, tree)
	}
	calls := 0
	tree = types.Rewrite(tree, func(node types.Type, rewrite func(types.Type) types.Type) types.Type {
		calls++
		if _, leaf := node.(*types.Named); leaf {
			return types.Name("other")
		}
		return types.Map(node, rewrite)
	})
	nodes := slices.Collect(types.Walk(tree))
	if calls != levels+1 || len(nodes) != levels+1 || nodes[levels].String() != "other" {
		t.Errorf("%d calls, and %d nodes", calls, len(nodes))
	}
}

func TestACyclicTreeIsWalkedAndNotRewritten(t *testing.T) {
	cycle := &types.Modal{}
	cycle.Next = cycle
	if nodes := slices.Collect(types.Walk(cycle)); len(nodes) != 1 {
		t.Errorf("got %d nodes", len(nodes))
	}
	if types.Rewrite(cycle, types.Map) != nil {
		t.Error("a cycle is rewritten")
	}
}
