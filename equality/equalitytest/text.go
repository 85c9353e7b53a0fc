package equalitytest

import (
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// Parse returns the signature of a text, or ends the test with its faults.
// It passes over the queries in the text.
func Parse(tb TB, text string) *signature.Signature {
	tb.Helper()
	file, err := syntax.Parse("", []byte(text))
	if err == nil {
		var sig *signature.Signature
		if sig, err = signature.New(file.Decls...); err == nil {
			return sig
		}
		err = file.Locate(err)
	}
	tb.Errorf("invalid signature:\n%v", err)
	tb.FailNow()
	return nil
}

// Check asserts a claim in the text form, such as "ctr{x}{y} = ctr{x+1}{y+1}".
// To constrain its variables, or to use type variables, list them first as a
// check line does: "[a]{n | n > 0} : list[a]{n} <= stream[a]".
func Check(tb TB, sig *signature.Signature, claim string, opts ...equality.Option) bool {
	tb.Helper()
	q, ok := parseClaim(tb, claim)
	return ok && expect(tb, sig, q, equality.Success, opts)
}

// Refute asserts that a claim, written as for [Check], has a counterexample.
func Refute(tb TB, sig *signature.Signature, claim string, opts ...equality.Option) bool {
	tb.Helper()
	q, ok := parseClaim(tb, claim)
	return ok && expect(tb, sig, q, equality.Counterexample, opts)
}

func parseClaim(tb TB, text string) (q equality.Query, ok bool) {
	tb.Helper()
	source, err := syntax.NewSource("", []byte(text))
	if err == nil {
		p := syntax.Config{}.Parser(source, source.Span())
		q, err = readClaim(p), p.Err()
	}
	if err != nil {
		tb.Errorf("invalid claim: %v", err)
	}
	return q, err == nil
}

func readClaim(p *syntax.Parser) equality.Query {
	var params syntax.Params
	listed := p.Peek().Text == "{" || p.Peek().Text == "[" && p.PeekAt(1).Text != "]"
	if listed {
		params = p.Params()
		p.Expect(":")
	}
	left := p.Type(params.TypeVars...)
	subtype := p.Accept("<=")
	if !subtype && !p.Accept("=") {
		p.Expected("= or <=")
	}
	right := p.Type(params.TypeVars...)
	if p.Peek().Kind != syntax.End {
		p.Expected("the end of the claim")
	}
	q := universal(left, right, subtype)
	if listed {
		q.Vars, q.Sorts, q.Constraints = params.Vars, params.Sorts, params.Constraint
	}
	return q
}
