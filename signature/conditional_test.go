package signature_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

const someAliases = `
	type done[k] := k
	type second[a][b] := () dual(b)
	type times[k]{n} := if(n > 0, +{ tick : times[k]{n-1} }, k)
	type flip[k] := dual(done[k])
`

func TestValidConditionalsAndAliases(t *testing.T) {
	base := mustBuild(t, someAliases)
	for _, text := range []string{
		`type t{n} = if(n > 0, +{ a : t{n-1} }, 1)`,
		`type t{n} = if(n = 0, 1, +{ a : t{n-1} })`,
		`type t{n} = if(n > 0, u, v) type u = +{ a : t{0} } type v = 1`,
		`type t := second[t][1]`,
		`type t = +{ a : done[t] }`,
		`type t = rec x. second[x][+{ a : done[x] }]`,
		`type t[k] := rec x. times[second[x][k]]{3}`,
		`type if = +{ if : if(true, if, 1) }`,
	} {
		if _, err := signature.Build(t.Context(), parse(t, text), signature.Extending(base)); err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestFaultyConditionalsAndAliases(t *testing.T) {
	for _, tt := range []struct {
		text    string
		path    []int
		message string
	}{
		{`type t{n} = if(n > 0, 1, +{ a : t{n-1} })`, []int{2, 2, 0, 0}, "negative when n = 0"},
		{`type t{n} = if(n = 0, |{n-1}> 1, 1)`, []int{2, 1, 0}, "negative when n = 0"},
		{`type t = if(m > 0, |{0-1}> 1, |{0-1}> 1)`, []int{2, 0, 0}, "unbound index variable m"},
		{`type t = if(true, 1, t)`, []int{2}, "leads back to itself"},
		{`type t = rec x. if(true, +{ a : x }, x)`, []int{2, 0, 2}, "rec x is not contractive"},
		{`type t = rec x. flip[x]`, []int{2, 0, 0}, "rec x is not contractive"},
		{`type t = rec x. second[+{ a : x }][x]`, []int{2, 0, 1}, "rec x is not contractive"},
		{`type t := done[t]`, []int{2}, "leads back to itself"},
		{`type t := times[u]{1} type u := second[1][t]`, []int{2}, "through t it leads back"},
		{`type t[k] := if(true, k, t[+{ a : k }])`, []int{2}, "leads back to itself"},
		{`type t[k] = if(true, 1, k)`, []int{2}, "a type variable"},
		{`type t[k] = dual(times[k]{0})`, []int{2}, "a type variable"},
	} {
		// The aliases may come later in the same text, or from the signature that is extended.
		_, together := signature.New(parse(t, tt.text+someAliases)...)
		_, apart := signature.Build(t.Context(), parse(t, tt.text), signature.Extending(mustBuild(t, someAliases)))
		for _, err := range []error{together, apart} {
			errs := faults(t, err)
			if e := errs[0]; len(errs) != 1 || !cmp.Equal(e.Path, tt.path) || !strings.Contains(e.Message, tt.message) {
				t.Errorf("%s: got %v at %v, want %q at %v", tt.text, errs, e.Path, tt.message, tt.path)
			}
		}
	}
}

func TestUnfoldConditionalsAndAliases(t *testing.T) {
	sig := mustBuild(t, someAliases)
	for text, want := range map[string]string{
		"if(true, done[1], 1)":   "if(true, done[1], 1)",
		"dual(times[⊥]{2})":      "if(2 > 0, dual(+{ tick : times[dual(1)]{2-1} }), 1)",
		"flip[done[+{ a : 1 }]]": "&{ a : dual(1) }",
		"flip[flip[1]]":          "1",
		"second[1][done[1]]":     "({1}) dual(done[1])",
	} {
		body := parse(t, "type t := "+text)[0].(signature.Def).Body
		if got, err := sig.Unfold(body); err != nil || got.String() != want {
			t.Errorf("%s gives %v, %v; want %s", text, got, err, want)
		}
	}
	cyclic := &types.Named{Name: "done"}
	cyclic.TypeArgs = []types.Type{cyclic}
	if got, err := sig.Unfold(cyclic); got != nil || faults(t, err)[0].Code != signature.TooLarge {
		t.Errorf("a cyclic tree gives %v", err)
	}
}

// Filled in, the top of this tower has 2^200 names.
func TestTowerOfAliases(t *testing.T) {
	var tower strings.Builder
	tower.WriteString("type a0[k] := dual(k)\n")
	for i := range 200 {
		fmt.Fprintf(&tower, "type a%d[k] := a%d[dual(a%[2]d[k])]\n", i+1, i)
	}
	got, err := mustBuild(t, tower.String()).Unfold(types.Instance("a200", []types.Type{types.One}))
	if err != nil || got.String() != "dual(1)" {
		t.Errorf("got %v, %v", got, err)
	}
	_, err = signature.New(parse(t, tower.String()+"type t := a200[t]")...)
	if errs := faults(t, err); errs[0].Code != signature.NotContractive {
		t.Errorf("got %v", errs)
	}
}
