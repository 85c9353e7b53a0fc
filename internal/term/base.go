package term

import (
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
)

// A BaseType is a declared type without a body. Two are the same if they are ==.
//
// An order may be a chain of thousands, which must not be searched for each pair. So
// each base type has one longest path upward, which can be climbed in logarithmic
// time (Myers's skew-binary jump pointers). Only the other paths need a search.
type BaseType struct {
	Name  string
	above []*BaseType // those that it is declared to be below

	depth  int       // the length of the longest path upward
	parent *BaseType // the next on that path; nil at its end
	jump   *BaseType // a later one on it
	fork   *BaseType // the first on it, from this one on, with several above it; or nil
}

// NewBaseType returns a base type that lies right below the given ones.
func NewBaseType(name string, above []*BaseType) *BaseType {
	b := &BaseType{Name: name, above: above}
	b.jump = b
	for _, other := range above {
		if other.depth >= b.depth {
			b.parent = other
			b.depth = other.depth + 1
		}
	}
	if parent := b.parent; parent != nil {
		b.fork = parent.fork
		b.jump = parent
		// Two jumps of the same length in a row are joined into one.
		if parent.depth-parent.jump.depth == parent.jump.depth-parent.jump.jump.depth {
			b.jump = parent.jump.jump
		}
	}
	if len(above) > 1 {
		b.fork = b
	}
	return b
}

// climbsTo reports whether goal lies on the longest path from b.
func (b *BaseType) climbsTo(m *budget.Meter, goal *BaseType) bool {
	for b.depth > goal.depth {
		m.Spend(1)
		if b.jump.depth >= goal.depth {
			b = b.jump
		} else {
			b = b.parent
		}
	}
	return b == goal
}

// Below reports whether n and other are base types, and that of n is below that
// of other. The order is reflexive and transitive, and ignores polarities.
func (n *Node) Below(m *budget.Meter, other *Node) bool {
	if n.Form != Base || other.Form != Base {
		return false
	}
	goal := other.BaseType
	var starts small.Set[*BaseType]
	starts.Add(n.BaseType)
	for i := 0; i < len(starts.List); i++ { //nolint:intrange // the list grows
		start := starts.List[i]
		if start.climbsTo(m, goal) {
			return true
		}
		// Whatever is below the goal is deeper than it.
		if fork := start.fork; fork != nil && fork.depth > goal.depth {
			m.Spend(2 * len(fork.above))
			starts.Add(fork.above...)
		}
	}
	return false
}
