package syntax

import (
	"cmp"
	"errors"
	"slices"

	"github.com/sessioneq/sessioneq/signature"
)

// Locate gives a line and a column to each fault that package signature found
// in f.Decls. It leaves out those of a definition that [Parse] has reported.
// An error that holds no such fault is placed at the start of the file.
func (f *File) Locate(err error) Errors {
	if err == nil {
		return nil
	}
	f = f.orEmpty()
	outlines := map[int]*outline{}
	located := f.locate(err, Span{}, func(fault *signature.Error) *outline {
		i := fault.Decl
		if i < 0 || i >= min(len(f.Decls), len(f.DeclSpans)) {
			return &outline{}
		}
		if def, ok := f.Decls[i].(signature.Def); ok && def.Body == nil && fault.Code != signature.Duplicate {
			return nil
		}
		if outlines[i] == nil {
			outlines[i] = f.outline(f.DeclSpans[i])
		}
		return outlines[i]
	})
	return f.withoutArityOfBroken(located)
}

// withoutArityOfBroken drops complaints about the arguments of a definition
// whose parameters may not all have been read.
func (f *File) withoutArityOfBroken(located Errors) Errors {
	broken := map[string]bool{}
	for _, decl := range f.Decls {
		if def, ok := decl.(signature.Def); ok && def.Body == nil {
			broken[def.Name] = true
		}
	}
	return slices.DeleteFunc(located, func(e *Error) bool {
		var fault *signature.Error
		return errors.As(e, &fault) && fault.Code == signature.Arity && broken[Config{}.Parser(f.Source, e.Span).Name("")]
	})
}

// LocateQuery is like [File.Locate], for the error of asking one of f.Queries.
func (f *File) LocateQuery(q Query, err error) Errors {
	f = f.orEmpty()
	o := f.outline(q.Span)
	located := f.locate(err, q.Span, func(*signature.Error) *outline { return o })
	for _, e := range located {
		e.Query = q.Name
	}
	return located
}

// LocateType is like [File.Locate], for the error of validating the type that
// a [Parser] read from this span of f.Source.
func (f *File) LocateType(span Span, err error) Errors {
	f = f.orEmpty()
	p := Config{}.Parser(f.Source, span)
	p.shapeOnly = true
	p.outline = &outline{name: span, places: []place{{span: span}, {span: span}}}
	p.Type()
	return f.locate(err, span, func(*signature.Error) *outline { return p.outline })
}

// SpanAt returns where a part of f.Decls[decl] stands. The path is as in a
// [signature.Error]; where it leads out of the tree, the last part on its way
// counts. An empty path gives the declared name. Each call reads the
// declaration again.
func (f *File) SpanAt(decl int, path []int) Span {
	if f == nil || decl < 0 || decl >= len(f.DeclSpans) {
		return Span{}
	}
	return f.outline(f.DeclSpans[decl]).follow(path).span
}

// orEmpty lets a nil File act as an empty one.
func (f *File) orEmpty() *File {
	if f == nil {
		return &File{}
	}
	return f
}

func (f *File) outline(declaration Span) *outline {
	p := Config{}.Parser(f.Source, declaration)
	p.shapeOnly = true
	p.outline = &outline{name: declaration}
	switch p.token.Text {
	case "type":
		p.typeDeclaration()
	case "eqtype":
		p.equation()
	case "check", "refute":
		p.query()
	}
	return p.outline
}

func (f *File) locate(err error, whole Span, outlineOf func(*signature.Error) *outline) Errors {
	var faults signature.Errors
	var single *signature.Error
	switch {
	case err == nil:
		return nil
	case errors.As(err, &faults):
	case errors.As(err, &single):
		faults = signature.Errors{single}
	default:
		return Errors{{Position: f.Source.Position(whole), Span: whole, Message: err.Error(), Err: err}}
	}
	var located Errors
	for _, fault := range faults {
		if fault == nil {
			continue
		}
		o := outlineOf(fault)
		if o == nil {
			continue
		}
		at := o.follow(fault.Path)
		if at.label != (Span{}) && fault.Code == signature.Duplicate {
			at.span = at.label
		}
		if at.span.Start == at.span.End {
			at.span = o.name
		}
		located = append(located, &Error{Position: f.Source.Position(at.span), Span: at.span, Message: fault.Message, Err: fault})
	}
	slices.SortStableFunc(located, func(a, b *Error) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return located
}
