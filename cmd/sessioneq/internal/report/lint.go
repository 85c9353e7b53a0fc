package report

import (
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/syntax"
)

// findingFields are what a record has for a finding of lint.
type findingFields struct {
	Finding string      `json:"finding,omitempty"`
	Party   string      `json:"party,omitempty"`
	Label   string      `json:"label,omitempty"`
	Start   string      `json:"start,omitempty"`
	Values  arith.Model `json:"values,omitzero"`
	Trace   []step      `json:"trace,omitzero"`
}

// Findings prints a line for each.
func (j JSON) Findings(findings []document.Finding) {
	for _, f := range findings {
		r := recordAt(f.Position)
		r.Reason = f.Reason
		r.findingFields = findingFields{Finding: f.Kind.String(), Label: f.Label}
		if f.Start != nil {
			r.Party = f.Party.String()
			r.Start = f.Given
			r.Values = f.Values
			r.Trace = stepsOf(f.Trace)
		}
		j.print(r)
	}
}

// Findings prints each with its conversation, or says that there is none.
func (t *Text) Findings(findings []document.Finding) {
	for _, f := range findings {
		at := place(f.Position)
		f.Position = syntax.Position{}
		f.Location.Definition = ""
		fault, conversation, _ := strings.Cut(f.String(), "\n")
		kind := f.Kind.String()
		t.Out.Highlighted(at, colourOf(f.Status()), kind, strings.TrimPrefix(fault, kind))
		if conversation != "" {
			t.Out.Lines("", conversation)
		}
	}
	if len(findings) == 0 {
		t.Out.Line("no party is stuck, no promise is broken, and no branch is dead")
	}
}
