package syntax

import (
	"strconv"
	"unicode/utf8"

	"github.com/sessioneq/sessioneq/internal/spelling"
)

// quotedEnd returns the end of the quoted name that starts at the offset, or
// that of the line if the name is not closed on it.
func quotedEnd(text string, start int) (end int, closed bool) {
	escaped := false
	for end = start + 1; end < len(text) && text[end] != '\n' && text[end] != '\r'; end++ {
		if text[end] == '"' && !escaped {
			return end + 1, true
		}
		escaped = text[end] == '\\' && !escaped
	}
	return end, false
}

func (t Token) isName() bool { return t.Kind == Identifier || t.Kind == Quoted }

// unquoted returns the name that a Quoted token stands for, or fails.
func (p *Parser) unquoted(token Token) string {
	name, err := strconv.Unquote(token.Text)
	switch {
	case !utf8.ValidString(token.Text): // Unquote would replace the stray bytes
		p.Failf(token.Span, "this name is not UTF-8")
	case err != nil:
		p.Failf(token.Span, `this name has an escape that Go does not know; a backslash is written \\`)
	case spelling.Check(name) != nil:
		p.Failf(token.Span, "%v", spelling.Check(name))
	}
	return name
}
