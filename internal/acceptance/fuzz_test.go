package acceptance

import (
	"testing"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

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
