package traversal

import (
	"strings"

	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Printer gathers the text of a tree, and cuts it short at a limit.
type Printer struct {
	Guard
	text strings.Builder
}

// Write appends the parts.
func (p *Printer) Write(parts ...string) {
	for _, part := range parts {
		if p.text.Len()+len(part) > budget.MaxText {
			p.Trip()
		}
		if !p.Tripped() {
			p.text.WriteString(part)
		}
	}
}

// String returns the text. One that was cut short is only its start, and "…".
func (p *Printer) String() string {
	if p.Tripped() {
		return Clip(p.text.String()+"…", 1000)
	}
	return p.text.String()
}

// Clip shortens text to about width bytes, for use in a message.
func Clip(text string, width int) string {
	if len(text) <= width {
		return text
	}
	return strings.ToValidUTF8(text[:width], "") + "…"
}
