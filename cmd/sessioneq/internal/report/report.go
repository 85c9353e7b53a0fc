// Package report prints verdicts, faults and changes, for people and as JSON.
package report

import (
	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/equality"
)

// A Reporter prints in one format.
type Reporter interface {
	Entry(document.Entry)
	Diff(document.Diff)
	Findings([]document.Finding)
}

// ChangeStatus returns what a change means for the exit status.
func ChangeStatus(c equality.Change) document.Status {
	switch c.Kind {
	case equality.ChangeEqual, equality.ChangeCompatible:
		return document.AsStated
	case equality.ChangeBreaking:
		return document.Contradicted
	default:
		return document.Unknown
	}
}
