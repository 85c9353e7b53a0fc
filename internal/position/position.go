// Package position finds the file and line of a part of a signature.
package position

import (
	"cmp"
	"context"
	"slices"

	"github.com/sessioneq/sessioneq/equality"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/resugar"
	"github.com/sessioneq/sessioneq/internal/spelling"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

// Of returns where a part of a definition is written, or the label that leads to it. That
// is the zero value unless the signature came from [syntax.File.Signature].
func Of(sig *signature.Signature, at equality.Location, label bool) (p syntax.Position) {
	if places := validity.PlacesOf(sig); places != nil {
		p.File, p.Line, p.Column = places.Position(at.Definition, at.Path, label)
	}
	return p
}

// A Finder finds where nodes are written. The zero value is ready for use.
type Finder struct{ locator resugar.Locator }

// findingSteps is enough for the deepest part of the largest signature.
const findingSteps = 50 * budget.MaxSignatureNodes

// Find returns the place of a branch of the choice n, or for a negative branch that of n itself.
func (f *Finder) Find(sig *signature.Signature, n *term.Node, branch int) (equality.Location, syntax.Position) {
	var found resugar.Location
	m := budget.New(context.Background(), findingSteps)
	_ = m.Run(func() { // what is said about a place is of use without it too
		if branch < 0 {
			found, _ = f.locator.Locate(m, n)
		} else {
			found, _, _ = f.locator.LocatePart(m, n, branch)
		}
	})
	at := equality.Location{Path: slices.Clip(found.Path)}
	if found.Decl != nil {
		at.Definition = found.Decl.Name
	}
	return at, Of(sig, at, branch >= 0)
}

// Prefix returns "file:line:column: " for the start of a message, or "" for the zero value.
func Prefix(p syntax.Position) string {
	if p.Line == 0 {
		return ""
	}
	return p.String() + ": "
}

// In is [Prefix], but names the definition if there is no line.
func In(p syntax.Position, at equality.Location) string {
	if p.Line == 0 && at.Definition != "" {
		return "in " + validity.Show(spelling.Name(at.Definition)) + ": "
	}
	return Prefix(p)
}

// A Place is a location, or the label that leads to it.
type Place struct {
	equality.Location
	Label bool
}

// Compare orders places as they stand in the text.
func Compare(sig *signature.Signature, a, b Place) int {
	serial := func(p Place) int {
		if decl := validity.TableOf(sig).Lookup(p.Definition); decl != nil {
			return decl.Serial
		}
		return -1
	}
	// A label stands before what follows it, which has the same path.
	rank := func(p Place) int {
		if p.Label {
			return 0
		}
		return 1
	}
	return cmp.Or(cmp.Compare(serial(a), serial(b)), slices.Compare(a.Path, b.Path), cmp.Compare(rank(a), rank(b)))
}
