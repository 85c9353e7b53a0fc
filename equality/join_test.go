package equality_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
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
	type gate{n} = if(n < 8, &{ in : gate{n+1}, left : 1 }, +{ out : gate{n div 2} })
	type door{n} = if(8 > n, &{ in : door{n+1}, right : 1 }, +{ out : door{n div 2} })
	type tree[e] = +{ leaf : e, node : tree[tree[e]] }
	type bush[e] = +{ leaf : e, node : bush[bush[e]], twig : e }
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
		{"join", "gate{n}", "door{n}", "rec x{n1 = n}. if(n1 <= 7, &{ in : x{n1+1} }, +{ out : x{n1 div 2} })"},
		{"meet", "if(n > 0, closed, 1)", "if(n > 0, thin, 1)", "if(n > 0, +{ circle : 1 }, 1)"},
		{"join", "+{ p : tree[1], q : 1 }", "+{ p : bush[1], r : 1 }", "+{ p : bush[1], q : 1, r : 1 }"},
		{"join", "tree[closed]", "tree[thin]", inexact + "tree[+{ circle : 1, square : 1, line : 1 }]"},
		{"join", "dual(tree[tree[closed]])", "dual(tree[tree[thin]])", inexact + "dual(tree[tree[+{ circle : 1 }]])"},
		{"join", "sends[1]", "sent[1]", "+{ go : 1 * rec x. ?[b]. +{ go : b * x, left : 1, right : 1 }, left : 1, right : 1 }"},
		{"silent join", "+{ p : 1, q : 1 }", "+{ p : round }", "+{ p : !{false}. 1, q : 1 }"},
		{"silent join", "1", "round", none},
		{"silent meet", "+{ p : 1 }", "+{ q : 1 }", "+{ p : ?{false}. 1 }"},
		{"silent join", "!i. !{i < 8}. closed", "!i. thin", "!i. !{i <= 7}. +{ circle : 1, square : 1, line : 1 }"},
		{"bounded join", "a", "thin", inexact + "+{ circle : 1, square : 1, line : 1 }"},
		{"bounded meet", "+{ p : a, q : 1 }", "+{ p : shape, r : 1 }", "+{ p : a }"},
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

// Each premise makes the left type a subtype of the right, though it gives no variable a bound.
func TestABoundIsNotCalledExactWhereAPremiseMaySayMore(t *testing.T) {
	sig, _ := load(t, shapes)
	for _, tt := range []struct{ premise, claim string }{
		{"list[a] <= list[b]", "a <= b"},
		{"() a <= () round", "a <= thin"},
		{"nat{n} = nat{0}", "|{n}> 1 <= |{0}> 1"},
	} {
		s, claim := scopeOf(t, checker(t, sig), "{n}").Suppose(claimsOf(t, tt.premise)[0]), claimsOf(t, tt.claim)[0]
		if bound, err := s.Join(ctx, claim.Left, claim.Right); err != nil || bound.Exact && bound.Type == nil {
			t.Errorf("the sides of %s if %s: got %v, %v", tt.claim, tt.premise, bound, err)
		}
	}
}

func boundOf(s *equality.Scope, a, b types.Type, join bool) (equality.Bound, error) {
	if join {
		return s.Join(ctx, a, b)
	}
	return s.Meet(ctx, a, b)
}

// In a web each state leads to every other, so nested recs would spell out all paths.
func TestABoundGrowsWithThePairsOfStates(t *testing.T) {
	const states = 9
	for _, promise := range []string{"", "?{true}. "} {
		var text strings.Builder
		for i := range 2 * states {
			web := "ab"[i/states]
			fmt.Fprintf(&text, "type %c%d = %s+{ only_%[1]c%[2]d : 1", web, i%states, promise)
			for next := range states {
				fmt.Fprintf(&text, ", to%d : %c%[1]d", next, web)
			}
			text.WriteString(" }\n")
		}
		sig, _ := load(t, text.String())
		bound, err := checker(t, sig, equality.SilentGuards()).Scope().Join(ctx, state("a", 0), state("b", 0))
		if err != nil || bound.Type == nil || !bound.Exact || len(bound.Type.String()) > 2*text.Len() {
			t.Errorf("with %q: got %.300v, %v", promise, fmt.Sprint(bound), err)
		}
	}
}
