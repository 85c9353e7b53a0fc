package kernel

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/internal/arithmetic/num"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/naming"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// These tests play a faulty guesser.

func claim(t *testing.T, text string) (*budget.Meter, *Closure) {
	t.Helper()
	file, err := syntax.Parse("", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	sig, err := signature.New(file.Decls...)
	if err != nil {
		t.Fatal(err)
	}
	ctx, q := context.Background(), file.Queries[0]
	m := budget.New(ctx, 1e7)
	s := naming.Program{Table: validity.TableOf(sig)}.Name(m, validity.Context{Vars: q.Vars, Constraint: q.Constraints}, q.Left, q.Right)
	return m, &Closure{Pair: Pair{s.Terms[0], s.Terms[1], q.Subtype}, Constraint: s.Constraint, Vars: poly.Var(len(q.Vars))}
}

func TestAGuessThatHidesItsVariablesIsRefused(t *testing.T) {
	for _, text := range []string{
		`type t{n} = ?m. |{m}> 1  type u{n} = ?m. |{n}> 1  refute q{n} : t{n} = u{n}`,
		`type t[a] = ?[b]. b * 1  type u[a] = ?[b]. a * 1  refute q[a] : t[a] = u[a]`,
	} {
		m, c := claim(t, text)
		guess := &Closure{Pair: Pair{Left: c.Left.Node.Generic(), Right: c.Right.Node.Generic()}, Constraint: c.Constraint}
		if (&Prover{Meter: m}).Prove(c, false, []*Closure{guess}) == nil {
			t.Errorf("proved %s", text)
		}
	}
}

func TestRepeatIsCheckedInEveryRound(t *testing.T) {
	l := Step{Kind: StepLabel, Label: "l"}
	for _, tt := range []struct {
		guard string
		valid bool
	}{
		{"n < 2000000", true},
		{"n <> 777777", false},
		{"~(500000 | n+1)", false},
	} {
		m, c := claim(t, strings.ReplaceAll(`
			type t{n} = +{l : ?{GUARD}. t{n+1}, end : ?{n = 1000000}. 1}
			type u{n} = +{l : ?{GUARD}. u{n+1}, end : ?{false}. 1}
			refute q : t{0} = u{0}`, "GUARD", tt.guard))
		steps := []Step{{Kind: StepRepeat, Value: num.Of(1000000), Body: []Step{l, {Kind: StepContinue}}}, {Kind: StepLabel, Label: "end"}}
		var err error
		stopped := m.Run(func() { _, err = Replay(m, c, Trace{Steps: steps}, false) })
		if err = errors.Join(stopped, err); (err == nil) != tt.valid {
			t.Errorf("%s: %v", tt.guard, err)
		}
	}
}

func TestArgumentsThatGrowTooDeepHitALimit(t *testing.T) {
	deeper := strings.Repeat("w[", 1000) + "a" + strings.Repeat("]", 1000)
	m, c := claim(t, "type w[a] = +{w : a}  type t[a] = +{l : t["+deeper+"], r : a}  type u = +{l : u, r : 1}  refute q : t[1] = u")
	steps := []Step{{Kind: StepRepeat, Value: num.Of(3000), Body: []Step{{Kind: StepLabel, Label: "l"}}}}
	var limit *budget.LimitError
	if err := m.Run(func() { _, _ = Replay(m, c, Trace{Steps: steps}, false) }); !errors.As(err, &limit) {
		t.Errorf("got %v", err)
	}
}
