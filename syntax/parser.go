package syntax

import (
	"strconv"

	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Parser reads tokens, types, expressions and propositions from a span of a
// source, in whatever order its caller's grammar asks for them.
//
// The first error sticks. From then on every token is [End] and the trees
// returned mean nothing, so a caller need look at [Parser.Err] only once.
type Parser struct {
	source   *Source
	text     string // of the source, up to the end of the span
	reserved func(string) bool

	token   Token
	lastEnd int
	err     *Error

	depth, nodes int
	opened       []int                   // where the open parentheses start
	typeVars     map[types.Var]int       // how many binders of each are in force
	recs         map[types.Var]recBinder // the innermost of each name
	blanks       blanks
	quotedLeaf   bool // the last variable was in quotes, and so is not true or false

	remainders  []Span // the comments that look like one
	explained   int    // how many of those lie before the current declaration
	lastComment int    // where the last comment that was looked at starts

	constants    *constants
	computedBits int    // of the long values of constants and powers so far
	consequence  *Error // the last error that only says that a faulty constant was used

	// shapeOnly says that nothing is evaluated: each constant and power counts as 1.
	// The declared constants that are passed over are gathered in mentioned.
	shapeOnly bool
	mentioned []*constantDecl

	leaves    *leaves
	bareNames *small.Set[types.Var] // if set, gathers the unbound names that have no arguments
	outline   *outline              // if set, records where each node stands
}

// Parser returns a parser at the start of the span.
func (c Config) Parser(source *Source, span Span) *Parser {
	source = source.orEmpty()
	span = source.clamp(span)
	p := &Parser{source: source, text: source.text[:span.End], reserved: c.Reserved}
	if c.Constant != nil {
		p.constants = &constants{elsewhere: c.Constant}
	}
	p.restart(span.Start)
	return p
}

// orEmpty lets a nil Parser act as one at the end of an empty text.
func (p *Parser) orEmpty() *Parser {
	if p == nil {
		return &Parser{}
	}
	return p
}

// restart forgets any error, and goes on at the offset.
func (p *Parser) restart(offset int) {
	p.err = nil
	p.lastEnd = offset
	p.scan(&p.token, offset)
}

func (p *Parser) scan(token *Token, offset int) {
	token.scan(p.text, offset)
	if p.reserved != nil && token.Kind == Identifier && p.reserved(token.Text) {
		token.Kind = Keyword
	}
}

// Peek returns the next token, and leaves it unread.
func (p *Parser) Peek() Token { return p.orEmpty().token }

// PeekAt returns the token that many past the next one.
func (p *Parser) PeekAt(distance int) Token {
	p = p.orEmpty()
	token := p.token
	for ; distance > 0 && token.Kind != End; distance-- {
		p.scan(&token, token.Span.End)
	}
	return token
}

// Next reads a token.
func (p *Parser) Next() Token {
	p = p.orEmpty()
	token := p.token
	p.advance()
	return token
}

func (p *Parser) advance() {
	if p.token.Kind != End {
		p.lastEnd = p.token.Span.End
		p.scan(&p.token, p.lastEnd)
	}
}

// Accept reads the next token if it has this text, and reports whether it did.
func (p *Parser) Accept(text string) bool {
	if p == nil || !spelling.Equal(p.token.Text, text) {
		return false
	}
	p.advance()
	return true
}

// Expect reads the next token, and fails unless it has this text.
func (p *Parser) Expect(text string) {
	if !p.Accept(text) && p.Err() == nil {
		p.Expected(strconv.Quote(text))
	}
}

// Name reads an identifier or a quoted name. What it stands for, such as
// "a label", goes into the error if there is none.
func (p *Parser) Name(what string) string {
	p = p.orEmpty()
	name := p.token.Text
	if p.token.Kind == Quoted {
		name = p.unquoted(p.token)
	} else if p.token.Kind != Identifier {
		p.Expected(what)
	}
	p.advance()
	return p.leaves.word(name)
}

// From returns the span from the start of first to the end of the token that
// was read last.
func (p *Parser) From(first Token) Span { return p.orEmpty().from(first.Span.Start) }

func (p *Parser) from(start int) Span { return Span{start, max(start, p.lastEnd)} }

// Expected fails with an error which says that the next token is not what was
// expected.
func (p *Parser) Expected(what string) {
	if p == nil || p.err != nil {
		return
	}
	found, justAfter := p.token, Span{p.lastEnd, p.lastEnd}
	rest, quoted := p.text[found.Span.Start:], strconv.Quote(traversal.Clip(found.Text, 40))
	if found.Kind == Quoted {
		quoted = "the name " + validity.Show(found.Text)
	}
	hint := p.hint()
	if hint != "" {
		hint = "; " + hint
	}
	switch {
	case found.Kind == Illegal:
		p.Failf(found.Span, "%s", illegalMessage(rest))
	case found.Kind == End && len(p.text) == len(p.source.orEmpty().text):
		p.Failf(justAfter, "expected %s, but the text ends here", what)
	case found.Kind == End, (p.atDeclaration() || p.atConstant()) && p.startsLine(found):
		p.Failf(justAfter, "expected %s, but the declaration ends here", what)
	case found.Kind == Keyword:
		p.Failf(found.Span, "expected %s, found the reserved word %s%s", what, quoted, hint)
	default:
		p.Failf(found.Span, "expected %s, found %s%s", what, quoted, hint)
	}
	if len(p.remainders) > p.explained {
		line := p.source.Position(p.remainders[len(p.remainders)-1]).Line
		p.err.Message += "; on line " + strconv.Itoa(line) + ", " + remainderAdvice
	}
}

// startsLine reports whether a line ends between the last token and this one.
func (p *Parser) startsLine(token Token) bool {
	return p.lastEnd == 0 || lineEnd(p.text[:token.Span.Start], p.lastEnd) < token.Span.Start
}

// Failf fails with an error at the span, unless there is one already.
func (p *Parser) Failf(span Span, format string, args ...any) {
	if p != nil && p.err == nil {
		p.fail(p.source.Errorf(span, format, args...))
	}
}

func (p *Parser) fail(err *Error) {
	p.err = err
	p.token = Token{End, "", Span{p.lastEnd, p.lastEnd}}
}

// Err returns the first error, an *[Error], or nil.
func (p *Parser) Err() error {
	if p == nil || p.err == nil {
		return nil
	}
	return p.err
}

// descend goes one level down, which the caller undoes. Past the limit it
// fails, and that ends every recursion.
func (p *Parser) descend() {
	p.depth++
	if p.depth > budget.MaxDepth {
		p.tooDeep()
	}
}

// parenthesized reads a run of opening parentheses, and all up to the end of the
// first. It does not recur for each, since a deep stack is slow. Between two
// closing parentheses, what was read so far is the start of something longer,
// which extend reads.
//
// The function inside reads what follows the run, and reports whether it took
// the last parenthesis, which starts at that offset, for its own.
func parenthesized[T any](p *Parser, inside func(*Parser, int) (T, bool), extend func(*Parser, T, int) T) T {
	outer, depth := len(p.opened), p.depth
	for p.token.Text == "(" {
		if len(p.opened) > outer {
			p.descend()
		}
		p.opened = append(p.opened, p.token.Span.Start)
		p.advance()
	}
	last := len(p.opened) - 1
	tree, taken := inside(p, p.opened[last])
	if taken {
		last--
	}
	for ; last >= outer && p.err == nil; last-- {
		p.Expect(")")
		if last > outer {
			p.depth = depth + last - outer
			tree = extend(p, tree, p.opened[last])
		}
	}
	p.opened = p.opened[:outer]
	p.depth = depth
	return tree
}

func (p *Parser) tooDeep() {
	p.Failf(p.token.Span, "the nesting is deeper than the limit of %d levels; each operator of a chain is a level", budget.MaxDepth)
}

// node notes that a node with that many parts, which began at start, ends here.
func (p *Parser) node(start, parts int) {
	p.nodes++
	if p.nodes > budget.MaxNodes {
		p.tooLarge()
	}
	if p.outline != nil {
		p.outline.join(p.from(start), parts)
	}
}

func (p *Parser) tooLarge() {
	p.Failf(p.token.Span, "this is larger than the limit of %d nodes in one tree", budget.MaxNodes)
}
