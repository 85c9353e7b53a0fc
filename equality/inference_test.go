package equality_test

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/equality/equalitytest"
	"github.com/sessioneq/sessioneq/signature"
)

// TestInference holds each answer to its evidence: a witness replays in the
// oracle, and a certificate lets the paper's rules prove every true query.
func TestInference(t *testing.T) {
	for _, path := range []string{"testdata/inference.rast", "testdata/invariants.rast", "testdata/loops.rast", "testdata/extremes.rast", "testdata/certificates.rast", "../testdata/unseen.rast"} {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		sig, queries := load(t, string(text))
		c := checker(t, sig)
		var proofs []*equality.Proof
		for _, q := range queries {
			r := check(t, c, q)
			if err := c.Verify(ctx, query(q), r); err != nil || q.Refute != (r.Verdict == equality.Counterexample) {
				t.Errorf("%s: %v, and Verify gives %v", q.Name, r, err)
			} else if proofs = append(proofs, r.Proof); q.Refute {
				if err := equalitytest.Replay(sig, query(q), r.Witness); err != nil {
					t.Errorf("%s: %v", q.Name, err)
				}
			}
		}
		decls, err := c.Certify(ctx, proofs...)
		if err != nil {
			t.Fatal(err)
		}
		var certificate strings.Builder
		for _, d := range decls {
			fmt.Fprintln(&certificate, d)
		}
		certified, _ := load(t, certificate.String())
		paper := checker(t, certified, equality.PaperRules())
		for _, q := range queries {
			if r := check(t, paper, q); !q.Refute && r.Verdict != equality.Success {
				t.Errorf("%s with its certificate: %v", q.Name, r)
			}
		}
	}
}

func TestTraces(t *testing.T) {
	const runs = `
		type a{n}{goal} = +{step : ?k. ?{k = 3*n}. a{n+1}{goal}, stop : ?{n = goal}. 1}
		type b{n}{goal} = +{step : ?k. ?{k = 3*n}. b{n+1}{goal}, stop : ?{n = goal}. 1 * 1}
		type c{n}{last} = +{step : ?k. ?{k = 3*n}. c{n+1}{n}, stop : ?{n = 1000000}. 1}`
	for _, tt := range []struct{ query, want, why string }{
		{
			": a{0}{1000000000000} = b{0}{1000000000000}",
			"1000000000000 times:\n  provider sends step\n  provider sends k = 0 (+3 each round)\n",
			"a long loop is a repeat with strides",
		},
		{
			": c{0}{77} = b{0}{1000000}",
			"provider asserts k = 3*n\n999999 times:\n",
			"the first round, in which the unobserved index jumps, stands before the repeat",
		},
		{
			"{n}{goal | goal >= n + 2} : a{n}{goal} = b{n}{goal}",
			"with goal = 2, n = 0\nprovider sends step\nprovider sends k = 0\nprovider asserts k = 3*n\nprovider sends step\n",
			"a shallow difference has small values and no repeat",
		},
	} {
		if r := ask(t, runs+" refute q"+tt.query); !strings.Contains(r.Witness.String(), tt.want) {
			t.Errorf("%s:\n%v", tt.why, r.Witness)
		}
	}
}

func TestWitnessShowsTheVeryPair(t *testing.T) {
	for _, tt := range []struct{ text, left, why string }{
		{
			`type u{n} = |{n}> 1  type s = +{l : s, z : ?{true}. s}
			 type t[a]{n} = +{l : t[u{n}]{n+1}, z : ?{n < 1000}. t[a]{n}}  refute q : t[1]{0} = s`,
			"?{1000 < 1000}. t[u{999}]{1000}", "an unused argument keeps up with a repeat",
		},
		{
			`type b = +{x : 1}  type v[a] = ?[b]. a * b  refute q : v[b] = ?[c]. +{l : c}`,
			"b * b'", "a fresh type variable does not hide a defined name",
		},
	} {
		if got := ask(t, tt.text).Witness.Left.String(); got != tt.left {
			t.Errorf("got %s, want %s (%s)", got, tt.left, tt.why)
		}
	}
}

func TestLeapRoundALongRing(t *testing.T) {
	var text strings.Builder
	for i := range 300 {
		fmt.Fprintf(&text, "type a%d{n} = +{go : a%d{n+1}, hit : ?{n = 1000000000000}. 1}\n", i, (i+1)%300)
	}
	r := ask(t, text.String()+"type b{n} = +{go : b{n+1}, hit : ?{n = 1000000000000}. b{0}} refute q : a0{0} = b{0}")
	if r.Verdict != equality.Counterexample {
		t.Error(r)
	}
}

func TestCertificatesOfEarlierReleases(t *testing.T) {
	for path, reading := range map[string]equality.Option{
		"release1/certificate.rast": {},
		"release2/certificate.rast": {},
		"release2/recs.rast":        {},
		"release3/certificate.rast": {},
		"release2/silent.rast":      equality.SilentGuards(),
	} {
		text, err := os.ReadFile("../testdata/" + path)
		if err != nil {
			t.Fatal(err)
		}
		sig, queries := load(t, string(text))
		c := checker(t, sig, equality.PaperRules(), reading)
		for _, q := range queries {
			if r := check(t, c, q); r.Verdict != equality.Success {
				t.Errorf("%s: %s: %v", path, q.Name, r)
			}
		}
	}
}

// Each proof has closures for parts that only the query writes out.
func TestCertificatesForWrittenOutParts(t *testing.T) {
	nested := strings.Repeat("T[!{n >= 0}. ", 5) + "1" + strings.Repeat("]{n+1}", 5)
	for name, tt := range map[string]struct{ definitions, relation, side string }{
		"type arguments": {"type t[a]{n} = ?{n > 0}. +{ a : a }  type u[a]{n} = ?{n >= 1}. +{ a : a }", "=", nested},
		"a rec through names that look alike": {
			"type t[a]{n : int} = +{ l : a, m : t[dual(a)]{n*n} }  type u[a]{n : int} = +{ l : a, m : u[dual(a)]{n*n} }",
			"<=", "rec r{x : int = n}. dual(dual(T[T[dual(r{x-1})]{n*n-x}]{n-1}))",
		},
		"a rec through a delayed name": {
			"type t[a] = () +{ l : a, m : t[a] }  type u[a] = () +{ l : a, m : u[a] }",
			"=", "rec r{x = 0}. +{ l : r{x+1}, m : ?{x > 0}. T[r{x}] }",
		},
		"a payload that a rec shares with its dual": {
			"type t = 1  type u = 1",
			"=", "rec r{x = 0}{y : int = 1}. dual(!{x >= 0}. r{x}{-y}) -o T",
		},
	} {
		t.Run(name, func(t *testing.T) {
			side := func(name string) string { return strings.ReplaceAll(tt.side, "T", name) }
			sig, queries := load(t, tt.definitions+"  check q{n} : "+side("t")+" "+tt.relation+" "+side("u"))
			c := checker(t, sig)
			r := check(t, c, queries[0])
			decls, err := c.Certify(context.Background(), r.Proof)
			if err != nil || r.Verdict != equality.Success {
				t.Fatal(r, err)
			}
			certificate, err := signature.New(decls...)
			if err != nil {
				t.Fatal(err)
			}
			if r := check(t, checker(t, certificate, equality.PaperRules()), queries[0]); r.Verdict != equality.Success {
				t.Error(r)
			}
		})
	}
}
