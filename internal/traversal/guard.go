// Package traversal holds what the traversals of expression and type trees share.
// Callers build those trees, so they may be cyclic, huge or heavily shared.
package traversal

import (
	"context"
	"fmt"

	"github.com/sessioneq/sessioneq/internal/budget"
)

// A Guard stops a traversal that goes too deep or too far.
type Guard struct {
	Context context.Context // if set, the guard also trips when it ends

	depth, nodes int
	safeUpTo     int // no limit can be reached within this many nodes
	allowance    int // nodes that do not count towards the limit
	tooDeep      bool
	ended        bool
}

// Enter counts a node. If it reports true, a call of Leave must follow.
// Once it has reported false, it always does.
func (g *Guard) Enter() bool {
	g.nodes++
	g.depth++
	return g.nodes <= g.safeUpTo || g.check()
}

// Leaf is Enter and Leave in one, where no limit is near. If it reports false,
// it has done nothing, and Enter must decide.
func (g *Guard) Leaf() bool {
	if g.nodes >= g.safeUpTo {
		return false
	}
	g.nodes++
	return true
}

// check is the slow part of Enter, which is kept small enough to be inlined.
func (g *Guard) check() bool {
	if g.depth >= budget.PollEvery {
		budget.Unwind()
	}
	g.tooDeep = g.tooDeep || g.depth > budget.MaxDepth
	g.ended = g.ended || g.Context != nil && g.Context.Err() != nil
	if g.Tripped() {
		g.depth--
		return false
	}
	g.safeUpTo = min(g.nodes+min(budget.PollEvery, budget.MaxDepth-g.depth), budget.MaxNodes+g.allowance)
	return true
}

// Depth is the number of nodes that have been entered and not left.
func (g *Guard) Depth() int { return g.depth }

// Leave ends the node that Enter began.
func (g *Guard) Leave() { g.depth-- }

// Count adds nodes that were visited without Enter.
func (g *Guard) Count(nodes int) { g.nodes += nodes }

// Allow sets how many nodes may be met beyond the limit, for a traversal that
// comes to shared ones again. A guard that has tripped stays so.
func (g *Guard) Allow(nodes int) {
	if !g.Tripped() {
		g.allowance = nodes
		g.safeUpTo = 0
	}
}

// Trip makes the guard act as if it had met too many nodes.
func (g *Guard) Trip() { g.nodes = max(g.nodes, budget.MaxNodes+g.allowance+1) }

// Nodes is the number of nodes met so far.
func (g *Guard) Nodes() int { return g.nodes }

// Tripped reports whether a limit was reached.
func (g *Guard) Tripped() bool { return g.tooDeep || g.ended || g.nodes > budget.MaxNodes+g.allowance }

// Err names the limit that was reached, if any.
func (g *Guard) Err() error {
	switch {
	case g.ended:
		return g.Context.Err()
	case g.tooDeep:
		return fmt.Errorf("the tree is cyclic, or nested deeper than the limit of %d levels", budget.MaxDepth)
	case g.Tripped():
		return fmt.Errorf("the tree is larger than the limit of %d nodes", budget.MaxNodes)
	}
	return nil
}
