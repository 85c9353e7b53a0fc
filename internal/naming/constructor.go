package naming

import (
	"strings"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/term"
	"github.com/sessioneq/sessioneq/types"
)

// A constructor is a tree that has a [term.Form] of its own. The functions here
// are all that the way from trees to terms knows of each.

// constructorOf returns the form of t.
func constructorOf(m *budget.Meter, t types.Type) term.Constructor {
	var c term.Constructor
	var polarity types.Polarity
	switch t := t.(type) {
	case types.Unit:
		c.Form, polarity = term.Unit, types.Send
	case *types.Choice:
		c.Form, polarity, c.Labels = term.Choice, t.Polarity, make([]string, len(t.Branches))
		for i, b := range t.Branches {
			c.Labels[i] = b.Label
		}
		sortPolling(m, c.Labels, strings.Compare)
	case *types.Channel:
		c.Form, polarity = term.Channel, t.Polarity
	case *types.Guard:
		c.Form, polarity = term.Guard, t.Polarity
	case *types.IndexQuantifier:
		c.Form, polarity, c.Integer = term.IndexQuantifier, t.Polarity, t.Sort == arith.Integer
	case *types.TypeQuantifier:
		c.Form, polarity = term.TypeQuantifier, t.Polarity
	case *types.Potential:
		c.Form, polarity = term.Potential, t.Polarity
	case *types.Modal:
		c.Form, polarity = term.Modal, t.Polarity
	default:
		m.Exceed(unknownForm)
	}
	if polarity == types.Receive {
		c.Polarity = term.Receive
	}
	return c
}

// countParts returns the number of types right below t.
func countParts(m *budget.Meter, t types.Type) int {
	switch t := t.(type) {
	case types.Unit:
	case *types.Choice:
		return len(t.Branches)
	case *types.Channel:
		return 2
	case *types.Guard, *types.IndexQuantifier, *types.TypeQuantifier, *types.Potential, *types.Modal:
		return 1
	default:
		m.Exceed(unknownForm)
	}
	return 0
}

// partOf returns type i below t, in the order of the text, and its variance within t.
func partOf(t types.Type, i int) (types.Type, term.Variance) {
	switch t := t.(type) {
	case *types.Choice:
		return t.Branches[i].Next, term.Covariant
	case *types.Channel:
		if i == 1 {
			return t.Next, term.Covariant
		}
		if t.Polarity == types.Receive {
			return t.Payload, term.Contravariant
		}
		return t.Payload, term.Covariant
	case *types.Guard:
		return t.Next, term.Covariant
	case *types.IndexQuantifier:
		return t.Next, term.Covariant
	case *types.TypeQuantifier:
		return t.Next, term.Covariant
	case *types.Potential:
		return t.Next, term.Covariant
	case *types.Modal:
		return t.Next, term.Covariant
	default:
		return nil, term.Invariant // every walk refuses nil
	}
}

// ownConstructor returns what follows the delays at the start of a body, and
// whether that is a constructor. If not, the body's node is an alias.
func ownConstructor(body types.Type) (types.Type, bool) {
	for {
		switch t := body.(type) {
		case *types.Delay:
			body = t.Next
		case *types.Named, *types.Mirror, *types.Recursive, *types.Recur, types.Var:
			return body, false
		default:
			return body, true
		}
	}
}
