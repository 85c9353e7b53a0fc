package equality_test

import (
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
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
		{"type t = 1", "type u = 1", equality.ChangeBreaking, "removed"},
	} {
		old, _ := load(t, tt.old)
		next, _ := load(t, tt.new)
		changes, err := equality.Diff(ctx, old, next, []string{"t"})
		if err != nil {
			t.Fatal(err)
		}
		if c := changes[0]; c.Kind != tt.want || !strings.Contains(c.Detail+c.Witness.String(), tt.says) {
			t.Errorf("from %s to %s: got %+v, want %v and %q", tt.old, tt.new, c, tt.want, tt.says)
		}
	}
}
