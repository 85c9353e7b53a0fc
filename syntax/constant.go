package syntax

import (
	"math/big"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// constants are the names that stand for numbers, and the variables that hide them. The
// parser puts in each value as it reads. A nil *constants has none, and tracks nothing.
type constants struct {
	declared  map[string]*constantDecl // in the file that is being read
	elsewhere func(name string) *big.Int

	binders map[string]int // how many of each name are in force

	// notYet are those of the binders that do not count for now: the indices of a rec,
	// while one of its first values is read.
	notYet map[string]int
}

func (c *constants) hides(name string) bool { return c != nil && c.binders[name] > c.notYet[name] }

func (c *constants) bind(names ...string) {
	if c == nil {
		return
	}
	if c.binders == nil {
		c.binders = map[string]int{}
	}
	for _, name := range names {
		c.binders[name]++
	}
}

func (c *constants) unbind(names ...string) {
	if c == nil {
		return
	}
	for _, name := range names {
		c.binders[name]--
	}
}

// unbindAll starts a declaration, in which no variable is in scope yet.
func (c *constants) unbindAll() {
	if c != nil {
		c.binders = nil
	}
}

// exceptFor lets some binders hide nothing, until it is called again with nil.
func (c *constants) exceptFor(binders map[string]int) {
	if c != nil {
		c.notYet = binders
	}
}

func countEach(names []string) map[string]int {
	if names == nil {
		return nil
	}
	counts := map[string]int{}
	for _, name := range names {
		counts[name]++
	}
	return counts
}

// indexNames looks ahead at a list of indices such as {m | m < n}{n}, since a constraint
// may mention an index that comes later. Without constants there is no need to.
func (p *Parser) indexNames() (names []string) {
	if p.constants == nil {
		return nil
	}
	ahead := Parser{text: p.text, source: p.source, token: p.token}
	for ahead.Accept("{") {
		if ahead.token.isName() {
			names = append(names, ahead.Name("an index"))
		}
		for !ahead.Accept("}") {
			// A proposition has no brace. To stop here keeps faulty text from being read to its end.
			if ahead.token.Kind == End || ahead.token.Text == "{" || ahead.atDeclaration() {
				return names
			}
			ahead.advance()
		}
	}
	return names
}

// mention returns what the name just read stands for in an expression: the value of a
// constant, or else a variable.
func (p *Parser) mention(name string, start int) arith.Expr {
	if c := p.constants; c != nil && !c.hides(name) && canNameConstant(name) {
		if decl := c.declared[name]; decl != nil {
			return p.useConstant(decl, start)
		}
		if value := c.known(name); value != nil {
			return p.computed(value, p.from(start))
		}
	}
	if name == "" || !isLetter(name[0]) {
		return arith.Var(name) // in quotes it may read like a number, and leaves go by their text
	}
	return p.leaves.expr(string(p.blanks.variable(name, false)), func(name string) arith.Expr { return arith.Var(name) })
}

func (c *constants) known(name string) *big.Int {
	if c.elsewhere == nil {
		return nil
	}
	return c.elsewhere(name)
}

// canNameConstant is false of the words that an expression shares with other forms.
func canNameConstant(name string) bool {
	return name != "true" && name != "false" && name != validity.Anonymous
}

func (p *Parser) useConstant(decl *constantDecl, start int) arith.Expr {
	switch {
	case p.shapeOnly:
		p.mentioned = append(p.mentioned, decl)
		return arith.Int(1)
	case decl.value == nil && p.err == nil:
		p.Failf(p.from(start), "constant %s cannot be used, as its definition is faulty or depends on one that is", showName(decl.name))
		p.consequence = p.err
	case decl.value != nil:
		return p.computed(decl.value, p.from(start))
	}
	return nil
}
