// Package term has the core forms of types.
package term

import "github.com/sessioneq/sessioneq/internal/naming"

type (
	Term     = naming.Term
	Node     = naming.Node
	Form     = naming.Form
	TypeVar  = naming.TypeVar
	Rewriter = naming.Rewriter
	Variance = naming.Variance
)

const (
	Unit            = naming.Unit
	Choice          = naming.Choice
	Channel         = naming.Channel
	Guard           = naming.Guard
	IndexQuantifier = naming.IndexQuantifier
	TypeQuantifier  = naming.TypeQuantifier
	Potential       = naming.Potential
	Modal           = naming.Modal
	Unused          = naming.Unused
	Covariant       = naming.Covariant
	Contravariant   = naming.Contravariant
	Invariant       = naming.Invariant
)

var (
	NewTerm   = naming.NewTerm
	Variable  = naming.Variable
	One       = naming.One
	Identical = naming.Identical
	Inspect   = naming.Inspect
)
