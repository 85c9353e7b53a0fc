package equality_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// parsed reads one part of the text form.
func parsed[T any](tb testing.TB, text string, read func(*syntax.Parser) T) T {
	tb.Helper()
	source, _ := syntax.NewSource("", []byte(text))
	p := syntax.Config{}.Parser(source, source.Span())
	part := read(p)
	if p.Err() != nil || p.Peek().Kind != syntax.End {
		tb.Fatalf("%s: %v", text, p.Err())
	}
	return part
}

// typeOf reads a type in which a, b, c, x and y are type variables.
func typeOf(tb testing.TB, text string) types.Type {
	tb.Helper()
	return parsed(tb, text, func(p *syntax.Parser) types.Type { return p.Type("a", "b", "c", "x", "y") })
}

// claimsOf reads a list such as `a <= b, c = 1`.
func claimsOf(tb testing.TB, text string) []signature.Premise {
	tb.Helper()
	return parsed(tb, text, func(p *syntax.Parser) (claims []signature.Premise) {
		for more := text != ""; more; more = p.Accept(",") {
			left, subtype := p.Type("a", "b", "c", "x", "y"), p.Next().Text == "<="
			claims = append(claims, signature.Premise{Left: left, Right: p.Type("a", "b", "c", "x", "y"), Subtype: subtype})
		}
		return claims
	})
}

// scopeOf returns the scope of some params, such as {n | n > 0}.
func scopeOf(tb testing.TB, c *equality.Checker, text string) *equality.Scope {
	tb.Helper()
	params := parsed(tb, text, (*syntax.Parser).Params)
	return enter(c, params.Vars, params.Sorts, params.Constraint)
}

func enter(c *equality.Checker, vars []arith.Var, sorts []arith.Sort, constraint arith.Prop) *equality.Scope {
	s := c.Scope()
	sorts = slices.Concat(sorts, make([]arith.Sort, len(vars)))
	for i, x := range vars {
		s = s.Bind(x, sorts[i])
	}
	return s.Assume(constraint)
}

// padded returns a scope that is large enough to have an index.
func padded(s *equality.Scope) *equality.Scope {
	for i := range 40 {
		x := arith.Var(fmt.Sprint("pad", i))
		s = s.Bind(x, arith.Integer).Assume(arith.Lt(x, arith.Int(int64(-i))))
	}
	return s
}

func askIn(s *equality.Scope, claim signature.Premise) (equality.Result, error) {
	if claim.Subtype {
		return s.Subtype(ctx, claim.Left, claim.Right)
	}
	return s.Equal(ctx, claim.Left, claim.Right)
}

const shapes = `
	type shape = +{ circle : 1, square : 1, line : 1 }
	type round = +{ circle : 1 }
	type closed = +{ circle : 1, square : 1 }
	type thin = +{ circle : 1, line : 1 }
	type list[e] = +{ nil : 1, cons : e * list[e] }
	type nat{n} = +{ zero : ?{n = 0}. 1, succ : ?{n > 0}. nat{n-1} }
	type quota[e]{n} = &{ use : !{n > 0}. e * quota[e]{n-1} }
	type spent[e]{k}{n} = &{ use : !{2*k < 2*n}. e * spent[e]{k+2}{n+1} }`

func TestAFaultInAScopeIsTheErrorOfEachLaterQuestion(t *testing.T) {
	n, cyclic := arith.Var("n"), &arith.Complement{}
	cyclic.Operand = cyclic
	small := checker(t, nil).Scope().Bind(n, arith.Natural)
	for _, sound := range []*equality.Scope{small, padded(small)} {
		for _, tt := range []struct {
			scope *equality.Scope
			want  signature.Code
		}{
			{sound.Bind(n, arith.Integer), signature.Duplicate},
			{sound.Bind("", arith.Natural), signature.Malformed},
			{sound.Bind("m", 7), signature.Malformed},
			{sound.Assume(arith.Gt(arith.Var("m"), n)).Bind("m", arith.Natural), signature.Unbound},
			{sound.Assume(arith.Gt(nil, n)), signature.Malformed},
			{sound.Assume(cyclic), signature.TooLarge},
			{sound.Suppose(signature.Premise{Left: types.Var("a"), Right: types.Name("nowhere")}), signature.Undefined},
		} {
			s := tt.scope.Assume(arith.False)
			_, entails := s.Entails(ctx, arith.True)
			_, equal := s.Equal(ctx, types.One, types.One)
			_, unfold := s.Unfold(ctx, types.One)
			for _, err := range []error{entails, equal, unfold, s.Validate(ctx, types.One)} {
				var fault *signature.Error
				if !errors.As(err, &fault) || fault.Code != tt.want {
					t.Errorf("got %v, want a fault that is %v", err, tt.want)
				}
			}
		}
		if _, err := sound.Assume(arith.False).Entails(ctx, arith.Gt(arith.Var("m"), n)); err == nil {
			t.Error("a goal may have an unbound variable")
		}
		if answer, err := sound.Entails(ctx, arith.False); err != nil || answer.Verdict != presburger.Refuted || answer.Values[n] == nil {
			t.Errorf("the scope that was extended has changed: %v, %v", answer, err)
		}
	}
}

// Scopes branch off one another at random, and each answers as all its facts together do.
func TestAScopeAnswersAsItsFactsDo(t *testing.T) {
	sig, _ := load(t, shapes)
	c := checker(t, sig)
	type point struct {
		*equality.Scope
		vars, integers []arith.Var
		facts          []arith.Prop
	}
	verdicts := map[presburger.Verdict]int{}
	testenv.Check(t, 12, func(t *rapid.T) {
		points := []point{{Scope: c.Scope()}}
		for i := range 40 {
			p := points[len(points)-1-rapid.SampledFrom([]int{0, 0, 0, 0, min(i, 2)}).Draw(t, "back")]
			x, sort := arith.Var(fmt.Sprint("x", i)), arith.Sort(rapid.IntRange(0, 1).Draw(t, "sort"))
			p.vars = append(slices.Clip(p.vars), x)
			if sort == arith.Integer {
				p.integers = append(slices.Clip(p.integers), x)
			}
			sum := func(among []arith.Var) arith.Expr {
				return arith.Add(rapid.SampledFrom(among).Draw(t, "variable"), arith.Int(rapid.Int64Range(0, 3).Draw(t, "offset")))
			}
			relation := rapid.SampledFrom([]func(a, b arith.Expr) arith.Prop{arith.Ge, arith.Gt, arith.Eq, arith.Le})
			fact := arith.Prop(arith.True)
			if earlier := p.vars[max(0, len(p.vars)-3) : len(p.vars)-1]; len(earlier) > 0 {
				fact = relation.Draw(t, "relation")(x, sum(earlier))
			}
			p.facts = append(slices.Clip(p.facts), fact)
			p.Scope = p.Bind(x, sort).Assume(fact)
			points = append(points, p)

			other := sum(p.vars)
			goal := relation.Draw(t, "relation")(x, other)
			want, _ := presburger.Entails(ctx, arith.And(p.facts...), goal, presburger.Integers(p.integers...))
			got, err := p.Entails(ctx, goal)
			if err != nil || got.Verdict != want.Verdict {
				t.Fatalf("%v under %v: got %v, %v, want %v", goal, p.Facts(), got.Verdict, err, want.Verdict)
			}
			verdicts[got.Verdict]++
			if refutes, _ := arith.EvalProp(arith.And(arith.And(p.facts...), arith.Not(goal)), got.Values); refutes != (got.Verdict == presburger.Refuted) {
				t.Fatalf("%v under %v: the values are %v", goal, p.Facts(), got.Values)
			}
			r, err := p.Subtype(ctx, types.Assert(arith.True, types.One), types.Assert(goal, types.One))
			if err != nil || (r.Verdict == equality.Success) != (want.Verdict == presburger.Proved) {
				t.Fatalf("the promise %v under %v: got %v, %v", goal, p.Facts(), r, err)
			}
			amount := arith.Sub(x, other)
			natural, _ := p.Entails(ctx, arith.Ge(x, other))
			if err := p.Validate(ctx, types.Pay(amount, types.One)); (err == nil) != (natural.Verdict == presburger.Proved) {
				t.Fatalf("the amount %v under %v: got %v", amount, p.Facts(), err)
			}
		}
	})
	if verdicts[presburger.Proved] < 50 || verdicts[presburger.Refuted] < 50 {
		t.Errorf("the questions are lopsided: %v", verdicts)
	}
}

// processes say what step i assumes and asks, of its own number x, the one before, and the first.
var processes = map[string]func(i arith.Expr, x, before, first arith.Var) (fact, goal arith.Prop){
	"local": func(_ arith.Expr, x, before, _ arith.Var) (fact, goal arith.Prop) {
		return arith.Gt(x, before), arith.Ge(arith.Sub(x, arith.Int(1)), before)
	},
	"rising": func(i arith.Expr, x, before, first arith.Var) (fact, goal arith.Prop) {
		return arith.Gt(x, before), arith.Ge(x, arith.Add(first, i))
	},
	"counting": func(i arith.Expr, x, before, first arith.Var) (fact, goal arith.Prop) {
		return arith.Eq(arith.Add(x, arith.Int(1)), before), arith.Eq(arith.Add(x, i), first)
	},
	"bounded": func(_ arith.Expr, x, _, first arith.Var) (fact, goal arith.Prop) {
		return arith.Lt(x, first), arith.Lt(x, arith.Int(1e9))
	},
}

// runProcess returns the steps that the last question took. It may ask each goal as the promise of a type.
func runProcess(tb testing.TB, name string, length int, asType bool) (steps int64) {
	c, _ := equality.New(nil)
	first := arith.Var("x0")
	s, before := c.Scope().Bind(first, arith.Natural).Assume(arith.Lt(first, arith.Int(1e9))), first
	for i := 1; i <= length; i++ {
		x := arith.Var(fmt.Sprint("x", i))
		fact, goal := processes[name](arith.Int(int64(i)), x, before, first)
		s = s.Bind(x, arith.Natural).Assume(fact)
		before = x
		if asType {
			r, err := s.Subtype(ctx, types.Assert(arith.True, types.One), types.Assert(goal, types.One))
			if err != nil || r.Verdict != equality.Success {
				tb.Fatalf("%s, step %d: got %v, %v", name, i, r, err)
			}
			steps = r.Steps
			continue
		}
		answer, err := s.Entails(ctx, goal)
		if err != nil || answer.Verdict != presburger.Proved {
			tb.Fatalf("%s, step %d: got %v, %v", name, i, answer, err)
		}
		steps = answer.Steps
	}
	return steps
}

func TestAQuestionCostsNoMoreInALongProcess(t *testing.T) {
	for name := range processes {
		for _, asType := range []bool{false, true} {
			if short, long := runProcess(t, name, 50, asType), runProcess(t, name, 400, asType); short == 0 || long > short*3/2 {
				t.Errorf("%s: a question takes %d steps after 50 facts, and %d after 400", name, short, long)
			}
		}
	}
}

func BenchmarkProcess(b *testing.B) {
	for _, name := range []string{"local", "rising", "counting", "bounded"} {
		for _, length := range []int{200, 2000} {
			for _, question := range []string{"entails", "subtype"} {
				b.Run(fmt.Sprint(question, "/", name, "/", length), func(b *testing.B) {
					for b.Loop() {
						runProcess(b, name, length, question == "subtype")
					}
				})
			}
		}
	}
}

func TestAScopeUnfoldsAsFarAsItsFactsGo(t *testing.T) {
	sig, _ := load(t, shapes)
	n := arith.Var("n")
	either := types.If(arith.Gt(n, arith.Int(0)), typeOf(t, "round"), typeOf(t, "({n}) list[a]"))
	for _, tt := range []struct {
		params string
		t      types.Type
		want   string
	}{
		{"{n}", either, either.String()},
		{"{n | n > 5}", either, "+{ circle : 1 }"},
		{"{n | n > 5}", types.Dual(either), "&{ circle : dual(1) }"},
		{"{n | n < 1}", either, "+{ nil : 1, cons : a * list[a] }"},
		{"{n}", typeOf(t, "({n}) round"), "({n}) round"},
		{"{n | n > 5}", typeOf(t, "nat{n-1-1}"), "+{ zero : ?{n-2 = 0}. 1, succ : ?{n-2 > 0}. nat{n-2-1} }"},
	} {
		s := scopeOf(t, checker(t, sig), tt.params)
		for _, s := range []*equality.Scope{s, padded(s)} {
			if got, err := s.Unfold(ctx, tt.t); err != nil || got.String() != tt.want {
				t.Errorf("%v in %s: got %v, %v, want %s", tt.t, tt.params, got, err, tt.want)
			}
		}
	}
}

func TestUnfoldRefusesATypeThatNeverComesToAMessage(t *testing.T) {
	s := checker(t, nil).Scope()
	for _, text := range []string{"rec x. ({0}) x", "rec x{k = 0}. if(k >= 0, x{k+1}, 1)"} {
		var fault *signature.Error
		if _, err := s.Unfold(ctx, typeOf(t, text)); !errors.As(err, &fault) || fault.Code != signature.NotContractive {
			t.Errorf("%s: got %v", text, err)
		}
	}
	if head, err := s.Unfold(ctx, typeOf(t, strings.Repeat("({0}) ", 200)+"1")); err != nil || head != types.One {
		t.Errorf("after many delays of 0: got %v, %v", head, err)
	}
}

func TestPremises(t *testing.T) {
	const yes, no, open = equality.Success, equality.Counterexample, equality.Unknown
	sig, _ := load(t, shapes)
	c := checker(t, sig)
	for _, tt := range []struct {
		premises, claim, why string
		want                 equality.Verdict
	}{
		{"a <= closed", "list[a] <= list[shape]", "through the bound", yes},
		{"a <= closed", "list[a] <= list[round]", "false at the bound", no},
		{"a <= closed", "closed <= a", "true at the bound alone", open},
		{"a <= closed", "a = closed", "true at the bound alone", open},
		{"a = closed", "closed <= a", "an equality serves both ways", yes},
		{"round <= a", "a -o 1 <= round -o 1", "a lower bound", yes},
		{"round <= a", "closed <= a", "false at the lower bound", no},
		{"b <= a, a <= closed", "b <= shape", "a chain", yes},
		{"b <= a, a <= closed", "b <= round", "false with both at the end of the chain", no},
		{"a <= b, b <= a", "a <= round", "a cycle has no bound", no},
		{"round <= a, a <= shape", "closed <= a", "false at the second bound", no},
		{"a <= shape, a <= closed", "a <= round", "only the second bound meets both", no},
		{"a <= closed, a <= thin", "a <= round", "true, though false at either bound", open},
		{"a <= closed, shape <= a", "a <= round", "no type meets the premises", open},
		{"a <= +{ next : a }", "a <= rec x. +{ next : x }", "a bound that mentions its variable", yes},
		{"a <= +{ next : a }", "a <= +{ next : 1 }", "false of the recursive type", no},
		{"dual(a) <= dual(closed)", "shape <= a", "dual turns the bound round", no},
		{"a <= nat{n}", "a <= nat{n+1}", "false at the bound", no},
		{"a <= round", "quota[a]{n} <= spent[shape]{0}{n}", "needs the premise and an invariant", yes},
		{"a <= round", "quota[b]{n} <= spent[b]{0}{n}", "needs an invariant alone", yes},
		{"a <= round", "round <= b", "false whatever a is", no},
		{"nat{n} = nat{0}", "list[nat{n}] = list[nat{0}]", "a premise needs no type variable", yes},
		{"nat{n} = nat{0}", "nat{n} = nat{1}", "false where n is 0, which meets it", no},
		{"shape <= round", "1 <= round", "holds of nothing, and so has no counterexample", open},
	} {
		s := scopeOf(t, c, "{n}")
		for _, p := range claimsOf(t, tt.premises) {
			s = s.Suppose(p)
		}
		for _, s := range []*equality.Scope{s, padded(s)} {
			r, err := askIn(s, claimsOf(t, tt.claim)[0])
			if err != nil || r.Verdict != tt.want || r.Verdict == open && r.Reason.Cause != equality.CausePremises {
				t.Errorf("%s if %s: got %v, %v, want %v (%s)", tt.claim, tt.premises, r, err, tt.want, tt.why)
			}
			if _, err := r.Proof.Decls(); err != nil {
				t.Errorf("%s if %s: %v", tt.claim, tt.premises, err)
			}
		}
	}
}
