package internal_names_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sessioneq/sessioneq/internal_names"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

func named(text string) string {
	file, err := syntax.Parse("", []byte(text))
	if err != nil {
		return err.Error()
	}
	sig, err := signature.New(file.Decls...)
	if err != nil {
		return err.Error()
	}
	if sig, err = internal_names.Apply(sig); err != nil {
		return err.Error()
	}
	var lines []string
	for _, d := range sig.Decls() {
		lines = append(lines, d.String())
	}
	return strings.Join(lines, "\n")
}

// The paper's Queues v2 becomes its Queues v3.
func ExampleApply() {
	fmt.Println(named(`
		type queue[A]{n} = &{ ins : A -o queue[A]{n+1},
		                      del : +{ none : ?{n = 0}. 1,
		                               some : ?{n > 0}. A * queue[A]{n-1} } }`))
	// Output:
	// type queue[A]{n} = &{ ins : queue_1[A]{n}, del : queue_2[A]{n} }
	// type queue_1[A]{n} = A -o queue[A]{n+1}
	// type queue_2[A]{n} = +{ none : queue_3{n}, some : queue_4[A]{n} }
	// type queue_3{n} = ?{n = 0}. one_1
	// type queue_4[A]{n} = ?{n > 0}. queue_5[A]{n}
	// type one_1 = 1
	// type queue_5[A]{n | n > 0} = A * queue[A]{n-1}
}

func TestApply(t *testing.T) {
	for _, tt := range []struct{ why, text, want string }{
		{
			"a name that is taken is passed over",
			"type t = +{a : +{b : t}} type t_1 = +{c : t}",
			"type t = +{ a : t_2 }\ntype t_2 = +{ b : t }\ntype t_1 = +{ c : t }",
		},
		{
			"delays are summed, also through a name, and get no name",
			"type t{n} = ({n}) +{a : () () t{n+1}}",
			"type t{n} = ({n}) +{ a : ({n+3}) t_1{n+1} }\ntype t_1{n} = +{ a : ({n+3}) t_1{n+1} }",
		},
		{
			"a type argument gets a name",
			"type t[a] = +{a : t[a * a]}",
			"type t[a] = +{ a : t[t_1[a]] }\ntype t_1[a] = a * a",
		},
		{
			"a part takes only the variables that it uses",
			"type t{m}{n} = ?k. ?{k > n}. t{k}{k}",
			"type t{m}{n} = ?k. t_1{n}{k}\ntype t_1{n}{k} = ?{k > n}. t{k}{k}",
		},
		{
			"a rec is a definition, which takes what it needs of the promises around it",
			"type t{n} = ?{n > 0}. rec x{i : int = 0 | i < 9}. +{a : |{n-1}> 1, b : <> x{(i+1) mod 9}}",
			"type t{n} = ?{n > 0}. t_1{n}{0}\ntype t_1{n}{i : int | i <= 8 /\\ n > 0} = +{ a : t_2{n}, b : t_3{n}{i} }\n" +
				"type t_2{n | n > 0} = |{n-1}> one_1\ntype t_3{n}{i : int | n > 0} = <> t_1{n}{(i+1) mod 9}\ntype one_1 = 1",
		},
		{
			"aliases, duals and base types stay",
			"type text type c = dual(s) type s = dual(text * s) type u := s",
			"type text\ntype c = dual(s)\ntype s := dual(s_1)\ntype s_1 = text * s\ntype u := s",
		},
		{
			"a part that is valid only because it is dead needs an index to say so",
			"type t = ?{false}. |{0-1}> t",
			"type t = ?{false}. t_1{0}\ntype t_1{_ | false} = |{-1}> t",
		},
	} {
		if diff := cmp.Diff(tt.want, named(tt.text)); diff != "" {
			t.Errorf("%s:\n%s", tt.why, diff)
		}
	}
}
