package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// symbolFor returns the symbol that a sign pasted from a paper stands for.
func symbolFor(r rune) string {
	switch r {
	case '⊸':
		return "-o"
	case '⊗', '×', '∗', '·', '⋅':
		return "*"
	case '⊕':
		return "+"
	case '−', '–', '‐', '‑':
		return "-"
	case '≤', '⩽':
		return "<="
	case '≥', '⩾':
		return ">="
	case '≡':
		return "="
	case '≠':
		return notEqual
	case '∧':
		return `/\`
	case '∨':
		return `\/`
	case '¬':
		return "~"
	case '⇒', '⟹':
		return "=>"
	case '∃':
		return "?"
	case '∀':
		return "!"
	case '∣':
		return "|"
	case '←':
		return "<-"
	case '↔':
		return "<->"
	case '⊢':
		return "|-"
	case '⊥':
		return bottom
	}
	return ""
}

// bottom is the type dual(1).
const bottom = "⊥"

// notEqual is one token only where the source has ≠. In ASCII it is two.
const notEqual = "<>"

func isPrime(r rune) bool { return r == '’' || r == '‘' || r == '′' }

func plainPrime(r rune) rune {
	if isPrime(r) {
		return '\''
	}
	return r
}

func isZeroWidth(r rune) bool { return r == '\u200B' || r == '\u2060' || r == '\uFEFF' }

// whatToType returns the text form of a sign that is not read as it stands.
func whatToType(r rune) string {
	switch r {
	case '□', '◻', '☐':
		return "[]"
	case '◇', '♢', '◊', '⋄', '♦':
		return "<>"
	case '○', '◯', '◦':
		return "() or ({e})"
	case '▷', '⊳', '▹':
		return "|> or |{e}>"
	case '◁', '⊲', '◃':
		return "<| or <{e}|"
	case '→', '⟶':
		return "-o between types, or => between propositions"
	case '⊤':
		return "true"
	case '⅋':
		return "dual(A) -o B"
	case '≜', '≔':
		return "="
	case '⊑', '⊆', '≼':
		return "<="
	case '—':
		return "-"
	case '“', '„', '«', '»':
		return `straight quotes, as in "250 OK"`
	case '”':
		return `straight quotes, as in "250 OK", or '' for two primes`
	case '″':
		return "''"
	case '𝟏', '𝟙':
		return "1"
	case '²', '³':
		return "a power of constants as 10^3, and one of a variable as n*n"
	}
	switch {
	case '！' <= r && r <= '～':
		return string(r - '！' + '!')
	case '₀' <= r && r <= '₉':
		return string(r - '₀' + '0')
	}
	return ""
}

// illegalMessage explains an Illegal token, which rest starts with.
func illegalMessage(rest string) string {
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case strings.HasPrefix(rest, openComment):
		return "this comment is never closed; each (* needs its own *)"
	case r == '"':
		return "this quoted name is not closed on its line"
	case strings.HasPrefix(rest, "//"), strings.HasPrefix(rest, "/*"):
		return fmt.Sprintf("unexpected %q; a comment starts with %% or lies between (* and *)", rest[:2])
	case r == '/':
		return "unexpected sign /; a quotient is written with div"
	case r == utf8.RuneError && size == 1:
		return fmt.Sprintf("unexpected byte 0x%02X; is this a text file, saved as UTF-8?", rest[0])
	case r == '\x1b':
		return "unexpected character U+001B, which starts a terminal's colour code; save the text without colours"
	case !unicode.IsGraphic(r):
		return fmt.Sprintf("unexpected character %U; is this a text file?", r)
	case whatToType(r) != "":
		return fmt.Sprintf("unexpected sign %c; type %s", r, whatToType(r))
	case unicode.IsLetter(r):
		return fmt.Sprintf("unexpected letter %c (%U); a name is made of a-z, A-Z, 0-9, _, $ and ', or else stands in double quotes", r, r)
	}
	return fmt.Sprintf("unexpected sign %c (%U)", r, r)
}
