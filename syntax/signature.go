package syntax

import (
	"context"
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
	p := &places{file: File{Source: f.Source}, spans: map[string]Span{}, outlines: map[string]*outline{}}
	for i := min(len(f.Decls), len(f.DeclSpans)) - 1; i >= 0; i-- { // of two with one name, the first counts
		switch decl := f.Decls[i].(type) {
		case signature.Def:
			p.spans[decl.Name] = f.DeclSpans[i]
		case signature.Base:
			p.spans[decl.Name] = f.DeclSpans[i]
		}
	}
	validity.SetPlaces(sig, p)
	if faults := f.Locate(err); len(faults) > 0 {
		return sig, faults
	}
	return sig, err // it is about definitions that Parse has reported
}

// places is a [validity.Places]. It keeps the text, and none of the trees.
type places struct {
	file  File
	spans map[string]Span

	mutex    sync.Mutex
	outlines map[string]*outline
}

func (p *places) Position(definition string, path []int, label bool) (file string, line, column int) {
	span, defined := p.spans[definition]
	if !defined {
		return "", 0, 0
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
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
