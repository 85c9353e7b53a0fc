package equality_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

const operands = shapes + `
	type text  type word <= text  type number <= text  type digits <= word, number  type bytes
	type top1  type top2  type low1 <= top1, top2  type low2 <= top1, top2
	type ping = +{ ping : &{ ack : ping, nak : 1 } }
	type pong = +{ ping : &{ ack : pong }, pong : 1 }
	type pays{n} = +{ go : |{n}> pays{n+1}, left : 1 }
	type paid{n} = +{ go : |{n}> paid{n+1}, right : 1 }
	type takes{n} = &{ use : !{n > 0}. takes{n-1}, left : 1 }
	type took{n} = &{ use : !{n > 1}. took{n-1}, right : 1 }
	type sends[e] = +{ go : e * ?[b]. sends[b], left : 1 }
	type sent[e] = +{ go : e * ?[b]. sent[b], right : 1 }`

func TestBounds(t *testing.T) {
	sig, _ := load(t, operands)
	const none, inexact = "none", "inexact "
	for _, tt := range []struct{ how, a, b, want string }{
		{"join", "round", "shape", "shape"},
		{"meet", "round", "shape", "round"},
		{"join", "closed", "thin", "+{ circle : 1, square : 1, line : 1 }"},
		{"meet", "closed", "thin", "+{ circle : 1 }"},
		{"meet", "+{ p : 1 }", "+{ q : 1 }", none},
		{"join", "&{ p : 1, q : round }", "&{ p : round, q : thin, r : 1 }", "&{ q : thin }"},
		{"join", "closed -o closed", "thin -o round", "+{ circle : 1 } -o closed"},
		{"join", "dual(closed)", "dual(thin)", "&{ circle : dual(1) }"},
		{"join", "ping", "pong", "pong"},
		{"join", "list[closed]", "list[thin]", "rec x. +{ nil : 1, cons : +{ circle : 1, square : 1, line : 1 } * x }"},
		{"join", "word", "number", "text"},
		{"meet", "word", "number", "digits"},
		{"join", "dual(word)", "dual(number)", "dual(digits)"},
		{"join", "word", "bytes", none},
		{"join", "low1", "low2", inexact + "top1"},
		{"join", "a", "b", none},
		{"join", "() ({n}) closed", "({n+1}) thin", "({n+1}) +{ circle : 1, square : 1, line : 1 }"},
		{"join", "|{n}> 1", "|{1}> 1", none},
		{"join", "!{n > 0}. |{n}> 1", "!{n < 5}. |{1}> 1", "!{n = 1}. |{n}> 1"},
		{"join", "!i. closed", "!j:int. thin", "!i. +{ circle : 1, square : 1, line : 1 }"},
		{"join", "pays{n}", "paid{n}", "rec x{n1 = n}. +{ go : |{n1}> x{n1+1}, left : 1, right : 1 }"},
		{"join", "takes{n}", "took{n}", "rec x{n1 = n}. &{ use : !{n1 >= 2}. x{n1-1} }"},
		{"join", "sends[1]", "sent[1]", "+{ go : 1 * rec x. ?[b]. +{ go : b * x, left : 1, right : 1 }, left : 1, right : 1 }"},
		{"silent join", "+{ p : 1, q : 1 }", "+{ p : round }", "+{ p : !{false}. 1, q : 1 }"},
		{"silent join", "1", "round", none},
		{"silent meet", "+{ p : 1 }", "+{ q : 1 }", "+{ p : ?{false}. 1 }"},
		{"silent join", "!i. !{i < 8}. closed", "!i. thin", "!i. !{i <= 7}. +{ circle : 1, square : 1, line : 1 }"},
		{"bounded join", "a", "thin", inexact + "+{ circle : 1, square : 1, line : 1 }"},
		{"bounded meet", "+{ p : a, q : 1 }", "+{ p : shape, r : 1 }", inexact + "+{ p : a }"},
	} {
		var opts []equality.Option
		if strings.HasPrefix(tt.how, "silent") {
			opts = append(opts, equality.SilentGuards())
		}
		s := scopeOf(t, checker(t, sig, opts...), "{n}")
		if strings.HasPrefix(tt.how, "bounded") {
			s = s.Suppose(claimsOf(t, "a <= closed")[0])
		}
		bound, err := boundOf(s, typeOf(t, tt.a), typeOf(t, tt.b), strings.HasSuffix(tt.how, "join"))
		got := none
		if bound.Type != nil {
			got = bound.Type.String()
		}
		if !bound.Exact {
			got = inexact + got
		}
		if err != nil || got != tt.want {
			t.Errorf("%s of %s and %s: got %s, %v, want %s", tt.how, tt.a, tt.b, got, err, tt.want)
		}
	}
}

func boundOf(s *equality.Scope, a, b types.Type, join bool) (equality.Bound, error) {
	if join {
		return s.Join(ctx, a, b)
	}
	return s.Meet(ctx, a, b)
}

// plainTypes draws definitions t0, t1, ... without indices. So few forms make many of them related.
func plainTypes(t *rapid.T, count int) (*signature.Signature, []types.Type) {
	var names []types.Type
	for i := range count {
		names = append(names, types.Name(fmt.Sprint("t", i)))
	}
	var decls []signature.Decl
	for i := range count {
		choice := &types.Choice{Polarity: types.Polarity(i % 2)}
		for _, label := range rapid.SliceOfNDistinct(rapid.SampledFrom([]string{"p", "q", "r"}), 1, 3, rapid.ID).Draw(t, "labels") {
			pick := func() types.Type { return names[(2*rapid.IntRange(0, count).Draw(t, "name")+i+1)%count] }
			next := pick()
			switch kind := rapid.IntRange(0, 9).Draw(t, "kind"); {
			case label == "r" && kind < 8:
				next = types.One
			case label == "q" && kind < 7:
				next = &types.Channel{Polarity: choice.Polarity, Payload: pick(), Next: next}
			}
			choice.Branches = append(choice.Branches, types.On(label, next))
		}
		decls = append(decls, signature.Def{Name: fmt.Sprint("t", i), Body: choice})
	}
	sig, err := signature.New(decls...)
	if err != nil {
		t.Fatal(err)
	}
	return sig, names
}

// isBest fails unless a bound is one, and lies within each of the others that is.
func isBest(t *rapid.T, s *equality.Scope, a, b types.Type, join bool, others []types.Type) equality.Bound {
	within := func(inner, outer types.Type) equality.Verdict {
		if !join {
			inner, outer = outer, inner
		}
		r, err := s.Subtype(ctx, inner, outer)
		if err != nil {
			t.Fatal(err)
		}
		return r.Verdict
	}
	bound, err := boundOf(s, a, b, join)
	if err != nil || bound.Type != nil && (within(a, bound.Type) != equality.Success || within(b, bound.Type) != equality.Success) {
		t.Fatalf("%v and %v: got %v, %v", a, b, bound, err)
	}
	for _, other := range others {
		if bound.Exact && other != nil && within(a, other) == equality.Success && within(b, other) == equality.Success &&
			(bound.Type == nil || within(bound.Type, other) == equality.Counterexample) {
			t.Fatalf("%v and %v: got %v, which does not beat %v", a, b, bound, other)
		}
	}
	return bound
}

func TestBoundsOfPlainTypesAreExact(t *testing.T) {
	made := 0
	testenv.Check(t, 60, func(t *rapid.T) {
		sig, names := plainTypes(t, 6)
		var opts []equality.Option
		if rapid.Bool().Draw(t, "silent") {
			opts = append(opts, equality.SilentGuards())
		}
		c, _ := equality.New(sig, opts...)
		join := rapid.Bool().Draw(t, "join")
		// A bound of three is a bound of two, and is worked out in another order.
		var ofThree equality.Bound
		if ofTwo := isBest(t, c.Scope(), names[2], names[4], join, names); ofTwo.Type != nil {
			ofThree = isBest(t, c.Scope(), names[0], ofTwo.Type, join, names)
		}
		bound := isBest(t, c.Scope(), names[0], names[2], join, append(names, ofThree.Type))
		if !bound.Exact {
			t.Fatalf("%v\nthe bound of t0 and t2 is not exact: %v", sig.Decls(), bound)
		}
		if bound.Type != nil && !slices.Contains(names, bound.Type) {
			made++
		}
	})
	if made < 15 {
		t.Errorf("only %d bounds are new types", made)
	}
}

func TestBoundsOfGeneratedPairs(t *testing.T) {
	tally := map[string]int{}
	testenv.Check(t, 40, func(t *rapid.T) {
		language := equalitytest.Language{Extended: true, Silent: rapid.Bool().Draw(t, "silent")}
		pair := language.MutatedPairs().Draw(t, "pair")
		c, q := checkerFor(pair, language), pair.Query
		s := enter(c, q.Vars, q.Sorts, q.Constraints)
		// The labels keep either side from being the answer.
		a, b := types.Plus(types.On("both", q.Left), types.On("p", types.One)), types.Plus(types.On("both", q.Right), types.On("q", types.One))
		either := func(t types.Type) types.Type {
			return types.Plus(types.On("both", t), types.On("p", types.One), types.On("q", types.One))
		}
		bound := isBest(t, s, a, b, true, []types.Type{either(q.Left), either(q.Right)})
		tally[fmt.Sprint("found ", bound.Type != nil, ", exact ", bound.Exact)]++
	})
	t.Log(tally)
}
