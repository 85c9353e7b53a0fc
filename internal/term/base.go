package term

import (
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
)

// A BaseType is a declared type without a body. Two are the same if they are ==.
type BaseType interface {
	Name() string
	// Above returns the base types that it is declared to be below.
	Above(m *budget.Meter) []BaseType
}

// Below reports whether n and other are base types, and that of n is below that
// of other. The order is reflexive and transitive, and ignores polarities.
func (n *Node) Below(m *budget.Meter, other *Node) bool {
	if n.Form != Base || other.Form != Base {
		return false
	}
	goal := other.Origin.Base()
	var reached small.Set[BaseType]
	reached.Add(n.Origin.Base())
	for i := 0; i < len(reached.List); i++ { //nolint:intrange // the list grows
		if reached.List[i] == goal {
			return true
		}
		above := reached.List[i].Above(m)
		m.Spend(1 + 2*len(above))
		reached.Add(above...)
	}
	return false
}
