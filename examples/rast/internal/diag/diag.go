// Package diag holds places in source files, and the errors that point at them.
package diag

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/sessioneq/sessioneq/syntax"
)

// A Pos is a stretch of a source file.
type Pos struct {
	Source *syntax.Source
	Span   syntax.Span
}

// String returns file:line:column.
func (p Pos) String() string { return p.Source.Position(p.Span).String() }

// Errorf returns an *Error at p.
func (p Pos) Errorf(format string, args ...any) error {
	return &Error{Pos: p, Message: fmt.Sprintf(format, args...)}
}

// An Error is a fault in a program. Lines of Message after the first give detail.
type Error struct {
	Pos     Pos
	Message string
}

// Error returns the first line of the message, the source line, and the detail.
func (e *Error) Error() string {
	headline, detail, _ := strings.Cut(e.Message, "\n")
	var b strings.Builder
	fmt.Fprintf(&b, "%v: %s", e.Pos, headline)
	for _, block := range []string{e.Pos.Source.Excerpt(e.Pos.Span), detail} {
		for line := range strings.Lines(block) {
			b.WriteString("\n    " + strings.TrimSuffix(line, "\n"))
		}
	}
	return Printable(b.String())
}

// Printable replaces the characters that a terminal would obey rather than show.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r == '\n' || r == '\t' || unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}
