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
		{"type t := u type u", "type t <= u type u", equality.ChangeCompatible, ""},
		{"type t = u * 1 type u", "type t = u * 1 type u := v type v", equality.ChangeBreaking, "base type v"},
		{"type t = u * 1 type u = 1", "type t = u * 1 type u", equality.ChangeBreaking, "base type u"},
		{"type t = u * 1 type u", "type t = v * 1 type v <= u type u", equality.ChangeCompatible, ""},
		{"type t = u * 1 type u type v", "type t = v * 1 type v <= u type u", equality.ChangeCompatible, ""},
		{"type t = u * 1 type u type v <= u eqtype v <= u", "type t = v * 1 type v type u", equality.ChangeBreaking, "base type v"},
		{"type t = u * 1 type u <= v type v", "type t = v * 1 type v <= u type u", equality.ChangeCompatible, ""},
		{"type t = v -o 1 type v <= u type u", "type t = u -o 1 type u", equality.ChangeBreaking, "base type u"},
	} {
		if c := changeOfT(t, tt.old, tt.new); c.Kind != tt.want || !strings.Contains(c.Detail+c.Witness.String(), tt.says) {
			t.Errorf("from %s to %s: got %+v, want %v and %q", tt.old, tt.new, c, tt.want, tt.says)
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
