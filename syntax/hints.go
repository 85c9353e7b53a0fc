package syntax

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/sessioneq/sessioneq/internal/spelling"
)

const shiftAdvice = "there is no shift; 1<<31 is written 2^31"

// maxHinted is the longest name, in bytes, that a hint repeats.
const maxHinted = 80

var (
	// looseLabel matches what protocols use as labels, such as 250, window-update,
	// MAIL FROM and text/plain, and the colon after it.
	looseLabel = regexp.MustCompile(`^([\pL\pN_$'][\pL\pN_$'./+@#-]*(?: [\pL\pN_./-]+)*)[ \t]*:`)

	// looseName matches a word with hyphens, or one that starts with a digit.
	looseName = regexp.MustCompile(`^(?:[\w$']+(?:-[\w$']+)+|\d+[A-Za-z_][\w$']*)`)

	// ifThen matches the start of a conditional as other languages write it.
	ifThen = regexp.MustCompile(`^if\s[^{}]*\sthen\s`)
)

func quoteAdvice(name string) string {
	return "as a name, it needs double quotes: " + strconv.Quote(name)
}

// ahead returns the text from an offset on, as far as a hint would repeat it.
func (p *Parser) ahead(offset int) string { return p.text[offset:min(offset+maxHinted, len(p.text))] }

// adviseQuotes replaces the error in a label that starts at the token, if quotes would mend it.
func (p *Parser) adviseQuotes(first Token) {
	match := looseLabel.FindStringSubmatch(p.ahead(first.Span.Start))
	if match == nil {
		return
	}
	label := match[1]
	why := "it is not one plain word"
	if first.Kind == Keyword && first.Text == label {
		why = "it is a reserved word"
	} else if isDigit(label[0]) {
		why = "it starts with a digit"
	}
	span := Span{first.Span.Start, first.Span.Start + len(label)}
	p.fail(p.source.Errorf(span, "the label %s needs double quotes, as %s: write %q", label, why, label))
}

// hint returns advice on the next token, which was not expected, or nothing.
func (p *Parser) hint() string {
	found := p.token
	var before byte
	if found.Span.Start > 0 {
		before = p.text[found.Span.Start-1]
	}
	// The run of letters and digits that the token continues, if it does.
	start := found.Span.Start
	for start > max(found.Span.Start-maxHinted, 0) && (isLetter(p.text[start-1]) || isDigit(p.text[start-1])) {
		start--
	}
	joined := start < found.Span.Start
	switch name := looseName.FindString(p.ahead(start)); {
	case ifThen.MatchString(p.ahead(max(p.lastEnd-len("if"), 0))):
		return "a conditional is written if(p, A, B)"
	case found.Kind == Keyword && !spelling.Plain(found.Text) && p.PeekAt(1).Kind == Symbol:
		return quoteAdvice(found.Text)
	case joined && isDigit(p.text[start]) && found.Kind != Symbol:
		return "a number is written as in 255, 0xFF, 0b101 or 65_536, and a product with *"
	case name == "":
	case joined && found.Text == "-", joined && found.Text == "-o" && p.depth == 0, found.Kind == Number && !strings.Contains(name, "-"):
		return quoteAdvice(name)
	}
	return advice(before, p.text[found.Span.Start:])
}

// advice knows the habits of other languages, and the signs that run together.
// The unexpected token starts rest, and the byte before it is given too.
func advice(before byte, rest string) string {
	starts := func(prefix string) bool { return strings.HasPrefix(rest, prefix) }
	switch {
	case starts(bottom):
		return "⊥ is the type dual(1); for the proposition, type false"
	case starts("!="):
		return `"not equal" is <>`
	case starts("=") && before == '=':
		return `"equal" is a single =`
	case starts("&&"):
		return `"and" is /\`
	case starts("||"):
		return `"or" is \/, and two bars need a space between them`
	case starts("->"), starts(">") && before == '-':
		return "a channel is received with -o, and implication is =>"
	case starts("<<"), starts("<") && before == '<':
		return shiftAdvice
	case starts(">>"), starts(">") && before == '>':
		return "there is no shift; n >> 8 is written n div 2^8"
	case starts("*") && before == '*':
		return "a power is written 2^8"
	case starts("<:"):
		return "subtyping is <="
	case starts("-o"):
		return "to subtract a name that starts with o, put a space after the minus"
	case starts("<-"), starts("|-"):
		return "put a space before a minus"
	}
	return ""
}
