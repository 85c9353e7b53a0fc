package bound

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/types"
)

// arguments is the rule for two uses of one name that differ only in their type arguments: the
// join of tree[a] and tree[b] is taken to be the tree of their join. That need not be the least,
// but no rec can follow arguments that grow. It returns nil for other pairs, and under other methods.
func (g *product) arguments(p pair) *node {
	a, b := g.Argument(p.sides[0]), g.Argument(p.sides[1])
	left, _ := a.Tree.(*types.Named)
	right, _ := b.Tree.(*types.Named)
	if left == nil || right == nil || left.Name != right.Name || len(left.TypeArgs) == 0 || a.Mirrored != b.Mirrored || a.Delay != nil || b.Delay != nil {
		return nil
	}
	indices := g.Exprs(a, left.Indices)
	if !slices.EqualFunc(indices, g.Exprs(b, right.Indices), func(e, f arith.Expr) bool { return g.Poly(e).Equal(g.Poly(f)) }) {
		return nil
	}
	g.hasArguments = true
	if g.method != byArguments {
		return nil
	}
	g.exact = false
	n := build(types.Instance(left.Name, slices.Repeat([]types.Type{types.One}, len(left.TypeArgs)), indices...))
	for i := range left.TypeArgs {
		turned := a.Mirrored != g.Contravariant(left.Name, i)
		n.parts = append(n.parts, g.reach(pair{[2]suspend.Type{a.Apart(left.TypeArgs[i]), b.Apart(right.TypeArgs[i])}, p.join != turned}))
	}
	if a.Mirrored {
		return build(types.Dual(types.One), n)
	}
	return n
}
