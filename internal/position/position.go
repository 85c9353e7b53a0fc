// Package position finds the file and line of a part of a signature.
package position

import (
	"github.com/sessioneq/sessioneq/equality"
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

// Prefix returns "file:line:column: " for the start of a message, or "" for the zero value.
func Prefix(p syntax.Position) string {
	if p.Line == 0 {
		return ""
	}
	return p.String() + ": "
}
