package console

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Writer prints whole lines, with their control characters escaped.
type Writer struct {
	write  func(line string)
	colour bool
}

// A Colour is a parameter of the terminal's escape sequence.
type Colour string

// The colours.
const (
	Red    Colour = "1;31"
	Green  Colour = "32"
	Yellow Colour = "33"
)

// Line prints the text as one line.
func (w *Writer) Line(text string) { w.write(Escape(text)) }

// Lines prints each line of the text after the indent.
func (w *Writer) Lines(indent, text string) {
	for line := range strings.Lines(text) {
		w.Line(indent + strings.TrimSuffix(line, "\n"))
	}
}

// Highlighted prints one line, whose middle is in colour where that is wanted.
func (w *Writer) Highlighted(before string, colour Colour, middle, after string) {
	middle = Escape(middle)
	if w.colour {
		middle = "\x1b[" + string(colour) + "m" + middle + "\x1b[0m"
	}
	w.write(Escape(before) + middle + Escape(after))
}

// Escape writes as \uXXXX each character that a terminal would obey and not
// show, but for the tab. Inside a JSON string, the result means the same.
func Escape(text string) string {
	if !strings.ContainsFunc(text, needsEscape) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		if needsEscape(r) && r != utf8.RuneError {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r) // and a byte that is no UTF-8 becomes U+FFFD
		}
	}
	return b.String()
}

func needsEscape(r rune) bool {
	if r < utf8.RuneSelf {
		return r < ' ' && r != '\t' || r == 0x7F
	}
	return r == utf8.RuneError || unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}
