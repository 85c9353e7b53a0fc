package syntax

import (
	"context"
	"slices"
	"sync"

	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
)

// Signature is [signature.Build] on f.Decls, but its faults are [Errors], with their
// places. The signature remembers the text, so that a monitor's refusal, a finding of
// package lint and a failed assertion can name a file and a line.
func (f *File) Signature(ctx context.Context, opts ...signature.Option) (*signature.Signature, error) {
	f = f.orEmpty()
	sig, err := signature.Build(ctx, f.Decls, opts...)
	if sig == nil {
		return nil, err
	}
	p := &places{file: File{Source: f.Source}, definitions: f.definitions()}
	validity.SetPlaces(sig, p)
	if faults := f.Locate(err); len(faults) > 0 {
		return sig, faults
	}
	return sig, err // it is about definitions that Parse has reported
}

// A definition is the name that a declaration defines, and where that stands.
type definition struct {
	name string
	span Span
}

// definitions lists those of the file in the order of the text.
func (f *File) definitions() []definition {
	all := make([]definition, 0, len(f.Decls))
	for i, decl := range f.Decls[:min(len(f.Decls), len(f.DeclSpans))] {
		switch decl := decl.(type) {
		case signature.Def:
			all = append(all, definition{decl.Name, f.DeclSpans[i]})
		case signature.Base:
			all = append(all, definition{decl.Name, f.DeclSpans[i]})
		}
	}
	return all
}

// places is a [validity.Places]. It keeps the text, and none of the trees.
type places struct {
	file        File
	definitions []definition

	mutex    sync.Mutex
	spans    map[string]Span // made when first needed, as most signatures are never asked
	outlines map[string]*outline
}

func (p *places) Position(definition string, path []int, label bool) (file string, line, column int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.spans == nil {
		p.spans = map[string]Span{}
		p.outlines = map[string]*outline{}
		for _, d := range slices.Backward(p.definitions) { // of two with one name, the first counts
			p.spans[d.name] = d.span
		}
	}
	span, defined := p.spans[definition]
	if !defined {
		return "", 0, 0
	}
	if p.outlines[definition] == nil {
		p.outlines[definition] = p.file.outline(span)
	}
	at := p.outlines[definition].follow(path)
	if label && at.label != (Span{}) {
		at.span = at.label
	}
	position := p.file.Source.Position(at.span)
	return position.File, position.Line, position.Column
}
