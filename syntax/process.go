package syntax

import "strings"

const (
	shortestKeyword = len("type")         // of those that start a declaration
	shortestSlip    = shortestKeyword - 1 // such a keyword without one letter
)

// skipProcess passes over a decl, a proc or an exec. It does not know their
// grammar, only that a colon, = or <= stands in few places there. One anywhere
// else belongs to a declaration whose keyword is misspelt, which must not vanish.
func (r *fileReader) skipProcess() {
	keyword := r.Next()
	header := "" // the sign that is still to end the header
	switch keyword.Text {
	case "decl":
		header = ":"
	case "proc":
		header = "="
	}
	braces, parentheses := 0, 0
	suspect, beforeSuspect := Token{}, 0 // the last word that may be a misspelt keyword
	for ; r.token.Kind != End; r.advance() {
		if r.token.Kind == Identifier && len(r.token.Text) < shortestSlip {
			continue // as most names of channels are
		}
		if r.token.Kind != Symbol && (r.token.Text == openComment || r.atDeclaration()) {
			return
		}
		switch token := &r.token; token.Text {
		case "{":
			if end, plain := plainIndexEnd(r.text, token.Span.End); plain {
				token.Span.End = end
			} else {
				braces++
			}
		case "}":
			braces = max(braces-1, 0)
		case "(":
			parentheses++
		case ")":
			parentheses = max(parentheses-1, 0)
		case ";":
			suspect = Token{}
		case ":", "=", "<=":
			switch {
			case braces > 0, token.Text == ":" && keyword.Text == "decl" && parentheses > 0:
			case token.Text == ":" && r.PeekAt(1).Text == "int" && r.PeekAt(2).Text == ".": // in ?n:int. A
			case token.Text == header:
				header = ""
				suspect = Token{}
			case suspect.Kind != End:
				r.token = suspect
				r.lastEnd = beforeSuspect
				return
			default:
				r.Failf(token.Span, "unexpected %q in a process; is the keyword of a declaration missing before it?", token.Text)
			}
		default:
			if token.Kind == Illegal {
				r.Expected("a process")
			} else if braces == 0 && parentheses == 0 && (r.atConstant() || token.Kind == Identifier && r.startsLine(*token) && nearKeyword(*token) != "") {
				suspect = *token
				beforeSuspect = r.lastEnd
			}
		}
	}
}

// plainIndexEnd finds the end of an index such as {2*n+1}, given the offset after its opening
// brace. Indices are half the tokens of a process, and are passed over faster by their bytes.
// One is plain if it has only simple signs, and no word as long as a keyword.
func plainIndexEnd(text string, offset int) (end int, plain bool) {
	letters := 0
	for end = offset; end < len(text) && letters < shortestKeyword; end++ {
		switch c := text[end]; {
		case c == '}':
			return end + 1, true
		case isLetter(c):
			letters++
		case isDigit(c), c == ' ', c == '+', c == '-', c == '*', c == '=', c == '<', c == '>', c == '|':
			letters = 0
		default:
			return 0, false
		}
	}
	return 0, false
}

// nearKeyword returns the keyword of a declaration that the token misses by its
// case or by one slip, if any.
func nearKeyword(token Token) string {
	if token.Kind != Identifier || len(token.Text) < shortestSlip || len(token.Text) > 7 {
		return ""
	}
	word := strings.ToLower(token.Text)
	for _, keyword := range [...]string{"type", "eqtype", "check", "refute", "decl", "proc", "exec"} {
		// One slip leaves one of the first two letters in one of the first two places.
		starts := word[0] == keyword[0] || word[1] == keyword[1] || word[0] == keyword[1] || word[1] == keyword[0]
		if starts && withinOneSlip(word, keyword) {
			return keyword
		}
	}
	return ""
}

// withinOneSlip allows a letter more, less or changed, or two swapped.
func withinOneSlip(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a = a[1:]
		b = b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a = a[:len(a)-1]
		b = b[:len(b)-1]
	}
	return len(a) <= 1 && len(b) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}
