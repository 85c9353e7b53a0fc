package equality_test

import (
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
)

func TestWitnessSaysHowAndWhere(t *testing.T) {
	for _, tt := range []struct {
		text         string
		silent       bool
		says, places string // the places of each step and then of the mismatch, left before right
	}{
		{"check q : !width. |{width}> 1 = !_. |{3}> 1", false, "client sends width = ", "[2] [3] [2 0] [3 0]"},
		{"check q : !_. <> 1 = !size. 1", false, "client sends size = 0", "[2] [3] [2 0] [3 0]"},
		{"type z = +{a : 1} type a = +{b : 1, a : 1} check q : z = a", false, "the right type has the label b", "z[2] a[2 0]"},
		{`check q : +{"a\nb" : +{"250 OK" : 1}} <= +{"a\nb" : +{x : 1}}`, false,
			`provider sends "a\nb"` + "\n" + `the left type has the label "250 OK"`, "[2] [3] [2 0 0] [3 0]"},
		{"type p type r check q : p * 1 <= r * 1", false, "is the base type p but the right is the base type r", "[2] [3] [2 0] [3 0]"},
		{"type p type r check q : p <= r", false, "base type", "p[] r[]"},
		{"check q : ?n:int. 1 <= ?n. 1", false, "sends an integer but the right sends a natural number", "[2] [3]"},
		{"check q : ?{!k:int. k >= 0}. 1 = ?{!k. k >= 0}. 1", false, "k >= 0 (false) but the right asserts !k. k >= 0 (true)", "[2] [3]"},
		{"check q : |{7 mod 4}> 1 = |{2}> 1", false, "pays 7 mod 4 (3) but the right pays 2\n", "[2] [3]"},
		{"check q : 1 = dual(1)", false, "closes but the right waits for the other end to close", "[2] [3]"},
		{"check q : +{a : 1} -o 1 <= +{a : 1, b : 1} -o 1", false, "the right type has the label b", "[2] [3] [2 0] [3 0 1]"},
		{"type s = +{a : ?{1 < 2}. s} type c := dual(s) check q : c = &{a : !{false}. c}", false,
			"left:  !{1 < 2}. dual(s)", "s[2] [3] s[2 0] [3 0]"},
		{"check q{n | n = 7} : rec x{i = n}. |{i mod 4}> x{min(i, 2)} = |{0}> 1", false, "left:  |{7 mod 4}> rec x{i = min(7, 2)}.", "[2 1] [3]"},
		{"check q : !n. !{n >= 0}. !{n < 5}. 1 <= !n. 1", true,
			"the left type assumes 5 < 5 (false) but the right has no such condition", "[2] [3] [2 0 1] [3 0]"},
		{"check q : ?n:int. 1 <= ?n. 1", true, "the right type asserts -1 >= 0 (false)", "[2] [3] [2 0] [3]"},
		{"check q : &{a : 1} <= &{a : 1, b : 1}", true, "the right type has the label b", "[2] [3 1]"},
		{"type p check q : <> ?{true}. p <= <> 1", true, "is the base type p", "[2] [3] [2 0 1] [3 0]"},
	} {
		w := ask(t, tt.text, reading(tt.silent)...).Witness
		if w == nil {
			t.Fatalf("%s has no counterexample", tt.text)
		}
		var places []string
		for _, s := range w.Trace {
			places = append(places, where(s.LeftAt), where(s.RightAt))
		}
		got := strings.Join(append(places, where(w.LeftAt), where(w.RightAt)), " ")
		if got != tt.places || !strings.Contains(w.String(), tt.says) {
			t.Errorf("%s:\n%v\nat %s; want %q at %s", tt.text, w, got, tt.says, tt.places)
		}
	}
}

func TestAFalseEqtypeSaysWhere(t *testing.T) {
	sig, _ := load(t, "type v[a] = +{l : a} eqtype v[<> 1] = v[[] 1]")
	c, _ := equality.Build(ctx, sig)
	if w := c.Equations()[0].Result.Witness; where(w.LeftAt) != "[2 0]" || where(w.RightAt) != "[3 0]" {
		t.Errorf("the mismatch is at %v and %v", w.LeftAt, w.RightAt)
	}
}
