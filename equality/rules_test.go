package equality_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

const library = `
	type few = +{a : 1}
	type many = +{a : 1, b : 1}
	type ctr{x}{y} = &{inc : ctr{x+1}{y}, dec : ctr{x}{y+1}, neg : ?{x < y}. 1}
	type wait{n} = ({n}) +{go : 1}
	type sink[a] = a -o 1
	type via[a] = +{l : sink[a]}
	type cell[a] = &{get : a, put : a -o 1}
	type ignore[a] = +{l : ignore[a * a]}
`

func TestPremisesAreTransitive(t *testing.T) {
	for claim, holds := range map[string]bool{
		"p[j] = p[k] if k = u, j = u":                true,
		"p[j] <= p[k] if u <= k, j <= u":             true,
		"p[j] <= p[k] if j <= p[u], p[u] <= k":       true,
		"p[j] <= p[p[k]] if j <= p[u], u <= k":       true,
		"p[p[j]] <= p[k] if p[u] <= k, j <= u":       true,
		"p[dual(k)] <= p[dual(j)] if j <= u, u <= k": true,
		"p[j] <= p[({2}) k] if j <= () u, u <= () k": true,
		"p[j] <= p[k] if j <= u, k <= u":             false,
		"p[j] = p[k] if j <= u, u <= k":              false,
		"p[dual(j)] <= p[dual(k)] if j <= u, u <= k": false,
		"p[j] <= p[() k] if j <= () u, u <= () k":    false,
	} {
		file, err := syntax.Parse("", []byte("type p[a] = +{ x : a }  eqtype [j][k][u] : "+claim))
		sig, invalid := signature.New(file.Decls...)
		if err = errors.Join(err, invalid); err != nil {
			t.Fatal(err)
		}
		for _, opts := range [][]equality.Option{nil, {equality.PaperRules()}} {
			if _, err := equality.New(sig, opts...); (err == nil) != holds || err != nil && strings.Contains(err.Error(), "kernel refused") {
				t.Errorf("%s: got %v", claim, err)
			}
		}
	}
}

func TestPremisesWithIndicesThatKeepTheirDistance(t *testing.T) {
	const defs = "type c[a]{x}{y} = &{ inc : c[a]{x+1}{y}, dec : c[a]{x}{y+1}, get : ?{x > y}. a }"
	for claim, holds := range map[string]bool{
		"c[j]{0}{0} <= c[k]{1}{1} if j <= k":             true,
		"c[dual(k)]{2}{0} <= c[dual(j)]{3}{1} if j <= k": true,
		"c[j]{0}{0} <= c[k]{1}{1} if k <= j":             false,
		"c[j]{0}{0} = c[k]{1}{1} if j <= k":              false,
		"c[j]{0}{9} <= c[k]{0}{10} if j <= k":            false,
	} {
		sig, _ := load(t, defs+" eqtype [j][k] : "+claim)
		if _, err := equality.New(sig); (err == nil) != holds || err != nil && strings.Contains(err.Error(), "kernel refused") {
			t.Errorf("%s: got %v", claim, err)
		}
	}
}

// Each row runs under the paper's rules, and names the rule that settles it.
func TestRules(t *testing.T) {
	const yes, no, open = equality.Success, equality.Counterexample, equality.Unknown
	for _, tt := range []struct {
		query, rule string
		want        equality.Verdict
		why         string
	}{
		{": few <= many", "⊕", yes, "a subtype may send fewer labels"},
		{": few = many", "⊕", no, "equal choices have the same labels"},
		{": &{a : 1, b : 1} <= &{a : 1}", "&", yes, "a subtype may receive more labels"},
		{": &{a : 1} <= &{a : 1, b : 1}", "&", no, "the client may pick b"},
		{": few * few <= many * many", "⊗", yes, "both parts are covariant"},
		{": many -o few <= few -o many", "⊸", yes, "the argument is contravariant"},
		{": few -o 1 <= many -o 1", "⊸", no, "the client may send b"},
		{"{n} : ?{n > 1}. 1 <= ?{n > 0}. 1", "?", yes, "a subtype may assert more"},
		{"{n} : ?{n > 1}. 1 = ?{n > 0}. 1", "?", no, "they part at n = 1"},
		{"{n} : !{n > 1}. 1 <= !{n > 0}. 1", "!", no, "a subtype may not assume more"},
		{": ?m. ?{m > 0}. 1 = ?n. ?{n <> 0}. 1", "∃", yes, "both get one fresh number"},
		{": !m. !n. |{m}> 1 = !m. !n. |{n}> 1", "∀", no, "two fresh numbers may differ"},
		{": ![a]. ![b]. a = ![a]. ![b]. b", "var", no, "two fresh types differ"},
		{"{n | n > 0} : ?{n = 0}. few = ?{n < 1}. 1", "⊥", yes, "nothing follows a false guard"},
		{"{n} : <{n}| few <= <{n+1}| few", "◁", no, "potential is exact, even for subtyping"},
		{"{n} : () wait{n} = wait{n+1}", "○", yes, "delays add up through a name"},
		{"{n} : ({n}) few = few", "○", no, "only a delay of 0 disappears"},
		{": [] few <= [] many", "□", yes, "modalities are covariant"},
		{"{x}{y | x <= y /\\ y <= x} : ctr{x}{0} = ctr{y}{0}", "refl", yes, "the indices are equal"},
		{": via[many] <= via[few]", "refl", yes, "variance passes through a second name"},
		{": cell[few] <= cell[many]", "refl", no, "the argument goes both ways"},
		{": ignore[few] = ignore[1]", "refl", yes, "the argument is never used"},
		{"{x}{y} : ctr{x}{y} = ctr{x+1}{y+1}", "def", yes, "each round is an instance of the first"},
		{": ctr{0}{0} = ctr{1}{1}", "expd", open, "the first pair never recurs"},
	} {
		var rules []string
		r := ask(t, library+"check q"+tt.query, equality.PaperRules(), equality.Observe(func(e equality.Event) { rules = append(rules, e.Rule) }))
		if r.Verdict != tt.want || !slices.Contains(rules, tt.rule) {
			t.Errorf("%s: got %v by %v, want %v by %s (%s)", tt.query, r, rules, tt.want, tt.rule, tt.why)
		}
	}
}

func TestEquations(t *testing.T) {
	for _, tt := range []struct {
		text, why string
		want      []string
	}{
		{
			"type t{n} = +{a : ?{n > 0}. t{n-1}} eqtype t{n} = t{n+1}",
			"an eqtype is unfolded before it is used", []string{"counterexample"},
		},
		{
			"type a = +{l : c} type b = +{l : d} type c = +{x : 1} type d = +{y : 1} eqtype a = b eqtype c = d",
			"what rested on a false eqtype is proved again", []string{"counterexample", "counterexample"},
		},
		{
			library + "eqtype few <= many eqtype many <= few",
			"a subtyping does not serve turned round", []string{"success", "counterexample"},
		},
		{
			library + "eqtype few <= many eqtype few = many",
			"a subtyping does not serve as an equality", []string{"success", "counterexample"},
		},
		{
			library + "eqtype [a][b] : via[a] <= via[b] if b <= a  eqtype [a][b] : sink[a] <= sink[b] if a <= b",
			"a premise is used as it stands", []string{"success", "unknown"},
		},
		{
			library + "eqtype ctr{0}{0} = ctr{1}{1}",
			"inference serves declarations too", []string{"success"},
		},
	} {
		sig, _ := load(t, tt.text)
		c, err := equality.Build(ctx, sig)
		var got []string
		for _, e := range c.Equations() {
			got = append(got, e.Result.Verdict.String())
		}
		var failure *equality.EquationError
		allProved := !slices.ContainsFunc(got, func(v string) bool { return v != "success" })
		if !cmp.Equal(got, tt.want) || errors.As(err, &failure) == allProved {
			t.Errorf("%s: got %v and %v, want %v", tt.why, got, err, tt.want)
		}
	}
}

func TestAFailedAttemptLeavesNothingBehind(t *testing.T) {
	// refl tries p = q on the way, assumes it and then r = s, and fails. The
	// branch z then needs r = s, which is false.
	r := ask(t, `
		type p = +{go : r, end : 1}  type r = +{back : p}
		type q = +{go : s, end : 1 * 1}  type s = +{back : q}
		type hide[a] = ?{false}. a
		check x : +{a : hide[p], z : +{z : +{z : r}}} = +{a : hide[q], z : +{z : +{z : s}}}`)
	if r.Verdict != equality.Counterexample {
		t.Errorf("got %v", r)
	}
}

func TestTransitivityTakesOnlyEqualities(t *testing.T) {
	// Enough closures for union-find, among them few <= many, and then the converse.
	var text strings.Builder
	for i := range 50 {
		fmt.Fprintf(&text, "type a%d = +{l : a%d, m : few} type b%[1]d = +{l : b%[2]d, m : many}\n", i, i+1)
	}
	if r := ask(t, library+text.String()+"type a50 = +{l : many} type b50 = +{l : few} check q : a0 <= b0"); r.Verdict != equality.Counterexample {
		t.Errorf("got %v", r)
	}
}

func TestVariances(t *testing.T) {
	// The chain is too long for a few sweeps to settle, whichever way they run.
	var chain strings.Builder
	for i := range 21 {
		fmt.Fprintf(&chain, "type c%d[a][b] = &{on : c%d[a][b] -o 1, back : c%d[1][b]}\n", i, i+1, max(i-1, 0))
	}
	sig, _ := load(t, library+chain.String()+"type c21[a][b] = +{l : a} type turn[a][b][c] = a * turn[b][c][a] type flip[a] = &{x : a, y : flip[a] -o 1}")
	c := checker(t, sig)
	for _, tt := range []struct{ name, want string }{
		{"c0", "[contravariant unused]"}, {"via", "[contravariant]"}, {"cell", "[invariant]"}, {"ignore", "[unused]"},
		{"turn", "[covariant covariant covariant]"}, {"flip", "[invariant]"}, {"few", "[]"},
	} {
		if got, err := c.Variances(tt.name); err != nil || fmt.Sprint(got) != tt.want {
			t.Errorf("%s: got %v, %v; want %s", tt.name, got, err, tt.want)
		}
	}
}

func TestReasons(t *testing.T) {
	for _, tt := range []struct {
		query string
		opt   equality.Option
		cause equality.Cause
		says  string
	}{
		{": ctr{0}{0} = ctr{1}{1}", equality.PaperRules(), equality.CauseInvariant, "ctr{0}{1} against ctr{1}{2}"},
		{": ctr{1}{1} = ctr{0}{0}", equality.PaperRules(), equality.CauseInvariant, "ctr{1}{2} against ctr{0}{1}"},
		{": ctr{0}{0} = ctr{1}{1}", equality.Budget(200), equality.CauseBudget, "tried the rules"},
		{`{x}{y}{z} : ?{x*x*x + y*y*y = z*z*z /\ x*y > 0}. 1 = ?{false}. 1`, equality.Option{}, equality.CauseNonlinear, "x*x*x"},
		{"{x} : |{" + strings.Repeat("x*", 300) + "x}> +{ a : 1 } <= |{" + strings.Repeat("x*", 300) + "x}> +{ a : 1, b : 1 }", equality.Option{}, equality.CauseTooLarge, "degree"},
	} {
		if r := ask(t, library+"check q"+tt.query, tt.opt); r.Reason.Cause != tt.cause || !strings.Contains(r.String(), tt.says) {
			t.Errorf("%.60s: got %v (%v), want %v and %q", tt.query, r, r.Reason.Cause, tt.cause, tt.says)
		}
	}
}
