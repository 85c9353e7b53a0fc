package syntax

import (
	"math/big"
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/validity"
)

// A constant may be used before it is declared, so the constants of a file are found and
// evaluated first. When the file is then read in order, each reports what became of it.

// A constantDecl is one const declaration.
type constantDecl struct {
	name      string
	nameSpan  Span
	bodyStart int

	state  visit
	unseen []*constantDecl // those that it mentions, and that the search has yet to look at

	value *big.Int // nil if it is faulty, or depends on one that is
	err   *Error   // its own fault
}

type visit int

const (
	unvisited visit = iota
	visiting
	visited
)

func showName(name string) string { return validity.Show(spelling.Name(name)) }

// atConstant reports whether const, a name and = come next. The word const is also a name,
// but only in a process can another name and = follow it.
func (p *Parser) atConstant() bool {
	return p.token.Text == "const" && p.PeekAt(1).isName() && p.PeekAt(2).Text == "="
}

// hasConst spares most files the search for constants.
func hasConst(text string) bool {
	for {
		_, after, found := strings.Cut(text, "const")
		if !found || after != "" && !isLetter(after[0]) {
			return found
		}
		text = after
	}
}

// readConstants evaluates the constants of the file, and goes back to its start.
func (r *fileReader) readConstants() {
	if !hasConst(r.text) {
		return
	}
	defer r.restart(0)
	decls := r.findConstants()
	if len(decls) == 0 {
		return
	}
	if r.constants == nil {
		r.constants = &constants{}
	}
	r.constants.declared = map[string]*constantDecl{}
	for _, decl := range decls {
		r.declare(decl)
	}
	for _, decl := range decls {
		r.evaluateFrom(decl)
	}
	r.file.Constants = map[string]*big.Int{}
	for name, decl := range r.constants.declared {
		if decl.value != nil {
			r.file.Constants[name] = decl.value
		}
	}
}

// findConstants reads the names of the constants, and passes over all else.
func (r *fileReader) findConstants() (decls []*constantDecl) {
	r.constantAt = map[int]*constantDecl{}
	inProcess := false
	for ; r.token.Kind != End && len(decls) <= maxDeclarations; r.advance() {
		if r.atDeclaration() {
			inProcess = r.token.Text == "decl" || r.token.Text == "proc" || r.token.Text == "exec"
		} else if !inProcess && r.atConstant() {
			keyword := r.Next()
			decl := &constantDecl{nameSpan: r.token.Span, bodyStart: r.PeekAt(1).Span.End}
			decl.name = r.Name("the name of the constant")
			decl.err = r.err
			r.restart(decl.nameSpan.End)
			decls = append(decls, decl)
			r.constantAt[keyword.Span.Start] = decl
		}
	}
	return decls
}

func (r *fileReader) declare(decl *constantDecl) {
	switch {
	case decl.err != nil:
	case !canNameConstant(decl.name):
		decl.err = r.source.Errorf(decl.nameSpan, "%s cannot be the name of a constant", decl.name)
	case r.constants.declared[decl.name] != nil || r.constants.known(decl.name) != nil:
		decl.err = r.source.Errorf(decl.nameSpan, "constant %s is declared twice", showName(decl.name))
		r.constants.declared[decl.name] = decl // so that its users get neither value
	default:
		r.constants.declared[decl.name] = decl
	}
}

// evaluateFrom evaluates a constant after all that it depends on. The search keeps its
// own stack, as a chain of constants may be as long as the file.
func (r *fileReader) evaluateFrom(root *constantDecl) {
	if root.state == visited {
		return
	}
	r.enter(root)
	for path := []*constantDecl{root}; len(path) > 0; {
		decl := path[len(path)-1]
		if len(decl.unseen) == 0 {
			r.leave(decl)
			path = path[:len(path)-1]
			continue
		}
		next := decl.unseen[0]
		decl.unseen = decl.unseen[1:]
		switch {
		case next.state == unvisited:
			r.enter(next)
			path = append(path, next)
		case next.state == visiting && next.err == nil:
			through := ""
			if decl != next {
				through = ", through " + showName(decl.name)
			}
			next.err = r.source.Errorf(next.nameSpan, "constant %s depends on itself%s", showName(next.name), through)
		}
	}
}

// enter reads a body for its syntax, and for the constants that it mentions.
func (r *fileReader) enter(decl *constantDecl) {
	decl.state = visiting
	if decl.err != nil {
		return
	}
	r.shapeOnly = true
	r.constantBody(decl)
	r.shapeOnly = false
	decl.unseen = r.mentioned
	r.mentioned = nil
	decl.err = r.err
}

// leave reads a body again, now for its value.
func (r *fileReader) leave(decl *constantDecl) {
	decl.state = visited
	if decl.err != nil {
		return
	}
	body, span := r.constantBody(decl)
	value := r.evaluate(body, span, "a constant is made of numbers and other constants")
	if r.err == nil {
		r.computed(value, span)
	}
	if r.err == nil {
		decl.value = value
	} else if r.err != r.consequence {
		decl.err = r.err
	}
}

// decl ::= const id = e
func (r *fileReader) constantBody(decl *constantDecl) (arith.Expr, Span) {
	r.restart(decl.bodyStart)
	first := r.token
	body := r.Expr()
	r.complete()
	r.forgetRemainders() // they are noted again when the file is read in order
	return body, r.From(first)
}

// constant passes over a declaration that starts with const, or fails with its fault.
func (r *fileReader) constant() {
	keyword := r.Next()
	decl := r.constantAt[keyword.Span.Start]
	if decl != nil && decl.err != nil {
		r.fail(decl.err)
		return
	}
	r.Name("the name of the constant")
	r.Expect("=")
	if decl == nil {
		r.Failf(keyword.Span, "a constant cannot directly follow a process, in which const is a name; move it further up")
		return
	}
	r.shapeOnly = true
	r.Expr()
	r.shapeOnly = false
	r.mentioned = nil
}
