package equality_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

const patterns = shapes + `
	type t{n} = |{n}> +{ again : t{n} }
	type u{n} = |{n}> +{ again : |{n}> +{ again : u{n} } }
	type pair{i}{j} = |{i}> |{j}> 1
	type upto{n} = &{ use : !{n > 0}. upto{n-1} }
	type ghost[e]{n} = 1
	type count[e]{n} = +{ more : ?{n > 0}. count[e]{n-1}, done : ?{n = 0}. e }
	type total{n}{sum} = +{ more : ?{n > 0}. total{n-1}{sum+2}, done : ?{n = 0}. t{sum} }
	type tree[k] = +{ leaf : k, node : tree[tree[k]] }`

// unknownsIn takes x and y for type unknowns, m and k for naturals, and z for an integer.
func unknownsIn(claims []signature.Premise) (u equality.Unknowns) {
	var sides []types.Type
	for _, c := range claims {
		sides = append(sides, c.Left, c.Right)
	}
	all := types.Instance("all", sides)
	u.Types = slices.DeleteFunc(types.FreeTypeVars(all), func(a types.Var) bool { return a != "x" && a != "y" })
	u.Naturals = slices.DeleteFunc(types.FreeVars(all), func(x arith.Var) bool { return x != "m" && x != "k" })
	u.Integers = slices.DeleteFunc(types.FreeVars(all), func(x arith.Var) bool { return x != "z" })
	return u
}

func valuesText(values types.Substitution) string {
	var parts []string
	for _, a := range slices.Sorted(maps.Keys(values.Types)) {
		parts = append(parts, fmt.Sprint(a, " := ", values.Types[a]))
	}
	for _, x := range slices.Sorted(maps.Keys(values.Indices)) {
		parts = append(parts, fmt.Sprint(x, " := ", values.Indices[x]))
	}
	return strings.Join(parts, "; ")
}

func TestMatchFindsValues(t *testing.T) {
	sig, _ := load(t, patterns)
	for _, tt := range []struct{ scope, claims, want, why string }{
		{"", "+{ l : x } = +{ l : 1 }", "x := 1", "a part"},
		{"{n}", "t{2*m+1} = t{2*n+3}", "m := n+1", "a linear equation"},
		{"{n}", "t{m-1} = u{n}", "m := n+1", "other names, and not valid before"},
		{"{n | 2 | n}", "t{2*m} = t{n}", "m := n div 2", "a fact makes the quotient exact"},
		{"{n}", "pair{m+k}{m-k} = pair{3*n+2}{n}", "k := n+1; m := 2*n+1", "two equations"},
		{"{n}", "t{z+5} = t{n}", "z := n-5", "an integer may be negative"},
		{"{n}", "t{m+k} = t{n}", "k := n; m := 0", "any solution of one equation"},
		{"{n}", "({m}) () 1 = ({n}) ({3}) 1", "m := n+2", "delays add up"},
		{"{n}", "() x = ({n+1}) round", "x := ({n}) +{ circle : 1 }", "the rest of a delay"},
		{"", "list[x] = +{ nil : 1, cons : round * list[round] }", "x := round", "up to unfolding"},
		{"", "dual(x) = list[round]", "x := dual(list[round])", "up to dual"},
		{"", "dual(x * y) = round -o closed", "x := round; y := dual(closed)", "dual leaves a payload as it is"},
		{"", "+{ p : ?{false}. x, q : x } = +{ p : ?{false}. round, q : closed }", "x := closed", "nothing from behind a false promise"},
		{"{n | n < 3}", "+{ p : ?{n > 5}. t{m}, q : t{m} } = +{ p : ?{n > 5}. t{7}, q : u{n} }", "m := n", "false by the facts"},
		{"", "round * closed * 1 <= x * x * 1", "x := closed", "the greater of two lower limits"},
		{"", "closed <= x, thin <= x", "x := +{ circle : 1, square : 1, line : 1 }", "their join"},
		{"", "x <= closed, x <= thin", "x := +{ circle : 1 }", "their meet"},
		{"", "round -o 1 <= x -o 1, x <= shape", "x := round", "a payload that is received"},
		{"{n}", "upto{m} <= upto{3}, upto{m} <= upto{n}", "m := max(3, n)", "enough for both"},
		{"{n}", "upto{m} <= upto{n}, t{m} = u{n+1}", "m := n+1", "a potential counts for more than a name"},
		{"{n}", "?i. ?{i <= m}. 1 = ?j. ?{j < n+2}. 1", "m := n+1", "from promises"},
		{"{n}", "?i. ?{i = n}. x = ?j. ?{j = n}. t{j}", "x := t{n}", "a number that a promise fixes"},
		{"{n}", "!i. t{i+m} = !j. t{j+n}", "m := n", "a number that cancels"},
		{"{n}", "ghost[x]{m-1} = ghost[round]{n}", "x := round; m := n+1", "parameters that are not used"},
		{"", "count[x]{5} = total{5}{0}", "x := t{10}", "five rounds away"},
		{"", "count[x]{1000} = total{1000}{0}", "x := |{2000}> +{ again : t{2000} }", "a thousand rounds away"},
		{"", "tree[x] = tree[tree[round]]", "x := tree[round]", "arguments that grow"},
		{"{n}", "t{n} <= x, x <= t{m}", "x := t{n}; m := n", "through another unknown"},
		{"", "x = +{ l : x }", "x := rec x. +{ l : x }", "an unknown within its own value"},
		{"{n}", "if(n > 0, t{m-1}, ghost[1]{k}) = if(n > 0, t{n}, ghost[1]{7})", "k := 7; m := n+1", "names behind conditionals"},
		{"{n}", "if(n > 0, x, round) = if(n = 0, round, nat{n-1})", "x := if(n = 0, round, nat{n-1})", "a branch alone would not be valid"},
		{"", "?[c]. c * x = ?[b]. b * round", "x := round", "under a type that is sent"},
	} {
		claims := claimsOf(t, tt.claims)
		for _, opts := range [][]equality.Option{nil, {equality.SilentGuards()}} {
			got, err := scopeOf(t, checker(t, sig, opts...), tt.scope).Match(ctx, unknownsIn(claims), claims...)
			if err != nil || got.Verdict != equality.Success || opts == nil && valuesText(got.Values) != tt.want {
				t.Errorf("%s, %d options: got %s, %v %s, %v, want %s (%s)", tt.claims, len(opts), valuesText(got.Values), got.Verdict, got.Detail, err, tt.want, tt.why)
			}
		}
	}
}

func TestMatchExplainsItsBestAttempt(t *testing.T) {
	sig, _ := load(t, patterns)
	s := scopeOf(t, checker(t, sig), "{n}")
	for _, tt := range []struct {
		claims, want string
		claim        int
	}{
		{"x * x * 1 = round * closed * 1", "x := round", 0},
		{"t{m+1} = t{n}", "m := max(n-1, 0)", 0},
		{"t{2*m} = t{n}", "m := n div 2", 0},
		{"list[closed] <= list[x], x <= round", "x := closed", 1},
		{"round * " + strings.Repeat("1 * ", 20) + "closed * 1 <= x * " + strings.Repeat("1 * ", 20) + "x * thin", "x := closed", 0},
		{"?i. x = ?i. t{i}", "x := t{0}", 0},
	} {
		claims := claimsOf(t, tt.claims)
		got, err := s.Match(ctx, unknownsIn(claims), claims...)
		if err != nil || got.Verdict != equality.Counterexample || got.Witness == nil || got.Claim != tt.claim || valuesText(got.Values) != tt.want {
			t.Errorf("%s: got %s, %v of claim %d, %v", tt.claims, valuesText(got.Values), got.Verdict, got.Claim, err)
		}
	}
	constrained := equality.Unknowns{Naturals: []arith.Var{"m"}, Constraint: arith.Gt(arith.Var("m"), arith.Int(0))}
	if got, _ := s.Match(ctx, constrained, claimsOf(t, "t{m} = t{n}")...); got.Verdict == equality.Success {
		t.Error("the constraint of the unknowns is not checked")
	}
	bounded := s.Suppose(claimsOf(t, "a <= list[round]")[0])
	if got, _ := bounded.Match(ctx, equality.Unknowns{Types: []types.Var{"x"}}, claimsOf(t, "a <= list[x]")...); valuesText(got.Values) != "x := round" {
		t.Errorf("through a premise: got %+v", got)
	}
	var fault *signature.Error
	if _, err := s.Match(ctx, equality.Unknowns{}, claimsOf(t, "1 = 1, 1 = t{m}")...); !errors.As(err, &fault) || fault.Decl != 1 || fault.Code != signature.Unbound {
		t.Errorf("an unbound variable: got %v", err)
	}
}

func TestInferenceRefusesACyclicTreeAndStopsWithItsContext(t *testing.T) {
	cyclic := &types.Channel{Payload: types.One}
	cyclic.Next = cyclic
	ended, cancel := context.WithCancel(ctx)
	cancel()
	s, x := checker(t, nil).Scope(), equality.Unknowns{Types: []types.Var{"x"}}
	for _, tt := range []struct {
		ctx  context.Context
		tree types.Type
	}{{ctx, cyclic}, {ended, types.One}} {
		_, match := s.Match(tt.ctx, x, signature.Premise{Left: types.Var("x"), Right: tt.tree})
		_, join := s.Join(tt.ctx, types.One, tt.tree)
		_, meet := s.Meet(tt.ctx, tt.tree, types.One)
		if match == nil || join == nil || meet == nil {
			t.Errorf("got the errors %v, %v and %v", match, join, meet)
		}
	}
	var ps equality.Positions[int]
	ps.Set(cyclic, 1)
	if result := ps.Subst(cyclic, types.Substitution{Types: map[types.Var]types.Type{"x": types.One}}); result != nil {
		t.Errorf("a cyclic tree has an instance: %T", result)
	}
}
