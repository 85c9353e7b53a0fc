package syntax

import (
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// In trees, an index named _ is never mentioned. Rast lets a type mention it,
// so a type or eqtype declaration that does is read again, with another name for it.

// blanks says how the current declaration has used _ so far.
type blanks struct {
	bound, mentioned bool
	repeated         bool // within one list of indices, so that a mention is ambiguous
	longest          int  // of the variables that start with _
	name             string
}

// variable returns the index variable for a name, which is bound here or else mentioned.
func (b *blanks) variable(name string, binds bool) arith.Var {
	if !strings.HasPrefix(name, validity.Anonymous) {
		return arith.Var(name)
	}
	b.longest = max(b.longest, len(name))
	if name == validity.Anonymous {
		b.bound = b.bound || binds
		b.mentioned = b.mentioned || !binds
		if b.name != "" {
			name = b.name
		}
	}
	return arith.Var(name)
}

// namingBlanks calls read for a declaration, and again if it needs a name for _.
func (p *Parser) namingBlanks(read func()) {
	start := p.token.Span.Start
	p.blanks = blanks{}
	read()
	if b := p.blanks; b.mentioned && b.bound && !b.repeated && p.err == nil {
		p.blanks.name = validity.Anonymous + strings.Repeat("'", b.longest)
		p.restart(start)
		read()
	}
	p.blanks = blanks{}
}
