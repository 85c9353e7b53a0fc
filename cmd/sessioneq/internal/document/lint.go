package document

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/sessioneq/sessioneq/lint"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// A Finding is one of package lint, with its start as the user gave it.
type Finding struct {
	lint.Finding
	Given string // empty if it has no start
}

// Status returns what the finding means for the exit status.
func (f Finding) Status() Status {
	if f.Kind == lint.Unknown {
		return Unknown
	}
	return Contradicted
}

// Lint returns the findings from some starts in the text form, or with none from the roots.
func (d *Document) Lint(ctx context.Context, given []string, opts ...lint.Option) ([]Finding, error) {
	starts := make([]types.Type, len(given))
	for i, text := range given {
		var err error
		if starts[i], err = d.readStart(text); err != nil {
			return nil, fmt.Errorf("the type %q cannot be read: %w", text, err)
		}
	}
	found, err := lint.Check(ctx, d.Signature, starts, opts...)
	if err != nil {
		return nil, fmt.Errorf("no conversation of %s can start there: %w", d.Name(), err)
	}
	findings := make([]Finding, len(found))
	for i, f := range found {
		f.Position.File = d.Name() // also for a part of a start, which has no line
		findings[i].Finding = f
		if at := slices.Index(starts, f.Start); at >= 0 {
			findings[i].Given = given[at]
		} else if f.Start != nil {
			findings[i].Given = f.Start.String()
		}
	}
	return findings, nil
}

// readStart also takes a name that would need quotes in a file, as a shell drops those.
func (d *Document) readStart(text string) (types.Type, error) {
	if d.Defines(text) {
		return types.Name(text), nil
	}
	source, err := syntax.NewSource("", []byte(text))
	if err != nil {
		return nil, err
	}
	constant := func(name string) *big.Int { return d.File.Constants[name] }
	p := syntax.Config{Constant: constant}.Parser(source, source.Span())
	t := p.Type()
	if p.Peek().Kind != syntax.End {
		p.Expected("the end of the type")
	}
	return t, p.Err()
}
