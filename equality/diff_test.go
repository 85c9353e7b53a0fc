package equality_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
)

func TestDiff(t *testing.T) {
	for _, tt := range []struct {
		old, new string
		want     equality.ChangeKind
		says     string
	}{
		{"type t = +{a : t}", "type t = +{a : t}", equality.ChangeEqual, ""},
		{"type t{x}{y} = |{x}> t{y}{x}", "type t{y}{x} = |{y}> t{x}{y}", equality.ChangeEqual, ""},
		{"type t = &{a : t}", "type t = &{a : t, b : 1}", equality.ChangeCompatible, ""},
		{"type t = +{a : u} type u = +{a : 1}", "type t = +{a : u} type u = +{a : 1, b : u}", equality.ChangeBreaking, "+{ a : 1, b : u }"},
		{"type t = +{a : t'} type t' = 1", "type t = +{a : t', b : t} type t' = 1", equality.ChangeBreaking, "+{ a : t', b : t }"},
		{"type t{n | n > 0} = ?{n > 0}. 1", "type t{n} = ?{true}. 1", equality.ChangeEqual, ""},
		{"type t{_} = 1", "type t{n | n > 0} = 1", equality.ChangeBreaking, "excludes n = 0"},
		{"type t[a][b] = a * b", "type t[b][a] = a * b", equality.ChangeBreaking, "is b but the right is a"},
		{"type t{n} = 1", "type t = 1", equality.ChangeBreaking, "parameters"},
		{"type t = 1", "type u = <> 1", equality.ChangeBreaking, "removed"},
		{"type t{n} = |{n}> 1", `type u{n} = 1 type "v w"{k} = |{k}> 1`, equality.ChangeBreaking, `lives on as "v w"`},
		{"type t = +{a : u} type u = 1", `type t = +{a : u} type u = +{b : "u'"} type "u'" = 1`, equality.ChangeBreaking, "+{ b : u' }"},

		{"type t{n : int} = ?{n >= 0}. 1", "type t{n : int} = ?{true}. 1", equality.ChangeBreaking, "n = -1"},
		{"type t{n : int} = 1", "type t{n} = 1", equality.ChangeBreaking, "excludes n = -1"},
		{"type t{_ : int} = 1", "type t{_} = 1", equality.ChangeBreaking, "= -1"},
		{"type t{n : int} = 1", "type t{n : int | n >= 0} = 1", equality.ChangeBreaking, "excludes n = -1"},
		{"type t{n : int | n > 0} = |{n}> 1", "type t{k} = |{k}> 1", equality.ChangeEqual, ""},
		{"type t{n} = ?{true}. 1", "type t{n : int} = ?{n >= 0}. 1", equality.ChangeEqual, ""},
		{"type t = !n. 1", "type t = !n:int. 1", equality.ChangeCompatible, ""},

		{"type t := u{1} type u{n} = |{n}> 1", "type t := u{1} type u{n} = |{2*n}> 1", equality.ChangeBreaking, "pays 2"},
		{"type t = &{a : t}", "type t := dual(rec x. +{a : x})", equality.ChangeEqual, ""},
		{"type t = dual(u) type u = &{a : 1}", "type t = dual(u) type u = &{a : 1, b : 1}", equality.ChangeBreaking, "label b"},

		{"type t", "type t <= u type u", equality.ChangeEqual, ""},
		{"type t", "type t = 1", equality.ChangeBreaking, "base type t"},
		{"type t := u type u", "type t <= u type u", equality.ChangeBreaking, "base type t"},
		{"type t := u type u type v <= u", "type t := v type u type v <= u", equality.ChangeCompatible, ""},
		{"type t = u * 1 type u", "type t = u * 1 type u := v type v", equality.ChangeBreaking, "base type v"},
		{"type t = u * 1 type u = 1", "type t = u * 1 type u", equality.ChangeBreaking, "base type u"},
		{"type t = u * 1 type u", "type t = v * 1 type v <= u type u", equality.ChangeBreaking, "base type v"},
		{"type t = u * 1 type u type v <= u eqtype v <= u", "type t = v * 1 type v type u", equality.ChangeCompatible, ""},
		{"type t = u * 1 type u <= v type v", "type t = v * 1 type v <= u type u", equality.ChangeBreaking, "base type v"},
		{"type t = v * 1 type u <= v type v", "type t = u * 1 type v <= u type u", equality.ChangeEqual, ""},
		{"type t = v -o 1 type v type u", "type t = u -o 1 type v <= u type u", equality.ChangeCompatible, ""},
		{"type t = v -o 1 type v <= u type u", "type t = u -o 1 type u", equality.ChangeBreaking, "base type u"},
	} {
		if c := changeOfT(t, tt.old, tt.new); c.Kind != tt.want || !strings.Contains(c.Detail+c.Witness.String(), tt.says) {
			t.Errorf("from %s to %s: got %+v, want %v and %q", tt.old, tt.new, c, tt.want, tt.says)
		}
	}
}

func TestDiffOfTheOrderOfBaseTypes(t *testing.T) {
	const (
		ordered   = "type whole <= decimal  type decimal  type text "
		unordered = "type whole  type decimal  type text "
		implied   = "type whole <= money  type money <= decimal  type decimal  type text "
		both      = "type whole <= money, decimal  type money <= decimal  type decimal  type text "
	)
	equal, compatible, breaking := equality.ChangeEqual, equality.ChangeCompatible, equality.ChangeBreaking
	for body, want := range map[string][2]equality.ChangeKind{ // if the edge is lost, and if it is new
		"decimal -o 1":            {breaking, compatible},
		"decimal * 1":             {compatible, breaking},
		"(decimal * 1) -o 1":      {breaking, compatible},
		"(decimal -o 1) -o 1":     {compatible, breaking},
		"dual(decimal * 1)":       {breaking, compatible},
		"+{ a : dual(decimal) }":  {breaking, compatible},
		"+{ a : sink[decimal] }":  {breaking, compatible},
		"decimal -o decimal * 1":  {breaking, breaking},
		"whole -o whole * text":   {equal, equal},
		"?{false}. decimal -o 1":  {equal, equal},
		"+{ a : unused[decimal]}": {equal, equal},
	} {
		text := "type sink[a] = a -o 1  type unused[a] = 1  type t = " + body
		for i, c := range []equality.Change{changeOfT(t, ordered+text, unordered+text), changeOfT(t, unordered+text, ordered+text)} {
			if c.Kind != want[i] || c.Kind == breaking && !strings.Contains(c.Detail, "whole is below only one") {
				t.Errorf("%s, direction %d: got %v (%s), want %v", body, i, c.Kind, c.Detail, want[i])
			}
		}
		if c := changeOfT(t, both+text, implied+text); c.Kind != equal {
			t.Errorf("%s: an edge that is still implied makes it %v", body, c.Kind)
		}
	}
}

func TestDiffSaysWhenTheProviderPromisesLess(t *testing.T) {
	for body, want := range map[string]bool{ // N goes from 4 to 8
		"?n. ?{n <= N}. 1":                   true,
		"() ?n. ?{!k. k < n => k < N}. () 1": true,
		"(!n. !{n <= N}. 1) -o 1":            true,
		"!n. !{n >= N}. 1":                   false,
		"(?n. ?{n >= N}. 1) -o 1":            false,
		"|{N}> 1":                            false,
	} {
		for _, silent := range []bool{false, true} {
			c := changeOfT(t, "type t = "+strings.Replace(body, "N", "4", 1), "type t = "+strings.Replace(body, "N", "8", 1), reading(silent)...)
			if c.Witness == nil || strings.Contains(c.Detail, "only promises less") != want {
				t.Errorf("%s, silent %t: got %v: %s", body, silent, c.Kind, c.Detail)
			}
		}
	}
}

func TestACycleOfSilentPromisesLosesNoOtherChange(t *testing.T) {
	sig, _ := load(t, "type idle = ?{true}. idle  type user = +{a : idle}  type fine = 1")
	changes, err := equality.Diff(ctx, sig, sig, nil, equality.SilentGuards())
	if len(changes) != 1 || changes[0].Name != "fine" || err == nil || !strings.Contains(err.Error(), "version of user") {
		t.Errorf("got %v and %v", changes, err)
	}
}

func TestAnEndedContextStopsSmallWork(t *testing.T) {
	ended, cancel := context.WithCancel(ctx)
	cancel()
	sig, _ := load(t, "type t = 1")
	for _, sig := range []*signature.Signature{nil, sig} {
		if c, err := equality.Build(ended, sig); c != nil || !errors.Is(err, context.Canceled) {
			t.Errorf("Build gives %v", err)
		}
		if _, err := equality.Diff(ended, sig, sig, nil); !errors.Is(err, context.Canceled) {
			t.Errorf("Diff gives %v", err)
		}
	}
}
