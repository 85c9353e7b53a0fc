package lint_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/lint"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func load(tb testing.TB, text string) *signature.Signature {
	tb.Helper()
	file, err := syntax.Parse("", []byte(text))
	if err != nil {
		tb.Fatal(err)
	}
	sig, err := file.Signature(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	return sig
}

// brief gives each finding from the roots of a line of text, with the word at its place.
func brief(tb testing.TB, text string, opts ...lint.Option) string {
	tb.Helper()
	findings, err := lint.Check(tb.Context(), load(tb, text), nil, opts...)
	if err != nil {
		tb.Fatalf("%s: %v", text, err)
	}
	var all []string
	for _, f := range findings {
		words := []string{f.Kind.String()}
		if f.Start != nil {
			words = append(words, f.Party.String())
		}
		all = append(all, strings.Join(append(words, strings.Fields(text[f.Position.Column-1:])[0]), " "))
	}
	return strings.Join(all, ", ")
}

func TestFindings(t *testing.T) {
	for _, tt := range []struct{ why, text, want string }{
		{"two replies leave a gap", `type s = !n. +{ ok : ?{n < 5}. s, full : ?{n > 5}. s }`, "stuck provider +{"},
		{"a promise about the other's number", `type s = !n. ?{n < 5}. s`, "broken provider ?{n"},
		{"a request that cannot be made", `type s = &{ put : !n. !{n > 10 /\ n < 5}. s, get : s }`, "dead put"},
		{"a label of a stuck choice is dead as well", `type s = +{ a : ?{false}. s }`, "stuck provider +{, dead a"},
		{"a move has all the numbers that follow", `type s{n} = +{ ok : ?x. ?y. ?{x + y < n}. 1 }`, "stuck provider +{"},
		{"without a choice, the place is the first message", `type s = !n. <> ?y. ?{y < n}. 1`, "stuck provider <>"},
		{"a choice begins a move of its own", `type s = +{ a : +{ b : ?{false}. 1 } }`, "stuck provider +{, dead b"},
		{"a branch is taken although the other's promise breaks", `type s = &{ a : ?{false}. 1 }`, "broken provider ?{false}."},
		{"the other's promise ends a move", `type s = &{ a : ?{true}. !{false}. 1 }`, "broken client !{false}."},
		{"a choice that is never reached has no dead branches", `type s = +{ a : 1, b : ?{false}. &{ c : 1 } }`, "dead b"},
		{"an endless move ends before it comes round", `type m := s{0} type s{i} = ?x. ?{i < 3}. s{i+1}`, "stuck provider ?x."},
		{"so a promise may be left over", `type m = +{ a : s{0} } type s{i} = ?{i < 1}. ?x. s{i+1}`, "broken provider ?{i"},
		{"a move that ends passes a place twice", `type m = +{ a : w[w[1]{0}]{1}, b : 1 } type w[k]{n} = ?x. ?{x < n}. k`, "dead a"},
		{"a channel is a conversation, whose sender provides it", `type s = (+{ a : ?{false}. 1, b : ?{false}. 1 }) -o 1`, "stuck provider +{, dead a, dead b"},
		{"its promises are no part of the move", `type s = +{ a : (?{false}. 1) * 1 }`, "broken provider ?{false}."},
		{"it is not sent by a move that cannot be made", `type s = +{ a : (?{false}. 1) * ?{false}. 1, b : 1 }`, "dead a"},
		{"dual turns the party round", `type m := dual(s) type s = ?x. ?{x < 0}. 1`, "stuck client ?x."},
		{"but not that of a channel", `type m := dual(s) type s = (?x. ?{x < 0}. 1) * 1`, "stuck provider ?x."},
		{"a place is reported once", `type m = +{ a : s, b : dual(s) } type s = !n. ?{n < 5}. 1`, "broken provider ?{n"},
		{"a branch lives if one use takes it", `type m = +{ a : s[1]{0}, b : s[m]{1} } type s[k]{n} = &{ x : !{n = 0}. k, y : !{n = 1}. k }`, ""},
		{"a type that was received is an end", `type s = ![a]. a * |{2}> () [] a`, ""},
		{"a root's type parameters are ends", `type s[a] = +{ x : a, y : a -o s[a] }`, ""},
		{"a root's constraint counts", `type s{n | n > 0}{z : int | z*z < n} = ?{n > 0}. ?{z < n}. 1`, ""},
		{"indices called _ may repeat", `type s{_}{_}{n} = ?{n > 0}. 1`, "broken provider ?{n"},
		{"the first of a cycle is its root", `type a = +{ x : b{1} } type b{n} = ?{n > 0}. a`, ""},
		{"a rec", `type s = rec x{i = 0}. &{ up : +{ ok : ?{i < 70000}. x{i+1} } }`, "stuck provider +{"},
		{"loops in loops", `type m := s{0}{0} type s{i}{j} = +{ a : ?{i < 1000}. s{i+1}{j}, b : ?{i = 1000 /\ j < 1000}. s{0}{j+1} }`, "stuck provider +{"},
		{"a counter that wraps", `type m := s{0} type s{i} = +{ a : ?{i < 65535}. s{(i+1) mod 65536}, b : ?{i = 65535}. s{0}, c : ?{i > 65535}. 1 }`, "dead c"},
		{"remainders leave no gap", `type s = !n. +{ a : ?{n mod 1000 < 500}. s, b : ?k. ?{k = n mod 1000 /\ k >= 500}. s }`, ""},
		{"type arguments that grow", `type m := t[1] type t[k] = +{ leaf : k, node : t[t[k]], pair : t[u[k]] } type u[k] = &{ more : k }`, ""},
		{"a fault among them", `type m := t[!{false}. 1] type t[k] = +{ leaf : k, node : t[t[k]] }`, "broken client !{false}."},
		{"one below what is kept of them", `type m := t[1]{0} type t[k]{n} = +{ in : t[+{ out : k }]{n+1}, deep : ?{n = 9}. k, no : ?{n < 0}. k }`, "dead no"},
	} {
		if got := brief(t, tt.text); got != tt.want {
			t.Errorf("%s: got %q, want %q (%s)", tt.text, got, tt.want, tt.why)
		}
	}
}

// A place that cannot be decided is reported as such, and takes no other with it.
func TestUnknownStandsAlone(t *testing.T) {
	const text = `type s = &{ cube : !x. !y. !z. !{x > 0 /\ y > 0 /\ x*x*x + y*y*y = z*z*z}. s, never : !{false}. s, ask : t{0} } ` +
		`type t{n} = +{ a : t{n+2}, odd : ?{n = 7}. 1 }`
	if got, want := brief(t, text, lint.Budget(300_000)), "unknown cube, dead never, dead odd"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := brief(t, `type s = !n. +{ ok : ?{n < 5}. s }`, lint.Budget(0)), "unknown +{, unknown ok"; got != want {
		t.Errorf("without a budget: got %q, want %q", got, want)
	}
}

func TestStarts(t *testing.T) {
	sig := load(t, `type s{n}{m | m < 3} = ?{n + m <> 7}. 1  type idle = ?{true}. idle`)
	for _, tt := range []struct {
		start types.Type
		want  string
	}{
		{types.Name("s", arith.Int(1), arith.Int(2)), "[]"},
		{types.Name("s", arith.Var("k"), arith.Int(2)), "[1:24: broken: the provider cannot keep its promise n+m <> 7\n    from s{k}{2} with k = 5]"},
		{types.Assume(arith.False, types.One), "[broken: the client cannot keep its promise false\n    from !{false}. 1]"},
	} {
		if findings, err := lint.Check(t.Context(), sig, []types.Type{tt.start}); err != nil || fmt.Sprint(findings) != tt.want {
			t.Errorf("%v: got %v, %v", tt.start, findings, err)
		}
	}
	for _, start := range []types.Type{nil, types.Name("other"), types.Name("s", arith.Int(1), arith.Int(3)), types.Name("idle")} {
		if _, err := lint.Check(t.Context(), sig, []types.Type{start}); !errors.As(err, new(signature.Errors)) {
			t.Errorf("%v: got %v", start, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := lint.Check(ctx, sig, []types.Type{types.Name("s")}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// large has a ring of states that each count to a limit of their own, and a fault in every tenth.
func large(states int) string {
	var text strings.Builder
	text.WriteString("type main := s0{0}{0} ")
	for i := range states {
		full := ">="
		if i%10 == 9 {
			full = ">"
		}
		fmt.Fprintf(&text, `type s%[1]d{n}{total} = &{ put : !size. !{size <= 1500}. +{ ok : ?{n < %[2]d}. s%[1]d{n+1}{total+size}, `+
			`full : ?{n %[3]s %[2]d}. s%[1]d{n}{total} }, sum : ?k. ?{k = total}. s%[1]d{n}{total}, next : s%[4]d{0}{total}, quit : 1 } `,
			i, 100+i, full, (i+1)%states)
	}
	return text.String()
}

func TestLargeProtocol(t *testing.T) {
	if got, want := brief(t, large(50)), strings.Repeat(", stuck provider +{, dead full", 5)[2:]; got != want {
		t.Errorf("got %q", got)
	}
}

func BenchmarkLarge(b *testing.B) {
	for _, states := range []int{10, 100, 300} {
		sig := load(b, large(states))
		b.Run(fmt.Sprint(6*states, " branches"), func(b *testing.B) {
			for b.Loop() {
				if findings, err := lint.Check(b.Context(), sig, nil); err != nil || len(findings) != states/5 {
					b.Fatal(len(findings), err)
				}
			}
		})
	}
}

func ExampleCheck() {
	file, _ := syntax.Parse("stock.rast", []byte(`
		type shop := stock{30}
		type stock{n} = &{ buy : +{ sold : ?{n > 0}. stock{n-1} } }`))
	sig, _ := file.Signature(context.Background())
	findings, _ := lint.Check(context.Background(), sig, nil)
	fmt.Println(findings[0])
	// Output:
	// stock.rast:3:28: stuck: the provider is to send, and has no move
	//     from shop
	//     30 times:
	//       client sends buy
	//       provider sends sold
	//     client sends buy
}

func TestManual(t *testing.T) { testenv.ShownIn(t, "../docs/lint.md", "lint_test.go") }
