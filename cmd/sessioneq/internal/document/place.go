package document

import (
	"iter"
	"slices"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
	"github.com/sessioneq/sessioneq/types"
)

// A Place is a location of a witness, and where that is in its file.
type Place struct {
	equality.Location
	Position syntax.Position // without a line if the witness does not say
}

// A Counterexample is a witness, with the places of its mismatch.
type Counterexample struct {
	*equality.Witness
	Places [2]Place // left, right
}

// A BreakKey says what makes the breaks of two types one.
type BreakKey struct {
	Left, Right syntax.Position
	Mismatch    equality.Mismatch
}

// Key returns that of a break.
func (c Counterexample) Key() BreakKey {
	return BreakKey{c.Places[0].Position, c.Places[1].Position, c.Mismatch}
}

// nameOf returns the name that a declaration defines, or "".
func nameOf(decl signature.Decl) string {
	switch decl := decl.(type) {
	case signature.Def:
		return decl.Name
	case signature.Base:
		return decl.Name
	}
	return ""
}

// indexDefinitions finds the first declaration of each name.
func (d *Document) indexDefinitions() map[string]int {
	index := map[string]int{}
	for i, name := range d.names {
		if _, again := index[name]; name != "" && !again {
			index[name] = i
		}
	}
	return index
}

// definition returns the span of the declaration of a type.
func (d *Document) definition(name string) (syntax.Span, bool) {
	i, ok := d.definitions()[name]
	if !ok {
		return syntax.Span{}, false
	}
	return d.File.DeclSpans[i], true
}

// Definitions yields the types that the file declares and the signature has, in no order.
func (d *Document) Definitions() iter.Seq2[string, syntax.Span] {
	return func(yield func(string, syntax.Span) bool) {
		for name, i := range d.definitions() {
			if validity.TableOf(d.Signature).Lookup(name) != nil && !yield(name, d.File.DeclSpans[i]) {
				return
			}
		}
	}
}

// place finds where one side of a witness differs. A location that is in no definition
// is in the query or eqtype at the given span.
func (d *Document) place(at equality.Location, side types.Type, label string, within syntax.Span) Place {
	p := Place{Location: at}
	if span, defined := d.definition(at.Definition); defined {
		within = span
	} else if len(at.Path) == 0 || within.End == 0 {
		return p
	}
	p.Position = d.File.LocateQuery(syntax.Query{Span: within}, Mark(at, side, label))[0].Position
	return p
}

// Mark returns a fault at one side of a mismatch, since what a file places are faults.
func Mark(at equality.Location, side types.Type, label string) *signature.Error {
	fault := &signature.Error{Path: at.Path}
	if choice, ok := side.(*types.Choice); ok && slices.ContainsFunc(choice.Branches, func(b types.Branch) bool { return b.Label == label }) {
		fault.Code = signature.Duplicate // which is placed at the label of a branch, not after it
	}
	return fault
}

// places returns those of a mismatch between a type of one document and one of another, or the same.
func places(w *equality.Witness, left, right *Document, within syntax.Span) [2]Place {
	if w == nil {
		return [2]Place{}
	}
	return [2]Place{left.place(w.LeftAt, w.Left, w.Label, within), right.place(w.RightAt, w.Right, w.Label, within)}
}
