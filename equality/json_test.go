package equality_test

import (
	"encoding/json"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sessioneq/sessioneq/equality"
)

func TestResultsSurviveJSON(t *testing.T) {
	const more = `
		type "a b"{n : int} = +{ "x\"y" : "a b"{n-1}, get : ?k:int. ?{k = n}. 1 }
		type up{n} = +{ "x\"y" : up{n+1}, get : ?k:int. ?{k + n = 0}. 1 }
		type hail{n} = +{ l : hail{if(2 | n, n div 2, 3*n+1)}, end : ?{n <> 7}. 1 }  type any = +{ l : any, end : ?{true}. 1 }
		check mirrored : "a b"{0} = up{0}
		refute negative : "a b"{-3} = up{4}
		refute variables[a]["b c"] : ?[up]. up * a = ?[d]. "b c" * a
		check open{n | n > 999} : hail{2*n*n*n+27} = any`
	verdicts := map[equality.Verdict]int{}
	for _, name := range []string{"", "types", "arithmetic", "silent"} {
		text := []byte(more)
		if name != "" {
			var err error
			if text, err = os.ReadFile("../testdata/language/" + name + ".rast"); err != nil {
				t.Fatal(err)
			}
		}
		sig, queries := load(t, string(text))
		c := checker(t, sig, append(reading(name == "silent"), equality.Budget(300_000))...)
		for _, q := range queries {
			r := check(t, c, q)
			verdicts[r.Verdict]++
			data, err := json.Marshal(r)
			var back equality.Result
			if err == nil {
				err = json.Unmarshal(data, &back)
			}
			if err == nil && r.Verdict != equality.Unknown {
				err = c.Verify(ctx, query(q), back)
			}
			if diff := cmp.Diff(r, back); err != nil || diff != "" {
				t.Errorf("%v: %v\n%s", q, err, diff)
			}
		}
	}
	if len(verdicts) != 3 {
		t.Errorf("not every verdict was tried: %v", verdicts)
	}
}

func TestConditionsSurviveJSON(t *testing.T) {
	sig, queries := load(t, `
		type quota{n} = &{ use : !{n > 0}. quota{n-1} }
		check some{"a b"}{c} : quota{"a b"} <= quota{c}
		check all{n} : quota{n+1} <= quota{n}
		check none{z : int} : ?{z > -3}. 1 = 1`)
	for _, steps := range []int64{0, 1_000_000} {
		c := checker(t, sig, equality.Budget(steps))
		for _, q := range queries {
			condition, err := c.When(ctx, query(q))
			data, marshalErr := json.Marshal(condition)
			var back equality.Condition
			err = errors.Join(err, marshalErr, json.Unmarshal(data, &back))
			if diff := cmp.Diff(condition, back); err != nil || diff != "" {
				t.Errorf("%v: %v\n%s", q, err, diff)
			}
			narrowed := query(q)
			narrowed.Constraints = back.Holds
			if err := checker(t, sig).Verify(ctx, narrowed, equality.Result{Verdict: equality.Success, Proof: back.Proof}); err != nil {
				t.Errorf("%v: %v", q, err)
			}
		}
	}
	if err := json.Unmarshal([]byte(`{"Holds":"a >= b c"}`), new(equality.Condition)); err == nil {
		t.Error("a broken proposition was read")
	}
}

// These are results as a release wrote them, which every later one must accept.
func TestStoredResultsVerify(t *testing.T) {
	for _, name := range []string{"release2/results", "release2/unused_index", "release3/results"} {
		text, err := os.ReadFile("../testdata/" + name + ".rast")
		stored, storedErr := os.ReadFile("../testdata/" + name + ".json")
		if err != nil || storedErr != nil {
			t.Fatal(err, storedErr)
		}
		var results []equality.Result
		sig, queries := load(t, string(text))
		if err := json.Unmarshal(stored, &results); err != nil || len(results) != len(queries) {
			t.Fatalf("%s: %d results for %d queries: %v", name, len(results), len(queries), err)
		}
		for i, q := range queries {
			if err := checker(t, sig).Verify(ctx, query(q), results[i]); err != nil {
				t.Errorf("%s: %v: %v", name, q, err)
			}
		}
	}
}

func TestBadJSONIsAnError(t *testing.T) {
	for data, want := range map[string]string{
		`{"Proof": {"Version": 3, "Decls": 7}}`:    "version 3",
		`{"Proof": {"Decls": ["eqtype a ="]}}`:     "a declaration in the JSON",
		`{"Witness": {"Left": "1 1"}}`:             "the end of the type",
		`{"Reason": {"Missing": "type t = <> 1"}}`: "not one eqtype",
	} {
		if err := json.Unmarshal([]byte(data), new(equality.Result)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", data, err, want)
		}
	}
}

func TestResultsThatDifferCompareSo(t *testing.T) {
	const defs = "type t{n} = +{a : t{n+1}, b : ?{n > 4}. 1} type u{n} = +{a : u{n+1}, b : ?{n > 9}. 1} "
	for _, pair := range [][2]string{
		{"check q : t{0} = u{5}", "check q : u{5} = t{0}"},
		{"check q : ?n. ?{n = 1}. <> 1 = ?n. ?{n = 1}. 1", "check q : ?n. ?{n = 2}. <> 1 = ?n. ?{n = 2}. 1"},
	} {
		a, again, b := ask(t, defs+pair[0]), ask(t, defs+pair[0]), ask(t, defs+pair[1])
		if b.Steps = a.Steps; !cmp.Equal(a, again) || cmp.Diff(a, b) == "" {
			t.Errorf("go-cmp is wrong about %v", pair)
		}
	}
}

func TestAMissingInvariantSurvivesJSON(t *testing.T) {
	sig, _ := load(t, "type t[a]{n : int} = a * t[a]{n-1}  eqtype [a]{n : int | n < 0} : t[a]{n} = t[a]{0}")
	reason := equality.Reason{Cause: equality.CauseInvariant, Missing: &sig.Equations()[0]}
	data, err := json.Marshal(reason)
	var back equality.Reason
	if err := errors.Join(err, json.Unmarshal(data, &back)); err != nil || !cmp.Equal(reason, back) {
		t.Errorf("%s comes back as %+v: %v", data, back, err)
	}
}

func TestUnmarshalLeavesOtherResultsAlone(t *testing.T) {
	sig, queries := load(t, `type a{n} = +{ next : a{n+1} }  type b{n} = +{ next : b{n+2} }
		check a_copy : a{0} = a{0}  check no_copy : a{0} = b{0}`)
	c := checker(t, sig)
	for i, q := range queries {
		text, err := json.Marshal(check(t, c, q))
		if err != nil {
			t.Fatal(err)
		}
		reused := check(t, c, queries[0])
		if err := json.Unmarshal(text, &reused); (err == nil) != (i == 0) {
			t.Errorf("%v into the result of a copy: %v", q, err)
		}
		if _, err := c.Certify(ctx, check(t, c, queries[0]).Proof); err != nil {
			t.Errorf("a later result, after %v: %v", q, err)
		}
	}
}
