package equalitytest

import (
	"context"
	"os"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// Parse returns the signature of a text, or ends the test with its faults. It logs
// the warnings, if tb has a method Logf, and passes over the queries in the text.
func Parse(tb TB, text string) *signature.Signature {
	tb.Helper()
	sig, warnings := read(tb, "", []byte(text))
	if logger, ok := tb.(interface{ Logf(string, ...any) }); ok {
		for _, warning := range warnings {
			logger.Logf("warning: %v", warning)
		}
	}
	return sig
}

// Load is [Parse] for the file of that name, which failures then give with each line.
// A warning fails the test and lets it go on: the file likely means something else than was meant.
func Load(tb TB, name string) *signature.Signature {
	tb.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		tb.Errorf("cannot load the signature: %v", err)
		tb.FailNow()
		return nil
	}
	sig, warnings := read(tb, name, text)
	for _, warning := range warnings {
		tb.Errorf("warning: %v", warning)
	}
	return sig
}

func read(tb TB, name string, text []byte) (sig *signature.Signature, warnings syntax.Errors) {
	tb.Helper()
	file, err := syntax.Parse(name, text)
	if err == nil {
		sig, err = file.Signature(context.Background())
	}
	if err != nil {
		tb.Errorf("invalid signature:\n%v", err)
		tb.FailNow()
		return nil, nil
	}
	return sig, file.Warnings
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
		q.Vars = params.Vars
		q.Sorts = params.Sorts
		q.Constraints = params.Constraint
	}
	return q
}
