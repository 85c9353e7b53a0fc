package naming

import "github.com/sessioneq/sessioneq/internal/term"

// Lasting reports whether n belongs to the signature, and not to the text of one query.
func Lasting(n *term.Node) bool {
	p := placeOf(n)
	return p == nil || p.in.decl != nil
}
