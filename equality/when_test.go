package equality_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"testing"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

func TestWhen(t *testing.T) {
	const definitions = `
		type quota{n} = &{ use : !{n > 0}. quota{n-1} }
		type time{ms}{limit}  = +{ on : ?{ms + 4096 < limit}. time{ms+4096}{limit}, off : ?{ms + 4096 >= limit}. 1 }
		type exact{ms}{limit} = +{ on : ?{ms + 4096 <> limit}. exact{ms+4096}{limit}, off : ?{ms + 4096 = limit}. 1 }
		type mesh{nodes}{links} = +{ join : ?{nodes < 1000}. mesh{nodes+1}{links+nodes}, stats : ?l. ?{l = links}. 1 }
		type table{slots}       = +{ join : ?{true}. table{slots}, stats : ?l. ?{l <= slots}. 1 }
		type half{size}   = +{ try : ?n. ?{n = size /\ n > 0}. half{n div 2} }
		type budget{left} = +{ try : ?n. ?{n <= left}. budget{left-n} }
		type parts{left}{size} = &{ part : !n. !{n <= size}. !{left > 0}. parts{left-1}{size} }
		type store{free}       = &{ part : !n. !{n <= free}. store{free-n}, more : 1 }
		type deep[k]{n} = &{ in : deep[deep[k]{n}]{n+1}, out : ?{n < 30}. k }
		type any        = &{ in : any, out : ?{true}. any }
		check q`
	for _, tt := range []struct {
		query, want, why string
		silent           bool
	}{
		{query: "{a} : quota{a+1} <= quota{a}", want: "true", why: "it always holds"},
		{query: "{a} : quota{a} <= quota{a+1}", want: "false", why: "it never does"},
		{query: " : quota{1000} <= quota{100000}", want: "false", why: "there is no variable"},
		{query: `{a}{b | b > 7} : quota{a} * quota{b} <= quota{3} * quota{5}`, want: "a >= 3", why: "the constraint is not repeated"},
		{query: "{a}{b} : quota{a*a} <= quota{b}", want: "b <= a*a", why: "a product"},
		{query: "{a}{b} : quota{a mod 7} = quota{b div 2}", want: "a mod 7 = b div 2", why: "the user's operators"},
		{query: "[k]{a} : ?{a > 2}. k = ?{a > 2}. 1", want: "a <= 2", why: "a type variable equals only itself"},
		{query: "{n} : exact{0}{n} = time{0}{n}", want: `n >= 4096 /\ 4096 | n`, why: "no list of 4095 remainders"},
		{query: "{s} : mesh{0}{0} <= table{s}", want: "s >= 499500", why: "a sum that grows quadratically"},
		{query: "{b} : half{4096} <= budget{b}", want: "b >= 8191", why: "a loop without a closed form"},
		{query: "{n} : deep[any]{n} = any", want: "false", why: "a trace beyond the program serves other values too"},
		{query: "{f}{k}{s} : store{f} <= parts{k}{s}", want: "f >= k*s", why: "promises that only add up if silent", silent: true},
	} {
		var opts []equality.Option
		if tt.silent {
			opts = append(opts, equality.SilentGuards())
		}
		sig, queries := load(t, definitions+tt.query)
		if c, err := checker(t, sig).When(ctx, query(queries[0]), opts...); err != nil || c.String() != "exactly when "+tt.want {
			t.Errorf("%s: got %v, %v, want %s (%s)", tt.query, c, err, tt.want, tt.why)
		}
	}
}

// Type arguments that grow leave no loop to accelerate, so each region is one more value of a.
func TestWhenSettlesForLess(t *testing.T) {
	sig, queries := load(t, `type stack[k]{n} = &{ push : !{n > 0}. stack[stack[k]{n}]{n-1}, pop : k }
		check q{a}{b} : stack[1]{a} <= stack[1]{b}`)
	c, err := checker(t, sig).When(ctx, query(queries[0]), equality.Budget(1_000_000))
	if err != nil || c.Exact {
		t.Fatal(c, err)
	}
	at := func(p arith.Prop, a, b int64) bool {
		holds, _ := arith.EvalProp(p, arith.Model{"a": big.NewInt(a), "b": big.NewInt(b)})
		return holds
	}
	if !at(c.Holds, 500, 500) || !at(c.Open, 500, 501) || at(c.Open, 0, 1) || at(c.Holds, 0, 1) {
		t.Error(c)
	}
}

func TestWhenReportsErrorsAsCheckDoes(t *testing.T) {
	sig, queries := load(t, "type t{n} = |{n}> 1  check invalid{a} : t{a-1} = t{a}  check valid{a} : t{a} = t{2}")
	var faults signature.Errors
	if _, err := checker(t, sig).When(ctx, query(queries[0])); !errors.As(err, &faults) {
		t.Errorf("an invalid query gives %v", err)
	}
	ended, cancel := context.WithCancel(ctx)
	defer cancel()
	if _, err := checker(t, sig).When(ended, query(queries[1]), equality.Observe(func(equality.Event) { cancel() })); !errors.Is(err, context.Canceled) {
		t.Errorf("a context that ends on the way gives %v", err)
	}
}

func ExampleChecker_When() {
	file, _ := syntax.Parse("", []byte(`
		type quota{n} = &{ use : !{n > 0}. quota{n-1} }
		check replaces{a}{b} : quota{a} <= quota{b}`))
	sig, _ := signature.New(file.Decls...)
	checker, _ := equality.New(sig)

	q := file.Queries[0]
	condition, _ := checker.When(context.Background(), equality.Query{Vars: q.Vars, Left: q.Left, Right: q.Right, Subtype: true})
	fmt.Println(condition.Holds, condition.Exact)
	// Output: a >= b true
}
