package desugar

import (
	"github.com/sessioneq/sessioneq/internal/budget"
	"github.com/sessioneq/sessioneq/internal/small"
	"github.com/sessioneq/sessioneq/internal/term"
)

// Parts returns the node of a definition or the Root of a statement, and then those of its
// parts, breadth first with the labels of a choice in their order. Stored proofs name a
// part by its position here, which does not depend on any other declaration.
func Parts(m *budget.Meter, root *term.Node) []*term.Node {
	var nodes small.Set[*term.Node]
	var large small.Set[*term.Arguments]
	var visit func(uses ...term.Use)
	visit = func(uses ...term.Use) {
		for _, u := range uses {
			m.Spend(2)
			if u.Node != nil && u.Node.Parent != nil {
				nodes.Add(u.Node)
			}
			if large.Has(u.With) {
				continue
			}
			if u.With.Large {
				large.Add(u.With)
			}
			visit(u.With.Types...)
		}
	}
	nodes.Add(root)
	for i := 0; i < len(nodes.List); i++ { //nolint:intrange // the list grows
		n := nodes.List[i]
		visit(n.Body...)
		if n.Alias {
			visit(n.Opening.Use)
		}
	}
	return nodes.List
}
