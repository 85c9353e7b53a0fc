// Package naming is the paper's naming pass, and the form of types that it
// yields: names and constructors alternate, so that a loop shows as a repeated
// pair of names. Package internal_names prints this form; package equality
// runs on it.
package naming

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/arithmetic/logic"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/internal/validity"
	"github.com/sessioneq/sessioneq/types"
)

// A Form is a type constructor, up to polarity. A delay is none: see [Term].
type Form uint8

// The forms.
const (
	Unit Form = iota
	Choice
	Channel
	Guard
	IndexQuantifier
	TypeQuantifier
	Potential
	Modal
)

// A Node is a name, the user's or an internal one, with its one constructor.
//
// Cond, Amount and Next speak of the parameters by position. The variable of a
// quantifier comes after the parameters of its kind.
type Node struct {
	Form     Form
	Polarity types.Polarity
	Labels   []string // sorted
	Cond     *logic.Formula
	Amount   poly.Poly
	Next     []*Term // for each label; the payload and the continuation; or the continuation

	TypeVars []types.Var
	Vars     []arith.Var
	Variance []Variance

	// Join says that several places may lead here. Every cycle has such a node.
	Join bool

	Def    *validity.Decl // the definition, if this is its body less any leading delay
	Source types.Type
	lead   *poly.Poly // that delay
	id     uint64
	self   *Term    // of a plain definition without a leading delay, its one use
	few    [2]*Term // backs Next
}

// unit serves for every 1 that is not a whole definition.
var unit = &Term{Node: &Node{Form: Unit, Source: types.One, id: 1}, Size: 1, Shape: 1, closed: true, shared: true}

// One returns the type 1.
func One() *Term { return unit }

// Branch returns the position of a label.
func (n *Node) Branch(label string) (int, bool) { return slices.BinarySearch(n.Labels, label) }

// Plain reports whether n has no parameters.
func (n *Node) Plain() bool { return len(n.Vars) == 0 && len(n.TypeVars) == 0 }

// UserName returns the name under which the user knows exactly this type.
func (n *Node) UserName() (string, bool) {
	if n.Def == nil || n.lead != nil {
		return "", false
	}
	return n.Def.Name, true
}

// Binder returns the user's name for the variable of a quantifier.
func (n *Node) Binder() string {
	switch q := n.Source.(type) {
	case *types.IndexQuantifier:
		return string(q.Var)
	case *types.TypeQuantifier:
		return string(q.Var)
	}
	return ""
}
