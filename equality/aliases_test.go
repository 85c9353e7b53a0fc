package equality_test

import (
	"testing"

	"github.com/sessioneq/sessioneq/equality"
)

// A rec may begin with an alias that ignores it, and is then whatever that stands for.
func TestARecMayBeABaseType(t *testing.T) {
	const yes, no = equality.Success, equality.Counterexample
	const bases = `type text  type number  type digits <= text
		type as_text[a] := text  type as_number[a] := number  type as_digits[a] := () digits
		type inner = +{a : rec x. as_text[x]}  type inner' = +{a : rec x. as_number[x]}
		type whole := rec x. as_text[x]
		check q : `
	for text, want := range map[string]equality.Verdict{
		"rec x. as_text[x] = text":                 yes,
		"rec x. as_text[x] = rec y. as_number[y]":  no,
		"rec x. as_digits[x] <= () text":           yes,
		"rec x. dual(as_text[x]) <= dual(digits)":  yes,
		"rec x. dual(as_text[x]) <= dual(number)":  no,
		"inner = +{a : text}":                      yes,
		"inner = inner'":                           no,
		"whole = rec x. rec y. as_text[x * y]":     yes,
		"whole <= rec x. rec y. as_number[x -o y]": no,
	} {
		sig, queries := load(t, bases+text)
		c := checker(t, sig)
		r := check(t, c, queries[0])
		if err := c.Verify(ctx, query(queries[0]), r); r.Verdict != want || err != nil {
			t.Errorf("%s: got %v and %v, want %v", text, r, err, want)
		}
	}
}
