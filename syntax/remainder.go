package syntax

import "strings"

// In most languages % is the remainder. Here it starts a comment, so n % 256
// silently means n if the closing brace stands on a later line. The parser
// notes such comments, for a warning or to explain the error that follows.

const remainderAdvice = "% starts a comment, and a remainder is written with mod"

const (
	// maxWarnings is more than anyone reads, and bounds the work of placing them.
	maxWarnings = 1000

	// lookBack is how many bytes are searched for an earlier use of a word.
	lookBack = 512
)

// noteRemainder looks at the comment that follows the operand just read, if any.
func (p *Parser) noteRemainder() {
	gap := strings.TrimLeft(p.text[p.lastEnd:p.token.Span.Start], " \t\r\n")
	if gap == "" || gap[0] != '%' || len(p.remainders) >= maxWarnings {
		return
	}
	start := p.token.Span.Start - len(gap)
	if start <= p.lastComment {
		return // an operand may end together with those around it
	}
	p.lastComment = start
	if end := lineEnd(p.text, start); looksLikeOperand(p.text[start+1:end], p.text[max(start-lookBack, 0):start]) {
		p.remainders = append(p.remainders, Span{start, end})
	}
}

// looksLikeOperand reports whether a comment starts like the right side of an
// operator, and not like prose. The text before it shows which words are variables.
func looksLikeOperand(comment, before string) bool {
	first := scan(comment, 0)
	for first.Text == "(" || first.Text == "-" {
		first = scan(comment, first.Span.End)
	}
	next := scan(comment, first.Span.End)
	switch {
	case first.Kind != Number && !first.isName():
		return false
	case next.Text == "}" || next.Text == "(" && isFunction(first.Text):
		return true
	case next.Kind != End && next.Kind != Symbol && levelOf(next.Text) == levelNone:
		return false
	}
	return first.Kind != Identifier || hasWord(before, first.Text)
}

func hasWord(text, word string) bool {
	apart := func(r rune) bool { return r > 127 || !isLetter(byte(r)) && !isDigit(byte(r)) }
	for other := range strings.FieldsFuncSeq(text, apart) {
		if other == word {
			return true
		}
	}
	return false
}

func (p *Parser) forgetRemainders() {
	p.remainders = nil
	p.lastComment = 0
}
