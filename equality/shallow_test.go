package equality_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
)

func TestShallowDifferencesAreFound(t *testing.T) {
	const counters = 30
	many := func(name string, limit int) string {
		var params, total, branches []string
		for i := range counters {
			params, total = append(params, fmt.Sprintf("{c%d}", i)), append(total, fmt.Sprint("c", i))
		}
		for i := range counters {
			bumped := slices.Clone(params)
			bumped[i] = fmt.Sprintf("{c%d+1}", i)
			branches = append(branches, fmt.Sprintf("up%d : %s%s", i, name, strings.Join(bumped, "")))
		}
		return fmt.Sprintf("type %s%s = &{ %s, read : ?{%s >= %d}. 1 }\n",
			name, strings.Join(params, ""), strings.Join(branches, ", "), strings.Join(total, "+"), limit)
	}
	zeros := strings.Repeat("{0}", counters)
	for why, text := range map[string]string{
		"many counters": many("a", 1) + many("b", 2) + "refute q : a" + zeros + " = b" + zeros,
		"type arguments that grow": `
			type one[k]   = &{ a : k, b : inner[k] }
			type two[k]   = &{ a : k, b : half[half[k]] }
			type inner[k] = &{ a : nest[+{ b : one[one[k]] }], b : nest[nest[k]] }
			type nest[k]  = &{ a : nest[+{ b : inner[two[k]] }], b : k }
			type half[k]  = &{ a : nest[k], b : inner[k] }
			refute q[k] : one[k] = two[k]`,
	} {
		if r := ask(t, text, equality.Budget(3_000_000)); r.Verdict != equality.Counterexample {
			t.Errorf("%s: %v", why, r)
		}
	}
}
