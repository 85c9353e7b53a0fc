// Package traversal holds what the traversals of expression and type trees share.
// Callers build those trees, so they may be cyclic, huge or heavily shared.
package traversal

import (
	"fmt"

	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Guard stops a traversal that goes too deep or too far.
type Guard struct {
	depth, nodes int
	tooDeep      bool
}

// Enter counts a node. If it reports true, a call of Leave must follow.
// Once it has reported false, it always does.
func (g *Guard) Enter() bool {
	if g.depth >= budget.MaxDepth {
		g.tooDeep = true
	}
	g.nodes++
	if g.Tripped() {
		return false
	}
	g.depth++
	return true
}

// Leave ends the node that Enter began.
func (g *Guard) Leave() { g.depth-- }

// Count adds nodes that were visited without Enter.
func (g *Guard) Count(nodes int) { g.nodes += nodes }

// Nodes is the number of nodes met so far.
func (g *Guard) Nodes() int { return g.nodes }

// Tripped reports whether a limit was reached.
func (g *Guard) Tripped() bool { return g.tooDeep || g.nodes > budget.MaxNodes }

// Err names the limit that was reached, if any.
func (g *Guard) Err() error {
	switch {
	case g.tooDeep:
		return fmt.Errorf("the tree is cyclic, or nested deeper than the limit of %d levels", budget.MaxDepth)
	case g.Tripped():
		return fmt.Errorf("the tree, written out, is larger than the limit of %d nodes", budget.MaxNodes)
	}
	return nil
}
