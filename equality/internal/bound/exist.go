package bound

import (
	"slices"

	"github.com/sessioneq/sessioneq/arith"
	"github.com/sessioneq/sessioneq/equality/internal/suspend"
	"github.com/sessioneq/sessioneq/types"
)

// maxNarrowings is how often the condition of a state with indices may be narrowed before it is
// taken to be false. A counter that runs down to a clash would narrow it for ever.
const maxNarrowings = 8

// untilStable updates every state, and then the callers of each for which update reports a change.
func (g *product) untilStable(update func(*state) bool) {
	queue := slices.Clone(g.list)
	slices.Reverse(queue)
	for _, s := range queue {
		s.waiting = true
	}
	for ; len(queue) > 0; queue = queue[1:] {
		queue[0].waiting = false
		if !update(queue[0]) {
			continue
		}
		for _, caller := range queue[0].callers.List {
			g.Meter.Spend(1)
			if !caller.waiting {
				caller.waiting = true
				queue = append(queue, caller)
			}
		}
	}
}

// findConditions finds the weakest conditions under which all states have bounds.
func (g *product) findConditions() {
	narrowings := map[*state]int{}
	g.untilStable(func(s *state) bool {
		needed := g.exists(s.body)
		if needed == arith.True || s.condition == arith.False {
			return false
		}
		if needed != arith.False {
			known := g.scopeOf(s)
			if g.Holds(known.Assume(s.condition), needed) {
				return false
			}
			needed = g.Simplify(known, suspend.And(s.condition, needed))
		}
		narrowings[s]++
		if narrowings[s] > maxNarrowings && len(s.params) > 0 {
			needed = arith.False
			g.exact = false
		}
		s.condition = needed
		return true
	})
}

// exists returns the condition under which a node has a bound, given those of the states.
// With silent promises there always is one.
func (g *product) exists(n *node) arith.Prop {
	g.Meter.Spend(2)
	switch {
	case g.Silent || n.kind == copied:
		return arith.True
	case n.kind == clashed:
		return arith.False
	case n.kind == jump:
		return g.Prop(g.entry(n, suspend.Type{}), n.to.condition)
	}
	switch shell := n.shell.(type) {
	case *types.IfElse:
		return suspend.And(suspend.Implies(shell.Cond, g.exists(n.parts[0])), suspend.Or(shell.Cond, g.exists(n.parts[1])))
	case *types.IndexQuantifier:
		return suspend.Forall(shell.Var, shell.Sort, g.exists(n.parts[0]))
	case *types.Guard:
		if n.lenient {
			return arith.True
		}
		return suspend.Implies(shell.Cond, g.exists(n.parts[0]))
	}
	combine, result := suspend.And, arith.Prop(arith.True)
	if n.kind == either || n.lenient {
		combine = suspend.Or
		result = arith.False
	}
	for _, part := range n.parts {
		result = combine(result, g.exists(part))
	}
	return result
}

// entry returns values for the variables of the state that a jump leads to, given those of its own.
func (g *product) entry(jump *node, from suspend.Type) (values suspend.Type) {
	for _, i := range jump.to.params {
		values = values.WithIndex(jump.to.variable(i), jump.to.slots[i].Sort, g.Expr(from, g.Raise(jump.args[i])))
	}
	return values
}

// findCopies finds the states whose bound is one of their sides, which is shorter to write.
func (g *product) findCopies() {
	g.untilStable(func(s *state) bool {
		before := s.copies
		s.copies = g.copies(s.body)
		return s.copies != before
	})
}

func (g *product) copies(n *node) [2]bool {
	g.Meter.Spend(2)
	if n.kind == jump {
		return n.to.copies
	}
	copies := n.copies
	for _, part := range n.parts {
		below := g.copies(part)
		copies = [2]bool{copies[0] && below[0], copies[1] && below[1]}
	}
	return copies
}

// copied returns the side that a node stands for, if it stands for one.
func (n *node) copied() (suspend.Type, bool) {
	copies := n.copies
	if n.kind == jump {
		copies = n.to.copies
	}
	if copies == [2]bool{false, true} {
		return n.sides[1], n.kind == copied || n.kind == jump
	}
	return n.sides[0], n.kind == copied || n.kind == jump && copies[0]
}
