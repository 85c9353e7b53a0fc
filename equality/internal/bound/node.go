package bound

import (
	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/internal/arithmetic/poly"
	"github.com/sessioneq/sessioneq/types"
)

// A node says how to make a bound.
type node struct {
	kind kind

	// shell is a constructor or a conditional, whose types stand in for the parts.
	shell types.Type
	parts []*node
	// lenient says that a choice may leave out labels, and a promise ask for more.
	lenient bool
	hint    string // the user's name for what a quantifier binds

	to    *state
	args  []poly.Poly
	sides [2]suspend.Type
	join  bool

	copies [2]bool // the node equals that side, if its parts do
}

type kind uint8

const (
	built   kind = iota // from the shell and the parts
	copied              // the right side if it copies only that, and otherwise the left
	jump                // to a state, with arguments
	either              // the first part that has a bound
	clashed             // the sides have nothing in common
)

var both = [2]bool{true, true}

func clash(p pair) *node { return &node{kind: clashed, join: p.join} }

// only returns one side of a pair as it stands.
func only(p pair, side int) *node {
	n := &node{kind: copied, sides: p.sides}
	n.copies[side] = true
	return n
}

func build(shell types.Type, parts ...*node) *node {
	return &node{shell: shell, parts: parts, copies: both}
}

// split makes only the parts that a condition does not plainly rule out.
func split(cond arith.Prop, then, otherwise func() *node) *node {
	switch cond {
	case arith.True:
		return then()
	case arith.False:
		return otherwise()
	default:
		return build(types.If(cond, types.One, types.One), then(), otherwise())
	}
}
