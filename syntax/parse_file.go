package syntax

import (
	"slices"
	"strings"

	"github.com/sessioneq/sessioneq/internal/traversal"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/types"
)

const (
	// maxErrors is where a text is taken to be in some other language.
	maxErrors = 1000

	// maxDeclarations bounds what a file of tiny declarations costs later stages.
	maxDeclarations = 500_000
)

type fileReader struct {
	*Parser
	file      *File
	errs      Errors
	unsettled []unsettledEquation

	constantAt   map[int]*constantDecl // by where it starts
	syntaxErrors int                   // how many of errs are no mere consequences
}

// An unsettledEquation has arguments that are type variables unless the file defines them.
type unsettledEquation struct {
	decl  int
	names []types.Var
}

// file ::= (pragma | decl)...
func (r *fileReader) read() {
	for r.token.Kind != End {
		first := r.token
		r.explained = len(r.remainders)
		r.declaration()
		if len(r.file.Decls)+len(r.file.Queries)+len(r.constantAt) > maxDeclarations {
			r.giveUp(first.Span, maxDeclarations, "declarations and queries")
			return
		}
		if r.err == nil {
			continue
		}
		r.remainders = r.remainders[:r.explained] // a declaration with an error needs no warning
		if r.err != r.consequence {
			r.syntaxErrors++
		}
		// As with a faulty type, the definitions that use a faulty constant are set aside in silence.
		if r.err != r.consequence || first.Text != "type" {
			r.errs = append(r.errs, r.err)
		}
		if r.syntaxErrors == maxErrors {
			r.giveUp(r.err.Span, maxErrors, "syntax errors")
			return
		}
		r.skipFaulty(first)
	}
}

// giveUp keeps nothing, since the unread rest may define any name, or do so again.
func (r *fileReader) giveUp(at Span, limit int, what string) {
	r.errs = append(r.errs, r.source.Errorf(at, "the file is given up at the limit of %d %s", limit, what))
	*r.file, r.unsettled, r.remainders = File{Source: r.source}, nil, nil
}

// skipFaulty goes on to the next declaration, even a misspelt one, or to an
// open comment that is yet to be reported. It starts over, since the faulty
// declaration may have taken the next one's check for a name.
func (r *fileReader) skipFaulty(first Token) {
	reported := r.err.Span
	for r.restart(first.Span.End); r.token.Kind != End; r.advance() {
		if r.token.Kind == Pragma && !isKnownPragma(r.token) {
			continue // binary junk is full of them
		}
		misspelt := r.startsLine(r.token) && nearKeyword(r.token) != "" && r.PeekAt(1).isName()
		if r.atDeclaration() || r.atConstant() || misspelt || r.token.Text == openComment && r.token.Span != reported {
			return
		}
	}
}

func (r *fileReader) declaration() {
	first := r.token
	switch first.Text {
	case "type":
		var def signature.Def
		var base *signature.Base
		r.namingBlanks(func() { def, base = r.typeDeclaration() })
		switch {
		case !r.complete():
			def.Body = nil
			def.Constraint = nil
			if def.Name != "" {
				r.add(def, r.From(first))
			}
		case base != nil:
			r.add(*base, r.From(first))
		default:
			r.add(def, r.From(first))
		}
	case "eqtype":
		if eq, names := r.wholeEquation(); r.complete() {
			if names != nil {
				r.unsettled = append(r.unsettled, unsettledEquation{len(r.file.Decls), names})
			}
			r.add(eq, r.From(first))
		}
	case "check", "refute":
		q := r.query()
		if r.complete() {
			r.file.Queries = append(r.file.Queries, q)
		} else {
			r.err.Query = q.Name
		}
	case "const":
		r.constant()
	case "decl", "proc", "exec":
		r.skipProcess()
		if r.err == nil {
			r.file.Processes = append(r.file.Processes, r.From(first))
		}
	default:
		if first.Kind == Pragma {
			r.pragma()
		} else {
			r.notADeclaration()
		}
	}
}

func (r *fileReader) wholeEquation() (eq signature.Equation, undecided []types.Var) {
	r.namingBlanks(func() { eq, undecided = r.equation() })
	return eq, undecided
}

func (r *fileReader) add(decl signature.Decl, span Span) {
	r.file.Decls = append(r.file.Decls, decl)
	r.file.DeclSpans = append(r.file.DeclSpans, span)
}

// complete reports whether the declaration just read is whole.
func (r *fileReader) complete() bool {
	if !r.atEndOfDeclaration() {
		r.Expected("the end of the declaration")
	}
	return r.err == nil
}

// atEndOfDeclaration reports whether what follows is no part of the declaration
// so far. Anything may have been meant as one, but for a word on a new line.
func (p *Parser) atEndOfDeclaration() bool {
	next := p.token
	return next.Kind == End || next.Text == openComment || p.atDeclaration() || next.Text == "check" || next.Text == "refute" || next.Text == "const" ||
		(next.Kind == Identifier || strings.HasPrefix(p.text[next.Span.Start:], "//")) && p.startsLine(next)
}

// atDeclaration reports whether a declaration starts at the next token. The
// words check and refute are also names, but in no type or process does a name
// come before another one that has parameters or a colon.
func (p *Parser) atDeclaration() bool {
	switch p.token.Text {
	case "type", "eqtype", "decl", "proc", "exec":
		after := scan(p.text, p.token.Span.End).Text
		return p.token.Text == "eqtype" || after != ":" && after != "=" // else it was meant as a label or a name
	case "check", "refute":
		name := p.PeekAt(1)
		after := scan(p.text, name.Span.End).Text
		return name.isName() && (after == ":" || after == "{" || after == "[")
	}
	return p.token.Kind == Pragma
}

func (r *fileReader) pragma() {
	pragma := r.Next()
	if !isKnownPragma(pragma) {
		r.Failf(pragma.Span, "unknown pragma; there are #options and #test, and a comment starts with %%")
		return
	}
	r.file.Pragmas = append(r.file.Pragmas, pragma.Span)
}

func isKnownPragma(pragma Token) bool {
	word := scan(pragma.Text, 1)
	return word.Span.Start == 1 && (word.Text == "options" || word.Text == "test")
}

func (r *fileReader) notADeclaration() {
	word, name := r.token, r.PeekAt(1)
	meant := nearKeyword(word)
	if meant == "" {
		r.Expected("type, const, eqtype, check, refute, decl, proc or exec")
		return
	}
	r.Failf(word.Span, "no declaration starts with %q; did you mean %s?", traversal.Clip(word.Text, 40), meant)
	if meant == "type" && name.Kind == Identifier {
		r.add(signature.Def{Name: name.Text}, Span{word.Span.Start, name.Span.End})
	}
}

// settleEquations reads again each eqtype that turns out to have type variables.
func (r *fileReader) settleEquations(definedElsewhere func(string) bool) {
	if r.unsettled == nil {
		return
	}
	defined := map[string]bool{}
	for _, decl := range r.file.Decls {
		switch decl := decl.(type) {
		case signature.Def:
			defined[decl.Name] = true
		case signature.Base:
			defined[decl.Name] = true
		}
	}
	for _, u := range r.unsettled {
		typeVars := slices.DeleteFunc(u.names, func(v types.Var) bool {
			return defined[string(v)] || definedElsewhere != nil && definedElsewhere(string(v))
		})
		if len(typeVars) == 0 {
			continue
		}
		r.restart(r.file.DeclSpans[u.decl].Start)
		r.bind(typeVars...)
		eq, _ := r.wholeEquation()
		r.unbind(typeVars...)
		if r.err == nil {
			eq.TypeVars = typeVars
			r.file.Decls[u.decl] = eq
		}
	}
}
