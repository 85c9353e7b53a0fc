package equality_test

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/internal/testenv"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

const pipelined = `
	type early = +{ a : &{ b : 1 } }
	type plain = &{ b : +{ a : 1 } }
	type deaf = +{ a : deaf }
	type heeds = &{ b : +{ a : heeds } }
	type calls = +{ req : &{ ok : calls }, quit : 1 }
	type window{w}{out}{left} = if(out < w /\ left > 0, +{ req : window{w}{out+1}{left-1} },
		if(out > 0, &{ ok : window{w}{out-1}{left} }, +{ quit : 1 }))
`

// askAsync answers a claim about the types above.
func askAsync(t *testing.T, claim string, opts ...equality.Option) (*equality.Checker, equality.Query, equality.Result) {
	t.Helper()
	sig, queries := load(t, pipelined+"check q"+claim)
	c := checker(t, sig, append(opts, equality.Asynchronous())...)
	return c, query(queries[0]), check(t, c, queries[0])
}

func TestAsyncAssertions(t *testing.T) {
	sig := equalitytest.Parse(t, `
		type server = &{ get : +{ value : server }, quit : 1 }
		type client = +{ get : +{ get : &{ value : &{ value : client } } }, quit : dual(1) }`)
	equalitytest.Check(t, sig, "client <= dual(server)", equality.Asynchronous())
	equalitytest.Refute(t, sig, "client <= dual(server)")
	equalitytest.Refute(t, sig, "client = dual(server)", equality.Asynchronous())
}

func TestAsyncManual(t *testing.T) {
	sig, queries := load(t, `
		check  ahead   : ?y. ?{y = 0}. !x. 1 <= !x. ?y. ?{y <= x}. 1
		refute guesses : ?y. !x. 1 <= !x. ?y. ?{y = x}. 1`)
	c := checker(t, sig, equality.Asynchronous())
	if check(t, c, queries[0]).Verdict != equality.Success || check(t, c, queries[1]).Verdict != equality.Counterexample {
		t.Error("the queries are not as stated")
	}
	testenv.ShownIn(t, "../docs/async.md", "async_test.go", "../examples/window.rast")
}

func TestAsyncScope(t *testing.T) {
	sig, _ := load(t, pipelined)
	w := arith.Var("w")
	window, calls := types.Name("window", w, arith.Int(0), arith.Int(5)), types.Name("calls")
	scope := checker(t, sig, equality.Asynchronous(), equality.Remember()).Scope().Bind(w, arith.Natural)
	if r, err := scope.Subtype(ctx, window, calls); err != nil || r.Verdict != equality.Success {
		t.Errorf("got %v, %v", r.Verdict, err)
	}
	if r, err := scope.Assume(arith.Gt(w, arith.Int(7))).Subtype(ctx, calls, window); err != nil || r.Witness == nil || r.Witness.Values[w].Int64() < 8 {
		t.Errorf("the other way round: got %v, %v", r.Witness, err)
	}
	var fault *signature.Error
	_, err := scope.Suppose(signature.Premise{Left: types.Var("a"), Right: calls, Subtype: true}).Subtype(ctx, window, calls)
	if !errors.As(err, &fault) || fault.Code != signature.Unsupported {
		t.Errorf("under a premise: got %v", err)
	}
}

func TestAsyncProofIsNotRemembered(t *testing.T) {
	sig, queries := load(t, pipelined+"check q : early <= plain")
	c := checker(t, sig, equality.SilentGuards(), equality.Remember())
	if r, err := c.Check(ctx, query(queries[0]), equality.Asynchronous()); err != nil || r.Verdict != equality.Success {
		t.Fatalf("got %v, %v", r.Verdict, err)
	}
	if r := check(t, c, queries[0]); r.Verdict != equality.Counterexample {
		t.Errorf("afterwards, the synchronous verdict is %v", r.Verdict)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestAsyncCallsWithoutMeaning(t *testing.T) {
	c, q, r := askAsync(t, " : early <= plain")
	for name, err := range map[string]error{
		"When":       errorOf(c.When(ctx, q)),
		"Horn":       errorOf(c.Horn(ctx, q)),
		"PaperRules": errorOf(c.Check(ctx, q, equality.PaperRules())),
		"Certify":    errorOf(c.Certify(ctx, r.Proof)),
		"SMTLIB":     errorOf(c.SMTLIB(ctx, []string{"q"}, r.Proof)),
		"its own":    errorOf(r.Proof.SMTLIB(ctx, "q")),
		"Decls":      errorOf(r.Proof.Decls()),
		"Join":       errorOf(c.Scope().Join(ctx, q.Left, q.Right)),
		"Meet":       errorOf(c.Scope().Meet(ctx, q.Left, q.Right)),
		"Match":      errorOf(c.Scope().Match(ctx, equality.Unknowns{})),
	} {
		if err == nil || !strings.Contains(err.Error(), "asynchronous") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAsyncEquality(t *testing.T) {
	// Each side is stuck after one message, so neither sees that the other sends it at another time.
	const stuck = "+{ a : ?{false}. 1 }"
	for _, tt := range []struct {
		claim   string
		want    equality.Verdict
		swapped bool
	}{
		{"early = plain", equality.Counterexample, true},
		{"plain = early", equality.Counterexample, false},
		{"+{ a : 1 } = +{ a : 1, b : 1 }", equality.Counterexample, true},
		{"early = +{ a : &{ b : 1 } }", equality.Success, false},
		{stuck + " = ?n. ?{n < 0}. 1", equality.Success, false},
	} {
		c, q, r := askAsync(t, " : "+tt.claim)
		if r.Verdict != tt.want || r.Witness != nil && r.Witness.Swapped != tt.swapped {
			t.Errorf("%s: got %v\n%v", tt.claim, r.Verdict, r.Witness)
		}
		if err := c.Verify(ctx, q, r); err != nil {
			t.Errorf("%s: %v", tt.claim, err)
		}
	}
}

// Evidence holds only for its own query and relation.
func TestAsyncEvidenceIsNotTransferable(t *testing.T) {
	strict, streams := equality.Asynchronous(), equality.Streams()
	for _, tt := range []struct {
		from    string
		found   equality.Option
		to      string
		checked equality.Option
	}{
		{"early <= plain", strict, "early <= plain", equality.SilentGuards()},
		{"early <= plain", strict, "plain <= early", strict},
		{"early <= plain", strict, "early = plain", strict},
		{"early <= plain", strict, "early <= &{ b : +{ c : 1 } }", strict},
		{"early <= early", strict, "plain <= early", strict},
		{"deaf <= heeds", streams, "deaf <= heeds", strict},
		{"deaf <= heeds", strict, "deaf <= heeds", streams},
		{"plain <= early", strict, "early <= plain", strict},
		{"early = plain", strict, "early <= plain", strict},
		{"early <= plain", equality.SilentGuards(), "early <= plain", strict},
		{"early <= plain", equality.SilentGuards(), "early <= early", strict},
		{"plain <= early", strict, "plain <= early", equality.SilentGuards()},
	} {
		sig, queries := load(t, pipelined+"check p : "+tt.from+" check q : "+tt.to)
		r := check(t, checker(t, sig, tt.found), queries[0])
		if err := checker(t, sig, tt.checked).Verify(ctx, query(queries[1]), r); err == nil || r.Verdict == equality.Unknown {
			t.Errorf("the %v of %s passes for %s", r.Verdict, tt.from, tt.to)
		}
	}
}

func TestAsyncForgedEvidence(t *testing.T) {
	for _, tt := range []struct{ claim, genuine, forged string }{
		{"early <= plain", `"Verdict":1`, `"Verdict":2`},
		{"early <= plain", `"Verdict":1`, `"Verdict":0`},
		{"early <= plain", `"Slots":1`, `"Slots":0`},
		{"early <= plain", `"Slots":1`, `"Leader":7`},
		{"early <= plain", `"Recipe"`, `"Nothing"`},
		{"early <= plain", `"Directions":[`, `"Directions":[],"Rest":[`},
		{"plain <= early", `"Verdict":2`, `"Verdict":1`},
		{"plain <= early", `"Mismatch":9`, `"Mismatch":8`},
		{"plain <= early", `"Mismatch":9`, `"Mismatch":7`},
		{"early <= +{ c : 1 }", `"Sender":1`, `"Sender":0`},
		{"early <= +{ c : 1 }", `"Sender":1`, `"Sender":2`},
		{"early <= +{ c : 1 }", `"Label":"a"`, `"Label":"c"`},
		{"deaf <= heeds", `"Loop"`, `"Nothing"`},
	} {
		c, q, r := askAsync(t, " : "+tt.claim)
		text, err := json.Marshal(r)
		if err != nil || !strings.Contains(string(text), tt.genuine) {
			t.Fatalf("%s: no %s in %s: %v", tt.claim, tt.genuine, text, err)
		}
		var forged equality.Result
		if json.Unmarshal([]byte(strings.Replace(string(text), tt.genuine, tt.forged, 1)), &forged) == nil && c.Verify(ctx, q, forged) == nil {
			t.Errorf("%s: the evidence passes with %s", tt.claim, tt.forged)
		}
	}
}

func TestAsyncBudgets(t *testing.T) {
	const claim = "{w}{n} : window{w}{0}{n} <= calls"
	c, q, whole := askAsync(t, claim)
	if _, _, again := askAsync(t, claim); whole.Verdict != equality.Success || !cmp.Equal(whole, again) {
		t.Errorf("got %v, and then %v", whole, again)
	}
	for _, steps := range []int64{0, 100, 3000, 30_000} {
		_, _, r := askAsync(t, claim, equality.Budget(steps))
		if r.Verdict != equality.Unknown || r.Steps > steps || r.Reason.Cause != equality.CauseBudget {
			t.Errorf("with %d steps: got %v after %d, since %v", steps, r.Verdict, r.Steps, r.Reason)
		}
	}
	_, _, r := askAsync(t, claim, equality.Budget(30_000))
	if text := r.Reason.String(); !strings.Contains(text, "the client's queue") || !strings.Contains(text, "window{") {
		t.Errorf("the reason is not about the user's types: %s", text)
	}
	ending, cancel := context.WithCancel(ctx)
	defer cancel()
	atStart := equality.Observe(func(e equality.Event) {
		if e.Note == "asynchronous subtyping" {
			cancel()
		}
	})
	if _, err := c.Check(ending, q, atStart); !errors.Is(err, context.Canceled) {
		t.Errorf("after the context has ended: got %v", err)
	}
}

func TestAsyncDiffGoesByBothOrders(t *testing.T) {
	before, _ := load(t, "type text type word type send = &{ a : text * 1 }")
	now, _ := load(t, "type text type word <= text type send = text * &{ a : 1 }")
	changes, err := equality.Diff(ctx, before, now, []string{"send"}, equality.Asynchronous())
	if err != nil || changes[0].Kind != equality.ChangeBreaking {
		t.Fatalf("got %v, %v", changes, err)
	}
	if text := changes[0].Witness.String(); !strings.Contains(text, "reads a payload of type text, which") || !strings.Contains(text, "the order of base types") {
		t.Errorf("got\n%s", text)
	}
}
