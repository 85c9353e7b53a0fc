package acceptance

import (
	"math/rand/v2"
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"pgregory.net/rapid"
)

// FuzzPairs lets coverage steer the generators, so that every input is valid.
func FuzzPairs(f *testing.F) {
	for seed := range byte(4) {
		choices := make([]byte, 1<<15)
		_, _ = rand.NewChaCha8([32]byte{seed}).Read(choices) // it never fails
		f.Add(choices)
	}
	f.Fuzz(rapid.MakeFuzz(func(t *rapid.T) {
		p := anyPairs.Draw(t, "pair")
		checker, r := ask(t, p, modest)
		judge(t, p.Signature, p.Query, r)
		checkEvidence(t, checker, p.Query, r)
	}))
}

// FuzzPipeline takes a text from the parser to a verdict, which the oracle and
// the kernel must bear out.
func FuzzPipeline(f *testing.F) {
	for seed := range 30 {
		p := anyPairs.Example(seed)
		if seed%3 == 0 {
			p = withEquations(p, p.Lemmas)
		}
		f.Add([]byte(p.String()))
	}
	for _, doc := range loadFolder(f, "testdata") {
		f.Add([]byte(doc.Source.Text(doc.Source.Span())))
	}
	f.Add([]byte(machines.Example(0).String()))
	f.Fuzz(func(t *testing.T, text []byte) {
		survive(t, text, func(sig *signature.Signature, checker *equality.Checker, line syntax.Query, r equality.Result) {
			q := query(line)
			if r.Verdict == equality.Unknown || beyondOracle(sig, q, r) {
				return
			}
			judge(t, sig, q, r)
			checkEvidence(t, checker, q, r)
		}, equality.Budget(200_000))
	})
}
