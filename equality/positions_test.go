package equality_test

import (
	"fmt"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

// originals takes each node of some declarations and trees for its own position.
func originals(decls []signature.Decl, trees ...types.Type) *equality.Positions[types.Type] {
	ps := new(equality.Positions[types.Type])
	for _, d := range decls {
		if def, ok := d.(signature.Def); ok {
			ps.Define(def.Name, def.Body)
			trees = append(trees, def.Body)
		}
	}
	for _, tree := range trees {
		for node := range types.Walk(tree) {
			ps.Set(node, node)
		}
	}
	return ps
}

func TestPositionsSayWhereAHeadIsWritten(t *testing.T) {
	sig, _ := load(t, shapes+`type same[e] := e  type wrapped[e] := list[&{ inner : e }]  type gate{n} = if(n > 2, <> 1, [] 1)`)
	s := scopeOf(t, checker(t, sig), "{n | n > 5}")
	for _, tt := range []struct {
		start string
		parts []int // each is taken of an unfolding
		want  string
	}{
		{"nat{n}", []int{1, 1, 0}, "?{n = 0}. 1"},
		{"dual(nat{3-1})", []int{1}, "?{n > 0}. nat{n-1}"},
		{"same[same[+{ own : 1 }]]", nil, "+{ own : 1 }"},
		{"wrapped[|{n}> 1]", []int{1, 0}, "&{ inner : e }"},
		{"wrapped[|{n}> 1]", []int{1, 1, 1, 0, 0}, "|{n}> 1"},
		{"rec x{i = n}. +{ up : |{i}> x{i+1} }", []int{0, 1, 0}, "|{i}> x{i+1}"},
		{"dual(gate{n})", nil, "<> 1"},
	} {
		start := typeOf(t, tt.start)
		ps := originals(sig.Decls(), start)
		head, err := ps.Unfold(ctx, s, start)
		for _, i := range tt.parts {
			way, _ := types.Follow(head, []int{i})
			head, err = ps.Unfold(ctx, s, way[len(way)-1])
		}
		if _, got := ps.Find(head, equality.Location{}); err != nil || fmt.Sprint(got) != tt.want {
			t.Errorf("%s along %v: %v is written as %v, %v, want %s", tt.start, tt.parts, head, got, err, tt.want)
		}
	}
}

func TestPositionsPlaceAWitness(t *testing.T) {
	sig, _ := load(t, shapes)
	pattern := typeOf(t, "+{ succ : ?{n > 0}. a * a }")
	ps := originals(sig.Decls(), pattern)
	left, right := typeOf(t, "nat{n}"), ps.Subst(pattern, types.Substitution{Types: map[types.Var]types.Type{"a": types.One}})
	r, _ := scopeOf(t, checker(t, sig), "{n}").Subtype(ctx, right, left)
	passed, _ := ps.Find(left, r.Witness.Trace[1].RightAt)
	_, written := ps.Find(right, r.Witness.LeftAt)
	if got := fmt.Sprint(passed, " and ", written); got != "?{n > 0}. nat{n-1} and a * a" {
		t.Errorf("got %s", got)
	}
}

func TestEveryHeadKeepsAPositionOfItsForm(t *testing.T) {
	language, heads := equalitytest.Language{Extended: true, Conditionals: true}, 0
	testenv.Check(t, 60, func(t *rapid.T) {
		sig := language.Signatures().Draw(t, "signature")
		tree := language.Types(sig).Draw(t, "type")
		c, _ := equality.New(sig)
		ps := originals(sig.Decls(), tree)
		for range 10 {
			want, _ := c.Scope().Unfold(ctx, tree)
			head, err := ps.Unfold(ctx, c.Scope(), tree)
			var parts []types.Type
			for _, part := range types.Parts(head) {
				parts = append(parts, part)
			}
			if _, isEnd := head.(*types.Mirror); err != nil || isEnd || parts == nil {
				return // past a quantifier, its variable may be unbound
			}
			if _, written := ps.Find(head, equality.Location{}); head.String() != want.String() || reflect.TypeOf(written) != reflect.TypeOf(head) {
				t.Fatalf("%v unfolds to %v, which is written as %v; want %v", tree, head, written, want)
			}
			heads++
			tree = rapid.SampledFrom(parts).Draw(t, "part")
		}
	})
	if heads < 100 {
		t.Errorf("only %d heads were seen", heads)
	}
}
