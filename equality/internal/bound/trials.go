package bound

import (
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/types"
)

// maxTrials bounds the pairs that the checker is asked about. Only the first gets its whole budget.
const maxTrials = 4

// ordered returns one side of a pair if the other is proved to lie within it, and otherwise nil. The
// branches of a program mostly part for a message or two, and then go on with related protocols.
// Those may be large, have growing arguments, or be related only by an invariant.
func (g *product) ordered(p pair) *node {
	if g.current == nil || g.trials == maxTrials || !folded(p.sides[0]) && !folded(p.sides[1]) || !g.inScope(p.sides[0]) || !g.inScope(p.sides[1]) {
		return nil
	}
	g.trials++
	if g.trials == 1 {
		return g.outer(p, g.Below)
	}
	return g.outer(p, g.Try)
}

// folded reports whether t may stand for a whole protocol.
func folded(t suspend.Type) bool {
	switch t.Tree.(type) {
	case *types.Named, *types.Recursive, *types.Mirror, *types.IfElse:
		return true
	}
	return false
}

func (g *product) inScope(t suspend.Type) bool {
	vars, _ := g.Variables(t)
	return g.allBound(vars)
}

// outer returns the side of a pair that is proved to be its bound, or nil.
func (g *product) outer(p pair, below func(a, b types.Type) bool) *node {
	trees := [2]types.Type{g.Tree(p.sides[0]), g.Tree(p.sides[1])}
	for side, t := range trees {
		if other := trees[1-side]; p.join && below(other, t) || !p.join && below(t, other) {
			return only(p, side)
		}
	}
	return nil
}
