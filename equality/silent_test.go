package equality_test

import (
	"context"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
)

// Each cycle here starts with a promise, so its closure is made further on.
func TestCyclesThatStartWithASilentPromise(t *testing.T) {
	const defs = `
		type pair[a]{n} = !{n > 0}. a * a
		type mirrored[a] := dual(pair[a]{1})
		type walk{m}{n} = rec y{i = 1}{j = 2*n}. !{true}. &{ out : walk{j mod 2}{1}, on : y{i}{i} }
	`
	for _, text := range []string{
		": mirrored[rec a. mirrored[a]] <= rec a. mirrored[a]",
		"{m}{n} : rec a{i = n}. mirrored[a{m}] = rec a{i = m}. mirrored[a{m}]",
		"{n} : rec a{i = n}. pair[a{i+1}]{i+1} = rec a{i = 1 | i > 0}. pair[a{i+2}]{i}",
		"{n} : walk{n}{n} <= rec y{i = 1}{j = 2*n}. !{true}. &{ out : walk{j mod 2}{1}, on : y{i}{i} }",
	} {
		ctx, silent := context.Background(), equality.SilentGuards()
		sig, queries := load(t, defs+"check q"+text)
		c := checker(t, sig, silent, equality.Budget(300_000))
		r := check(t, c, queries[0])
		if r.Verdict != equality.Success {
			t.Errorf("%s: %v", text, r)
			continue
		}
		decls, err := c.Certify(ctx, r.Proof)
		if err != nil {
			t.Fatal(err)
		}
		certificate, err := signature.New(decls...)
		if err != nil {
			t.Fatal(err)
		}
		if r := check(t, checker(t, certificate, silent, equality.PaperRules()), queries[0]); r.Verdict != equality.Success {
			t.Errorf("%s: by its certificate, %v", text, r)
		}
	}
}
