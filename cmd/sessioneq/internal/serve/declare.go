package serve

import (
	"cmp"
	"maps"
	"slices"

	"github.com/sessioneq/sessioneq/cmd/sessioneq/internal/document"
	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

func (c *call) declare() (result, error) {
	content, err := c.required("text")
	if err != nil {
		return nil, err
	}
	name, err := c.optional("file")
	if err != nil {
		return nil, err
	}
	config := syntax.Config{Defined: c.defines, Constant: c.constant}
	doc, err := document.Extend(c.ctx, c.signature, config, cmp.Or(name, "text"), []byte(content))
	if err == nil {
		err = doc.ProveEquations(c.ctx, document.Settings{}, c.options...)
	}
	if err != nil {
		return nil, err
	}
	faults := declarationFaults(doc)
	if err := c.keep(doc); err != nil {
		return nil, err
	}
	return faultList{faults}, nil
}

func (s *Server) defines(name string) bool { return s.definitions[name].source != nil }

func declarationFaults(doc *document.Document) []fault {
	faults := []fault{}
	add := func(message string, code document.Code, at syntax.Position) {
		faults = append(faults, fault{Error: message, Code: code, In: "text", Line: at.Line, Column: at.Column})
	}
	for _, e := range doc.Faults() {
		add(e.Error, e.Code, e.Position)
	}
	for _, q := range doc.File.Queries {
		add("a query cannot be declared; ask it with the method check", document.Syntax, doc.File.Source.Position(q.Span))
	}
	slices.SortStableFunc(faults, func(a, b fault) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	return faults
}

// keep adds the sound declarations and constants of a document.
func (c *call) keep(doc *document.Document) error {
	sig, checker := doc.Signature, doc.Checker
	// An eqtype that was not proved would be tried again at each later declare.
	if decls := proved(doc); len(decls) < len(doc.File.Decls) {
		var err error
		if sig, err = signature.Build(c.ctx, decls, signature.Extending(c.signature)); sig == nil {
			return err
		}
		if checker, err = equality.Build(c.ctx, sig, c.options...); checker == nil {
			return err
		}
	}
	c.signature = sig
	c.checker = checker
	maps.Copy(c.constants, doc.File.Constants)
	for name, span := range doc.Definitions() {
		if !c.defines(name) {
			c.definitions[name] = definition{doc.File.Source, span}
		}
	}
	return nil
}

// proved returns the declarations of a document, but for the eqtypes that were tried in vain.
func proved(doc *document.Document) (decls []signature.Decl) {
	failed := map[syntax.Span]bool{}
	for _, e := range doc.Faults() {
		failed[e.Span] = true
	}
	for i, decl := range doc.File.Decls {
		if _, isEquation := decl.(signature.Equation); !isEquation || !failed[doc.File.DeclSpans[i]] {
			decls = append(decls, decl)
		}
	}
	return decls
}
