package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A TokenKind is the class of a [Token].
type TokenKind int

// The kinds of token.
const (
	End        TokenKind = iota // the end of the span, and everything after an error
	Identifier                  // also check, refute, const, true, false, if, int, div, mod, min, max, rec and dual
	Keyword                     // type, eqtype, decl, proc, exec, and what [Config] reserves
	Number                      // as in 255, 0xFF, 0b101 and 65_536
	Symbol                      // -o <- <-> <= >= => |- || /\ \/, or one of + - * ^ & ? ! ~ ` | < > = . , : ; ( ) [ ] { } ⊥
	Pragma                      // from # to the end of the line
	Illegal                     // a character that is none of these, or a comment or quote that is never closed
	Quoted                      // a name in double quotes, which Text keeps; [Parser.Name] takes them off
)

// A Token is a word or a sign. Spaces and comments lie between tokens.
type Token struct {
	Kind TokenKind
	Text string // in ASCII, also where the source has a sign such as ⊸ or ≤ in its place
	Span Span
}

const (
	openComment  = "(*"
	dosEndOfFile = 0x1A
)

// scan returns the first token of text at or after the offset.
func scan(text string, offset int) (t Token) {
	t.scan(text, offset)
	return t
}

// A byteClass says what a byte can be at the start of a token.
type byteClass uint8

const (
	otherByte  byteClass = iota // needs a closer look
	spaceByte                   // ASCII white space
	symbolByte                  // a symbol, whatever follows it
	letterByte
	digitByte
)

var classOf = func() (table [256]byteClass) {
	for class, members := range [...]string{
		spaceByte:  " \t\n\v\f\r",
		symbolByte: "+*^&?!~`.,:;)[]{}",
		letterByte: "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$'",
		digitByte:  "0123456789",
	} {
		for i := range len(members) {
			table[members[i]] = byteClass(class)
		}
	}
	return table
}()

// scan works in place, as copying a token costs more than finding it.
func (t *Token) scan(text string, offset int) {
	for ; offset < len(text); offset++ {
		switch classOf[text[offset]] {
		case spaceByte:
		case symbolByte:
			t.set(Symbol, text[offset:offset+1], offset, offset+1)
			return
		case letterByte:
			t.scanWord(text, offset)
			return
		default:
			t.scanOther(text, offset)
			return
		}
	}
	t.set(End, "", offset, offset)
}

// scanOther scans any token, also one behind comments or unusual spaces.
func (t *Token) scanOther(text string, start int) {
	if c := text[start]; c == '%' || c == '(' || c == dosEndOfFile || c >= utf8.RuneSelf {
		start = skipSpace(text, start)
		if start == len(text) {
			t.set(End, "", start, start)
			return
		}
	}
	kind, end := Symbol, start+1
	switch c := text[start]; {
	case isLetter(c):
		t.scanWord(text, start)
		return
	case isDigit(c):
		kind, end = Number, numberEnd(text, start)
	case c == '#':
		kind, end = Pragma, lineEnd(text, start)
	case c == '"':
		var closed bool
		end, closed = quotedEnd(text, start)
		if closed {
			kind = Quoted
		} else {
			kind = Illegal
		}
	case c >= utf8.RuneSelf:
		t.scanSign(text, start)
		return
	case c == '(' && strings.HasPrefix(text[start:], openComment):
		t.set(Illegal, openComment, start, len(text))
		return
	default:
		if length := symbolLength(text[start:]); length > 0 {
			end = start + length
		} else {
			kind = Illegal
		}
	}
	t.set(kind, text[start:end], start, end)
}

func (t *Token) set(kind TokenKind, text string, start, end int) {
	t.Kind = kind
	t.Text = text
	t.Span.Start = start
	t.Span.End = end
}

func isLetter(c byte) bool { return classOf[c] == letterByte }
func isDigit(c byte) bool  { return classOf[c] == digitByte }

func symbolLength(text string) int {
	if len(text) > 1 {
		switch text[:2] {
		case "<-":
			if strings.HasPrefix(text, "<->") {
				return 3
			}
			return 2
		case "-o", "<=", ">=", "=>", "|-", "||", `/\`, `\/`:
			return 2
		}
	}
	switch text[0] {
	case '+', '-', '*', '^', '&', '?', '!', '~', '`', '|', '<', '>', '=', '.', ',', ':', ';', '(', ')', '[', ']', '{', '}':
		return 1
	}
	return 0
}

func (t *Token) scanWord(text string, start int) {
	end, typeset := start, false
	for end < len(text) {
		for end < len(text) && classOf[text[end]] >= letterByte {
			end++
		}
		if end == len(text) || text[end] < utf8.RuneSelf {
			break
		}
		r, size := utf8.DecodeRuneInString(text[end:])
		if !isPrime(r) {
			break
		}
		end += size
		typeset = true
	}
	t.set(Identifier, text[start:end], start, end)
	if typeset {
		t.Text = strings.Map(plainPrime, t.Text)
	}
	switch t.Text {
	case "type", "eqtype", "decl", "proc", "exec":
		t.Kind = Keyword
	}
}

// scanSign scans a token that starts outside ASCII.
func (t *Token) scanSign(text string, start int) {
	r, size := utf8.DecodeRuneInString(text[start:])
	end := start + size
	switch symbol := symbolFor(r); {
	case isPrime(r):
		t.scanWord(text, start)
	case symbol == "-" && strings.HasPrefix(text[end:], "o"):
		t.set(Symbol, "-o", start, end+1)
	case symbol != "":
		t.set(Symbol, symbol, start, end)
	default:
		t.set(Illegal, text[start:end], start, end)
	}
}

// skipSpace passes over spaces and comments, but stops at one that never ends.
func skipSpace(text string, i int) int {
	for i < len(text) {
		switch c := text[i]; {
		case c == ' ' || '\t' <= c && c <= '\r':
			i++
		case c == '%':
			i = lineEnd(text, i)
		case c == '(' && strings.HasPrefix(text[i:], openComment):
			end, closed := commentEnd(text, i)
			if !closed {
				return i
			}
			i = end
		case c == 0xA0, c == dosEndOfFile && i == len(text)-1: // the first is Latin-1's no-break space
			i++
		case c < utf8.RuneSelf:
			return i
		default:
			r, size := utf8.DecodeRuneInString(text[i:])
			if !unicode.IsSpace(r) && !isZeroWidth(r) {
				return i
			}
			i += size
		}
	}
	return i
}

func lineEnd(text string, i int) int {
	for i < len(text) && (text[i] > '\r' || text[i] != '\n' && text[i] != '\r') {
		i++
	}
	return i
}

func commentEnd(text string, i int) (end int, closed bool) {
	for depth := 0; i+1 < len(text); {
		if text[i] != '(' && text[i] != '*' {
			i++
			continue
		}
		switch text[i : i+2] {
		case openComment:
			depth++
			i += 2
		case "*)":
			depth--
			i += 2
			if depth == 0 {
				return i, true
			}
		default:
			i++
		}
	}
	return len(text), false
}
