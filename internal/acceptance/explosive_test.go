package acceptance

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/presburger"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// twice writes a definition for a and for b. In def, THIS is its name and END what the two differ in.
func twice(def, leftEnd, rightEnd string) string {
	return strings.NewReplacer("THIS", "a", "END", leftEnd).Replace("type "+def+"\n") +
		strings.NewReplacer("THIS", "b", "END", rightEnd).Replace("type "+def+"\n")
}

func alternating(count int) string {
	return each(count/2, false, "!x#. ?y#.", " ") + " " + each(count/2, false, `(3*x# + n < 5*y# \/ 7 | x# + y#) /\ 2*y# <= x# + 9*y0`, ` /\ `)
}

// Explosives are short texts that ask for huge numbers, polynomials, types or formulas.
// Each may end in an error or an unknown, but a verdict must be the stated one.
var explosives = []struct{ name, text string }{
	{"squaring index, equal", twice("THIS{n} = +{ next : THIS{n*n}, show : |{n}> END }", "1", "1") + "check q : a{2} = b{2}"},
	{"squaring index, never shown", twice("THIS{n} = +{ next : THIS{n*n}, show : ?{n = 3}. END }", few, many) + "check q : a{2} = b{2}"},
	{"squaring index, shown late", twice("THIS{n}{i} = +{ next : THIS{n*n+1}{i+1}, show : ?{i = 100}. |{n}> END }", few, many) + "refute q{n} : a{n}{0} = b{n}{0}"},
	{"doubling argument, equal", twice("THIS[x] = +{ next : THIS[x * x], show : x }", "", "") + "check q : a[1] = b[1]"},
	{"doubling argument, shown late", twice("THIS[x]{i} = +{ next : THIS[x * x]{i+1}, show : ?{i = 200}. END }", "x", "1") + "refute q : a[1]{0} = b[1]{0}"},
	{"doubling argument, in a chain", chain("", "THIS[x] = +{ next : NEXT[x * x] }", "x * 1", "x -o 1", "refute q : a0[1] = b0[1]").text(200)},
	{"doubling stack, in a chain", chain("", "THIS[x] = +{ next : NEXT[NEXT[x]] }", "+{ pop : x }", "+{ pop : x }", "refute q : a0[1] = b0[1 * 1]").text(60)},
	{"product of 300 sums", "check q" + each(300, false, "{x#}", "") + " : |{" + each(300, false, "(x#+1)", "*") + "}> 1 = |{" + each(300, true, "(1+x#)", "*") + "}> 1"},
	{"product of 300 sums, unequal", "refute q" + each(300, false, "{x#}", "") + " : |{" + each(300, false, "(x#+1)", "*") + "}> 1 = |{" + each(300, true, "(2+x#)", "*") + "}> 1"},
	{"power of a sum", "refute q{x}{y}{z} : ?{" + each(200, false, "(x+y+z+#)", "*") + " = 0}. 1 = ?{x = 0}. 1"},
	{"forty alternating quantifiers", fmt.Sprintf("check q{n} : ?{%s}. 1 = ?{~~(%[1]s)}. 1", alternating(40))},
	{"forty alternating quantifiers, weakened", fmt.Sprintf(`check q{n} : ?{(%s) /\ n > 4}. 1 <= ?{%s}. 1`, alternating(40), strings.ReplaceAll(alternating(40), " < ", " <= "))},
	{"forty numbers sent", twice("THIS = "+each(20, false, "!x#. ?y#. ?{3*x# < 5*y# \\/ 7 | x# + y#}.", " ")+" END", few, many) + "refute q : a = b"},
	{"a Collatz sequence", collatz},
}

const collatz = `
type a{n} = +{ even : ?k. ?{n = 2*k}. a{k}, odd : ?{2 | n+1}. a{3*n+1}, huge : ?{n > 1000000000000000000000000000000}. +{ a : 1 } }
type b{n} = +{ even : ?k. ?{n = 2*k}. b{k}, odd : ?{2 | n+1}. b{3*n+1}, huge : ?{n > 1000000000000000000000000000000}. +{ b : 1 } }
check q{n | n < 1000000} : a{n} = b{n}`

// survive takes any text as far as it goes, and passes each result on.
func survive(t reporter, text []byte, each func(*signature.Signature, *equality.Checker, syntax.Query, equality.Result), opts ...equality.Option) {
	t.Helper()
	file, err := syntax.Parse("text", text)
	sig, invalid := signature.Build(background, file.Decls)
	checker, unproved := equality.Build(background, sig, opts...)
	messages := []string{fmt.Sprint(err), fmt.Sprint(unproved)}
	if invalid != nil {
		messages = append(messages, file.Locate(invalid).Error())
	}
	for _, q := range file.Queries {
		r, err := checker.Check(background, query(q))
		if err != nil {
			messages = append(messages, file.LocateQuery(q, err).Error())
			continue
		}
		messages = append(messages, fmt.Sprint(r.Reason, r.Witness))
		each(sig, checker, q, r)
	}
	for _, message := range messages {
		if len(message) > longestMessage {
			t.Fatalf("a message has %d bytes: %.200s", len(message), message)
		}
	}
}

func defuse(t reporter, text string, opts ...equality.Option) {
	t.Helper()
	must(syntax.Parse("explosive", []byte(text)))(t)
	survive(t, []byte(text), func(_ *signature.Signature, _ *equality.Checker, q syntax.Query, r equality.Result) {
		if contradict(r, equality.Result{Verdict: stated(q)}) {
			t.Fatalf("wrong verdict: %v", r.Verdict)
		}
	}, opts...)
}

func TestExplosives(t *testing.T) {
	for _, e := range explosives {
		t.Run(e.name, func(t *testing.T) {
			t.Parallel()
			if *long {
				defuse(t, e.text)
			}
			defuse(t, e.text, modest)
			defuse(t, e.text, equality.PaperRules(), modest)
		})
	}
}

// Sixty aliases, each the one before it twice over, are 2^60 conditionals in a row. To
// follow them by recursion for as long as the budget lasts would overflow the stack.
func TestHornRefusesATowerOfConditionals(t *testing.T) {
	var text strings.Builder
	text.WriteString("type d0[k] := if(true, k, dual(k))\n")
	for i := range 60 {
		fmt.Fprintf(&text, "type d%d[k] := d%d[d%[2]d[k]]\n", i+1, i)
	}
	text.WriteString("check q : d60[1] = 1")
	doc := load(t, "tower", []byte(text.String()))
	_, err := must(equality.New(doc.sig))(t).Horn(background, query(doc.Queries[0]))
	if err == nil || !strings.Contains(err.Error(), "between two messages") {
		t.Errorf("got %v", err)
	}
}

// BenchmarkExplosives shows how long the default budget lasts on them.
func BenchmarkExplosives(b *testing.B) {
	for _, e := range explosives {
		b.Run(e.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				defuse(b, e.text)
			}
		})
	}
}

var endless = equality.Budget(1 << 60)

func TestCancelledBeforeTheStart(t *testing.T) {
	doc := load(t, "collatz", []byte(collatz+"\neqtype a{1} = a{1}"))
	checker, q := must(equality.New(doc.sig))(t), query(doc.Queries[0])
	ctx, cancel := context.WithCancel(background)
	cancel()
	for call, err := range map[string]error{
		"Entails":         second(presburger.Entails(ctx, q.Constraints, nil)),
		"signature.Build": second(signature.Build(ctx, doc.Decls)),
		"Validate":        doc.sig.Validate(ctx, q.Vars, q.Constraints, q.Left),
		"equality.Build":  second(equality.Build(ctx, doc.sig)),
		"Check":           second(checker.Check(ctx, q, endless)),
		"Verify":          checker.Verify(ctx, q, proof()),
		"Horn":            second(checker.Horn(ctx, q)),
		"Diff":            second(equality.Diff(ctx, doc.sig, doc.sig, nil)),
	} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", call, err)
		}
	}
}

func TestCancelledOnTheWay(t *testing.T) {
	goroutines := runtime.NumGoroutine()
	doc := load(t, "collatz", []byte(collatz))
	checker, q := must(equality.New(doc.sig))(t), query(doc.Queries[0])
	before := transcript(checker, q, modest)
	ctx, cancel := context.WithCancel(background)
	defer cancel()
	r, err := checker.Check(ctx, q, endless, equality.Observe(func(equality.Event) { cancel() }))
	if !errors.Is(err, context.Canceled) || r.Verdict != equality.Unknown {
		t.Errorf("got %v, %v", r.Verdict, err)
	}
	if after := transcript(checker, q, modest); after != before {
		t.Errorf("before: %s\nafter: %s", before, after)
	}
	if now := runtime.NumGoroutine(); now > goroutines {
		t.Errorf("%d goroutines are left behind", now-goroutines)
	}
}

// BenchmarkCancellation reports the longest wait after a deadline, in searches without a budget.
func BenchmarkCancellation(b *testing.B) {
	var longest time.Duration
	for b.Loop() {
		for _, e := range explosives {
			doc := load(b, e.name, []byte(e.text))
			checker := must(equality.New(doc.sig))(b)
			for _, patience := range []time.Duration{time.Millisecond, 30 * time.Millisecond, 300 * time.Millisecond} {
				deadline := time.Now().Add(patience)
				ctx, cancel := context.WithDeadline(background, deadline)
				_, _ = checker.Check(ctx, query(doc.Queries[0]), endless) // an answer in time is as good
				longest = max(longest, time.Since(deadline))
				cancel()
			}
		}
	}
	b.ReportMetric(float64(longest), "longest-ns")
}
