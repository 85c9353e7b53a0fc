package equality_test

import (
	"context"
	"encoding/json"
	"errors"
	"math/big"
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
	testenv.ShownIn(t, "../docs/async.md", "async_test.go", "../examples/async/window.rast")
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
	// Two senders that have no message are alike, though one has labels and the other numbers.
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
		{"+{ a : " + stuck + " } = +{ a : " + stuck + ", b : " + stuck + " }", equality.Counterexample, true},
		{"+{ a : " + stuck + ", b : " + stuck + " } = +{ a : " + stuck + " }", equality.Counterexample, false},
	} {
		c, q, r := askAsync(t, " : "+tt.claim)
		if r.Verdict != tt.want || r.Witness != nil && r.Witness.Swapped != tt.swapped {
			t.Errorf("%s: got %v\n%v", tt.claim, r.Verdict, r.Witness)
		}
		if err := c.Verify(ctx, q, r); err != nil {
			t.Errorf("%s: %v", tt.claim, err)
		}
		q.Left, q.Right = q.Right, q.Left
		if other, _ := c.Check(ctx, q); other.Verdict != r.Verdict || other.Steps != r.Steps {
			t.Errorf("%s: swapped, it is %v after %d steps, not %d", tt.claim, other.Verdict, other.Steps, r.Steps)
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
		{"early <= early", `"Verdict":1`, `"Verdict":0`},
		{"early <= plain", `"Slots":1`, `"Slots":1,"Nodes":[{"Edge":9}]`},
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

// A run as a user may write it down, with each kind of step.
func TestAsyncWitnessByHand(t *testing.T) {
	sig, queries := load(t, `check q{n | n < 3} : 1 * rec x{i = n}. ?k. ?{k = i}. x{i+1} <= &{ b : 1 * rec y. ?k. y }`)
	number := func(value int64) equality.Step {
		return equality.Step{Kind: equality.StepNumber, Sender: equality.Provider, Value: big.NewInt(value), Strides: []*big.Int{big.NewInt(1)}}
	}
	for why, change := range map[string]func(*equality.Witness){
		"":                      func(*equality.Witness) {},
		"no value":              func(w *equality.Witness) { w.Values = nil },
		"another value":         func(w *equality.Witness) { w.Values["n"] = big.NewInt(1) },
		"another count":         func(w *equality.Witness) { w.Trace[1].Times = big.NewInt(6) },
		"no count":              func(w *equality.Witness) { w.Trace[1].Times = nil },
		"no number":             func(w *equality.Witness) { w.Loop[0].Value = nil },
		"a nil stride":          func(w *equality.Witness) { w.Loop[0].Strides[0] = nil },
		"a step of no sender":   func(w *equality.Witness) { w.Trace = append(w.Trace, equality.Step{Label: "b"}) },
		"a step into a channel": func(w *equality.Witness) { w.Trace[0].Kind = equality.StepChannel },
		"a cyclic trace":        func(w *equality.Witness) { w.Trace[1].Trace = w.Trace[1:2] },
		"another fault":         func(w *equality.Witness) { w.Mismatch = equality.MismatchOrphan },
		"no fault":              func(w *equality.Witness) { *w = equality.Witness{Values: w.Values, Mismatch: equality.MismatchSort} },
	} {
		w := &equality.Witness{Values: arith.Model{"n": big.NewInt(2)}, Mismatch: equality.MismatchFlood, Loop: []equality.Step{number(7)}}
		w.Trace = []equality.Step{
			{Kind: equality.StepContinue, Sender: equality.Provider},
			{Kind: equality.StepRepeat, Times: big.NewInt(5), Trace: []equality.Step{number(2)}},
			{Kind: equality.StepLabel, Sender: equality.Client, Label: "b"},
		}
		change(w)
		err := checker(t, sig, equality.Asynchronous()).Verify(ctx, query(queries[0]), equality.Result{Verdict: equality.Counterexample, Witness: w})
		if (err == nil) != (why == "") {
			t.Errorf("with %q: got %v", why, err)
		}
	}
}

// A repeat has no sender of its own, so the sender of a loop is that of its messages.
func TestAsyncLoopBeginsWithRepeat(t *testing.T) {
	c, q, r := askAsync(t, " : deaf <= heeds")
	loop := r.Witness.Loop
	for _, sender := range []equality.Party{equality.Nobody, equality.Provider, equality.Client, 7} {
		repeat := equality.Step{Kind: equality.StepRepeat, Sender: sender, Times: big.NewInt(3), Trace: loop}
		r.Witness.Loop = []equality.Step{repeat}
		if err := c.Verify(ctx, q, r); err != nil {
			t.Errorf("with a repeat of sender %d: %v", sender, err)
		}
		r.Witness.Loop[0].Trace = nil
		if c.Verify(ctx, q, r) == nil {
			t.Errorf("a loop passes that is an empty repeat of sender %d", sender)
		}
	}
}

func TestAsyncVerifyTakesNothingOnTrust(t *testing.T) {
	sig, queries := load(t, pipelined+`check q : early <= plain
		check hard : +{ a : 1 } <= +{ a : ?{?x. ?y. ?z. x*x*x + y*y*y = z*z*z + 33 /\ z > y}. 1 }`)
	c := checker(t, sig, equality.Asynchronous())
	both := check(t, checker(t, sig, equality.SilentGuards()), queries[0])
	both.Proof = equality.NewProof()
	if c.Verify(ctx, query(queries[0]), both) == nil {
		t.Error("a synchronous witness passes beside a proof")
	}
	w := &equality.Witness{Trace: []equality.Step{{Label: "a", Sender: equality.Provider}}, Mismatch: equality.MismatchMessage}
	if c.Verify(ctx, query(queries[1]), equality.Result{Verdict: equality.Counterexample, Witness: w}) == nil {
		t.Error("a witness passes whose replay cannot be finished")
	}
}

// Only the engines find this run, as a trace of a translation.
func TestAsyncFarFault(t *testing.T) {
	c, q, r := askAsync(t, "{n | n > 1_000_000} : window{3}{1}{n} <= calls")
	if r.Witness == nil || c.Verify(ctx, q, r) != nil {
		t.Fatalf("got %v, since %v", r.Verdict, r.Reason)
	}
	if text := r.Witness.String(); !strings.Contains(text, " times:") || !strings.Contains(text, "its queue holds req") {
		t.Errorf("got\n%s", text)
	}
}

// The loop of this flood is far longer than its type.
func TestAsyncFloodInBatches(t *testing.T) {
	sig := equalitytest.Parse(t, `
		type calls = +{ req : &{ ok : calls }, flush : calls }
		type batch{size}{left} = if(left > 0, +{ req : batch{size}{left-1} }, +{ flush : batch{size}{size} })`)
	equalitytest.Refute(t, sig, "batch{100}{100} <= calls", equality.Asynchronous())
}

func TestAsyncFaultyQueries(t *testing.T) {
	c, _, proved := askAsync(t, " : early <= early")
	for code, side := range map[signature.Code]types.Type{signature.Undefined: types.Name("nothing"), signature.Unsupported: types.Assert(arith.True, types.One)} {
		q := equality.Query{Left: side, Right: side}
		for _, err := range []error{errorOf(c.Check(ctx, q)), c.Verify(ctx, q, proved)} {
			var fault *signature.Error
			if !errors.As(err, &fault) || fault.Code != code || code == signature.Unsupported && fault.Path[0] != 2 {
				t.Errorf("%v: got %v", side, err)
			}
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
		if r.Verdict != equality.Unknown || r.Proof != nil || r.Steps != steps || r.Reason.Cause != equality.CauseBudget {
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
